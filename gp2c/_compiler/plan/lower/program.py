"""Lowers a whole program: its procedures, each rule's functions, and its signature's tests."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ...check.model import Rule
from ...signature import without_comments
from ...syntax import tree
from ..analysis.pattern import tests_paths
from ..ir import nodes as ir
from ..ir.build import FALSE, TRUE
from ..search.plans import Matcher
from ..search.samplings import Sampling
from .commands import CommandLowering
from .context import Context
from .items import Clause, nest
from .matchers import MatcherLowering
from .names import Names
from .samplers import SamplerLowering
from .values import Values, has_length, type_tests


def lower_program(
    context: Context, matchers: Mapping[Rule, Matcher], samplings: Mapping[Rule, Sampling]
) -> ir.Module:
    flow, program = context.flow, context.flow.program
    functions = CommandLowering(context, matchers).lower()
    unit = math.lcm(*(rule.weight.denominator for rule in samplings))  # Makes all weights integers.
    for rule in flow.called:
        own = MatcherLowering(context, matchers[rule]).lower() if rule in matchers else []
        if rule in samplings:
            own += SamplerLowering(context, samplings[rule]).lower(int(rule.weight * unit))
        functions += [replace(it, doc=without_comments(rule.span.text)) for it in own[:1]] + own[1:]
    tests = {}
    for kind in program.signature.inputs if program.signature else ():
        if kind.variables or (kind in program.kinds and program.kinds[kind].condition):
            tests[kind] = context.names.new(f"fits_{kind.name or kind.item}")
            functions.append(_label_test(program.kinds[kind], tests[kind], context.names))
    labels = [term for rule in flow.applied for term in rule.right.terms]
    shared: list[ir.Member] = [ir.Dice()] if samplings or tree.random_values(*labels) else []
    if tests_paths(*(rule.condition for rule in flow.called if rule.condition)):
        shared.append(ir.PathFinder())
    return ir.Module(tuple(functions), (*shared, *context.members), program.signature, tests)


def _label_test(rule: Rule, name: str, names: Names) -> ir.Function:
    """The function that holds a host label against the variables and condition of a kind."""
    values, label = Values(rule, names), ir.Var("label", "label")
    atoms = tuple(map(values.variable, rule.types))
    clauses: list[Clause] = []
    clauses += [has_length(label, len(atoms)), ir.Unpack(atoms, label)] if atoms else []
    for atom, type in zip(atoms, rule.types.values(), strict=True):
        clauses += type_tests(atom, type)
    clauses += [values.condition(rule.condition)] if rule.condition else []
    body = *nest(clauses, (ir.Return(TRUE),)), ir.Return(FALSE)
    return ir.Function(name, "test", "", f"input {rule.span.flat}", (label,), "bool", body)
