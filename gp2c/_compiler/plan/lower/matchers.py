"""Lowers an ordinary call of a rule: its parts, their agendas, and a function for each search."""

from dataclasses import replace
from itertools import chain

from gp2_runtime._core.labels import ANY

from ...check.model import Item, Node, item_name
from ...operators import Operator
from ..analysis.positions import is_used_up
from ..analysis.triggers import Trigger
from ..ir import nodes as ir
from ..ir.build import NOTHING, TRUE, G, apply, connect, do, guarded, mark, member, negate, number
from ..ir.nodes import Block
from ..ir.ops import Op
from ..ir.walk import closed
from ..search.plans import Matcher, Part, Search
from .context import Context
from .indexes import RuleLowering
from .rewrites import lower_rewrite
from .searches import SearchLowering


def _starts_search(trigger: Trigger) -> bool:
    return trigger.starts_search


def _call(function: ir.Function) -> ir.Call:
    return ir.Call(function.name, (G,), "match")


class MatcherLowering(RuleLowering):
    def __init__(self, context: Context, matcher: Matcher) -> None:
        super().__init__(context, matcher.pattern)
        self.matcher = matcher

    def lower(self) -> list[ir.Function]:
        """Return the rule's functions, its entry point first."""
        name, parts = self.context.names.of(self.rule, "match"), self.matcher.parts
        first, *others = self._part(name, parts[0]) if len(parts) == 1 else self._combine(name)
        functions = [replace(first, role="match"), *others, *self.functions]
        if self.rule in self.context.flow.rewritten:
            functions.insert(0, lower_rewrite(self, first, "apply"))
        return functions

    def _combine(self, name: str) -> list[ir.Function]:
        matcher, new = self.matcher, self.context.names.new
        parts = [self._part(new(f"{name}_{self._first(p.plain)}"), p) for p in matcher.parts]
        body: Block = tuple(ir.Receive(each.match, _call(each), (NOTHING,)) for each, *_ in parts)
        apart = [apply(Op.DISTINCT, *map(self.values.item, nodes)) for nodes in matcher.clashes]
        body += guarded(apart, (ir.Found(self.match(self.pattern.items)),))
        if matcher.fallback:
            parts.append(self._part(new(f"{name}_whole"), matcher.fallback))
            body += (ir.Forward(_call(parts[-1][0])),)
        return [self._function(name, self.pattern.items, closed(body, NOTHING)), *chain(*parts)]

    def _part(self, name: str, part: Part) -> list[ir.Function]:
        success = (ir.Found(self.match(part.items)),)
        if not part.incremental:
            body = SearchLowering(self, success).lower(part.plain)
            return [self._function(name, part.items, body)]
        agenda = self._declare_agenda(part)
        ranked = part.incremental[0].improvement is not None
        charge = _charge_call(agenda, part) if ranked else ()
        plain = charge + SearchLowering(self, success, agenda.name).lower(part.plain)
        is_applied = self.rule not in self.context.flow.tested and len(self.matcher.parts) == 1
        searches = []
        for worklist, anchor in zip(agenda.worklists, part.incremental, strict=True):
            # An anchor that the rewrite uses up cannot be in a second match.
            drain = ir.Drain(worklist, is_applied and is_used_up(self.pattern, anchor.item))
            body = SearchLowering(self, success, agenda.name, drain).lower(anchor.search)
            stem = f"search_{self.rule.name}_from_{self._first(anchor.search)}"
            start = f"a changed {item_name(anchor.item)}"
            searches.append(self._function(self.context.names.new(stem), part.items, body, start))
        inactive = negate(apply(Op.IS_ACTIVE, member(agenda.name)))
        body = ir.If(inactive, plain), _dispatch(agenda, searches, ranked)
        return [self._function(name, part.items, body), *searches]

    def _declare_agenda(self, part: Part) -> ir.Agenda:
        context, pattern = self.context, self.pattern
        worklists = []
        for anchor in part.incremental:
            best = anchor.improvement
            triggers = [context.triggers.of(pattern, at) for at in anchor.positions]
            name = context.names.new(f"worklist_{self.rule.name}_{self._first(anchor.search)}")
            changes = context.subscribe(triggers + ([best.reranks] if best else []), _starts_search)
            worklist = ir.Worklist(name, changes)
            worklists.append(self.ranked(worklist, best) if best else worklist)
        which = f"_{self._first(part.plain)}" * (part.items != pattern.items)
        agenda = ir.Agenda(
            context.names.new(f"agenda_{self.rule.name}{which}"),
            self.place,
            tuple(ir.ItemList("nodes", part.incremental[0].item.mark).marks),
            tuple(worklist.name for worklist in worklists),
            part.complete,
        )
        context.members += [*worklists, agenda]
        return agenda

    def _function(
        self, name: str, items: tuple[Item, ...], body: Block, start: str = ""
    ) -> ir.Function:
        rule, match = self.rule.name, self.match(items)
        what = "a match" if items == self.pattern.items else ", ".join(map(item_name, items))
        doc = f"Find {what} for {rule}{f', starting from {start}' if start else ''}."
        return ir.Function(name, "search", rule, doc, (G,), "match", body, match)

    def _first(self, search: Search) -> str:
        return self.values.item(search[0].move.item).name


def _charge_call(agenda: ir.Agenda, part: Part) -> Block:
    """Charge each call of an improving rule as waste, since a poor order wastes applications.

    Skip that while a root of the rule is the only one with its mark, as that fixes the order.
    """
    marks = {it.mark: None for it in part.items if isinstance(it, Node) and it.root}
    counts = (apply(Op.ROOT_COUNT, mark(it)) for it in marks if it != ANY)
    several = [apply(Operator.GREATER, count, number(1)) for count in counts]
    return guarded(several, (do(Op.CHARGE, member(agenda.name)),))


def _dispatch(agenda: ir.Agenda, searches: list[ir.Function], ranked: bool) -> ir.Statement:
    """Search from each worklist in turn, until the agenda has nothing to refill them with."""
    drains: list[ir.Statement] = []
    for name, function in zip(agenda.worklists, searches, strict=True):
        search = (ir.Forward(_call(function)),)
        if ranked and not drains:  # Only the first worklist can be ranked.
            drains.append(ir.While(apply(Op.HAS_BEST, member(name)), search))
        else:
            drains.append(ir.If(apply(Op.HAS_ITEMS, member(name)), search))
    refills = [apply(op, member(agenda.name)) for op in (Op.IS_DETACHED, Op.REFILL)]
    return ir.While(TRUE, (*drains, ir.If(negate(connect(Op.AND, refills)), (NOTHING,))))
