"""Checks a whole program: its files, its names, its rules and its calls."""

from collections.abc import Sequence

from gp2c._recursion import deep_recursion

from ..diagnostics import Report
from ..sources import Sources
from ..syntax import tree
from ..syntax.parser import parse
from .calls import check_calls, reached_from
from .lints import lint
from .model import Program
from .modules import list_modules
from .names import Resolver
from .rules import check_rule
from .signatures import check_signature

_MAIN_HINT = (
    "a program starts from a declaration such as `Main = my_rule!`; only a module needs none"
)


def check_program(sources: Sources, *, needs_main: bool = True) -> Program:
    """Parse and check a program, or raise CompileError. `needs_main` is False for a module."""
    with deep_recursion():
        report = Report(sources.main)
        return check_declarations(report, sources, parse(report), needs_main)


def check_declarations(
    report: Report, sources: Sources, declarations: Sequence[tree.Declaration], needs_main: bool
) -> Program:
    """Check the main file's declarations, or raise CompileError. Call under `deep_recursion`."""
    resolver = Resolver(report, list_modules(report, sources, declarations))
    entries = [name for name, it in resolver.procedures.items() if not it.span.source.import_path]
    if "Main" in entries:
        entries = ["Main"]
        resolver.warn_of_unused()
    elif (needs_main or not declarations) and "main" not in entries:
        missing = "`Main`" if needs_main else "`Main` or rule"
        report.error(report.source.whole, f"there is no {missing}", _MAIN_HINT)
    ordered = check_calls(report, resolver.procedures)
    reached = reached_from(entries, ordered)
    rules = {}
    for name, rule in resolver.rules:
        if name in reached or not rule.span.source.import_path:
            rules[name] = check_rule(report, rule, name)
        else:  # An imported rule that is never called gets no warning.
            rules[name] = check_rule(muted := Report(rule.span.source), rule, name)
            report.include(muted.errors)
    resolver.report_unknown(reached)
    signature, kinds = check_signature(report)
    report.raise_errors()
    procedures = {name: it for name, it in ordered.items() if name in reached}
    program = Program(sources, rules, procedures, report, signature, kinds)
    lint(report, program)
    return program
