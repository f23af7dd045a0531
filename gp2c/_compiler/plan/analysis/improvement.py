"""Finds the rules that improve a node's value from a neighbour's, and so spread it.

    (1, x:d) (2, y:old) | (e, 1, 2, w)  =>  (2, y:d + w)   where d + w < old

Node 1 is the source. The rule may be applied at any match, but if a source is improved later,
its neighbours have to be improved again. Taking the source with the least `d` first avoids that. A
rule that gives a node its first such value takes its sources in the same order.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from ...check.model import Edge, Node, Rule
from ...syntax import tree
from .effects import Change
from .inequalities import inequality
from .label_parts import list_layout
from .pattern import Pattern
from .positions import may_match
from .triggers import Trigger


@dataclass(frozen=True)
class Improvement:
    """A rule reads an integer of a source, and relabels a neighbour that can be one in turn."""

    pattern: Pattern
    source: Node
    edge: Edge
    variable: tree.Variable
    places: frozenset[int]
    target: Change
    least_first: bool = True
    reranks: tuple[Trigger, ...] = ()  # Changes that enable no match, but alter a source's rank.

    @property
    def rank(self) -> tree.Expression:
        return self.variable if self.least_first else tree.Negation(self.variable)


def find_improvements(patterns: Iterable[Pattern]) -> dict[Rule, Improvement]:
    spreads = [each for pattern in patterns for each in _spreads(pattern)]
    improvers = [replace(it, least_first=sign < 0) for it in spreads if (sign := _direction(it))]
    found = {each.pattern.rule: each for each in reversed(improvers)}  # A rule's first one counts.
    for each in (it for it in spreads if it.pattern.rule not in found):
        later = [
            other
            for other in improvers
            if other.places & each.places
            and may_match(each.pattern, each.source, other.target.after)
        ]
        if later and each.variable.name in _written(each.target):
            reranks = tuple(Trigger(other.pattern.effect, other.target) for other in later)
            least_first = later[0].least_first
            found[each.pattern.rule] = replace(each, least_first=least_first, reranks=reranks)
    return found


def _spreads(pattern: Pattern) -> Iterator[Improvement]:
    for edge in pattern.rule.left.edges:
        for source, target in ((edge.source, edge.target), (edge.target, edge.source)):
            change = pattern.effect.changes[target]
            relabelled = change.after is not None and change.after.label != target.label
            if relabelled and not edge.is_loop and may_match(pattern, source, change.after):
                read = _written(change).union(*(each.variables for each in pattern.early))
                for variable, places in _integers(pattern, source):
                    if variable.name in read:
                        yield Improvement(pattern, source, edge, variable, places, change)


def _direction(spread: Improvement) -> int:
    """-1 if the rule only ever lowers the target's value, 1 if it only raises it, or else 0."""
    assert isinstance(spread.target.item, Node)
    olds = [
        variable
        for variable, places in _integers(spread.pattern, spread.target.item)
        if places & spread.places and variable.name not in _written(spread.target)
    ]
    sums = [terms for each in spread.pattern.early for terms in inequality(each.condition)[:1]]
    return next((sign for terms in sums for sign, term in terms if term in olds), 0)


def _integers(pattern: Pattern, node: Node) -> Iterator[tuple[tree.Variable, frozenset[int]]]:
    """Each integer variable of a node, with its indices in the label; negative from the end."""
    layout = list_layout(node.label, pattern.rule.types)
    for part, (at, _) in zip(node.label, layout.cuts, strict=True):
        if isinstance(part, tree.Variable) and pattern.rule.types[part.name] == "int":
            yield part, frozenset([at, at - layout.size] if layout.open is None else [at])


def _written(change: Change) -> set[str]:
    return set(tree.variables_in(*change.after.label if change.after else ()))
