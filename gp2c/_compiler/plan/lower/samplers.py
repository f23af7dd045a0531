"""Lowers what a probabilistic call needs of a rule: its pools, its trial and its listing.

match_chosen_r(g) -> match(n1, n2):      takes the items that the sampler has chosen
fits_r(g, n1, n2) -> bool:               tests drawn items together
list_r(g) -> match():                    offers every match to the sampler, and returns none
"""

from itertools import combinations

from ...check.model import Edge, Node
from ..ir import nodes as ir
from ..ir.build import FALSE, NOTHING, TRUE, G, apply, do, member, number
from ..ir.ops import Op
from ..ir.walk import closed
from ..search.samplings import Sampling
from .context import Context
from .indexes import RuleLowering
from .items import Binder, Clause, nest
from .rewrites import lower_rewrite
from .searches import SearchLowering


class SamplerLowering(RuleLowering):
    def __init__(self, context: Context, sampling: Sampling) -> None:
        super().__init__(context, sampling.pattern)
        self.sampling, self.name = sampling, context.names.sampler(self.rule)

    def lower(self, weight: int) -> list[ir.Function]:
        """Declare the sampler, and return its functions. The first applies the chosen match."""
        fits, listing, chosen = self._fits(), self._listing(), self._chosen()
        pools = tuple(map(self.pool, self.sampling.draws))
        keyed, raises = self.sampling.is_keyed and bool(pools), self.sampling.may_raise
        trial = fits.name if fits else None
        self.context.members.append(
            ir.Sampler(self.name, self.place, weight, listing.name, pools, trial, keyed, raises)
        )
        applier = lower_rewrite(self, chosen, "apply_chosen")
        return [applier, chosen, *filter(None, [fits]), listing, *self.functions]

    def _chosen(self) -> ir.Function:
        """The function that returns the sampled match. It rebinds the variables from the items."""
        items, layout = self.pattern.items, self.sampling.layout
        clauses: list[Clause] = []
        for item in items:
            op = Op.CHOSEN_NODE if isinstance(item, Node) else Op.CHOSEN_EDGE
            chosen = apply(op, member(self.name), number(layout.index(item)))
            clauses.append(ir.Let(self.values.item(item), chosen))
        match = self.match(items)
        bound = {it: map(self.values.variable, self.pattern.variables[it]) for it in items}
        typed = [item for item in items if not set(match).isdisjoint(bound[item])]
        clauses += Binder(self.pattern, self.values).label_clauses(typed)
        body = closed(nest(clauses, (ir.Found(match),)), NOTHING)
        name = self.context.names.new(f"match_chosen_{self.rule.name}")
        doc = f"The match that the sampler of {self.rule.name} has chosen."
        return ir.Function(name, "match", self.rule.name, doc, (G,), "match", body, match)

    def _fits(self) -> ir.Function | None:
        pattern, draws, values = self.pattern, self.sampling.draws, self.values
        either_way = [it for it in draws if isinstance(it.item, Edge) and it.item.bidirectional]
        own = [c for it in draws if it not in either_way for c in pattern.own_conditions(it.items)]
        conjuncts = [each for each in pattern.early if each not in own] + pattern.late
        if not draws or not (draws[1:] or either_way or conjuncts):
            return None
        binder = Binder(pattern, values)
        clauses: list[Clause] = [
            apply(Op.DISTINCT, values.item(node), values.item(rival))
            for one, other in combinations(draws, 2)
            for node in one.nodes
            for rival in other.nodes
            if pattern.may_coincide(node, rival)
        ]
        clauses += [test for it in either_way for n in it.nodes for test in binder.node_tests(n)]
        clauses += binder.label_clauses(pattern.items)
        clauses += self.conditions(conjuncts)
        # A drawn loop edge brings its node twice, and the second gets an unused parameter.
        drawn = list(map(values.item, self.sampling.layout))
        operands = [ir.Var(f"_{n}", "node") if x in drawn[:n] else x for n, x in enumerate(drawn)]
        body = closed(nest(clauses, (ir.Return(TRUE),)), ir.Return(FALSE))
        name = self.context.names.new(f"fits_{self.rule.name}")
        doc = f"Do items that were drawn one by one make a match for {self.rule.name}?"
        return ir.Function(name, "test", self.rule.name, doc, (G, *operands), "bool", body)

    def _listing(self) -> ir.Function:
        items = apply(Op.KEY, *map(self.values.item, self.sampling.layout))
        offer = do(Op.OFFER, member(self.name), items)
        body = SearchLowering(self, (offer,)).lower(self.sampling.listing)
        name = self.context.names.new(f"list_{self.rule.name}")
        doc = f"Offer every match of {self.rule.name} to its sampler."
        return ir.Function(name, "search", self.rule.name, doc, (G,), "match", body)
