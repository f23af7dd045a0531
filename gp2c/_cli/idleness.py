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
    if machine.granted:
        return
    asked = {node.mark for rule in program.rules.values() for node in rule.left.nodes}
    present = {node.mark for node in machine.nodes}
    if not asked or not present or any(marks_overlap(a, b) for a in asked for b in present):
        return
    message = f"no rule was applied: no node of {host} has a mark that they ask for"
    if UNMARKED in present and (marks := asked - {ANY}):
        message += f"; try `--mark {MARK_NAMES[_first_mark(marks, program)]}`"
    common.notify(message)


def _first_mark(marks: set[int], program: Program) -> int:
    """The one that a host is most likely to bring: one that no rule gives, and grey above all."""
    given = {
        node.mark
        for rule in program.rules.values()
        for node in rule.right.nodes
        if node.keeps is None or node.keeps.mark != node.mark
    }
    return max(marks - given or marks)
