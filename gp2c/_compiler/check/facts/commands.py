"""Runs the commands on states that stand for many graphs, until no new state turns up.

Each command keeps a few cases of the states that reach it, which only ever widen. So the work is
polynomial, however deeply loops and procedures nest.
"""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ...syntax import tree
from ..model import Program, Rule
from ..shapes import implies
from .census import Census, Transfer, case_of, join, of_any_host, of_host
from .certainty import Sure, is_plain

Ending = Literal["ok", "fail", "break"]


@dataclass
class Facts:
    """What is proved of a program. The defaults hold of every program on every host."""

    host: Census = field(default_factory=of_any_host)
    always: Census = field(default_factory=of_any_host)  # Holds before and after every step.
    at_calls: dict[Rule, Census] = field(default_factory=dict)  # For the rules that are tried.
    dead: set[Rule] = field(default_factory=set)  # Rules that never match, or are never tried.
    certain: set[int] = field(default_factory=set)  # The `id` of each rule call that cannot fail.


class _State(NamedTuple):
    census: Census
    sure: Sure = Sure()

    def case(self, cases: Mapping[object, object]) -> object:
        return case_of(self.census, cases, len(self.sure.tagged))

    def join(self, other: _State) -> _State:
        return _State(join(self.census, other.census), self.sure.join(other.sure))


# A failure comes with the state in which its command began, as all that follows rolls back to that.
_Outcomes = list[tuple[Ending, _State]]


@functools.lru_cache(maxsize=4)  # The checker, the planner and `explain` all ask.
def find_facts(
    program: Program, reflect_roots: bool, *, host_roots: bool = True, in_order: bool = True
) -> Facts:
    """Without `host_roots`, the facts are those for all hosts without roots.

    Without `in_order`, they hold if a set may apply any of its rules, as GP 2 allows.
    """
    host = of_host(program) if host_roots else of_any_host("node", "edge", "loop")
    facts = Facts(host, host, {}, {*program.rules.values()})
    interpreter = _Interpreter(program, reflect_roots, in_order, facts)
    interpreter.run(program.procedures["Main"].body, _State(host))
    interpreter.facts.certain -= interpreter.fallible
    return interpreter.facts


class _Interpreter:
    def __init__(self, program: Program, reflect_roots: bool, in_order: bool, facts: Facts) -> None:
        self.program, self.in_order, self.facts = program, in_order, facts
        self.transfer = functools.cache(functools.partial(Transfer, reflect_roots=reflect_roots))
        self.is_plain = functools.cache(is_plain)
        self.fallible: set[int] = set()
        # By the `id` of a command and by case: the state that reaches it, and the outcomes.
        self.known: dict[int, dict[object, tuple[_State, _Outcomes]]] = defaultdict(dict)

    def run(self, command: tree.Command, state: _State) -> _Outcomes:
        cases = self.known[id(command)]
        key = state.case(cases)
        before, outcomes = cases.get(key, (None, []))
        if (state := before.join(state) if before else state) != before:
            cases[key] = state, (outcomes := _merged(self._run(command, state)))
        return outcomes

    def _run(self, command: tree.Command, state: _State) -> _Outcomes:
        match command:
            case tree.Simple():
                return [("ok" if command.word == "skip" else command.word, state)]
            case tree.RuleCall():
                return self._call(command, state)
            case tree.ProcedureCall():
                return self.run(self.program.procedures[command.name.text].body, state)
            case tree.Choice():
                return self.run(command.first, state) + self.run(command.second, state)
            case tree.Sequence():
                outcomes = self.run(command.commands[0], state)
                for each in command.commands[1:]:
                    going = [it for ending, it in outcomes if ending == "ok"]
                    ended = [it for it in outcomes if it[0] != "ok"]
                    outcomes = _merged(ended + self._follow(each, going, state))
                return outcomes
            case tree.Branch():
                return self._branch(command, state)
            case tree.Loop():
                return self._loop(command, state)

    def _follow(self, command: tree.Command, states: list[_State], start: _State) -> _Outcomes:
        """Run a later part of a command that began in the state `start`."""
        outcomes = (it for state in states for it in self.run(command, state))
        return [(ending, start if ending == "fail" else state) for ending, state in outcomes]

    def _branch(self, branch: tree.Branch, state: _State) -> _Outcomes:
        condition, only_tests = branch.condition, self.program.only_tests(branch)
        if only_tests and isinstance(condition, tree.RuleCall):
            outcomes = _merged(self._call(condition, state, applies=False))
        else:
            outcomes = self.run(condition, state)
        passed = [it for ending, it in outcomes if ending != "fail"]
        failed = [it for ending, it in outcomes if ending == "fail"]
        if passed and branch.keyword == "if" and not only_tests:
            passed = [state]
        then = self._follow(branch.then, passed, state)
        return then + self._follow(branch.otherwise, failed, state)

    def _loop(self, loop: tree.Loop, state: _State) -> _Outcomes:
        rounds: dict[object, _State] = {}
        pending = [state]
        exits: list[_State] = []
        while pending:
            census, sure = pending.pop()
            state = _State(census, Sure(tagged=sure.tagged))  # Without comatches it settles sooner.
            key = state.case(rounds)
            if (state := rounds.get(key, state).join(state)) != rounds.get(key):
                rounds[key] = state
                for ending, after in self.run(loop.body, state):
                    (pending if ending == "ok" else exits).append(after)
        return [("ok", each) for each in exits]

    def _call(self, call: tree.RuleCall, state: _State, applies: bool = True) -> _Outcomes:
        facts, failed = self.facts, [state]
        outcomes: _Outcomes = []
        for rule in (self.program.rules[name.text] for name in call.names):
            transfer = self.transfer(rule)
            # An ordinary call tries a rule only after the earlier ones have failed.
            for census, sure in failed if self.in_order and not call.draws else [state]:
                facts.at_calls[rule] = join(facts.at_calls.get(rule, census), census)
                for after in transfer.apply(census):
                    facts.dead.discard(rule)
                    if applies or rule.changes_nothing:
                        facts.always = join(facts.always, after)
                        outcomes.append(("ok", _State(after, sure.after(transfer, after))))
                    else:
                        outcomes.append(("ok", state))
            failed = [it for each in failed for it in self._without_match(rule, each)]
        (self.fallible if failed else facts.certain).add(id(call))
        return outcomes + [("fail", each) for each in failed]

    def _without_match(self, rule: Rule, state: _State) -> list[_State]:
        """What is left of a state if the rule has no match in it."""
        if not self.is_plain(rule):
            return [state]
        census, transfer = state.census, self.transfer(rule)
        sure = state.sure.without_match(transfer, census)
        if len(rule.left.items) == 1:
            (node,) = rule.left.nodes
            groups = transfer.groups(node, census)
            empty = [it for it in groups if implies(census[it].shape, transfer.shapes[node])]
            census = {group: it for group, it in census.items() if group not in empty}
        return [_State(census, sure)] if sure.comatches else []


def _merged(outcomes: Iterable[tuple[Ending, _State]]) -> _Outcomes:
    cases: dict[Ending, dict[object, _State]] = defaultdict(dict)
    for ending, state in outcomes:
        key = state.case(cases[ending])
        cases[ending][key] = cases[ending][key].join(state) if key in cases[ending] else state
    return [(ending, state) for ending, each in cases.items() for state in each.values()]
