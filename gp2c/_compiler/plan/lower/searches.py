"""Lowers a search to a nest of loops, each test in the outermost one that can decide it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from gp2_runtime._core.labels import ANY

from ...check.facts import MANY
from ...check.model import Edge, Item, Node
from ...limits import MAX_TAME_NODES
from ...operators import Operator
from ..analysis.pattern import Pattern
from ..ir import nodes as ir
from ..ir.build import NOTHING, G, apply, connect, do, guarded, mark, member, number
from ..ir.nodes import Block, Expression
from ..ir.ops import Op
from ..ir.walk import closed
from ..search.order import degrees_of, is_isolated
from ..search.plans import Level, Move, Search
from .indexes import RuleLowering
from .items import Binder, Clause, has_mark, is_loop, loop_over, nest

# A list shorter than this is preferred to a look-up by key. A node without edges is matched before
# the rest only if its list is no longer than this.
_SHORT = 16


class SearchLowering:
    """Runs `success` at each match. `agenda` is told of waste, and `drain` gives the anchor."""

    def __init__(
        self,
        rule: RuleLowering,
        success: Block,
        agenda: str | None = None,
        drain: ir.Drain | None = None,
    ) -> None:
        self.pattern, self.values = rule.pattern, rule.values
        self.conditions, self.lookup = rule.conditions, rule.lookup
        self.success, self.agenda, self.drain = success, agenda, drain

    def lower(self, search: Search) -> Block:
        """The loops, and a `return` for when they find nothing."""
        constant = [each for each in self.pattern.early if not each.nodes and not each.variables]
        tests = [*self.conditions(constant), *_enough_nodes(self.pattern, search)]
        return closed(guarded(tests, self._levels(search, ())), NOTHING)

    def _levels(self, search: Search, bound: tuple[Item, ...]) -> Block:
        if not search:
            return guarded(self.conditions(self.pattern.late), self.success)
        loop = self._loop(search, bound)
        level, *others = search[0].ways
        if not others:
            return (loop,)
        if is_isolated(self.pattern, level.move) and not is_isolated(self.pattern, others[0].move):
            tests = [apply(Operator.AT_MOST, self._length(level), number(_SHORT))]
        else:
            tests = self._is_shortest(level, loop.source, list(map(self._length, others)))
        return (ir.If(connect(Op.AND, tests), (loop,), self._levels(level.alternative, bound)),)

    def _is_shortest(
        self, level: Level, source: ir.Candidates, others: list[Expression]
    ) -> list[ir.Apply]:
        move = level.move
        is_counted = isinstance(move.item, Node) and move.item.mark != ANY
        if move.near or (is_counted and not isinstance(source, ir.Lookup)):
            return [apply(Operator.AT_MOST, self._length(level), each) for each in others]
        own: list[Expression] = [number(_SHORT)]
        if isinstance(source, ir.Lookup) and not source.high:
            own.append(apply(Op.BUCKET_LENGTH, member(source.index), source.key))
        return [apply(Operator.AT_MOST, it, each) for it in own for each in others]

    def _length(self, level: Level) -> Expression:
        move = level.move
        if move.near is not None:
            return self.values.degrees(move.near, degrees_of(move))
        assert isinstance(move.item, Node)
        return apply(Op.ROOT_COUNT if move.item.root else Op.NODE_COUNT, mark(move.item.mark))

    def _loop(self, search: Search, bound: tuple[Item, ...]) -> ir.For | ir.First:
        level, move = search[0], search[0].move
        if level.index and not self.pattern.uses("parking"):
            level = replace(level, index=replace(level.index, residual=()))
        source = self._source(level, bound)
        items = tuple(it for it in move.items if it in self.pattern.variables)  # Left items only.
        residual = level.index.residual if level.index else ()
        # The facts say nothing of an item from a worklist, as it may have been deleted.
        binder = Binder(self.pattern, self.values, bound, listed=move.list is not None)
        # An edge is tested before its ends are touched, as those are seldom in the CPU's cache.
        edge = self._edge_tests(move, source, move.item in items)
        edge += binder.label_clauses(item for item in items if isinstance(item, Edge))
        own = [t for n in move.nodes for t in binder.node_tests(n, move.kind, not move.kind)]
        own += binder.label_clauses(move.nodes)
        own += self.conditions(c for c in level.conditions if not (c in residual or c.reads_edges))
        rest = [test for item in items for test in self._injectivity(item, move, bound)]
        rest += self.conditions(each for each in level.conditions if each.reads_edges)
        body = guarded(rest, self._levels(search[1:], bound + items))
        if residual and isinstance(source, ir.Lookup):
            park = do(Op.PARK, member(source.index))
            body = (ir.If(connect(Op.AND, self.conditions(residual)), body, (park,)),)
        body = nest(edge, binder.with_ends(move, nest(own, body)))
        is_single = bool(move.list and self.pattern.supply.most(move.list, move.near) <= 1)
        return loop_over(self.values.item(move.item), source, body, is_single)

    def _source(self, level: Level, bound: tuple[Item, ...]) -> ir.Candidates:
        move = level.move
        if move.list is None:
            assert self.drain is not None
            return self.drain
        is_edge = isinstance(move.item, Edge) and not move.item.is_loop
        if field := self.pattern.supply.field(
            replace(move.list, kind="out") if is_edge else move.list
        ):
            return ir.Walk(field, G)
        if level.index:
            return self.lookup(move, level.index, self.agenda, bound)
        charged = self.agenda if not bound and level.limit == "scan" else None
        return ir.Walk(move.list, self.values.item(move.near) if move.near else G, charged)

    def _edge_tests(self, move: Move, source: ir.Candidates, is_matched: bool) -> list[Clause]:
        edge = move.item
        if not isinstance(edge, Edge):
            return []
        variable = self.values.item(edge)
        if move.near is None:
            shape = is_loop(variable, edge.is_loop)
            if move.list is None and is_matched:
                return [has_mark(variable, edge.mark, may_be_deleted=True), shape]
            return [shape]
        tests: list[Clause] = []
        if isinstance(source, ir.Walk) and source.list.field:  # It may be anywhere in the graph.
            ends = [Op.SOURCE if edge.source is move.near else Op.TARGET]
            ends = [Op.SOURCE, Op.TARGET] if edge.bidirectional else ends
            near = self.values.item(move.near)
            tests.append(connect(Op.OR, [apply(Op.SAME, apply(it, variable), near) for it in ends]))
        if move.closes:
            far_end = self.values.far_end(edge, move.near)
            tests.append(apply(Op.SAME, far_end, self.values.item(move.closes)))
        return tests

    def _injectivity(self, item: Item, move: Move, bound: tuple[Item, ...]) -> list[Expression]:
        # `_edge_tests` has separated loops from other edges, so an edge's ends need no test here.
        apart = move.item.ends if isinstance(move.item, Edge) else frozenset()
        others = self.pattern.rivals(item, set(bound) - apart)
        return [apply(Op.DISTINCT, *map(self.values.item, [item, *others]))] if others else []


def _enough_nodes(pattern: Pattern, search: Search) -> Iterator[Expression]:
    """Count the nodes for many alike left ones. With too few, a search would try all orders."""
    nodes = (node for level in search for node in level.move.nodes if node.mark != ANY)
    kinds = Counter((node.mark, pattern.shapes[node]) for node in nodes)
    for (wanted, _), count in kinds.items() if pattern.uses("guards") else ():
        if count > MAX_TAME_NODES and pattern.supply.most(ir.ItemList("nodes", wanted)) == MANY:
            yield apply(Operator.AT_LEAST, apply(Op.NODE_COUNT, mark(wanted)), number(count))
