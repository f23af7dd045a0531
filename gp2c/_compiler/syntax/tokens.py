"""A program's tokens, as the parser has read them: each with its place in the grammar."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..diagnostics import Report
from .parser import parse_text, read_pieces, signature_pieces


class Phrase(NamedTuple):
    """A stretch of the text that a rule of the grammar has matched."""

    rule: str
    start: int


class Token(NamedTuple):
    text: str
    start: int
    path: tuple[Phrase, ...]  # The phrases that contain the token, outermost first.

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def owner(self) -> str:
        """The innermost grammar rule that contains the token."""
        return self.path[-1].rule

    def within(self, *rules: str) -> Phrase | None:
        """The innermost phrase of one of these grammar rules that contains the token."""
        return next((each for each in reversed(self.path) if each.rule in rules), None)


def read_tokens(report: Report) -> list[Token]:
    """Return the source's tokens, or raise CompileError. Call this under `deep_recursion`."""
    pieces = read_pieces(report, parse_text)
    report.raise_errors()
    trees = [(it.model._tx_parser.parse_tree, it.span.start) for it in pieces if it.model]
    return [token for tree, start in trees for token in _leaves(tree, start, ())]


def signature_tokens(report: Report) -> Iterator[list[Token]]:
    """The tokens of each line of the signature that parses, after its `//@`."""
    for piece in signature_pieces(report):
        yield list(_leaves(piece.model._tx_parser.parse_tree, piece.span.start, ()))[1:]


def _leaves(node: Any, start: int, path: tuple[Phrase, ...]) -> Iterator[Token]:
    if not hasattr(node, "extra_info"):  # In textX's parse tree, only leaves have this attribute.
        if node.rule_name and not node.rule_name.startswith("__"):
            path = *path, Phrase(node.rule_name, start + node.position)
        for child in node:
            yield from _leaves(child, start, path)
    elif node.value:
        yield Token(node.value, start + node.position, path)
