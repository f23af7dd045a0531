"""Finds the constant that tells the rules of a set apart, so that a call can skip most of them.

    {push, pop, add}     with the left nodes (1(R), "push":n), (1(R), "pop") and (1(R), "add")

Each of these starts by looking for an unmarked root. If the graph has only one, its first atom says
which rules can match. With several, every rule is tried, since written order decides among them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from gp2_runtime._core.labels import ANY, UNMARKED

from ...check.model import Rule
from ..ir.nodes import ItemList
from .plans import Matcher

_LEAST_SKIPPED = 2  # Reading the node costs about as much as calling one rule in vain.


class Branching(NamedTuple):
    nodes: ItemList  # The list that is likely to hold a single node.
    atom: int  # An index into that node's label.
    constants: dict[Rule, int | str]  # What some of the rules need to find there.


def plan_branching(matchers: Sequence[Matcher]) -> Branching | None:
    found: dict[tuple[ItemList, int], dict[Rule, int | str]] = defaultdict(dict)
    for matcher in matchers:
        for move in (level.move for part in matcher.parts for level in part.plain):
            if move.list and _may_hold_one(move.list):
                for atom, (_, constant) in enumerate(matcher.pattern.shapes[move.item].front):
                    if constant is not None:
                        found[move.list, atom][matcher.pattern.rule] = constant
    options = [Branching(*place, constants) for place, constants in found.items()]
    return max((it for it in options if _skipped(it) >= _LEAST_SKIPPED), key=_skipped, default=None)


def _may_hold_one(nodes: ItemList) -> bool:
    is_marked = nodes.kind == "nodes" and nodes.mark != UNMARKED
    return nodes.mark != ANY and (nodes.kind == "roots" or is_marked)


def _skipped(branching: Branching) -> float:
    """How many rules are ruled out, on average over the constants."""
    constants = branching.constants
    return len(constants) - len(constants) / len(set(constants.values()))
