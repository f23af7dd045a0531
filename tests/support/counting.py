"""Counts the work of a run, which unlike its time is the same everywhere."""

import math
import sys
from contextlib import suppress
from typing import NamedTuple

import gp2c
from gp2_runtime._command.driver import drive


class Run(NamedTuple):
    steps: int
    calls: int
    machine: object


def count_calls(action):
    """How many functions an action calls, and its result."""
    count = 0

    def profile(frame, event, argument):
        nonlocal count
        count += event in ("call", "c_call")

    sys.setprofile(profile)
    try:
        result = action()
    finally:
        sys.setprofile(None)
    return count, result


def count_instructions(action, limit=math.inf):
    """How many bytecode instructions an action runs, up to a limit. A call counts as five more."""
    count = 0

    def trace(frame, event, argument):
        nonlocal count
        frame.f_trace_opcodes = True
        count += {"opcode": 1, "call": 5}.get(event, 0)
        if count > limit:
            raise gp2c.LimitExceeded
        return trace

    sys.settrace(trace)
    with suppress(gp2c.LimitExceeded):
        try:
            action()
        finally:
            sys.settrace(None)
    return count


def measure(program, host):
    """A run's steps, and how many functions it calls: primitives, edits, indexes and all."""
    machine = program._engine.loaded.machine()
    machine.read(host.encode())

    def run():
        with suppress(gp2c.ProgramFailed):
            drive(machine, 0, None, None)

    count, _ = count_calls(run)
    return Run(machine.granted - machine.fuel, count, machine)
