"""Lowers the variables and conditions of a signature to tests of a host's labels."""

from __future__ import annotations

from typing import NoReturn

from ...check.model import Program, Rule
from ...signature import Kind
from ..ir import nodes as ir
from ..ir.build import FALSE, TRUE
from .items import Clause, nest
from .names import Names
from .values import Values, has_length, type_tests


def lower_signature(program: Program, names: Names) -> tuple[dict[Kind, str], list[ir.Function]]:
    if program.signature is None:
        return {}, []
    tests = {
        kind: _label_test(program.kinds[kind], names.new(f"fits_{kind.name or kind.item}"), names)
        for kind in program.signature.inputs
        if kind.variables or (kind in program.kinds and program.kinds[kind].condition)
    }
    named = {kind: function.name for kind, function in tests.items()}
    return named, list(tests.values())


def _label_test(rule: Rule, name: str, names: Names) -> ir.Function:
    values, label = Values(rule, names), ir.Var("label", "label")
    atoms = tuple(map(values.variable, rule.types))
    clauses: list[Clause] = []
    clauses += [has_length(label, len(atoms)), ir.Unpack(atoms, label)] if atoms else []
    for atom, type in zip(atoms, rule.types.values(), strict=True):
        clauses += type_tests(atom, type)
    clauses += [values.condition(rule.condition, _no_edge_test)] if rule.condition else []
    body = *nest(clauses, (ir.Return(TRUE),)), ir.Return(FALSE)
    return ir.Function(name, "test", "", f"input {rule.span.flat}", (label,), "bool", body)


def _no_edge_test(test: object) -> NoReturn:
    raise AssertionError("the checker allows no edge test in a signature")
