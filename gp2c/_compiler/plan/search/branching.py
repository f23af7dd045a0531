"""Finds the rules that a call of a set can skip: by a constant, by a guard, or by strata.

    {push, pop, add}     with the left nodes (1(R), "push":n), (1(R), "pop") and (1(R), "add")

Each of these starts by looking for an unmarked root. If the graph has only one, its first atom says
which rules can match. With several, every rule is tried, since written order decides among them.

    {descend, ascend}    with the left nodes (1(R), x # red) and (1(R), x # blue)

Here each rule has a guard: a list that it needs and another does not, and that is often empty.

    {a, b, c}!           runs like {a, b}!; c! if c can give neither a nor b a match

The same rules are applied in the same order, and a and b are not tried again after each c.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gp2_runtime._core.labels import ANY, UNMARKED

from ...check.model import Item, Rule
from ..analysis.triggers import Triggers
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


def stratify(
    rules: Sequence[Rule], matchers: Mapping[Rule, Matcher], triggers: Triggers
) -> list[list[Rule]]:
    numbers = {rule: number for number, rule in enumerate(rules)}
    strata: list[list[Rule]] = []
    last_enabler = -1  # The index of the last rule that can enable any rule seen so far.
    last_of: dict[int, int] = {}  # Caches the last enabler by the `id` of a list of triggers.
    for number, rule in enumerate(rules):
        if last_enabler < number:
            strata.append([])
        strata[-1].append(rule)
        if rule not in matchers:  # The rule never matches.
            continue
        pattern = matchers[rule].pattern
        if pattern.tests_paths:
            last_enabler = len(rules)
        for position in pattern.positions(pattern.items):
            found = triggers.of(pattern, position)
            if id(found) not in last_of:
                enablers = (numbers.get(it.effect.rule, -1) for it in found if not it.effect.undo)
                last_of[id(found)] = max(enablers, default=-1)
            last_enabler = max(last_enabler, last_of[id(found)])
    return strata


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
