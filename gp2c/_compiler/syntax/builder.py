"""Turns textX's model, whose classes the grammar names, into the syntax tree."""

from collections.abc import Iterator
from typing import Any

from gp2_runtime._core.labels import parse_int

from ..diagnostics import Report, Span
from ..operators import BY_SYMBOL, Operator
from . import tree


def _kind(model: Any) -> str:
    return type(model).__name__


class TreeBuilder:
    """Builds the tree, and tells conditions, lists and atoms apart, which the grammar does not."""

    def __init__(self, report: Report, start: int) -> None:
        self.report = report
        self.start = start  # The model's offsets count from here.

    def declaration(self, model: Any) -> tree.Declaration:
        span = self._span(model)
        if _kind(model) == "Import":
            path = tree.Name(model.path.text[1:-1], span=self._span(model.path))
            return tree.Import(self._name(model.name), path, span=span)
        if _kind(model) == "Procedure":
            inner = tuple(map(self.declaration, model.locals))
            body = self._command(model.body, span)
            return tree.Procedure(self._name(model.name), inner, body, span=span)
        return tree.Rule(
            self._name(model.name),
            tuple((self._name(name), group.type) for group in model.groups for name in group.names),
            self._graph(model.left),
            self._graph(model.right),
            tuple(map(self._name, model.interface)),
            None if model.condition is None else self._condition(model.condition),
            self._span(model.condition or model),
            None if model.weight is None else self._name(model.weight),
            span=span,
        )

    def line(self, model: Any) -> Iterator[tree.Kind | tree.Name]:
        """The kind on a line of a signature, or else its properties."""
        for span in map(self._span, model.line.properties):
            yield tree.Name(span.flat, span=span)
        if kind := model.line.kind:
            span = self._span(kind)
            rest = span.source.text[span.end :].partition("\n")[0]
            yield tree.Kind(
                model.line.input,
                kind.items,
                kind.name and self._name(kind.name),
                bool(kind.root),
                tuple((self._name(name), it.type) for it in kind.groups for name in it.names),
                tree.Label((), kind.mark and self._name(kind.mark)),
                kind.condition and self._condition(kind.condition),
                rest.strip().removeprefix("//").strip(),
                span=span,
            )

    def _span(self, model: Any) -> Span:
        start, end = self.start + model._tx_position, self.start + model._tx_position_end
        return Span(self.report.source, start, end)

    def _name(self, model: Any) -> tree.Name:
        return tree.Name(model.text, span=self._span(model))

    def _callee(self, model: Any) -> tree.Name:
        if model.second is None:
            return self._name(model.first)
        module, member = self._name(model.first), self._name(model.second)
        text = f"{module.text}.{member.text}"
        return tree.ImportedName(text, module, member, span=self._span(model))

    def _variable(self, model: Any) -> tree.Variable:
        return tree.Variable(model.text, span=self._span(model))

    def _command(self, model: Any, parent: Span) -> tree.Command:
        if model is None:
            return tree.Simple("skip", span=parent)
        span = self._span(model)
        match _kind(model):
            case "Sequence":
                commands = tuple(self._command(each, span) for each in model.commands)
                return commands[0] if len(commands) == 1 else tree.Sequence(commands, span=span)
            case "If" | "Try":
                parts = model.condition, model.then, model.otherwise
                keyword: Any = _kind(model).lower()
                return tree.Branch(keyword, *(self._command(it, span) for it in parts), span=span)
            case "Choice":
                first = self._command(model.first, span)
                if model.second is None:
                    return first
                return tree.Choice(first, self._command(model.second, span), span=span)
            case "Simple":
                return tree.Simple(model.word, span=span)
        if model.sequence is not None:
            body = self._command(model.sequence, span)
        elif model.name is not None:
            body = tree.ProcedureCall(self._callee(model.name), span=self._span(model.name))
        elif model.drawn:
            draws: Any = "match" if model.uniform else "rule"
            body = tree.RuleCall(tuple(map(self._callee, model.drawn)), draws, span=span)
        else:
            body = tree.RuleCall(tuple(map(self._callee, model.names)), span=span)
        return tree.Loop(body, span=span) if model.loop else body

    def _graph(self, model: Any) -> tree.Graph:
        nodes, edges = tuple(map(self._node, model.nodes)), tuple(map(self._edge, model.edges))
        return tree.Graph(nodes, edges, span=self._span(model))

    def _node(self, model: Any) -> tree.Node:
        label = self._label(model.label)
        return tree.Node(self._name(model.id), bool(model.root), label, span=self._span(model))

    def _edge(self, model: Any) -> tree.Edge:
        id, source, target = map(self._name, (model.id, model.source, model.target))
        label = self._label(model.label)
        return tree.Edge(id, bool(model.both), source, target, label, span=self._span(model))

    def _label(self, model: Any) -> tree.Label:
        mark = None if model.mark is None else self._name(model.mark)
        return tree.Label(self._list(model.list), mark, span=self._span(model))

    def _condition(self, model: Any) -> tree.Condition:
        term = self._term(model)
        if isinstance(term, tuple):
            self.report.error(self._span(model), "expected a condition, found a value")
            return tree.Comparison((), Operator.EQUAL, ())
        return term

    def _list(self, model: Any) -> tree.List:
        term = self._term(model)
        if not isinstance(term, tuple):
            self.report.error(self._span(model), "expected a value, found a condition")
            return (tree.Constant(0),)
        return term

    def _atom(self, model: Any) -> tree.Expression:
        atoms = self._list(model)
        if len(atoms) != 1:
            self.report.error(self._span(model), "expected an integer or a string, found a list")
            return tree.Constant(0)
        return atoms[0]

    def _term(self, model: Any) -> tree.Condition | tree.List:
        span = self._span(model)
        match _kind(model):
            case "Or" | "And" | "List" | "Sum" | "Product" if len(model.operands) == 1:
                return self._term(model.operands[0])
            case "Or" | "And":
                operator: Any = _kind(model).lower()
                conditions = tuple(map(self._condition, model.operands))
                return tree.Connective(operator, conditions, span=span)
            case "Not" if not model.signs:
                return self._term(model.operand)
            case "Not":
                operand = self._condition(model.operand)
                return tree.Not(operand, span=span) if len(model.signs) % 2 else operand
            case "TypeTest":
                return tree.TypeTest(model.type, self._variable(model.variable), span=span)
            case "EdgeTest":
                label = None if model.label is None else self._label(model.label)
                source, target = self._name(model.source), self._name(model.target)
                return tree.EdgeTest(source, target, label, span=span)
            case "PathTest":
                return tree.PathTest(self._name(model.source), self._name(model.target), span=span)
            case "Comparison" if not model.operator:
                return self._term(model.left)
            case "Comparison":
                left, right = self._list(model.left), self._list(model.right)
                return tree.Comparison(left, BY_SYMBOL[model.operator], right, span=span)
            case "List":
                return tuple(atom for each in model.operands for atom in self._list(each))
            case "Sum" | "Product":
                operands = tuple(map(self._atom, model.operands))
                operators = tuple(BY_SYMBOL[symbol] for symbol in model.operators)
                return (tree.Arithmetic(operands, operators, span=span),)
            case "Factor" if not model.signs and len(model.operands) == 1:
                return self._term(model.operands[0])
            case "Factor":
                return (self._factor(model),)
        return self._primary(model)

    def _factor(self, model: Any) -> tree.Expression:
        span = self._span(model)
        parts: list[tree.Expression] = []
        for part in map(self._atom, model.operands):
            parts += part.operands if isinstance(part, tree.Concatenation) else [part]
        value = parts[0] if len(parts) == 1 else tree.Concatenation(tuple(parts), span=span)
        signs = len(model.signs)
        if isinstance(value, tree.Constant) and isinstance(value.value, int):
            return tree.Constant(-value.value if signs % 2 else value.value, span=span)
        for _ in range(signs and 2 - signs % 2):  # Keep `--x`, so that x's type is still checked.
            value = tree.Negation(value, span=span)
        return value

    def _primary(self, model: Any) -> tree.Condition | tree.List:
        span = self._span(model)
        if model.group is not None:
            return self._term(model.group)
        if model.empty:
            return ()
        if model.digits:
            return (tree.Constant(parse_int(model.digits), span=span),)
        if model.string:
            return (tree.Constant(model.string[1:-1], span=span),)
        if call := model.call:
            return (tree.Function(call.function, tuple(map(self._atom, call.operands)), span=span),)
        if model.function == "length":
            return (tree.Length(self._variable(model.argument), span=span),)
        if model.function:
            return (tree.Degree(model.function, self._name(model.argument), span=span),)
        return (self._variable(model.variable),)
