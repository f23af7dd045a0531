"""Says what a syntax error is, and recognises the common mistakes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from gp2_runtime._text.tokens import CURLY_QUOTES

_TOKEN_NAMES = {
    "NAME": "a name",
    "WORD": "a name",
    "ID_TEXT": "an identifier",
    "DIGITS": "a number",
    "REAL": "a number",
    "TEXT": "a string",
    "RELATION": "a comparison",
    "SUM_OPERATOR": "an operator",
    "PRODUCT_OPERATOR": "an operator",
    "EOF": "the end of the file",
}
# Where the first token can stand, one phrase does for all of them.
_PHRASES = (
    ("a value", ["`empty`", "`-`", "`(`", "`length`", "`indeg`", "`outdeg`"]),
    ("a value", ["`rand_int`", "`bound`"]),
    ("a value", ["a string", "a number", "a name"]),
    (
        "a condition",
        ["`edge`", "`path`", "`not`", "`int`", "`char`", "`string`", "`atom`", "`list`"],
    ),
    ("a command", ["`skip`", "`fail`", "`break`", "`if`", "`try`", "`(`", "`{`", "a name"]),
    ("a command", ["`g_uniform`", "`[`"]),
    ("an operator", ["an operator", "`.`"]),
)
_IMPORTS = ("import", "include")
_FUNCTIONS = "there are indeg, outdeg, length, rand_int and bound"


def explain_syntax_error(text: str, at: int, rules: Iterable[Any]) -> tuple[str, str]:
    """The message and the hint for a parser that expected `rules` at an offset."""
    expected = {
        _TOKEN_NAMES.get(rule.rule_name) or f"`{rule.to_match}`"
        for rule in rules
        if rule.rule_name != "Comment"
    }
    token = re.compile(r'\w{1,40}|"[^"\n]{0,40}"|[=!<>&|]{1,2}|.|', re.DOTALL).match(text, at)
    found = token[0] if token else ""
    if found == '"':
        return 'this string has no closing " on its line', ""
    if found == "[" and not re.sub(r"//.*", "", text[:at]).strip():
        return "this is a host graph, not a GP 2 program", "the program comes first, then the host"
    shown = f"`{found}`" if found.isprintable() else repr(found)
    message = f"expected {_summarise(expected)}, found {shown if found else 'the end of the file'}"
    before, after = text[max(0, at - 200) : at].rstrip(), text[at : at + 2000]
    return message, _habit(before, after, expected) or _hint(found, expected, before)


def _summarise(expected: set[str]) -> str:
    phrases = set(expected)
    for phrase, tokens in _PHRASES:
        if tokens[0] in expected:
            phrases = phrases.difference(tokens) | {phrase}
    *others, last = sorted(phrases)
    return f"{', '.join(others)} or {last}" if others else last


def _habit(before: str, after: str, expected: set[str]) -> str:
    """A hint for what other languages have, or earlier versions of GP 2 had."""
    word = found[0] if (found := re.search(r"\w+$", before)) else ""
    after_value = "an operator" in expected
    if after.startswith("/*") or (before.endswith("/") and after.startswith("*")):
        return "a comment starts with `//`, and ends with its line"
    if after.startswith(("#", "--")) and "`)`" not in expected:
        return "a comment starts with `//`"
    if after.startswith("%") and after_value:
        return "there is no `%`; the remainder of a by b is `a - a / b * b`"
    if word in _IMPORTS or re.match(rf"(?:{'|'.join(_IMPORTS)})\b", after):
        return "there are no imports; a program is one file"
    is_prefix = re.match(r"[+*/]", after) and "`empty`" in expected and before[-1:] in "(,:=<>"
    if is_prefix or (
        after_value and after[:1].isalnum() and re.search(r"[(,:=<>]\s*- +\w+$", before)
    ):
        return "an operator stands between its operands, as in `x + 1`"
    if not (word and after.startswith("(")):
        return ""
    if after_value:
        meant = "`indeg(n) + outdeg(n)`" if word.startswith("deg") else ""
        return f"there is no function `{word}`; " + (f"write {meant}" if meant else _FUNCTIONS)
    if "`;`" not in expected:
        return ""
    if re.match(r"\([\w\s,;:]*\)\s*\[", after):
        return "`;` stands between commands, not after the last"
    return "a call has no arguments; put the value in a label, and match that"


def _hint(found: str, expected: set[str], before: str) -> str:
    if found and found in CURLY_QUOTES + "'":
        kind = "single" if found == "'" else "curly"
        return f'strings take straight quotes ("), not {kind} quotes'
    if found == "," and "`(`" in expected and expected & {"`|`", "`]`"}:
        return "nodes and edges are not separated by commas"
    if found == "]" and "`|`" in expected:
        return "a graph has a `|` after its nodes, even if it has no edges"
    if before.endswith("=") and found == "=":
        return "equality is written `=`"
    if found in ("&&", "||") or (found == "!" and "`not`" in expected):
        return "conditions are joined with `and`, `or` and `not`"
    if found in ("if", "try") and "`skip`" in expected:
        return f"put this `{found}` in parentheses"
    if found in ("or", "!") and "`;`" in expected:
        return f"put what comes before `{found}` in parentheses"
    if before.endswith(";") and "`skip`" in expected:
        return "`;` stands between commands, not after the last"
    if expected == {"`=`", "`(`"}:
        return "is a `;` missing between two commands, or left over after the last?"
    if f"`{found.lower()}`" in expected or f"`{found.upper()}`" in expected:
        return f"did you mean `{found.upper() if len(found) == 1 else found.lower()}`?"
    if found.isalnum() and not found.isascii():
        return "names have ASCII letters, digits and underscores"
    return ""
