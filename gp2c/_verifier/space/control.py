"""A program's commands as a finite automaton, which is built as far as a search needs it.

A *place* is a rule call or an `or`, with the commands that enclose it. A *point* of a
run is a tuple: the current state, a place, and the states that a rollback could still restore.
A *jump* does all that happens between two places, such as leaving a loop or entering a branch.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, Literal, NamedTuple

from gp2_runtime._errors import LimitExceeded
from gp2c._compiler.diagnostics import Span
from gp2c._compiler.plan.lower.commands import failure_message
from gp2c._compiler.syntax import tree

from ..matching.listers import Lister, Listers

_MOST_FRAMES = 150_000  # Each level of procedures can double their number.

Point = tuple[Any, ...]
Ending = Literal["result", "failure", "error", "loop", "forbidden"]
_Stop = tree.RuleCall | tree.Choice | tree.Loop  # A command at which a place can be.
_Compound = tree.Sequence | tree.Branch | tree.Loop


class End(NamedTuple):
    """How a run has ended. In a run's last point, this is there instead of a Place."""

    ending: Ending
    message: str = ""
    span: Span | None = None
    rules: tuple[str, ...] = ()  # The rules of the call that has failed, or the forbidden rule.

    def identity(self, result: int) -> object:
        """A key for equal endings. Only for a result does the graph, `result`, matter."""
        return result if self.ending == "result" else (self.ending, self.message)


class Note(NamedTuple):
    """An event that happens during a jump, for traces."""

    event: Literal["rollback", "fail", "break"]
    span: Span
    restores: int = 0  # For a rollback: the position in the point of the state to restore.


@dataclass(frozen=True, eq=False)
class Jump:
    place: Place | End
    # Gives the next point from the new state, `place`, and the saved states of the last point.
    pick: Callable[[Point], Point]
    notes: tuple[Note, ...] = ()
    repeats: _Frame | None = None  # The loop whose next round this jump starts.


@dataclass(frozen=True, eq=False)
class _Frame:
    """A command in progress, nested in `outer`. Frames are interned, so compare by identity."""

    command: _Compound
    position: int  # In a sequence, the index of the next command.
    outer: _Frame | None
    depth: int  # The number of commands that enclose it.


class Place:
    """A rule call, an `or`, or a loop that can go round without a call, as `skip!` does."""

    def __init__(self, control: Control, command: _Stop, frame: _Frame | None) -> None:
        self.control, self.command, self.frame = control, command, frame
        self.listers: list[Lister] = []
        self.draws = None
        if isinstance(command, tree.RuleCall):
            names = dict.fromkeys(name.text for name in command.names)
            self.listers, self.draws = [control.listers[name] for name in names], command.draws
        self.savers = control.savers(command, frame)

    def is_within(self, command: tree.Command) -> bool:
        frame = self.frame
        while frame and frame.command is not command:
            frame = frame.outer
        return frame is not None

    @functools.cached_property
    def success(self) -> Jump:
        return _Walk(self.control, self).leave("ok", self.command)

    @functools.cached_property
    def failure(self) -> Jump:
        return _Walk(self.control, self).leave("fail", self.command)

    @functools.cached_property
    def branches(self) -> list[Jump]:
        """The jumps to the two sides of an `or`, or to the next round of a loop."""
        is_loop = isinstance(self.command, tree.Loop)
        commands = [self.command] if is_loop else tree.subcommands(self.command)
        return [_Walk(self.control, self).enter(command) for command in commands]


class Control:
    def __init__(self, listers: Listers) -> None:
        self.listers, self.program = listers, listers.program
        self._frames: dict[object, _Frame] = {}
        self._places: dict[object, Place] = {}
        self.procedure_of = {
            id(command): name
            for name, procedure in self.program.procedures.items()
            for command in tree.walk_commands(procedure.body)
        }

    @functools.cached_property
    def start(self) -> Jump:
        return _Walk(self, None).enter(self.program.procedures["Main"].body)

    # Equal commands may stand in different places, so `frame` and `place` intern by `id`.

    def frame(self, command: _Compound, position: int, outer: _Frame | None) -> _Frame:
        if len(self._frames) > _MOST_FRAMES + 2 * len(self.procedure_of):
            cause = (
                f"with its procedures written out, the program has over {_MOST_FRAMES:,} commands"
            )
            raise LimitExceeded(f"{cause}, which are too many to follow")
        frame = _Frame(command, position, outer, outer.depth + 1 if outer else 0)
        return self._frames.setdefault((id(command), position, outer), frame)

    def place(self, command: _Stop, frame: _Frame | None) -> Place:
        key = id(command), frame
        return self._places.get(key) or self._places.setdefault(key, Place(self, command, frame))

    def savers(self, command: tree.Command, frame: _Frame | None) -> list[_Frame]:
        """The enclosing frames that may still roll back, when control is at a command.

        Dropping the other saved states keeps points few: in `(a; b!)!`, a point in the inner loop
        would otherwise exist once for each state in which the outer round began.
        """

        def can_fail(*commands: tree.Command) -> bool:
            return any(self.listers.flow.can("fail", each) for each in commands)

        savers, fails = [], can_fail(command)
        while frame is not None:
            match frame.command:
                case tree.Sequence(commands):
                    fails = fails or can_fail(*commands[frame.position :])
                case tree.Branch(keyword, _, then, otherwise):
                    savers += [frame] if fails or keyword == "if" else []
                    fails = can_fail(then, otherwise)
                case tree.Loop():
                    savers += [frame] if fails else []
                    fails = False
            frame = frame.outer
        return savers


class _Walk:
    """Follows control from a place to the next. It refers to states by position in the point."""

    def __init__(self, control: Control, start: Place | None) -> None:
        self.control, self.frame = control, start.frame if start else None
        self.current = 0
        self.saved = {frame: at for at, frame in enumerate(start.savers if start else (), 2)}
        self.entered: set[_Frame] = set()
        self.notes: list[Note] = []
        self.repeats: _Frame | None = None

    def enter(self, command: tree.Command | Jump) -> Jump:
        while not isinstance(command, Jump):
            match command:
                case tree.RuleCall() | tree.Choice():
                    command = self._arrive(self.control.place(command, self.frame))
                case tree.Simple("fail" | "break" as word):
                    self.notes.append(Note(word, command.span))
                    command = self._next(word, command)
                case tree.Simple():
                    command = self._next("ok", command)
                case tree.ProcedureCall(name):
                    command = self.control.program.procedures[name.text].body
                case tree.Sequence() | tree.Branch() | tree.Loop():
                    self.frame = self.control.frame(command, 1, self.frame)
                    self.saved[self.frame] = self.current
                    self.entered.add(self.frame)
                    command = tree.subcommands(command)[0]
        return command

    def leave(self, ending: str, cause: tree.Command) -> Jump:
        """Continue after a command that has ended with "ok", "fail" or "break"."""
        return self.enter(self._next(ending, cause))

    def _next(self, ending: str, cause: tree.Command) -> tree.Command | Jump:
        """The command to enter after one has ended, or the whole jump if there is none."""
        while (frame := self.frame) is not None:
            self.frame = frame.outer
            match frame.command:
                case tree.Sequence(commands) if ending == "ok" and frame.position < len(commands):
                    self.frame = self.control.frame(frame.command, frame.position + 1, frame.outer)
                    return commands[frame.position]
                case tree.Branch(keyword, condition, then, otherwise):
                    if ending != "ok" or keyword == "if":
                        self._restore(frame, condition)
                    return then if ending == "ok" else otherwise
                case tree.Loop() as loop if ending == "ok":
                    self.repeats = frame
                    if frame in self.entered:
                        return self._arrive(self.control.place(loop, frame.outer))
                    return loop
                case tree.Loop(body):
                    if ending == "fail":
                        self._restore(frame, body)
                    ending = "ok"
        if ending == "ok":
            return self._arrive(End("result"))
        message = failure_message(cause, self.control.procedure_of[id(cause)])
        rules = tuple(name.text for name in tree.called_names(cause))
        return self._arrive(End("failure", message, cause.span, rules))

    def _restore(self, frame: _Frame, command: tree.Command) -> None:
        self.current = self.saved[frame]
        self.notes.append(Note("rollback", command.span, self.current))

    def _arrive(self, place: Place | End) -> Jump:
        # A frame whose state the previous place did not save never rolls back, so any state does.
        savers = place.savers if isinstance(place, Place) else []
        saved = [self.saved.get(frame, self.current) for frame in savers]
        return Jump(place, itemgetter(self.current, 1, *saved), tuple(self.notes), self.repeats)
