"""A note for a run that applies no rule. Most often its host lacks the marks that it needs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from gp2_runtime._errors import ProgramFailed
from gp2_runtime._host.labels import ANY, MARK_NAMES, UNMARKED
from gp2_runtime._run.machine import Machine

from .._check.model import Program
from .._plan.analysis.pattern import marks_overlap
from . import common


@contextmanager
def noting_idleness(machine: Machine, program: Program, host: str) -> Iterator[None]:
    """For a run that ends in a graph or in failure, but not in an error."""
    try:
        yield
    except ProgramFailed:
        _note(machine, program, host)
        raise
    _note(machine, program, host)


def _note(machine: Machine, program: Program, host: str) -> None:
    if machine.granted or not machine.nodes:
        return
    present = {node.mark for node in machine.nodes}
    sides = [{node.mark for node in rule.left.nodes} for rule in program.rules.values()]
    asked: set[int] = set().union(*sides)
    lacking = {mark for mark in asked if not any(marks_overlap(mark, it) for it in present)}
    brought = asked - _given_marks(program) - {UNMARKED}  # Only a host can have these.
    if asked == lacking == {UNMARKED}:
        common.notify(f"no rule was applied: they ask for unmarked nodes, and {host} has none")
    elif (
        lacking
        and asked - {UNMARKED} <= lacking
        and (brought or all(side & lacking for side in sides))
    ):
        marks = sorted((brought or lacking) - {UNMARKED, ANY}, reverse=True)
        message = f"no rule was applied: no node of {host} has a mark that they ask for"
        if marks:
            message += f", such as {MARK_NAMES[marks[0]]}"
        if marks and UNMARKED in present and UNMARKED not in asked:
            message += f"; try `--mark {MARK_NAMES[marks[0]]}`"
        common.notify(message)


def _given_marks(program: Program) -> set[int]:
    return {
        node.mark
        for rule in program.rules.values()
        for node in rule.right.nodes
        if node.keeps is None or node.keeps.mark != node.mark
    }
