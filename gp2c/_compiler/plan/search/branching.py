"""Finds the mark or constant that tells the rules of a set apart, so that a call can skip most.

    {push, pop, add}     with the left nodes (1(R), "push":n), (1(R), "pop") and (1(R), "add")

Each of these starts by looking for an unmarked root. If the graph has only one, its first atom says
which rules can match. With several, every rule is tried, since written order decides among them.

    {descend, ascend}    with the left nodes (1(R), x # red) and (1(R), x # blue)

Here each rule has a guard: a list that it needs and another does not, and that is often empty.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from gp2_runtime._core.labels import ANY, UNMARKED

from ...check.model import Item, Rule
from ..ir.nodes import ItemList
from .plans import Matcher

_LEAST_SKIPPED = 2  # Reading the node costs about as much as calling one rule in vain.


class Branching(NamedTuple):
    nodes: ItemList  # The list that is likely to hold a single node.
    atom: int  # An index into that node's label.
    constants: dict[Rule, int | str]  # The value that each of these rules needs in that atom.


def plan_branching(matchers: Sequence[Matcher]) -> Branching | None:
    found: dict[tuple[ItemList, int], dict[Rule, int | str]] = defaultdict(dict)
    for matcher in matchers:
        for nodes, item in _short_lists(matcher):
            for atom, (_, constant) in enumerate(matcher.pattern.shapes[item].front):
                if constant is not None:
                    found[nodes, atom][matcher.pattern.rule] = constant
    options = [Branching(*place, constants) for place, constants in found.items()]
    return max((it for it in options if _skipped(it) >= _LEAST_SKIPPED), key=_skipped, default=None)


def plan_guards(matchers: Sequence[Matcher]) -> dict[Rule, ItemList]:
    """For some rules, a list without which they cannot match: the one that the fewest need."""
    needs = {it.pattern.rule: dict(_short_lists(it)) for it in matchers}
    users = Counter(nodes for lists in needs.values() for nodes in lists)
    rarest = {rule: min(lists, key=users.__getitem__) for rule, lists in needs.items() if lists}
    return {rule: nodes for rule, nodes in rarest.items() if users[nodes] < len(matchers)}


def _short_lists(matcher: Matcher) -> list[tuple[ItemList, Item]]:
    """The plain search's lists that often hold at most one node, each with its left item."""
    moves = (level.move for part in matcher.parts for level in part.plain)
    return [(move.list, move.item) for move in moves if move.list and _may_hold_one(move.list)]


def _may_hold_one(nodes: ItemList) -> bool:
    is_marked = nodes.kind == "nodes" and nodes.mark != UNMARKED
    return nodes.mark != ANY and (nodes.kind == "roots" or is_marked)


def _skipped(branching: Branching) -> float:
    """How many rules are ruled out, on average over the constants."""
    constants = branching.constants
    return len(constants) - len(constants) / len(set(constants.values()))
