"""Checks a whole program: its files, its names, its rules and its calls."""

from __future__ import annotations

from collections.abc import Sequence

from gp2c._recursion import deep_recursion

from ..diagnostics import Report
from ..sources import Sources
from ..syntax import parse, tree
from .calls import called_from, check_calls
from .loops import check_loops
from .model import Program, rules_called_by
from .modules import list_modules
from .names import Resolver
from .promises import warn_of_dead_rules, warn_of_unmet_signature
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
    procedures = called_from(entries, check_calls(report, resolver.procedures))
    resolver.report_on_reached({*entries, *procedures, *rules_called_by(procedures.values())})
    signature, kinds = check_signature(report)
    report.raise_errors()
    program = Program(sources, resolver.rules, procedures, report, signature, kinds)
    check_loops(report, program)
    warn_of_unmet_signature(report, program)
    if "Main" in procedures:
        warn_of_dead_rules(report, program)
    return program
