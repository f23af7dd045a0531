"""Intercepts the calls between the control program and the rules of a real build.

An observed build differs in four ways: matchers count their candidates, label copies count their
atoms, the control program reports its position, and each rule has a separate matcher that
returns all its items. Everything else is observed by wrapping the module's functions, so the
runtime has no hooks.
"""

import functools
from collections.abc import Callable
from typing import Any, cast

from gp2_runtime._text.machine import TextMachine
from gp2c._compiler.check.model import Item, Rule
from gp2c._compiler.diagnostics import NOWHERE, Span
from gp2c._compiler.stages import Compilation
from gp2c._compiler.syntax import tree
from gp2c._verifier.matching.listers import is_tame, most_candidates, stop_search


def host_items(rule: Rule, found: Any) -> dict[Item, Any]:
    """The host item of each left item, from a matcher's return value."""
    values = found if isinstance(found, tuple) else [found]
    return dict(zip(rule.left.items, values, strict=False))  # Ignore the variables after them.


class Observer:
    def __init__(self, compilation: Compilation) -> None:
        self.program = compilation.plan.program
        self.place = NOWHERE  # The command that control is at.
        self.candidates = 0
        self.polled = 0  # Roughly, the candidates of large rules in the current call.
        self.atoms = self.characters = 0  # How many were copied to cut or join labels.
        self.namespace = compilation.execute()
        plan = compilation.plan
        commands = tree.walk_commands(*(each.body for each in self.program.procedures.values()))
        self.rule_calls = {it.span: it for it in commands if isinstance(it, tree.RuleCall)}
        self.sampled = {f"rule {rule.name}": rule for rule in plan.samplings}
        for function in plan.module.functions:
            if hook := {"match": self.match, "apply": self.apply}.get(function.role):
                self.wrap(function.name, functools.partial(hook, self.program.rules[function.rule]))
        for name in ("choose_rule", "choose_match"):
            self.wrap(name, self._choose)

    @functools.cached_property
    def machine(self) -> TextMachine:
        """The machine. It is made on first use, so that its indexes get the wrapped functions."""
        machine = type("Observed", (self.namespace["State"],), {})()  # To get a __dict__.
        machine.observer = self
        return cast(TextMachine, machine)

    def wrap(self, name: str, wrapper: Callable[..., Any]) -> None:
        """Have the module call `wrapper(function, ...)` in the place of a function."""
        self.namespace[name] = functools.partial(wrapper, self.namespace[name])

    def limit_searches(self) -> None:
        """Stop a search that may take factorial time, as the verifier does."""
        rules = {f"rule {it.name}" for it in self.program.rules.values() if not is_tame(it)}

        def poll(real: Callable[..., None], g: TextMachine, place: str) -> None:
            real(g, place)
            self.polled += g.until_poll * (place in rules)
            if self.polled > most_candidates(g.size()):
                stop_search(place)

        self.wrap("poll", poll)

    def locate(self, event: str, file: str, start: int, end: int) -> None:
        """Control is about to call rules, roll back, fail or break, at this place in the text."""
        self.place, self.polled = Span(self.program.sources.files[file], start, end), 0

    def match(self, rule: Rule, match: Callable[[TextMachine], Any], g: TextMachine) -> Any:
        return match(g)

    def apply(self, rule: Rule, apply: Callable[[TextMachine], bool], g: TextMachine) -> bool:
        """Called for each attempt to apply a rule. `apply` itself calls the hook `match`."""
        return apply(g)

    def choose(self, rules: list[Rule], choose: Callable[[], int]) -> int:
        """Called for a probabilistic call. Return the index of the chosen rule, or -1 for none."""
        choice = choose()
        if choice < 0:
            for rule in rules:
                self.miss(rule)
        return choice

    def skip(self, *rules: str) -> bool:
        """Called when a set rules out these rules by a mark or a constant, without a search."""
        for rule in rules:
            self.miss(self.program.rules[rule])
        return False

    def skip_first(self, count: int) -> None:
        """Called when a set skips its first `count` rules, because their strata have ended."""
        names = dict.fromkeys(name.text for name in self.rule_calls[self.place].names)
        self.skip(*list(names)[:count])

    def miss(self, rule: Rule) -> None:
        """Called for each rule that is skipped, or whose probabilistic call has found no match."""

    def _choose(self, choose: Callable[..., int], *samplers: Any) -> int:
        rules = [self.sampled[sampler.place] for sampler in samplers]
        return self.choose(rules, functools.partial(choose, *samplers))
