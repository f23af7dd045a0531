"""Names for the things in a plan."""

import textwrap
from collections.abc import Iterable

from gp2c._compiler.check.model import mark_adjective
from gp2c._compiler.diagnostics import Span
from gp2c._compiler.plan.search.plans import Move

_LISTS = {"out": "edges out of", "in": "edges into", "incident": "edges at", "loop": "loops at"}


def list_name(move: Move) -> str:
    assert move.list is not None
    marked = mark_adjective(move.list.mark)
    if move.near is None:
        return f"{marked} {move.list.kind}"
    return f"{marked} {_LISTS[move.list.kind]} node {move.near.id}"


def listing(words: Iterable[str], last: str = "and") -> str:
    *others, final = dict.fromkeys(words)
    return f"{', '.join(others)} {last} {final}" if others else final


def excerpt(span: Span, width: int) -> str:
    return textwrap.shorten(span.flat, width, placeholder=" ...")
