"""Names for the things in a plan."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from gp2_runtime._core.labels import ANY, MARK_NAMES, UNMARKED
from gp2c._compiler.check.model import Item, Node
from gp2c._compiler.diagnostics import Source, Span
from gp2c._compiler.plan.search.plans import Move

_LISTS = {"out": "edges out of", "in": "edges into", "incident": "edges at", "loop": "loops at"}


def item_name(item: Item) -> str:
    return f"{'node' if isinstance(item, Node) else 'edge'} {item.id}"


def list_name(move: Move) -> str:
    assert move.list is not None
    marked = {UNMARKED: "unmarked", ANY: "marked"}.get(move.list.mark) or MARK_NAMES[move.list.mark]
    if move.near is None:
        return f"{marked} {move.list.kind}"
    return f"{marked} {_LISTS[move.list.kind]} node {move.near.id}"


def listing(words: Iterable[str], last: str = "and") -> str:
    *others, final = dict.fromkeys(words)
    return f"{', '.join(others)} {last} {final}" if others else final


def excerpt(source: Source, span: Span, width: int) -> str:
    return textwrap.shorten(source.flat(span), width, placeholder=" ...")
