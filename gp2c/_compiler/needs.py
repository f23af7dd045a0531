"""What a program asks of a host, to refuse one that does not suit it.

These are plain values, so the cache can hold them, and a run need not parse its program for them.
"""

from typing import NamedTuple

from .signature import Signature

NodeKind = tuple[int, bool]  # A mark, and whether the node is a root.
RightNode = tuple[int, bool, NodeKind | None]  # With the kind of the left node that it keeps.
LeftNodes = tuple[tuple[NodeKind, ...], ...]  # Those of each connected part, sorted.
RuleNodes = tuple[LeftNodes, tuple[RightNode, ...]]
# A left item's mark, whether it is a root, and a letter for each part of its label: `n` for an
# integer variable, `i` for an integer constant, `w` for a string constant without digits, `s` for
# any other string, `a` for an atom, `*` for a list.
Pattern = tuple[int, bool, str]


class Needs(NamedTuple):
    rules: tuple[RuleNodes, ...] = ()
    node_patterns: tuple[Pattern, ...] = ()
    edge_patterns: tuple[Pattern, ...] = ()
    minds_direction: bool = False  # Some rule has an edge without (B), or a test of direction.
    has_bidirectional_edges: bool = False
    # The signature names no output and the program has no `fail`, so its marks are its answer.
    answers_by_marks: bool = False
    signature: Signature | None = None
