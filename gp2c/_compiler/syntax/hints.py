"""Hints for syntax errors: what other languages have, what GP 2 once had, and common slips."""

import re
from collections.abc import Set
from typing import NamedTuple

from gp2_runtime._text.tokens import CURLY_QUOTES

FUNCTIONS = ("indeg", "outdeg", "length", "rand_int", "bound")


class _Hint(NamedTuple):
    text: str  # A format string, which may use the named groups of `pattern`.
    pattern: str  # `@` stands for the position of the error, with the white space before it.
    expected: str = ""  # If set, the hint applies only where the parser expected this token.


_VALUE, _OPERATOR, _COMMAND = "`empty`", "an operator", "`skip`"
_INFIX = "an operator stands between its operands, as in `x + 1`"
_EDGE = "an edge is (identifier, source, target, label)"
_NO_LABEL = "every node and edge has a label; write `empty` for none"
_LOOP = "a loop is written `body!`, and ends when its body fails"
_NO_ARGUMENTS = "a call has no arguments; put the value in a label, and match that"
_IMPORT = 'an import is written `import "file.gp2" as Name`'
_VARIABLES = "variables are declared with their types, as in `r(m, n: int; x: list)`"

# The first hint that applies is shown.
_HINTS = [
    # Comments, strings and names
    _Hint("a comment starts with `//`, and ends with its line", r"@/\*|/@\*"),
    _Hint("a mark follows a label, as in `empty # red`", r",@#", _VALUE),
    _Hint("a comment starts with `//`", r"@(#|--)", "the end of the file"),
    _Hint("a comment starts with `//`", r"@(#|--)", _COMMAND),
    _Hint("a comment starts with `//`", r"[\]>)]@(#|--)|\[@#"),
    _Hint('strings take straight quotes ("), not single quotes', "@'"),
    _Hint('strings take straight quotes ("), not curly quotes', f"@[{CURLY_QUOTES}]"),
    _Hint("names have ASCII letters, digits and underscores", r"@(?![\x00-\x7f])\w"),
    _Hint("names have ASCII letters, digits and underscores", r"\w@-\w", "`;`"),
    # Declarations
    _Hint(_IMPORT, r'\b(import|include|from|use)@|\bimport\s*"[^"]*"(\s*as)?@'),
    _Hint("leave out `{word}`", r"\b(?P<word>rule|def|procedure|proc|function)@\w", "`=`"),
    _Hint(_LOOP, r"\b(while|for)( \w+)?@", "`=`"),
    _Hint("a rule has `()` after its name, even without variables", r"\w@\[", "`=`"),
    _Hint("a procedure has no parameters", r"\b[A-Z]\w*\([\w\s,]*@\)\s*=", "`:`"),
    _Hint("a procedure has no parameters", r"\b[A-Z]\w*\([\w\s,:;]*\)@=", "`[`"),
    _Hint("a procedure is declared with `=`, as in `Main = r!`", r"\b[A-Z]\w*@(:|\{)", "`=`"),
    _Hint("declarations have nothing between them", r"\}@[;,.]", "`where`"),
    _Hint("the sides of a rule have `=>` between them", r"@(->|=|==>)", "`=>`"),
    _Hint("an interface is written `interface = {{1, 2}}`", r"\binterface(\s*=)?@"),
    # Labels and conditions
    _Hint("inequality is written `!=`", r"<@>"),
    _Hint(
        "there is no `%` or `mod`; the remainder of a by b is `a - a / b * b`",
        r"@(%|mod\b)|[\w)] mod@[\w(]",
    ),
    _Hint(_INFIX, r"([(,:=<>]|\b(where|and|or|not))@([+*/<>]|[!=]?= *\w+ +\w)", _VALUE),
    _Hint(_INFIX, r"[(,:=<>]\s*- +\w+@\w", _OPERATOR),
    _Hint("equality is written `=`", r"=@="),
    _Hint("conditions are joined with `and`, `or` and `not`", r"@(&&|\|\|)"),
    _Hint("conditions are joined with `and`, `or` and `not`", r"@!", "`not`"),
    _Hint("a comparison has two sides; join two with `and`", r"[<>]=?[^<>=]*@[<>]", "`and`"),
    _Hint(
        "there is no function `{f}`; write `indeg({n}) + outdeg({n})`",
        r"\b(?P<f>deg\w*)@\((?P<n>\w+)",
    ),
    _Hint(
        f"there is no function `{{f}}`; there are {', '.join(FUNCTIONS)}",
        r"\b(?P<f>\w+)@\(",
        _OPERATOR,
    ),
    _Hint("a mark has `#` before it", r"@(red|green|blue|grey|dashed|any)\b", "`#`"),
    _Hint("a mark follows `#`, as in `x # red`", r"#@", "a name"),
    _Hint("there are no powers; write `a * a`", r"@\^|\*@\*"),
    # Graphs
    _Hint(_EDGE, r"\|[^|\]]*\(\w+(\(B\))?(,\s*\w+(,\s*\w*)?)?@"),
    _Hint(_EDGE, r"\(\w+@(->|--|<-)", "`,`"),
    _Hint(_NO_LABEL, r"\(\w+(\(R\))?@\)", "`(`"),
    _Hint(_NO_LABEL, r"\w,@\)", _VALUE),
    _Hint("nodes and edges are not separated by commas", r"\)@,\s*\(", "`(`"),
    _Hint("a graph has a `|` after its nodes, even if it has no edges", r"@\]", "`|`"),
    # Commands
    _Hint("what a module imports is not passed on; import it here too", r"\w\.\w+@\."),
    _Hint(_NO_ARGUMENTS, r"\w@\(", "`!`"),
    _Hint(_NO_ARGUMENTS, r"\w@\(", "`}`"),
    _Hint(_VARIABLES, r"\w\([\w\s,;:]*@[)\w]", "`:`"),
    _Hint("a call in brackets needs a rule", r"=\s*\[\s*\]@|\[@\]", "a name"),
    _Hint("put this `{word}` in parentheses", r"@(?P<word>if|try)\b", _COMMAND),
    _Hint("to negate a condition, write `if C then skip else P`", r"\b(if|try)\s+not@"),
    _Hint("put a condition of several commands in parentheses", r"@;", "`then`"),
    _Hint("a loop is written `body!`", r"@[*+]", "`!`"),
    _Hint("a set holds only rules; `{{r, s}}!` repeats it", r"\w@!", "`}`"),
    _Hint("`{word}` cannot be repeated", r"\b(?P<word>skip|fail|break)@!"),
    _Hint("put what comes before `{word}` in parentheses", r"@(?P<word>or\b|!)", "`;`"),
    _Hint("the rules of a set have `,` between them", r"\w@;", "`}`"),
    _Hint("commands have `;` between them; a set is written `{{r, s}}`", r"@,", "`;`"),
    _Hint("`;` stands between commands, not after the last", r";@(\)|$)", _COMMAND),
    _Hint("is a `;` missing between two commands?", r"\w@", "`=`"),
]


def find_hint(before: str, after: str, expected: Set[str]) -> str:
    """The hint for a syntax error between `before` and `after`, or "" if none applies."""
    text = f"{before.replace('@', '?')}@{after.replace('@', '?')}"
    for hint in _HINTS:
        applies = not hint.expected or hint.expected in expected
        if applies and (found := re.search(hint.pattern, text)):
            return hint.text.format(**found.groupdict())
    return ""
