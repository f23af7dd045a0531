"""The planner from end to end: analyse, plan the searches, lower to the IR, run its passes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from gp2_runtime._core.labels import DASHED

from ..check.model import Program, Rule
from .analysis.effects import list_effects, may_turn
from .analysis.flow import Flow, analyse_flow
from .analysis.improvement import find_improvements
from .analysis.pattern import Pattern
from .analysis.roots import marks_with_few_roots
from .analysis.strata import stratify
from .analysis.triggers import Triggers
from .ir.nodes import Module
from .ir.verify import verify
from .lower.context import Context
from .lower.names import Names
from .lower.program import lower_program
from .passes.fusion import fuse_rewrites
from .passes.journals import choose_journals
from .passes.liveness import drop_dead_variables
from .passes.observing import set_observed
from .passes.polling import insert_polls
from .passes.splitting import split_deep_searches
from .passes.storage import choose_storage
from .search.matchers import plan_matcher
from .search.plans import Matcher
from .search.samplings import Sampling, plan_sampling


@dataclass(frozen=True)
class Plan:
    program: Program
    optimised: bool
    flow: Flow
    triggers: Triggers
    matchers: Mapping[Rule, Matcher]  # Of the rules that an ordinary call can reach.
    samplings: Mapping[Rule, Sampling]  # Likewise, a probabilistic one.
    names: Names
    module: Module


def plan_program(
    program: Program, *, optimise: bool, reflect_roots: bool, observed: bool = False
) -> Plan:
    """An observed plan reports to the tracer or the profiler, and makes every call."""
    flow = analyse_flow(program)
    few_roots = marks_with_few_roots(flow) if optimise else frozenset(range(DASHED))
    turns = any(may_turn(edge) for rule in flow.applied for edge in rule.right.edges)
    triggers = Triggers({rule: list_effects(rule, reflect_roots) for rule in flow.applied}, flow)
    patterns = {rule: Pattern(rule, reflect_roots, few_roots, turns) for rule in flow.called}
    improvements = find_improvements(patterns[rule] for rule in flow.applied)
    matchers = {
        rule: plan_matcher(
            pattern, triggers, improvements.get(rule), optimise, rule in flow.repeated
        )
        for rule, pattern in patterns.items()
        if rule in flow.searched
    }
    samplings = {
        rule: plan_sampling(pattern, optimise, rule in flow.repeated)
        for rule, pattern in patterns.items()
        if rule in flow.sampled
    }

    def strata(rules: list[Rule]) -> list[list[Rule]]:
        return stratify(rules, patterns, triggers) if optimise and not observed else [rules]

    names = Names()
    module = lower_program(flow, matchers, samplings, Context(names, triggers, optimise), strata)
    for run_pass in list_passes(names, observed).values():
        module = run_pass(module)
    verify(module)
    return Plan(program, optimise, flow, triggers, matchers, samplings, names, module)


def list_passes(names: Names, observed: bool) -> dict[str, Callable[[Module], Module]]:
    return {
        "journals": lambda module: choose_journals(module, names.new),
        "liveness": lambda module: drop_dead_variables(module, whole_matches=observed),
        "observing": lambda module: set_observed(module, observed),
        "polling": insert_polls,
        "splitting": lambda module: split_deep_searches(module, names.new),
        "fusion": lambda module: module if observed else fuse_rewrites(module, names.new),
        "storage": choose_storage,
    }
