"""Steps in between the control program and the rules of a real build.

In an observed build each loop of a matcher counts its candidate and each copy of a label its
atoms, the control program says where it is, and a match is whole and comes from a function of
its own. All else is seen by wrapping the module's functions, so the runtime has no hooks.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from gp2_runtime._run.machine import Machine

from .._check.model import Item, Rule
from .._compiler import Compilation


def host_items(rule: Rule, found: Any) -> dict[Item, Any]:
    """The host item of each left item, in what a matcher has returned."""
    values = found if isinstance(found, tuple) else [found]
    return dict(zip(rule.left.items, values, strict=False))  # Variables follow.


class Observer:
    def __init__(self, compilation: Compilation) -> None:
        self.program = compilation.plan.program
        self.candidates = 0
        self.copied = 0  # Atoms of list labels.
        self.namespace = compilation.execute()
        plan = compilation.plan
        for rule in plan.flow.called:
            self.wrap(plan.names.matcher(rule), functools.partial(self.match, rule))
        for rule in plan.flow.applied:
            self.wrap(plan.names.applier(rule), functools.partial(self.apply, rule))
        machine = type("Observed", (self.namespace["State"],), {})()  # It has room for more.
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
