"""A program's signature: what it takes and gives, as its `//@` comments say.

These are plain values, so the cache can hold them, and a run need not parse its program for them.
"""

import re
from typing import Literal, NamedTuple

from gp2_runtime._core.labels import UNMARKED

# Finds each comment that starts with `//@`, as group 1. Strings and other comments are skipped.
COMMENTS = re.compile(r'"[^"\n]*"|(//@.*)|//.*')
LINE_START = re.compile(r"//@[ \t]*(?:input|output)\b")
ItemType = Literal["node", "edge"]


class Kind(NamedTuple):
    """A kind of node or edge, from one line."""

    item: ItemType
    text: str  # As it is written, without `input` or `output`.
    name: str = ""
    is_single: bool = False  # `node NAME` is exactly one node.
    mark: int = UNMARKED
    root: bool = False
    variables: tuple[tuple[str, str], ...] = ()  # Each with its type, which may be `number`.
    remark: str = ""  # A comment at the end of the line, which a refusal repeats.


class Signature(NamedTuple):
    inputs: tuple[Kind, ...]  # There is at least one for nodes and one for edges.
    outputs: tuple[Kind, ...]
    properties: tuple[str, ...]  # Such as "directed" and "no loops".

    def __str__(self) -> str:
        takes = [*(kind.text for kind in self.inputs), *self.properties]
        gives = [kind.text for kind in self.outputs] or ["a graph, unless it fails"]
        return f"takes: {'; '.join(takes)}\ngives: {'; '.join(gives)}"

    def of(self, item: ItemType) -> list[Kind]:
        """The input kinds of nodes or of edges, the single nodes first."""
        return sorted((it for it in self.inputs if it.item == item), key=lambda it: -it.is_single)

    def usual(self, item: ItemType) -> Kind:
        """The kind that a user's items get, unless something picks them."""
        return next((it for it in self.of(item) if not it.name), Kind(item, ""))

    @property
    def names(self) -> list[str]:
        """All that `--set` can set: the names of kinds and of variables."""
        kinds = self.inputs + self.outputs
        names = (name for kind in kinds for name in (kind.name, *dict(kind.variables)))
        return list(filter(None, dict.fromkeys(names)))


def wanted(kinds: list[Kind]) -> str:
    """The kinds as a refusal names them, with their remarks."""
    remarks = "".join(f"; {kind.remark}" for kind in kinds if kind.remark)
    return " or ".join(f"`{kind.text}`" for kind in kinds) + remarks


def without_signature(text: str) -> str:
    """The text with each `//@` comment made an ordinary one. All places in it stay the same."""
    return COMMENTS.sub(lambda found: f"// {found[0][3:]}" if found[1] else found[0], text)


def without_comments(text: str) -> str:
    """The text without empty lines, and without any comment but its signature."""
    lines = COMMENTS.sub(lambda it: it[0] * bool(it[1] or it[0][0] == '"'), text).split("\n")
    return "\n".join(filter(None, map(str.rstrip, lines)))
