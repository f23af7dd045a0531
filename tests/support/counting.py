"""Counts the work of a run, which unlike its time is the same everywhere."""

import sys
from typing import NamedTuple

import gp2c
from gp2_runtime._run.driver import drive


class Run(NamedTuple):
    steps: int
    calls: int
    machine: object


def measure(program, host):
    """A run's steps, and how many functions it calls: primitives, edits, indexes and all."""
    machine = program._machine()
    machine.read(host.encode())
    count = 0

    def profile(frame, event, argument):
        nonlocal count
        count += event in ("call", "c_call")

    sys.setprofile(profile)
    try:
        drive(machine, 0, None, None)
    except gp2c.ProgramFailed:
        pass
    finally:
        sys.setprofile(None)
    return Run(machine.granted - machine.fuel, count, machine)
