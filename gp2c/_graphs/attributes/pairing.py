"""Undoes `both_ways`: the two directions of an edge become one edge again."""

from __future__ import annotations

from collections.abc import Hashable

from gp2_runtime._core.labels import UNMARKED
from gp2_runtime._core.machine import EdgeRow

from .columns import describe_edge
from .notes import Notify, counted
from .origin import ItemOrigins


def pair_edges(
    edges: list[EdgeRow], numbers: list[int | None], origins: ItemOrigins, notify: Notify
) -> tuple[list[EdgeRow], list[int | None]]:
    """Merge each pair of directions, and return the remaining edges and their numbers.

    An edge's number is its position in the source, or None if a rule made it.
    Two new edges are a pair if they run opposite ways with the same label and mark.
    """
    paired: list[EdgeRow] = []
    paired_numbers: list[int | None] = []
    single: dict[Hashable, list[int]] = {}  # Positions in `paired`, by the partner that they lack.
    conflicts: list[EdgeRow] = []
    for edge, number in zip(edges, numbers, strict=True):
        _, source, target, label, mark = edge
        waiting = single.get((source, target, label, mark) if number is None else number)
        if waiting:
            at = waiting.pop()
            if number is not None:
                paired[at] = _joined(paired[at], edge, number, origins, conflicts)
            continue
        if source != target:
            partner = (target, source, label, mark) if number is None else number
            single.setdefault(partner, []).append(len(paired))
        paired.append(edge)
        paired_numbers.append(number)
    if lone := [paired[at] for waiting in single.values() for at in waiting]:
        notify(f"rules left only one direction of {_examples(lone)}; that counts as the edge")
    if conflicts:
        message = "rules gave different labels or marks to the two directions of"
        notify(f"{message} {_examples(conflicts)}; the direction as read counts", "warning")
    return paired, paired_numbers


def _joined(
    edge: EdgeRow, copy: EdgeRow, number: int, origins: ItemOrigins, conflicts: list[EdgeRow]
) -> EdgeRow:
    """Merge an edge with its reversed copy. A change to either is a change to the edge."""
    if edge[3:] == copy[3:]:
        return edge
    marks = origins.flags[0].values
    old_label, old_mark = origins.labels[number], marks[number] if marks else UNMARKED
    label = copy[3] if edge[3] == old_label else edge[3]
    mark = copy[4] if edge[4] == old_mark else edge[4]
    if copy[3] not in (label, old_label) or copy[4] not in (mark, old_mark):
        conflicts.append(edge)
    return *edge[:3], label, mark


def _examples(edges: list[EdgeRow]) -> str:
    return f"{counted(len(edges), 'edge')}, such as the {describe_edge(*edges[0][1:3])}"
