"""Highlighting for editors that have no TextMate grammar: the lexer's tokens, with their kinds."""

from collections.abc import Iterator

from pygments.token import Comment, Keyword, Name, Number, Operator, String

from gp2c._compiler.diagnostics import Span

from .document import Document
from .lexer import GP2Lexer

# The kinds are the protocol's semantic token types.
_OF_TOKENS = {
    Comment.Single: "comment",
    Keyword: "keyword",
    Keyword.Constant: "keyword",
    Keyword.Pseudo: "modifier",
    Keyword.Type: "type",
    Name.Builtin: "function",
    Name.Class: "class",
    Name.Constant: "enumMember",
    Name.Function: "function",
    Number: "number",
    Operator: "operator",
    Operator.Word: "keyword",
    String: "string",
}
# A symbol's kind overrides the lexer's guess: a rule may be called `list`, and a node `A`.
_OF_SYMBOLS = {
    "rule": "function",
    "procedure": "class",
    "module": "namespace",
    "variable": "parameter",
}
KINDS = sorted({*_OF_TOKENS.values(), *_OF_SYMBOLS.values()})
_MAX_CHARACTERS = 200_000  # A longer text would hold up the other answers after each edit.


def colours(document: Document) -> Iterator[tuple[Span, str]]:
    """Each token to colour and its kind, in text order. No span has a line break."""
    if len(document.text) > _MAX_CHARACTERS:
        return
    symbols = {span: symbol.kind for symbol in document.symbols for span in symbol.places}
    for start, token, text in GP2Lexer().get_tokens_unprocessed(document.text):
        span = Span(document.source, start, start + len(text))
        if kind := _OF_SYMBOLS.get(symbols[span]) if span in symbols else _OF_TOKENS.get(token):
            yield span, kind
