"""Lowers commands to structured statements.

    (a; try b else break)!     becomes     while True:
                                               if not apply_a(g): break
                                               if not apply_b(g): break

A command is lowered with the statements that carry out its failure and its `break`. Loops
catch both, so they are always a `break` or a `return`. A compound condition, and a command
too deep for one Python function, gets a function of its own.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from .._check.model import Program, Rule
from .._diagnostics import Span
from .._syntax import tree
from .flow import Ending, Flow

_MAX_DEPTH = 12  # CPython allows 20 nested loops in a function.


@dataclass(eq=False)
class Function:
    procedure: str
    command: tree.Command
    is_part: bool  # It holds a part of the procedure, not its body.
    breaks: bool  # It returns SUCCEEDED, FAILED or BROKE, not a bool.
    body: tuple[Statement, ...] = ()


@dataclass(frozen=True)
class Rules:
    """Try rules in turn: apply the first that matches, or only look for a match."""

    rules: tuple[Rule, ...]
    applies: bool


@dataclass(frozen=True)
class Ended:
    """How the last function that can break has ended."""

    ending: Ending


Question = Rules | Function | Ended | Literal["coin"]


@dataclass(frozen=True)
class Do:
    action: Rules | Function


@dataclass(frozen=True)
class If:
    question: Question
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...] = ()


@dataclass(frozen=True)
class While:
    question: Question | None
    body: tuple[Statement, ...]


@dataclass(frozen=True)
class Return:
    ending: Ending


@dataclass(frozen=True)
class Note:
    """Why the program may fail; or a step or a look at the clock, and where it is taken."""

    kind: Literal["reason", "step", "poll"]
    text: str


@dataclass(frozen=True)
class Locate:
    """Tells an observer where control is. Ordinary builds leave it out."""

    event: Literal["call", "rollback", "fail", "break"]
    span: Span


Keyword = Literal["begin", "commit", "renew", "rollback", "break"]
Statement = Do | If | While | Return | Note | Locate | Keyword


@dataclass(frozen=True)
class _Exits:
    fail: tuple[Statement, ...]
    leave: tuple[Statement, ...]
    fatal: bool
    depth: int = 0

    def deeper(self) -> _Exits:
        return replace(self, depth=self.depth + 1)


def lower_commands(program: Program, flow: Flow) -> tuple[Function, ...]:
    """The functions of the control program, Main first."""
    lowering = _Lowering(program, flow)
    for name, procedure in program.procedures.items():
        lowering.procedure = name
        lowering.procedures[name] = lowering.function(procedure.body, False, name in flow.fatal)
    return tuple(reversed(lowering.functions))


class _Lowering:
    def __init__(self, program: Program, flow: Flow) -> None:
        self.program = program
        self.flow = flow
        self.procedure = ""
        self.procedures: dict[str, Function] = {}
        self.functions: list[Function] = []
        self.calls = 0

    def function(self, command: tree.Command, is_part: bool, fatal: bool) -> Function:
        function = Function(self.procedure, command, is_part, self.flow.can("break", command))
        calls = self.calls
        body = self._lower(command, _Exits((Return("fail"),), (Return("break"),), fatal))
        if self.calls > calls + 1 and not is_part and self.procedure != "Main":
            # Procedures that each call the next twice run for ever, with no loop.
            body = (Note("poll", f"procedure {self.procedure}"), *body)
        function.body = (*body, Return("ok")) if self.flow.can("ok", command) else body
        self.functions.append(function)
        return function

    def _lower(self, command: tree.Command, exits: _Exits) -> tuple[Statement, ...]:
        if exits.depth > _MAX_DEPTH and tree.subcommands(command):
            return self._call(self.function(command, True, exits.fatal), exits)
        match command:
            case tree.Simple(word="skip"):
                return ()
            case tree.Simple(word="break"):
                return Locate("break", command.span), *exits.leave
            case tree.Simple():
                reason = self._reason(command, "`fail` was reached", exits)
                return Locate("fail", command.span), *reason, *exits.fail
            case tree.RuleCall():
                return self._rule_call(command, exits)
            case tree.ProcedureCall():
                return self._call(self._callee(command), exits)
            case tree.Sequence():
                statements: list[Statement] = []
                for each in command.commands:
                    statements += self._lower(each, exits)
                    if not self.flow.can("ok", each):
                        break
                return tuple(statements)
            case tree.Choice():
                first, second = (self._lower(c, exits.deeper()) for c in tree.subcommands(command))
                return (If("coin", first, second),)
            case tree.Branch():
                return self._branch(command, exits)
            case tree.Loop():
                return self._loop(command, exits)

    def _rules(self, call: tree.RuleCall, applies: bool = True) -> Rules:
        names = dict.fromkeys(name.text for name in call.names)
        return Rules(tuple(self.program.rules[name] for name in names), applies)

    def _callee(self, call: tree.ProcedureCall) -> Function:
        self.calls += 1
        return self.procedures[call.name.text]

    def _rule_call(self, call: tree.RuleCall, exits: _Exits) -> tuple[Statement, ...]:
        here = Locate("call", call.span)
        if not self.flow.can("fail", call):
            return here, Do(self._rules(call))
        names = ", ".join(name.text for name in call.names)
        cause = (
            f"no rule of {{{names}}} applies" if call.names[1:] else f"rule {names} does not apply"
        )
        return here, If(self._rules(call), (), (*self._reason(call, cause, exits), *exits.fail))

    def _reason(self, command: tree.Command, cause: str, exits: _Exits) -> tuple[Statement, ...]:
        place = f"in {self.procedure}, on line {self.program.source.line(command.span)}"
        return (Note("reason", f"{cause} {place}"),) if exits.fatal else ()

    def _call(self, function: Function, exits: _Exits) -> tuple[Statement, ...]:
        command = function.command
        ways: dict[Ending, tuple[Statement, ...]] = {"fail": exits.fail, "break": exits.leave}
        possible = [ending for ending in ways if self.flow.can(ending, command)]
        last = () if self.flow.can("ok", command) else ways[possible.pop()]
        if possible and not function.breaks:
            return (If(function, (), exits.fail),)
        return Do(function), *(If(Ended(ending), ways[ending]) for ending in possible), *last

    def _branch(self, branch: tree.Branch, exits: _Exits) -> tuple[Statement, ...]:
        condition = branch.condition
        before: tuple[Statement, ...] = ()
        if isinstance(condition, tree.RuleCall):
            question: Rules | Function = self._rules(condition, not self.flow.only_tests(branch))
            before = (Locate("call", condition.span),)
        elif isinstance(condition, tree.ProcedureCall):
            question = self._callee(condition)
        else:
            question = self.function(condition, True, False)
        arms: dict[Ending, tuple[Statement, ...]] = {}
        undo: tuple[Statement, ...] = Locate("rollback", condition.span), "rollback"
        scoped = self.flow.needs_scope(branch)
        if self.flow.can("ok", condition):
            close: tuple[Statement, ...] = undo if branch.keyword == "if" else ("commit",)
            arms["ok"] = (close if scoped else ()) + self._lower(branch.then, exits.deeper())
        if self.flow.can("fail", condition):
            arms["fail"] = (undo if scoped else ()) + self._lower(branch.otherwise, exits.deeper())
        if scoped:
            before = ("begin", *before)
        if len(arms) == 2 and any(arms.values()):
            return *before, If(question, arms["ok"], arms["fail"])
        return *before, Do(question), *next(iter(arms.values()))

    def _loop(self, loop: tree.Loop, exits: _Exits) -> tuple[Statement, ...]:
        if isinstance(loop.body, tree.RuleCall):
            return Locate("call", loop.body.span), While(self._rules(loop.body), ())
        inner = _Exits(("break",), ("break",), False, exits.depth + 1)
        opening: tuple[Statement, ...] = ()
        closing: tuple[Statement, ...] = ()
        if self.flow.needs_scope(loop):
            undo = Locate("rollback", loop.span)
            inner = replace(inner, fail=(undo, "rollback", "break"), leave=("commit", "break"))
            opening, closing = ("begin",), ("renew",)
        if self.flow.may_idle(loop):
            line = self.program.source.line(loop.span)
            closing += (Note("step", f"the loop on line {line}"),)
        body = self._lower(loop.body, inner)
        return *opening, While(None, body + (closing if self.flow.can("ok", loop.body) else ()))
