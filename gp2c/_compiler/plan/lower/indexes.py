"""Declares what a rule's searches need: indexes, pools, their key functions, and edge tests."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from ...check.model import Edge, Item, Node, item_name, mark_of
from ...operators import Operator
from ...syntax import tree
from ..analysis.improvement import Improvement
from ..analysis.pattern import Conjunct, Pattern
from ..analysis.triggers import Trigger
from ..ir import nodes as ir
from ..ir.build import FALSE, NOTHING, TRUE, G, apply, guarded, key
from ..ir.nodes import Block, Expression
from ..ir.ops import Op
from ..search.order import along, from_graph
from ..search.plans import IndexPlan, Move
from .context import Context
from .items import Binder, Clause, has_mark, is_loop, loop_over, nest
from .values import Values

_SOURCE, _TARGET = ir.Var("source", "node"), ir.Var("target", "node")
_EDGE, _LABEL = ir.Var("edge", "edge"), ir.Var("label", "label")


class RuleLowering:
    """The base of a matcher, a sampler or a lister. Its searches share their indexes."""

    def __init__(self, context: Context, pattern: Pattern) -> None:
        self.context, self.pattern, self.rule = context, pattern, pattern.rule
        self.values = Values(self.rule, context.names)
        self.place = f"rule {self.rule.name}"
        self.functions: list[ir.Function] = []
        self._declared: dict[Hashable, str] = {}

    def match(self, items: tuple[Item, ...]) -> tuple[ir.Var, ...]:
        """What a search returns: the items, and the variables whose types it has tested."""
        names = dict.fromkeys(name for item in items for name in self.pattern.variables[item])
        typed = [each for each in map(self.values.variable, names) if each.type in ("int", "str")]
        return (*map(self.values.item, items), *typed)

    def conditions(self, conjuncts: Iterable[Conjunct]) -> list[Expression]:
        return [self.values.condition(each.condition, self._edge_test) for each in conjuncts]

    def lookup(
        self, move: Move, index: IndexPlan, agenda: str | None, bound: Sequence[Item]
    ) -> ir.Lookup:
        assert move.list is not None
        values = self.values
        pairs = [values.comparable((part.variable,), part.value) for part in index.key]
        if move.closes and move.near and isinstance(move.item, Edge):
            pairs.append((values.far_end(move.item, move.near), values.item(move.closes)))
        own, wanted = key([pair[0] for pair in pairs]), key([pair[1] for pair in pairs])
        kind: ir.IndexKind = "parking" if index.residual else "keyed"
        high, low, taken = None, None, tuple[ir.Var, ...]()
        if order := index.order:
            own = apply(Op.RANKED, own, key(list(map(values.value, order.rank))))
            high = key(list(map(values.value, order.high)))
            low = values.value(order.low) if order.low else None
            taken = () if low else self._taken(move, bound)
            kind = "ordered edges" if taken else "ordered"
        identity = move, own, index.residual, kind
        if identity not in self._declared:
            name, key_of, changes, far_ends = self._watch("index", move, own)
            new = ir.Index(name, self.place, move.list, key_of, changes, far_ends, agenda, kind)
            self.context.members.append(new)
            self._declared[identity] = name
        owner, name = values.item(move.near) if move.near else G, self._declared[identity]
        context = self._context(move, index) if index.residual else None
        return ir.Lookup(move.list, owner, name, wanted, context, high, low, taken)

    def pool(self, move: Move) -> str:
        name, key_of, changes, far_ends = self._watch("pool", move, key([]))
        edge = move.item if isinstance(move.item, Edge) else None
        sides = 0 if edge is None else 1 + edge.bidirectional
        self.context.members.append(ir.Pool(name, sides, key_of, changes, far_ends))
        return name

    def ranked(self, worklist: ir.Worklist, best: Improvement) -> ir.Worklist:
        """Have a worklist give the best source of an improvement first."""
        node, edges = self.values.item(best.source), along(best.edge, best.source, ()).list
        assert edges is not None
        body = self._key_body(from_graph(best.source), self.values.value(best.rank))
        doc = f"The rank of a candidate for {item_name(best.source)}, least first; or None."
        name = self._key_function(f"rank_{self.rule.name}_{node.name}", doc, (node,), body)
        is_directed = edges.kind != "incident" and self.pattern.uses("topological-order")
        return replace(worklist, ranking=name, along=edges if is_directed else None)

    def _edge_test(self, test: tree.EdgeTest) -> Expression:
        """A call of the function that looks for the edge."""
        tested = self.pattern.tested_edge(test)
        label = [self.values.label(test.label.list)] if test.label else []
        identity = tested.is_loop, test.label and (mark_of(test.label), test.label.list)
        if identity not in self._declared:
            self._declared[identity] = self._edge_finder(test)
        ends = self.values.item(tested.source), self.values.item(tested.target)
        return ir.Call(self._declared[identity], (G, *ends, *label), "bool")

    def _taken(self, move: Move, bound: Sequence[Item]) -> tuple[ir.Var, ...]:
        """The matched nodes whose edges an ordered index of all edges is to skip."""
        of_all_edges = isinstance(move.item, Edge) and move.near is None
        ends = move.nodes if of_all_edges and self.pattern.uses("hub-heaps") else ()
        earlier = [each for each in self.pattern.items if each in bound]
        taken = [it for it in earlier if any(self.pattern.may_coincide(it, end) for end in ends)]
        return tuple(map(self.values.item, taken))

    def _context(self, move: Move, index: IndexPlan) -> Expression:
        """The parking context: the values of earlier items that the residual tests read."""
        own = self.pattern.variables_of(move.indexed_items)
        names = sorted({name for test in index.residual for name in test.variables} - own)
        degrees = [
            self.values.value(degree)
            for test in index.residual
            for degree in test.degrees
            if self.rule.node(degree.node) not in move.nodes
        ]
        return key([*map(self.values.variable, names), *dict.fromkeys(degrees)])

    def _watch(
        self, kind: str, move: Move, own_key: Expression
    ) -> tuple[str, str, ir.Subscription, ir.Subscription]:
        """The name of an index or a pool, its key function, and the changes that it follows."""
        context, pattern, item = self.context, self.pattern, self.values.item(move.item)
        owner = self.values.item(move.near) if move.near else G
        stem = f"{self.rule.name}_{item.name}" + (f"_at_{owner.name}" if move.near else "")
        of_ends = (context.triggers.of(pattern, node) for node in move.indexed_items[1:])
        far_ends = context.subscribe(of_ends, _may_have_filed_edges)
        is_ranked = isinstance(own_key, ir.Apply) and own_key.op is Op.RANKED
        body = self._key_body(move, own_key, waits := bool(far_ends.writers))
        doc = f"The key{' and rank' * is_ranked} of a candidate for {item_name(move.item)}"
        doc += "; WAITING if only an end does not fit, or else None." if waits else ", or None."
        return (
            context.names.new(f"{kind}_{stem}"),
            self._key_function(f"key_{stem}", doc, (owner, item), body),
            context.subscribe([context.triggers.of(pattern, move.item)]),
            far_ends,
        )

    def _key_body(self, move: Move, own_key: Expression, waits: bool = False) -> Block:
        """A key function's body. It applies all own tests, as a changed item may be in any list."""
        assert move.list is not None
        values, binder = self.values, Binder(self.pattern, self.values)
        item, ends = values.item(move.item), move.indexed_items[1:]
        if isinstance(move.item, Node):
            near = binder.node_tests(move.item, may_be_deleted=True)
        else:
            owner = values.item(move.near) if move.near else G
            near = _is_listed(item, move.list, move.item.is_loop, owner)
        near += binder.label_clauses([move.item])
        far: list[Clause] = [t for n in move.nodes if n in ends for t in binder.node_tests(n)]
        far += binder.label_clauses(ends)
        far += self.conditions(self.pattern.own_conditions(move.indexed_items))
        body = nest(far, (ir.Return(own_key),))
        waiting = (ir.Return(apply(Op.WAITING)),) if waits else ()
        return nest(near, (binder.with_ends(move, body) if ends else body) + waiting)

    def _key_function(self, name: str, doc: str, takes: tuple[ir.Var, ...], body: Block) -> str:
        name, body = self.context.names.new(name), (*body, NOTHING)
        self.functions.append(ir.Function(name, "key", self.rule.name, doc, takes, "key", body))
        return name

    def _edge_finder(self, test: tree.EdgeTest) -> str:
        context, is_a_loop = self.context, self.pattern.tested_edge(test).is_loop
        stem = f"{self.rule.name}_{'loop' if is_a_loop else 'edge'}"
        mark = mark_of(test.label) if test.label else ir.EVERY
        items = ir.ItemList("loop" if is_a_loop else "out", mark)
        pairs = [] if is_a_loop else [(apply(Op.TARGET, _EDGE), _TARGET)]
        pairs += [(apply(Op.LABEL, _EDGE), _LABEL)] if test.label else []
        tests = [apply(Op.SAME if it is _TARGET else Operator.EQUAL, own, it) for own, it in pairs]
        body = guarded(tests, (ir.Return(TRUE),))
        source: ir.Candidates = ir.Walk(items, _SOURCE)
        if pairs and self.pattern.uses("indexes"):
            index = self._edge_index(test, stem, items, key([own for own, _ in pairs]))
            source = ir.Lookup(items, _SOURCE, index, key([it for _, it in pairs]))
        name = context.names.new(f"has_{stem}")
        takes = (G, _SOURCE, _TARGET, _LABEL) if test.label else (G, _SOURCE, _TARGET)
        doc = f"The test `{test.span.flat}`, for any two nodes."
        body = loop_over(_EDGE, source, body), ir.Return(FALSE)
        self.functions.append(ir.Function(name, "test", self.rule.name, doc, takes, "bool", body))
        return name

    def _edge_index(
        self, test: tree.EdgeTest, stem: str, items: ir.ItemList, own_key: Expression
    ) -> str:
        context = self.context
        clauses = _is_listed(_EDGE, items, items.kind == "loop", _SOURCE)
        doc = f"The index key of an edge that `{test.span.flat}` may ask for; or None."
        name, body = context.names.new(f"index_{stem}"), nest(clauses, (ir.Return(own_key),))
        key_of = self._key_function(f"key_{stem}", doc, (_SOURCE, _EDGE), body)
        changes = context.subscribe([context.triggers.of_edge_test(self.pattern, test)])
        context.members.append(ir.Index(name, self.place, items, key_of, changes))
        return name


def _may_have_filed_edges(trigger: Trigger) -> bool:
    """Can an index already hold edges at the changed node? Not if a rule has just made it."""
    return trigger.change.before is not None or trigger.effect.undo


def _is_listed(edge: ir.Var, items: ir.ItemList, loop: bool, owner: ir.Var) -> list[Clause]:
    """Test that a changed edge is in a list: it is shown to the tables of both of its ends."""
    end = {"out": Op.SOURCE, "in": Op.TARGET}.get(items.kind)
    direction = [apply(Op.SAME, apply(end, edge), owner)] if end else []
    return [has_mark(edge, items.mark, may_be_deleted=True), is_loop(edge, loop), *direction]
