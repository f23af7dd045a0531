"""A Pygments lexer for programs and host graphs. An entry point registers it as `gp2`."""

from typing import get_args

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

from gp2c._compiler.operators import Precedence, symbol_pattern

_KEYWORDS = ("if", "then", "else", "try", "skip", "fail", "break", "interface", "where")
_FUNCTIONS = ("indeg", "outdeg", "length", "edge", "path", "rand_int", "bound")
# The words that start a line of a signature. The rest of it is like a rule's heading.
_SIGNATURE = (
    r"//@[ \t]*(?:in|out)put\b"
    r"(?:[ \t]+(?:nodes?|edges)\b|(?:[ \t,]+(?:(?:un)?directed|no|loops|parallel|edges)\b)*)"
)


class GP2Lexer(RegexLexer):
    name = "GP 2"
    aliases = ("gp2",)
    filenames = ("*.gp2", "*.host")
    tokens = {  # noqa: RUF012
        "root": [
            (r"\s+", Whitespace),
            (_SIGNATURE, Keyword),
            (r"(?:(?<=:)|(?<=: ))number(?=\s*[);,])", Keyword.Type),
            (r"//.*", Comment.Single),
            (r'import(?=\s*")|(?:(?<=")|(?<=" ))as\b', Keyword),
            (r'"[^"\n]*"?', String),
            (r"#[ \t]*\w*", Name.Constant),
            (r"(?<=\w)\([RB]\)|\([RB]\)(?=\s*,)", Keyword.Pseudo),
            (words(_KEYWORDS, suffix=r"\b"), Keyword),
            (r"g_uniform(?=\s*:)", Keyword),
            (words(("and", "or", "not"), suffix=r"\b"), Operator.Word),
            (words(("int", "char", "string", "atom", "list"), suffix=r"\b"), Keyword.Type),
            (r"empty\b", Keyword.Constant),
            (words(_FUNCTIONS, suffix=r"(?=\s*\()"), Name.Builtin),
            (r"[A-Z]\w*", Name.Class),
            (r"[a-z]\w*(?=\s*\((?![RB]\)))", Name.Function),
            (r"[a-z]\w*", Name),
            (r"\d+(?:\.\d*)?(?:[eE][-+]?\d+)?", Number),
            (f"=>|{symbol_pattern(*get_args(Precedence))}|[.:!]", Operator),
            (r"[()\[\]{}|,;]", Punctuation),
        ]
    }
