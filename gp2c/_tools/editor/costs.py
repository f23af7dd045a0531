"""What a call of a rule costs, in a program that may be unfinished."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gp2c._compiler.check import check_declarations
from gp2c._compiler.check.model import Program
from gp2c._compiler.diagnostics import CompileError, Report, Span
from gp2c._compiler.options import Options
from gp2c._compiler.plan import SearchPlanner
from gp2c._compiler.syntax import tree
from gp2c._recursion import deep_recursion

from ..explain import describe_call


def analyse(program: Program) -> SearchPlanner | None:
    """What the costs of all rules depend on. A rule itself is planned only when it is asked for."""
    with deep_recursion():
        return SearchPlanner(program, Options()) if "Main" in program.procedures else None


def costs_in(planner: SearchPlanner, name: str) -> list[str]:
    """The costs of the rule with this qualified name; none if `Main` does not reach it."""
    with deep_recursion():
        rules = [rule for rule in planner.flow.called if rule.name == name]
        return [cost for rule in rules for cost in describe_call(planner, rule)]


def cost_alone(declarations: Sequence[tree.Declaration], name: Span) -> str:
    """The cost of the rule declared at `name` under `Main = rule!`, or "" if it has errors."""
    try:
        with deep_recursion():
            rule = next(each for each in _rules(declarations) if each.name.span == name)
            main = tree.Procedure(tree.Name("Main"), (), tree.Loop(tree.RuleCall((rule.name,))))
            program = check_declarations(Report(name.source), [main, rule], needs_main=True)
            planner = SearchPlanner(program, Options())
    except CompileError:
        return ""
    (cost,) = costs_in(planner, rule.name.text)
    return cost


def _rules(declarations: Sequence[tree.Declaration]) -> Iterator[tree.Rule]:
    for each in declarations:
        yield from [each] if isinstance(each, tree.Rule) else _rules(each.locals)
