"""Counts the work of a run, which unlike its time is the same everywhere."""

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


def measure(program, host):
    """A run's steps, and how many functions it calls: primitives, edits, indexes and all."""
    machine = program._machine()
    machine.read(host.encode())

    def run():
        with suppress(gp2c.ProgramFailed):
            drive(machine, 0, None, None)

    count, _ = count_calls(run)
    return Run(machine.granted - machine.fuel, count, machine)
