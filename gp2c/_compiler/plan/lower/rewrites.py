"""Lowers the difference between a rule's sides to edits, which touch only what changes."""

from collections.abc import Iterator
from typing import Literal

from gp2_runtime._core.labels import ANY, DELETED

from ...check.model import Edge, Item, Node, Rule, may_turn
from ...syntax import tree
from ..analysis.label_parts import variable_places
from ..analysis.pattern import Pattern
from ..ir import nodes as ir
from ..ir.build import FALSE, TRUE, G, apply, do, mark, text
from ..ir.nodes import Expression, Statement
from ..ir.ops import Op
from .indexes import RuleLowering
from .lone import lone_edits
from .values import Values


def lower_rewrite(
    lowering: RuleLowering, matcher: ir.Function, kind: Literal["apply", "apply_chosen"]
) -> ir.Function:
    """The function that applies a rule at the match that `matcher` returns."""
    context, rule, values = lowering.context, lowering.rule, lowering.values
    touched = [*rule.left.items, *(item for item in rule.right.items if item.keeps is None)]
    changes = [do(Op.CHANGED, text(context.writer(rule, it)), values.item(it)) for it in touched]
    body = (
        ir.Receive(matcher.match, ir.Call(matcher.name, (G,), "match"), (ir.Return(FALSE),)),
        do(Op.STEP, text(lowering.place)),
        *(
            ir.Let(values.variable(each), values.place(place))
            for each, place in variable_places(rule.left.items, rule.types).items()
            if values.variable(each) not in matcher.match
        ),
        *_Editor(lowering.pattern, values, rule in context.flow.logged).edits(),
        ir.If(apply(Op.IS_RECORDING), tuple(changes)),
        ir.Return(TRUE),
    )
    return ir.Function(context.names.of(rule, kind), "apply", rule.name, "", (G,), "bool", body)


def _passes_root(rule: Rule) -> tuple[Node, ...]:
    """Two right nodes with one unchanged mark, of which the first passes its root to the second."""
    kept = [
        (it, it.keeps) for it in rule.right.nodes if it.keeps and it.keeps.mark == it.mark != ANY
    ]
    heirs = {new.mark: new for new, old in kept if new.root and not old.root}
    givers = [new for new, old in kept if old.root and not new.root and new.mark in heirs]
    return (givers[0], heirs[givers[0].mark]) if givers else ()


class _Editor:
    def __init__(self, pattern: Pattern, values: Values, logs: bool) -> None:
        self.pattern = pattern
        self.values = values
        self.logs = logs  # The edits save what they change in the undo log.
        self.passing = _passes_root(pattern.rule)
        self.early: dict[Item, ir.Let] = {}  # Labels that read degrees, so precede all edits.

    def edits(self) -> list[Statement]:
        rule = self.pattern.rule
        changes = {item.keeps or item: list(self._change(item)) for item in rule.right.items}
        removals = {item: self._remove(item) for item in reversed(rule.deleted)}
        heirs = [node.keeps for node in self.passing[1:]]
        saved = [
            item for item in rule.left.items if changes.get(item) or item in [*removals, *heirs]
        ]
        created = [item for item in rule.right.items if item.keeps is None]
        clears, stores = lone_edits(self.pattern, self.values)
        return [
            *self.early.values(),
            *self._save(Op.SAVE, saved),
            *clears,
            *(edit for edits in changes.values() for edit in edits),
            *self._save(Op.SAVE_NEW, created),
            # A new (B) edge takes its direction from a left edge, before that can be turned.
            *(self._orient(edge) for edge in rule.right.edges if may_turn(edge)),
            *removals.values(),  # Edges go before nodes.
            *stores,
        ]

    def _save(self, op: Op, items: list[Item]) -> list[Statement]:
        return [do(op, *map(self.values.item, items))] if items and self.logs else []

    def _change(self, item: Item) -> Iterator[Statement]:
        old, variable = item.keeps, self.values.item(item)
        if old is None:
            yield ir.Let(variable, self._create(item))
        elif item.label != old.label:
            yield do(Op.RELABEL, variable, self._label(item))
        was_root, is_root = (isinstance(each, Node) and each.root for each in (old, item))
        root = [TRUE if is_root else FALSE] if is_root != was_root else []
        old_mark = (old or item).mark
        if item in self.passing[:1]:
            yield do(Op.PASS_ROOT, *map(self.values.item, self.passing), mark(item.mark))
        elif (root or item.mark != old_mark) and item not in self.passing:
            yield self._move(item, old_mark, item.mark, root)

    def _create(self, item: Item) -> Expression:
        if isinstance(item, Node):
            return apply(Op.ADD_NODE, self._label(item), mark(item.mark))
        return apply(Op.ADD_EDGE, *self._ends(item), self._label(item), mark(item.mark))

    def _remove(self, item: Item) -> Statement:
        may_be_root = isinstance(item, Node) and self.pattern.root_wanted(item) is not False
        return self._move(item, item.mark, DELETED, [FALSE] if may_be_root else [])

    def _move(self, item: Item, old: int, new: int, root: list[ir.Const]) -> Statement:
        flag = [TRUE] if isinstance(item, Edge) and item.is_loop else root
        return do(Op.MOVE, self.values.item(item), mark(old), mark(new), *flag)

    def _orient(self, edge: Edge) -> Statement:
        variable = self.values.item(edge)
        steps = (Op.SAVE_TURN, Op.TURN) if self.logs else (Op.TURN,)
        turn = tuple(do(op, variable) for op in steps)
        return ir.If(apply(Op.DISTINCT, apply(Op.SOURCE, variable), self._ends(edge)[0]), turn)

    def _ends(self, edge: Edge) -> tuple[Expression, Expression]:
        if edge.follows is None:
            return self.values.item(edge.source), self.values.item(edge.target)
        model = self.values.item(edge.follows)
        return apply(Op.SOURCE, model), apply(Op.TARGET, model)

    def _label(self, item: Item) -> Expression:
        label = self.values.label(item.label)
        if not any(isinstance(term, tree.Degree) for term in tree.walk(*item.label)):
            return label
        self.early[item] = ir.Let(ir.Var(f"label_{self.values.item(item).name}", "label"), label)
        return self.early[item].variable
