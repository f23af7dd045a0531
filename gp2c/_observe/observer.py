"""Steps in between the control program and the rules of a real build.

An observed build differs from an ordinary one in two statements: each loop of a matcher
counts its candidate, and the control program says where it is. All else is seen by wrapping
the module's functions, so the runtime has no hooks.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from gp2_runtime import Machine

from .._check.model import Rule
from .._compiler import Compilation


class Observer:
    def __init__(self, compilation: Compilation) -> None:
        self.program = compilation.plan.program
        self.candidates = 0
        self.namespace = compilation.execute()
        for planned in compilation.plan.rules:
            name = compilation.names.rule(planned.rule)
            self.wrap(f"match_{name}", functools.partial(self.match, planned.rule))
            if planned.rewrite:
                self.wrap(f"apply_{name}", functools.partial(self.apply, planned.rule))
        machine = self.namespace["State"]()
        machine.observer = self
        self.machine: Machine = machine

    def wrap(self, name: str, wrapper: Callable[..., Any]) -> None:
        """Have the module call `wrapper(function, ...)` in the place of a function."""
        self.namespace[name] = functools.partial(wrapper, self.namespace[name])

    def locate(self, event: str, start: int, end: int) -> None:
        """Control is about to call rules, roll back, fail or break, at this place in the text."""

    def match(self, rule: Rule, match: Callable[[Machine], Any], g: Machine) -> Any:
        return match(g)

    def apply(self, rule: Rule, apply: Callable[[Machine], bool], g: Machine) -> bool:
        """Applying a rule includes a call of `match`."""
        return apply(g)
