"""Says what a syntax error is, and recognises the common mistakes."""

import difflib
import re
from collections.abc import Iterable, Set

from ..diagnostics import Span
from .hints import FUNCTIONS, find_hint
from .pieces import end_of_code

_TOKEN = re.compile(r'\w{1,40}|"[^"\n]{0,40}"|->|<>|[=!<>&|]{1,2}|.|', re.DOTALL)
_TOKEN_NAMES = {
    "NAME": "a name",
    "WORD": "a name",
    "ID_TEXT": "an identifier",
    "DIGITS": "a number",
    "REAL": "a number",
    "TEXT": "a string",
    "COMPARISON_OPERATOR": "a comparison",
    "SUM_OPERATOR": "an operator",
    "PRODUCT_OPERATOR": "an operator",
    "EOF": "the end of the file",
}
# If a row's first token is expected, a message has the row's phrase in place of all its tokens.
_PHRASES = (
    ("a value", ["`empty`", "`-`", "`(`", "`length`", "`indeg`", "`outdeg`"]),
    ("a value", ["`rand_int`", "`bound`"]),
    ("a value", ["a string", "a number", "a name"]),
    ("a condition", ["`edge`", "`path`", "`not`"]),
    ("a command", ["`skip`", "`fail`", "`break`", "`if`", "`try`", "`(`", "`{`", "a name"]),
    ("a command", ["`g_uniform`", "`[`"]),
)
_TYPES = ["`int`", "`char`", "`string`", "`atom`", "`list`"]
_AFTER_A_DECLARATION = ("where", "then", "else")
_CONTEXT = 200  # How many characters on either side of an error the hints look at.


def explain_syntax_error(piece: Span, offset: int, tokens: Set[str]) -> tuple[Span, str, str]:
    """Return the span, message and hint for an error at which the parser expected `tokens`."""
    source, text = piece.source, piece.source.text
    at, expected = piece.start + offset, {_TOKEN_NAMES.get(each, each) for each in tokens}
    if at == piece.end < len(text):
        at, found, shown = end_of_code(piece), "", "the next declaration"
    else:
        found = token[0] if (token := _TOKEN.match(text, at)) else ""
        quoted = f"`{found}`" if found.isprintable() else repr(found)
        shown = quoted if found else "the end of the file"
    here, end = Span(source, at, at), end_of_code(piece._replace(end=at))
    if found == '"':
        return here, 'this string has no closing " on its line', ""
    if found == "[" and end == 0:
        hint = "the program comes first, then the host"
        return here, "this is a host graph, not a GP 2 program", hint
    before, after = text[max(0, end - _CONTEXT) : end], text[at : at + _CONTEXT] if found else ""
    message = f"expected {_summarise(expected)}, found {shown}"
    if slip := _misspelt_before(before, found, expected):
        word, message, meant = slip
        return Span(source, end - len(word), end), message, f"did you mean `{meant}`?"
    meant = _closest(found, (each[1:-1] for each in expected if re.fullmatch(r"`\w+`", each)))
    hint = f"did you mean `{meant}`?" if meant else find_hint(before, after, expected)
    return here, message, hint


def _summarise(expected: set[str]) -> str:
    phrases = set(expected).difference(_TYPES) if "`edge`" in expected else set(expected)
    # An import can start wherever a declaration can, and a `.` can follow any called name.
    phrases -= {"`import`", "`.`"}
    for phrase, tokens in _PHRASES:
        if tokens[0] in expected:
            phrases = phrases.difference(tokens) | {phrase}
    *others, last = sorted(phrases)
    return f"{', '.join(others)} or {last}" if others else last


def _misspelt_before(before: str, found: str, expected: set[str]) -> tuple[str, str, str] | None:
    """If a misspelt keyword was parsed as a name: the word, a message and the keyword meant."""
    word = last[0] if (last := re.search(r"\w+$", before)) else ""
    if found == "(" and "an operator" in expected and not word.startswith("deg"):
        meant = _closest(word, FUNCTIONS)
        return (word, f"there is no function `{word}`", meant) if meant else None
    if expected == {"`=`", "`(`"} and (meant := _closest(word, _AFTER_A_DECLARATION)):
        return word, f"`{word}` starts no declaration", meant
    return None


def _closest(word: str, keywords: Iterable[str]) -> str:
    """A keyword that is spelt nearly like the word or starts like it, or "" if there is none."""
    by_lower_case, lower = {each.lower(): each for each in sorted(keywords)}, word.lower()
    close = difflib.get_close_matches(lower, by_lower_case, n=1, cutoff=0.74)
    if len(word) > 2:
        close += [it for it in by_lower_case if len(it) > 2 and it[:3] == lower[:3]]
    return next((by_lower_case[each] for each in close if by_lower_case[each] != word), "")
