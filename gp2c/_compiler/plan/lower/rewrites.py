"""Lowers the difference between a rule's sides to edits, which touch only what changes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gp2_runtime._core.labels import DELETED

from ...check.model import Edge, Item, Node
from ...syntax import tree
from ..analysis.effects import may_turn
from ..analysis.label_parts import variable_places
from ..analysis.pattern import Pattern
from ..ir import nodes as ir
from ..ir.build import FALSE, TRUE, G, apply, do, mark, text
from ..ir.nodes import Expression, Statement
from ..ir.ops import Op
from .context import Context
from .values import Values


def lower_rewrite(
    context: Context, pattern: Pattern, matcher: ir.Function, name: str, logs: bool
) -> ir.Function:
    """The function that applies a rule. If `logs`, it saves what it changes in the undo log."""
    rule, values = pattern.rule, Values(pattern.rule, context.names)
    touched = [*rule.left.items, *(item for item in rule.right.items if item.keeps is None)]
    changes = [do(Op.CHANGED, text(context.writer(rule, it)), values.item(it)) for it in touched]
    body = (
        ir.Receive(matcher.match, ir.Call(matcher.name, (G,), "match"), (ir.Return(FALSE),)),
        do(Op.STEP, text(f"rule {rule.name}")),
        *(
            ir.Let(values.variable(each), values.place(place))
            for each, place in variable_places(rule.left.items, rule.types).items()
            if values.variable(each) not in matcher.match
        ),
        *_Editor(pattern, values, logs).edits(),
        ir.If(apply(Op.IS_RECORDING), tuple(changes)),
        ir.Return(TRUE),
    )
    return replace(
        matcher, name=name, role="apply", doc=rule.span.text, result="bool", body=body, match=()
    )


class _Editor:
    def __init__(self, pattern: Pattern, values: Values, logs: bool) -> None:
        self.pattern = pattern
        self.values = values
        self.logs = logs
        self.early: dict[Item, ir.Let] = {}  # New labels that read degrees, to compute first.

    def edits(self) -> list[Statement]:
        rule = self.pattern.rule
        changes = {item.keeps or item: list(self._change(item)) for item in rule.right.items}
        removals = {item: list(self._remove(item)) for item in reversed(rule.deleted)}
        saved = [item for item in rule.left.items if changes.get(item) or item in removals]
        return [
            *self.early.values(),
            *(do(Op.SAVE, self.values.item(item)) for item in saved if self.logs),
            *(edit for edits in changes.values() for edit in edits),
            # A new (B) edge takes its direction from a left edge, before that can be turned.
            *(self._orient(edge) for edge in rule.right.edges if may_turn(edge)),
            *(edit for edits in removals.values() for edit in edits),  # Edges go before nodes.
        ]

    def _change(self, item: Item) -> Iterator[Statement]:
        old, variable = item.keeps, self.values.item(item)
        if old is None:
            yield ir.Let(variable, self._create(item))
            if self.logs:
                yield do(Op.SAVE_NEW, variable)
        if old is not None and item.label != old.label:
            yield do(Op.RELABEL, variable, self._label(item))
        # Roots are listed by mark, so a mark is changed while the node is not a root.
        was_root, is_root = (isinstance(each, Node) and each.root for each in (old, item))
        if was_root and not is_root:
            yield do(Op.SET_ROOT, variable, FALSE)
        if old is not None and item.mark != old.mark:
            yield do(Op.SET_MARK, variable, mark(old.mark), mark(item.mark))
        if is_root and not was_root:
            yield do(Op.SET_ROOT, variable, TRUE)

    def _create(self, item: Item) -> Expression:
        if isinstance(item, Node):
            return apply(Op.ADD_NODE, self._label(item), mark(item.mark))
        return apply(Op.ADD_EDGE, *self._ends(item), self._label(item), mark(item.mark))

    def _remove(self, item: Item) -> Iterator[Statement]:
        if isinstance(item, Node) and self.pattern.root_wanted(item) is not False:
            yield do(Op.SET_ROOT, self.values.item(item), FALSE)
        yield do(Op.SET_MARK, self.values.item(item), mark(item.mark), mark(DELETED))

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
