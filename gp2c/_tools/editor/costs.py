"""What a call of a rule costs, in a program that may be unfinished."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gp2c._compiler.check import check_declarations
from gp2c._compiler.check.model import Program
from gp2c._compiler.diagnostics import CompileError, Report, Span
from gp2c._compiler.options import Options
from gp2c._compiler.plan import plan_program
from gp2c._compiler.syntax import tree
from gp2c._recursion import deep_recursion

from ..explain import describe_costs


def costs_in(program: Program) -> list[tuple[str, str]]:
    """The qualified name and the cost of each rule that `Main` reaches."""
    if "Main" not in program.procedures:
        return []
    with deep_recursion():
        plan = plan_program(program, Options())
        return [(name.strip("[]"), cost) for _, name, cost in describe_costs(plan)]


def cost_alone(declarations: Sequence[tree.Declaration], name: Span) -> str:
    """The cost of the rule declared at `name` under `Main = rule!`, or "" if it has errors."""
    try:
        with deep_recursion():
            rule = next(each for each in _rules(declarations) if each.name.span == name)
            main = tree.Procedure(tree.Name("Main"), (), tree.Loop(tree.RuleCall((rule.name,))))
            program = check_declarations(Report(name.source), [main, rule], needs_main=True)
    except CompileError:
        return ""
    ((_, cost),) = costs_in(program)
    return cost


def _rules(declarations: Sequence[tree.Declaration]) -> Iterator[tree.Rule]:
    for each in declarations:
        yield from [each] if isinstance(each, tree.Rule) else _rules(each.locals)
