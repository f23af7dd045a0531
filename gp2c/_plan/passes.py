"""Runs the planning passes in order."""

from __future__ import annotations

from dataclasses import dataclass

from .._check.model import Program, Rule
from .control import Function, lower_commands
from .effects import list_effects
from .flow import Flow, analyse_flow
from .matchers import Matcher, plan_matcher
from .needs import Needs
from .rewrites import Rewrite, plan_rewrite
from .roots import roots_pile_up
from .steps import Watcher
from .triggers import find_triggers
from .wakes import Wakes, plan_wakes


@dataclass(frozen=True)
class RulePlan:
    rule: Rule
    matcher: Matcher
    rewrite: Rewrite | None  # None if the program only ever asks whether the rule matches.
    wakes: Wakes


@dataclass(frozen=True)
class Plan:
    program: Program
    optimised: bool
    flow: Flow
    rules: tuple[RulePlan, ...]  # Those that Main can call.
    functions: tuple[Function, ...]

    @property
    def watchers(self) -> list[Watcher]:
        return [watcher for rule in self.rules for watcher in rule.matcher.watchers]


def plan_program(program: Program, *, optimise: bool, reflect_roots: bool) -> Plan:
    flow = analyse_flow(program)
    few_roots = not (optimise and roots_pile_up(program))
    needs = {rule: Needs(rule, reflect_roots, few_roots) for rule in flow.called}
    effects = {rule: list_effects(rule, reflect_roots) for rule in flow.applied}
    triggers = {rule: find_triggers(needs[rule], effects, flow) for rule in needs if optimise}
    matchers = {
        rule: plan_matcher(needs[rule], optimise, rule in flow.repeated, triggers.get(rule, []))
        for rule in needs
    }
    wakes = plan_wakes(matchers, triggers)
    rules = tuple(
        RulePlan(
            rule,
            matchers[rule],
            plan_rewrite(rule, rule in flow.logged) if rule in effects else None,
            wakes.get(rule, Wakes()),
        )
        for rule in needs
    )
    return Plan(program, optimise, flow, rules, lower_commands(program, flow))
