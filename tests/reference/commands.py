"""Runs commands under all of GP 2's nondeterminism."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from gp2_runtime._errors import RunError
from gp2_runtime._graph import Graph
from gp2c._compiler.check.model import Program
from gp2c._compiler.syntax import tree
from gp2c._recursion import deep_recursion

from .rewriting import random_matches, results_of, rewrites
from .states import CutOff, States

_Outcome = tuple[str, int]  # How a command ends ("ok", "fail" or "break"), and in which state.
_FAILURE = ("fail", -1)


@dataclass(frozen=True)
class Findings:
    """What a program can do on a graph. All that it reports holds even after a cut-off."""

    results: list[Graph]  # One for each isomorphism class.
    can_fail: bool
    can_diverge: bool
    complete: bool  # False if the search was cut off, so that there may be more.
    errors: list[str]  # The run-time errors that a run can end in.
    states: list[Graph]  # Every graph that was met, up to isomorphism.


def explore(
    program: Program, graph: Graph, *, reflect_roots: bool, max_states: int, in_order: bool = False
) -> Findings:
    """Follow all runs. With `in_order`, a set takes its first matching rule, as if compiled."""
    explorer = _Explorer(program, States(graph, max_states), reflect_roots, in_order)
    with deep_recursion():
        outcomes = explorer.run(program.procedures["Main"].body, 0)
    return Findings(
        [explorer.states.graphs[state] for ending, state in sorted(outcomes) if ending == "ok"],
        _FAILURE in outcomes,
        explorer.diverges,
        explorer.complete,
        sorted(explorer.errors),
        explorer.states.graphs,
    )


class _Explorer:
    """Finds the outcomes of each command, only for the states in which a run can reach it."""

    def __init__(
        self, program: Program, states: States, reflect_roots: bool, in_order: bool
    ) -> None:
        self.program = program
        self.reflect_roots = reflect_roots
        self.states = states
        self.in_order = in_order
        self.known: dict[tuple[int, int], set[_Outcome]] = {}
        self.diverges = False
        self.complete = True
        self.errors: set[str] = set()

    def run(self, command: tree.Command, state: int) -> set[_Outcome]:
        key = id(command), state
        if key not in self.known:
            self.known[key] = self._run(command, state)
        return self.known[key]

    def _run(self, command: tree.Command, state: int) -> set[_Outcome]:
        match command:
            case tree.Simple(word="fail"):
                return {_FAILURE}
            case tree.Simple():
                return {("ok" if command.word == "skip" else "break", state)}
            case tree.RuleCall():
                return self._call(command, state)
            case tree.ProcedureCall():
                return self.run(self.program.procedures[command.name.text].body, state)
            case tree.Choice():
                return self.run(command.first, state) | self.run(command.second, state)
            case tree.Sequence():
                outcomes = {("ok", state)}
                for each in command.commands:
                    going = sorted(reached for ending, reached in outcomes if ending == "ok")
                    outcomes = {outcome for outcome in outcomes if outcome[0] != "ok"}
                    for reached in going:
                        outcomes |= self.run(each, reached)
                return outcomes
            case tree.Branch():
                outcomes = set()
                for ending, reached in sorted(self.run(command.condition, state)):
                    if ending == "ok":
                        start = reached if command.keyword == "try" else state
                        outcomes |= self.run(command.then, start)
                    else:
                        outcomes |= self.run(command.otherwise, state)
                return outcomes
            case tree.Loop():
                return self._loop(command.body, state)

    def _loop(self, body: tree.Command, start: int) -> set[_Outcome]:
        outcomes = set()
        rounds: dict[int, list[int]] = {start: []}
        waiting = deque([start])
        while waiting:
            state = waiting.popleft()
            for ending, reached in sorted(self.run(body, state)):
                if ending != "ok":
                    outcomes.add(("ok", state if ending == "fail" else reached))
                    continue
                rounds[state].append(reached)
                if reached not in rounds:
                    rounds[reached] = []
                    waiting.append(reached)
        try:
            TopologicalSorter(rounds).prepare()
        except CycleError:
            self.diverges = True
        return outcomes

    def _call(self, call: tree.RuleCall, state: int) -> set[_Outcome]:
        reached: set[int | str] = set()
        try:
            for result in self._results(call, self.states.graphs[state]):
                reached.add(self.states.of(result))
            if not reached:
                return {_FAILURE}
        except CutOff:
            self.complete = False
        self.errors.update(each for each in reached if isinstance(each, str))
        return {("ok", each) for each in reached if isinstance(each, int)}

    def _results(self, call: tree.RuleCall, graph: Graph) -> Iterator[Graph | RunError]:
        rules = [self.program.rules[name.text] for name in call.names]
        if call.draws:
            for rule, match, _ in random_matches(rules, call, graph, self.reflect_roots):
                yield from (result for result, _ in results_of(rule, graph, match))
            return
        for rule in rules:
            matched = False
            for result in rewrites(rule, graph, self.reflect_roots):
                matched = True
                yield result
            if matched and self.in_order:
                return
