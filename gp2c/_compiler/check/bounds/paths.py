"""Sums up the paths through a command: how they end, and what they can add to a measure.

    look; try descend else pass      adds at most gain(look) + max(gain(descend), gain(pass))

A path that is rolled back adds nothing. Nor do the rounds of an inner loop, provided that no such
round raises the measure. The caller has to check that for each of a path's `loops`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ...syntax import tree
from ..facts import Ending, Facts
from ..model import Program, Rule

Gain = Any  # An integer, or a solver's term for one.


class Path(NamedTuple):
    """All paths through a command that have one ending. Loops go by their `id`."""

    gain: Gain | None = 0  # None if each of the paths keeps an application of a banned rule.
    rules: frozenset[Rule] = frozenset()  # Those whose changes may be kept.
    loops: frozenset[int] = frozenset()  # Those whose rounds may be kept.
    undone: frozenset[int] = frozenset()  # Those whose rounds may be rolled back.

    def then(self, other: Path) -> Path:
        if self.gain is None or other.gain is None:
            return Path(None)
        return self.with_gain(self.gain + other.gain, other)

    def with_gain(self, gain: Gain, other: Path) -> Path:
        rules, loops = self.rules | other.rules, self.loops | other.loops
        return Path(gain, rules, loops, self.undone | other.undone)

    def rolled_back(self) -> Path:
        return Path(undone=self.loops | self.undone)


Endings = dict[Ending, Path]


class Paths:
    """`gain` gives the most that a rule adds to the measure, or None to ban the rule."""

    def __init__(
        self,
        program: Program,
        facts: Facts,
        gain: Callable[[Rule], Gain | None] = lambda _: 0,
        most: Callable[[Gain, Gain], Gain] = max,
    ) -> None:
        self.program, self.facts, self.gain, self.most = program, facts, gain, most
        self.rounds: dict[int, Path] = {}  # For each loop met so far: a round that succeeds.
        self._known: dict[int, Endings] = {}

    def of(self, command: tree.Command) -> Endings:
        if id(command) not in self._known:
            endings = self._known[id(command)] = {}
            for ending, path in self._follow(command):
                endings[ending] = self._either(endings.get(ending, Path(None)), path)
        return self._known[id(command)]

    def round_of(self, loop: tree.Loop) -> Path:
        return self.rounds.setdefault(id(loop), self.of(loop.body).get("ok", Path(None)))

    def _either(self, one: Path, other: Path) -> Path:
        if one.gain is None or other.gain is None:
            return other if one.gain is None else one
        return one.with_gain(self.most(one.gain, other.gain), other)

    def _after(self, first: Path, command: tree.Command) -> Iterator[tuple[Ending, Path]]:
        return ((ending, first.then(path)) for ending, path in self.of(command).items())

    def _follow(self, command: tree.Command) -> Iterator[tuple[Ending, Path]]:
        match command:
            case tree.Simple(word):
                yield "ok" if word == "skip" else word, Path()
            case tree.RuleCall(names):
                for rule in (self.program.rules[name.text] for name in names):
                    if rule not in self.facts.dead:
                        yield "ok", Path(self.gain(rule), frozenset([rule]))
                if id(command) not in self.facts.certain:
                    yield "fail", Path()
            case tree.ProcedureCall() | tree.Choice():
                for part in self.program.parts(command):
                    yield from self.of(part).items()
            case tree.Sequence(commands):
                so_far = Path()
                for each in commands:
                    endings = dict(self._after(so_far, each))
                    yield from (it for it in endings.items() if it[0] != "ok")
                    if "ok" not in endings:
                        return
                    so_far = endings["ok"]
                yield "ok", so_far
            case tree.Branch(keyword, condition, then, otherwise):
                for ending, path in self.of(condition).items():
                    tested = path if (keyword, ending) == ("try", "ok") else path.rolled_back()
                    yield from self._after(tested, then if ending == "ok" else otherwise)
            case tree.Loop(body):
                rounds = Path()
                if (one := self.round_of(command)).gain is not None:
                    rounds = one._replace(gain=0, loops=one.loops | {id(command)})
                exits = {it: path for it, path in self.of(body).items() if it != "ok"}
                for ending, last in (exits or {"break": Path()}).items():
                    yield "ok", rounds.then(last if ending == "break" else last.rolled_back())


def commands_in(
    program: Program, command: tree.Command, *, enters_loops: bool = True
) -> list[tree.Command]:
    """A command and all that it runs, through procedures too. Each is listed once."""
    found: dict[int, tree.Command] = {}
    stack = [command]
    while stack:
        if id(each := stack.pop()) not in found:
            found[id(each)] = each
            if enters_loops or not isinstance(each, tree.Loop):
                stack += reversed(program.parts(each))
    return list(found.values())


def loops_in(program: Program, command: tree.Command, *, inner: bool = True) -> list[tree.Loop]:
    commands = commands_in(program, command, enters_loops=inner)
    return [each for each in commands if isinstance(each, tree.Loop)]


def undone_in(program: Program, facts: Facts, loop: tree.Loop) -> set[int]:
    """The `id` of each inner loop whose work can be rolled back within a round of this one."""
    return {it for path in Paths(program, facts).of(loop.body).values() for it in path.undone}


def rules_in(program: Program, *commands: tree.Command) -> list[Rule]:
    """The rules that these commands call themselves. Their subcommands do not count."""
    calls = (each for each in commands if isinstance(each, tree.RuleCall))
    return list({program.rules[name.text]: None for call in calls for name in call.names})
