"""The exact probability of each way in which a program can end.

A run is a walk over *points*: a call, an `or` or the head of a loop, with a graph and with what is
left to do. Chance decides a probabilistic call, a random value and `or`. An ordinary call may take
any match of its first rule that has one, so there is an answer only if they all give the same.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from gp2_runtime._errors import Error, LimitExceeded
from gp2_runtime._graph import Graph
from gp2c._compiler.check.model import Program
from gp2c._compiler.syntax import tree
from gp2c._recursion import deep_recursion

from .chains import NEVER, Chances, Solution
from .rewriting import matches, random_matches, results_of
from .states import CutOff, States

_POINTS_PER_STATE = 50
_WORK_PER_STATE = 500  # Operations on fractions.
_ONE = Fraction(1)

Share = TypeVar("Share", int, Fraction)


@dataclass(frozen=True)
class Distribution(Generic[Share]):
    """How the runs of a program end: as probabilities, or as numbers of runs."""

    results: list[tuple[Graph, Share]]  # One for each isomorphism class, the likeliest first.
    failure: Share
    errors: dict[str, Share]  # By message.
    divergence: Share  # The share that runs for ever. It is always 0 for counted runs.


class _Frame(NamedTuple):
    """A command that is under way, within those of `outer`."""

    command: int  # The command's `id`, since equal commands may stand in different places.
    memory: int  # For a sequence, its next position. Otherwise the state to roll back to.
    outer: _Frame | None


class _Point(NamedTuple):
    command: int
    state: int
    frame: _Frame | None


class _End(NamedTuple):
    outcome: int | str | None  # A state, an error's message, or None for failure.


def probabilities(
    program: Program, graph: Graph, *, reflect_roots: bool, max_states: int
) -> Distribution[Fraction]:
    walker = _Walker(program, States(graph, max_states), reflect_roots)
    try:
        with deep_recursion():
            process = walker.process(max_states * _POINTS_PER_STATE)
        solution = Solution(process, max_states * _WORK_PER_STATE)
        point = solution.decisive_point()
    except CutOff:
        raise LimitExceeded(f"the search was cut off at {max_states:,} states") from None
    if isinstance(point, _Point):
        span = walker.commands[point.command].span
        call = f"`{span.flat}`, on {span.place}"
        raise Error(f"the probabilities depend on which match is taken by {call}")
    ends = solution.ends[next(iter(process))]
    shares = {end.outcome: chance for end, chance in ends.items() if isinstance(end, _End)}
    states = sorted((it for it in shares if isinstance(it, int)), key=lambda it: (-shares[it], it))
    return Distribution(
        [(walker.states.graphs[state], shares[state]) for state in states],
        shares.get(None, Fraction(0)),
        {error: shares[error] for error in sorted(it for it in shares if isinstance(it, str))},
        ends.get(NEVER, Fraction(0)),
    )


class _Walker:
    def __init__(self, program: Program, states: States, reflect_roots: bool) -> None:
        self.program, self.states, self.reflect_roots = program, states, reflect_roots
        bodies = (procedure.body for procedure in program.procedures.values())
        self.commands = {id(command): command for command in tree.walk_commands(*bodies)}
        self.calls: dict[tuple[int, int], list[Chances]] = {}

    def process(self, max_points: int) -> dict[Hashable, list[Chances]]:
        first = self._enter(self.program.procedures["Main"].body, 0, None)
        process: dict[Hashable, list[Chances]] = {"start": [{first: _ONE}]}
        waiting: list[Hashable] = [first]
        for point in waiting:
            if isinstance(point, _Point) and point not in process:
                process[point] = self._options(point)
                waiting += (it for option in process[point] for it in option)
                if len(process) > max_points:
                    raise CutOff
        return process

    def _options(self, point: _Point) -> list[Chances]:
        command, state, frame = self.commands[point.command], point.state, point.frame
        if isinstance(command, tree.Loop):
            return [{self._enter(command.body, state, _Frame(point.command, state, frame)): _ONE}]
        if isinstance(command, tree.Choice):
            sides = tree.subcommands(command)
            return [_total((self._enter(side, state, frame), _ONE / 2) for side in sides)]
        assert isinstance(command, tree.RuleCall)

        def after(result: Hashable) -> Hashable:
            if isinstance(result, int):
                return self._leave("ok", result, frame)
            return _End(str(result))

        key = point.command, state
        if key not in self.calls:
            self.calls[key] = self._call(command, self.states.graphs[state])
        options = [_total((after(it), p) for it, p in each.items()) for each in self.calls[key]]
        return options or [{self._leave("fail", state, frame): _ONE}]

    def _call(self, call: tree.RuleCall, graph: Graph) -> list[Chances]:
        """Each distinct option of a call: the chances of states and of errors."""
        rules = dict.fromkeys(self.program.rules[name.text] for name in call.names)
        if call.draws:
            chances = _total(
                (self.states.of(result), chance * share)
                for rule, match, chance in random_matches(rules, call, graph, self.reflect_roots)
                for result, share in results_of(rule, graph, match)
            )
            return [chances] if chances else []
        options: dict[object, Chances] = {}
        for rule in rules:
            for match in matches(rule, graph, self.reflect_roots):
                option = _total((self.states.of(it), p) for it, p in results_of(rule, graph, match))
                options.setdefault(frozenset(option.items()), option)
            if options:
                break
        return list(options.values())

    def _enter(self, command: tree.Command, state: int, frame: _Frame | None) -> _Point | _End:
        match command:
            case tree.Simple(word):
                return self._leave("ok" if word == "skip" else word, state, frame)
            case tree.ProcedureCall(name):
                return self._enter(self.program.procedures[name.text].body, state, frame)
            case tree.Sequence():
                return self._enter(command.commands[0], state, _Frame(id(command), 1, frame))
            case tree.Branch():
                return self._enter(command.condition, state, _Frame(id(command), state, frame))
            case tree.RuleCall() | tree.Choice() | tree.Loop():
                return _Point(id(command), state, frame)

    def _leave(self, ending: str, state: int, frame: _Frame | None) -> _Point | _End:
        while frame is not None:
            identity, memory, frame = frame
            match self.commands[identity]:
                case tree.Sequence(commands) if ending == "ok" and memory < len(commands):
                    return self._enter(commands[memory], state, _Frame(identity, memory + 1, frame))
                case tree.Branch(keyword, _, then, _) if ending == "ok":
                    return self._enter(then, state if keyword == "try" else memory, frame)
                case tree.Branch(otherwise=otherwise):
                    return self._enter(otherwise, memory, frame)
                case tree.Loop() if ending == "ok":
                    return _Point(identity, state, frame)
                case tree.Loop():
                    ending, state = "ok", memory if ending == "fail" else state
        return _End(state if ending == "ok" else None)


def _total(chances: Iterable[tuple[Hashable, Fraction]]) -> Chances:
    total: dict[Hashable, Fraction] = defaultdict(Fraction)
    for it, chance in chances:
        total[it] += chance
    return dict(total)
