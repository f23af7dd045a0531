"""Adapters from the names that gp2c 0.2 generated to today's runtime."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .. import shared

SHORT = shared.FREE_TRIES


class Machine(shared.TextMachine):
    __slots__ = ()
    patience = vars(shared.TextMachine.__base__)["until_poll"]  # A second name for the same slot.


def Agenda(*arguments: Any, long: object = (), complete: bool = True) -> shared.Agenda:
    """`long` asked for earlier rescans, which no match depends on."""
    g, place, marks, worklists = arguments
    return shared.Agenda(g, place, marks, worklists, complete)


def save_node(g: Machine, node: Any) -> None:
    if g.scopes:
        g.log += node, node.label, node.mark, node.root


def save_edge(g: Machine, edge: Any) -> None:
    if g.scopes:
        g.log += edge, edge.label, edge.mark, None


def save_new_node(g: Machine, node: object) -> None:
    if g.scopes:
        g.log += node, (), shared.DELETED, False


def save_new_edge(g: Machine, edge: object) -> None:
    if g.scopes:
        g.log += edge, (), shared.DELETED, None


def _index(cursor: Any, table: Any) -> Callable[..., object]:
    def make(g: Machine, place: str, *parts: Any, charge: Any = None, **far_ends: Any) -> object:
        return cursor(table(g, *parts, **far_ends), shared.Policy(g, place, charge))

    return make


Index = _index(shared.Cursor, shared.Table)
ParkingIndex = _index(shared.ParkingCursor, shared.Table)
OrderedIndex = _index(shared.OrderedCursor, shared.OrderedTable)
OrderedEdgeIndex = _index(shared.OrderedEdgeCursor, shared.OrderedTable)
