"""The planner from end to end. It has a folder for each of its four phases.

analysis   facts about the program: which rules can run when, and which changes can enable a rule
search     for each rule, the order in which its items are matched, its indexes and its worklists
lower      commands, searches and rewrites as functions of the IR, which `ir` defines
passes     rewrites of that IR

`costs` reads a finished plan, for `gp2c explain`. docs/internals/glossary.md has the terms.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from ..check.facts import find_facts
from ..check.model import Program, Rule, may_turn
from ..options import Options
from .analysis.flow import Flow
from .analysis.improvement import find_improvements
from .analysis.pattern import Pattern
from .analysis.supply import find_supplies
from .analysis.triggers import Triggers
from .ir.nodes import Module
from .lower.context import Context
from .lower.names import Names
from .lower.program import lower_program
from .passes.fusion import fuse_rewrites
from .passes.journals import choose_journals
from .passes.liveness import drop_dead_variables
from .passes.long_labels import allow_long_labels
from .passes.observing import set_observed
from .passes.polling import insert_polls
from .passes.splitting import split_deep_searches
from .passes.storage import choose_storage
from .search.matchers import plan_matcher
from .search.plans import Matcher
from .search.samplings import Sampling, plan_sampling


@dataclass(frozen=True)
class Plan:
    """The IR of a program, in `module`, and the decisions that led to it."""

    program: Program
    options: Options
    flow: Flow
    triggers: Triggers
    matchers: Mapping[Rule, Matcher]  # For the rules that an ordinary call can reach.
    samplings: Mapping[Rule, Sampling]  # For the rules that a probabilistic call, `[r]`, reaches.
    names: Names
    module: Module


class SearchPlanner:
    """Runs the analysis of the whole program, and then plans each rule's search on demand."""

    def __init__(self, program: Program, options: Options) -> None:
        self.flow = flow = Flow(program, options, find_facts(program, options.reflect_roots))
        flow.analyse()
        turns = any(may_turn(edge) for rule in flow.applied for edge in rule.right.edges)
        self.patterns = {
            rule: Pattern(rule, options, it, turns) for rule, it in find_supplies(flow).items()
        }
        self.triggers = Triggers(flow)
        self._improvements = find_improvements(
            self.patterns[rule] for rule in flow.applied if options.uses("best-first")
        )

    def matcher(self, rule: Rule) -> Matcher:
        improvement, repeated = self._improvements.get(rule), rule in self.flow.repeated
        return plan_matcher(self.patterns[rule], self.triggers, improvement, repeated)

    def sampling(self, rule: Rule) -> Sampling:
        return plan_sampling(self.patterns[rule], rule in self.flow.repeated)


def plan_program(program: Program, options: Options, *, observed: bool = False) -> Plan:
    """Run all phases. An `observed` program reports each rule call to the tracer or profiler."""
    if observed:  # Fusion would hide matches from the observer. Without it, the run is the same.
        options = replace(options, without=options.without | {"fusion"})

    planner = SearchPlanner(program, options)
    flow, triggers = planner.flow, planner.triggers
    matchers = {rule: planner.matcher(rule) for rule in flow.called if rule in flow.searched}
    samplings = {rule: planner.sampling(rule) for rule in flow.called if rule in flow.sampled}

    context = Context(flow, triggers)
    module = lower_program(context, matchers, samplings)
    for run_pass in list_passes(context.names, options, observed).values():
        module = run_pass(module)
    return Plan(program, options, flow, triggers, matchers, samplings, context.names, module)


def list_passes(
    names: Names, options: Options, observed: bool
) -> dict[str, Callable[[Module], Module]]:
    """The passes to run, in order. Each is in the file of its name."""
    passes: dict[str, Callable[[Module], Module]] = {
        "journals": lambda module: choose_journals(module, names.new),
        "liveness": lambda module: drop_dead_variables(module, whole_matches=observed),
        "long-labels": allow_long_labels,
        "observing": lambda module: set_observed(module, observed),
        "polling": insert_polls,
        "splitting": lambda module: split_deep_searches(module, names.new),
        "fusion": lambda module: fuse_rewrites(module, names.new),
        "storage": lambda module: choose_storage(module, keep_all=not options.uses("storage")),
    }
    skipped = options.without - {"storage"}  # That pass always runs, as the templates need it.
    return {name: run for name, run in passes.items() if name not in skipped}
