"""The style: the white space between two tokens, chosen by their places in the grammar."""

from itertools import pairwise
from typing import Literal, NamedTuple

from gp2c._compiler.syntax.tokens import Phrase, Token

_DECLARATIONS = ("Rule", "Procedure", "Import")
_COMMANDS = ("If", "Try", "Choice")
# Tokens with no space after them, and with none before them, each with its rule in the grammar.
_TIGHT_AFTER = {("List", ":"), ("Factor", "-"), ("Position", "<"), ("Weight", "[")}
_TIGHT_BEFORE = {("Position", ">"), ("Weight", "]")}


class Gap(NamedTuple):
    """The white space before a token.

    A `soft` gap breaks if what follows does not fit. The `joint` gaps of a sequence all break if
    the sequence does not fit. A `fixed` gap breaks only after a comment, and the others always do.
    """

    kind: Literal["fixed", "soft", "joint", "line", "blank"]
    space: str  # The text of the gap if the line does not break here.
    base: int  # After a break, indent relative to the line of the token at this offset.
    levels: int  # How many levels deeper than that line.
    depth: int = 0  # Outer gaps break before inner ones.
    sequence: Phrase | None = None
    closes: bool = False  # A comment here belongs to what is inside the bracket.


FIRST = Gap("line", "", -1, 0)


def gap_between(before: Token, token: Token, is_apart: bool, sequences: dict[Phrase, int]) -> Gap:
    """`is_apart` says if the source has a blank line here. `sequences` gives each one's base."""
    around = [each for each in token.path if each.rule in _DECLARATIONS]
    ended = [each for each in before.path if each.rule in _DECLARATIONS and each not in around]
    declaration = around[-1]
    if declaration.start == token.start:
        is_alike = bool(ended) and ended[0].rule == declaration.rule != "Rule"
        is_blank = bool(ended) and (is_apart or not is_alike)
        base, levels = (around[-2].start, 1) if around[1:] else (-1, 0)
        return Gap("blank" if is_blank else "line", "", base, levels)
    if ended:  # This is the `]` after local declarations.
        return Gap("line", "", declaration.start, 0, closes=True)
    if declaration.rule == "Import":
        return Gap("fixed", " ", declaration.start, 1)
    if declaration.rule == "Procedure":
        return _in_commands(before, token, declaration, sequences)
    return _in_rule(before, token, declaration)


def find_sequences(tokens: list[Token]) -> dict[Phrase, int]:
    """The sequences that have a `;` or parentheses, each with the base of its indentation."""
    found = {}
    for before, token in pairwise(tokens):
        sequence = token.within("Sequence")
        if sequence and before.text == "(":
            found[sequence] = before.start
        elif sequence and token.text == ";" and (procedure := token.within("Procedure")):
            found.setdefault(sequence, procedure.start)
    return found


def _in_commands(
    before: Token, token: Token, procedure: Phrase, sequences: dict[Phrase, int]
) -> Gap:
    space = "" if before.text in "({[:." or token.text in ")}],;!:." else " "
    if token.text == ")":
        depth = len(token.path)
        return Gap("joint", "", sequences[before.path[depth]], 0, depth, before.path[depth], True)
    sequence = token.within("Sequence")
    if sequence in sequences and (before.text == ";" or sequence.start == token.start):
        return Gap("joint", space, sequences[sequence], 1, token.path.index(sequence), sequence)
    if before.text == ",":
        return Gap("soft", space, before.path[-1].start, 1, len(before.path))
    if token.text in ("then", "else", "or"):
        return Gap("soft", space, token.path[-1].start, 1, len(token.path))
    begun = [each for each in token.path if each.rule in _COMMANDS and each.start < token.start]
    return Gap("fixed", space, (begun[-1] if begun else procedure).start, 1)


def _in_rule(before: Token, token: Token, rule: Phrase) -> Gap:
    text, owner = token.text, token.owner
    if (owner, text) in (("Graph", "["), ("Rule", "=>"), ("Rule", "interface"), ("Rule", "where")):
        return Gap("line", "", rule.start, 0)
    if owner == "Graph":
        is_soft = text == "|" and before.text != "[" and before.within("Node")
        return Gap("soft" if is_soft else "fixed", " ", rule.start, 0, len(token.path))
    space, item = "" if _is_tight(before, token) else " ", token.within("Node", "Edge")
    if item is not None and item.start == token.start:
        kind: Literal["fixed", "soft"] = "fixed" if before.owner == "Graph" else "soft"
        return Gap(kind, " ", rule.start, 1, token.path.index(item) + 1)
    levels = 2 if item else 1
    if before.text in (",", ";", ":") and before.owner in ("Rule", "Variables", "List", "Call"):
        if (before.owner, before.text) != ("Variables", ":"):
            return Gap("soft", space, rule.start, levels, len(before.path))
    elif owner in ("And", "Or", "Sum", "Product", "Comparison") or text == ".":
        return Gap("soft", space, rule.start, levels, len(token.path))
    return Gap("fixed", space, rule.start, levels)


def signature_line(tokens: list[Token]) -> str:
    """A line of a signature, which never breaks. Only `(R)` joins the word before it."""
    line = f"//@ {tokens[0].text}"
    for at, (before, token) in enumerate(pairwise(tokens), 2):
        opens_fields = token.text == "(" and tokens[at].within("Fields")
        line += token.text if _is_tight(before, token) and not opens_fields else f" {token.text}"
    return line


def _is_tight(before: Token, token: Token) -> bool:
    """Is there no space between two tokens of a rule?"""
    if token.text in (")", "}", ",", ";", ":", ".") or before.text in ("(", "{", "."):
        return True
    is_group = token.owner == "Primary" and before.owner != "Primary"
    if token.text == "(" and not is_group:
        return True
    return (before.owner, before.text) in _TIGHT_AFTER or (token.owner, token.text) in _TIGHT_BEFORE
