"""Finds a rank for the candidates of a loop, so that a comparison becomes `rank < bound`.

With `d` bound, `(e, 1, 2, w) (2, old) where d + w < old` has the rank `w - old`, below `-d`.
"""

from collections.abc import Sequence, Set
from dataclasses import replace

from ...check.model import Item
from ...syntax import tree
from ..analysis.inequalities import Sum, Term, inequality, negated, same_sum, total
from ..analysis.pattern import Conjunct, Pattern
from .plans import Order


def find_order(pattern: Pattern, items: Sequence[Item], bound: Set[Item]) -> Order | None:
    """The ranks and bounds for a loop over some items, once the `bound` ones are matched."""
    own = pattern.own_conditions(items)
    found = {
        each: halves
        for each in pattern.early
        if each not in own and (halves := _split(pattern, each, set(items), bound))
    }
    if not (found and pattern.uses("ordered-indexes")):
        return None
    # Prefer a comparison with a value that the rule changes, such as the minimum so far. Taking the
    # least rank first then finishes in one application.
    main = max(found, key=lambda each: _reads_what_changes(pattern, each, bound))
    ranks, rests = zip(*found[main], strict=True)
    highs = (total(negated(rest)) for rest in rests)
    order = Order(tuple(map(total, ranks)), tuple(highs), None, (main,))
    for other, ((rank, rest), *more) in found.items():
        if not more and not ranks[1:] and same_sum(negated(rank), ranks[0]):
            low = total([*rest, (1, tree.Constant(1))])
            return replace(order, low=low, comparisons=(main, other))
    return order


def _split(
    pattern: Pattern, conjunct: Conjunct, items: Set[Item], bound: Set[Item]
) -> list[tuple[Sum, Sum]]:
    """Split each sum of a comparison into the terms that read `items`, and the known terms."""
    halves = []
    for terms in inequality(conjunct.condition):
        known = tuple(term for term in terms if _reads_only(pattern, term, bound))
        rank = tuple(term for term in terms if term not in known)
        if not rank or not all(_reads_only(pattern, term, items) for term in rank):
            return []
        halves.append((rank, known))
    return halves


def _reads_only(pattern: Pattern, term: Term, items: Set[Item]) -> bool:
    nodes = set(map(pattern.rule.node, tree.nodes_in(term[1])))
    return nodes <= items and pattern.variables_of(items).issuperset(tree.variables_in(term[1]))


def _reads_what_changes(pattern: Pattern, conjunct: Conjunct, bound: Set[Item]) -> bool:
    changes = pattern.effect.changes
    changed = [item for item, it in changes.items() if item in bound and it.before != it.after]
    return not conjunct.variables.isdisjoint(pattern.variables_of(changed))
