"""What a call of a rule costs, in a program that may be unfinished."""

from __future__ import annotations

from collections.abc import Sequence

from gp2c._compiler.check import check_declarations
from gp2c._compiler.diagnostics import CompileError, Report, Span
from gp2c._compiler.options import Options
from gp2c._compiler.plan import SearchPlanner
from gp2c._compiler.sources import Sources
from gp2c._compiler.syntax import tree
from gp2c._recursion import deep_recursion

from ..explain import describe_call
from .symbols import with_locals


def costs_in(planner: SearchPlanner, extent: Span) -> list[str]:
    """The costs of the rule that is declared at `extent`; none if `Main` does not reach it."""
    with deep_recursion():
        rules = [rule for rule in planner.flow.called if _is_same(rule.span, extent)]
        return [cost for rule in rules for cost in describe_call(planner, rule)]


def cost_alone(declarations: Sequence[tree.Declaration], name: Span) -> str:
    """The cost of the rule declared at `name` under `Main = rule!`, or "" if it has errors."""
    try:
        with deep_recursion():
            rule = next(each for each in with_locals(declarations) if each.name.span == name)
            main = tree.Procedure(tree.Name("Main"), (), tree.Loop(tree.RuleCall((rule.name,))))
            report, sources = Report(name.source), Sources.alone(name.source)
            program = check_declarations(report, sources, [main, rule], needs_main=True)
            planner = SearchPlanner(program, Options())
    except CompileError:
        return ""
    (cost,) = costs_in(planner, rule.span)
    return cost


def _is_same(one: Span, other: Span) -> bool:
    """Do two spans start at one place? Compare texts, as an import names a file differently."""
    return one.start == other.start and one.source.text == other.source.text
