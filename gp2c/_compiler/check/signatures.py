"""Checks the types and names of a signature."""

from fractions import Fraction
from typing import cast

from gp2_runtime._core.labels import ANY, DASHED

from ..diagnostics import Report
from ..signature import Kind, Signature
from ..syntax import tree
from ..syntax.parser import parse_signature
from .model import Rule, Side, mark_of
from .types import TypeChecker


def check_signature(report: Report) -> tuple[Signature | None, dict[Kind, Rule]]:
    """The main file's signature, and for each kind a rule with its types and condition."""
    lines = parse_signature(report)
    written = [it for it in lines if isinstance(it, tree.Kind)]
    properties = {it.text: it for it in lines if isinstance(it, tree.Name)}
    if {"directed", "undirected"} <= properties.keys():
        report.error(properties["undirected"].span, "the input is already said to be `directed`")
    _check_names(report, written)
    inputs = {_kind(it): _check_kind(report, it) for it in written if it.is_input}
    outputs = {_kind(it): _check_kind(report, it) for it in written if not it.is_input}
    unsaid = [Kind("node", "nodes"), Kind("edge", "edges")]
    unsaid = [it for it in unsaid if all(it.item != kind.item for kind in inputs)]
    kinds = sorted([*inputs, *unsaid], key=lambda it: it.item == "edge")
    signature = Signature(tuple(kinds), tuple(outputs), tuple(properties))
    return signature if lines else None, inputs | outputs


def _kind(kind: tree.Kind) -> Kind:
    return Kind(
        "edge" if kind.items == "edges" else "node",
        kind.span.flat,
        kind.name.text if kind.name else "",
        kind.items == "node",
        mark_of(kind.label),
        kind.root,
        tuple((name.text, type) for name, type in kind.variables),
        kind.remark,
    )


def _check_names(report: Report, kinds: list[tree.Kind]) -> None:
    """`--set` must know what a name means. Only a variable can stand in several kinds."""
    roles: dict[str, object] = {}
    for kind in kinds:
        names = [(name, (kind.is_input, type)) for name, type in kind.variables]
        seen = set()
        for name, role in [*names, *([(kind.name, object())] if kind.name else [])]:
            if roles.setdefault(name.text, role) != role or name.text in seen:
                report.error(name.span, f"`{name.text}` already has a meaning in the signature")
            seen.add(name.text)


def _check_kind(report: Report, kind: tree.Kind) -> Rule:
    types = {name.text: cast(tree.Type, it.replace("number", "int")) for name, it in kind.variables}
    checker = TypeChecker(report, types, tree.Graph((), ()))
    checker.bound = set(types)
    checker.label(kind.label)
    mark, is_edge = mark_of(kind.label), kind.items == "edges"
    faults = {
        "a kind has one mark or none, so it cannot have `any`": mark == ANY,
        "a node cannot be dashed; that mark is for edges": mark == DASHED and not is_edge,
        "an edge cannot be a root": kind.root and is_edge,
        "a variable of a signature is one atom, so it cannot be a list": "list" in types.values(),
        "a named output goes by its mark, so it cannot have a condition": (
            kind.name and kind.condition and not kind.is_input
        ),
    }
    for message in filter(faults.get, faults):
        report.error(kind.span, message)
    conditions = [kind.condition] if kind.condition else []
    if any(tree.nodes_in(*conditions)) or tree.random_values(*conditions):
        report.error(kind.span, "a condition of a signature can read only its line's variables")
    else:
        checker.terms(*conditions)
    numbers = {name.text for name, type in kind.variables if type == "number"}
    for term in tree.walk(*conditions):
        if isinstance(term, tree.Comparison) and _depends_on_the_unit(term, numbers):
            message = "a `number` has no fixed unit, so it compares only with 0 and other numbers"
            report.error(term.span, message, "the type `int` is never scaled")
    nothing, span = Side((), ()), kind.span
    return Rule("signature", types, nothing, nothing, kind.condition, span, span, Fraction(1))


def _depends_on_the_unit(comparison: tree.Comparison, numbers: set[str]) -> bool:
    def scales(term: tree.Expression | tree.Condition) -> bool:
        match term:
            case tree.Variable():
                return term.name in numbers
            case tree.Arithmetic():
                return term.operators[0].value.precedence == "sum"
        return term == tree.Constant(0) or isinstance(term, tree.Negation | tree.Function)

    has_number = not numbers.isdisjoint(tree.variables_in(comparison))
    return has_number and not all(map(scales, tree.walk(*comparison.left, *comparison.right)))
