"""Lowers commands to structured statements.

    (a; try b else break)!     becomes     while True:
                                               if not apply_a(g): break
                                               if not apply_b(g): break

A command is lowered with its exits: the statements to run if it fails, and if it breaks. Loops
catch both, so an exit is always `break` or `return`. A compound condition, and a command
too deep for one Python function, gets a function of its own.
"""

from __future__ import annotations

import functools
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, assert_never

from ...check.facts import Ending
from ...check.model import Rule
from ...diagnostics import Span
from ...operators import Operator
from ...signature import without_comments
from ...syntax import tree
from ..ir import nodes as ir
from ..ir.build import FALSE, TRUE, G, apply, do, member, negate, number, text
from ..ir.nodes import Block
from ..ir.ops import Op
from ..search.plans import Matcher
from .context import Context
from .sets import RuleSets

_MAX_DEPTH = 12  # CPython allows 20 nested loops in a function.
_NAMES = {"ok": "succeeded", "fail": "failed", "break": "broke"}  # The runtime has these constants.
_ENDINGS = {ending: ir.Const(name, "ending") for ending, name in _NAMES.items()}
_ENDING = ir.Var("ending", "ending")
_CHOICE = ir.Var("choice", "int")


@dataclass(frozen=True)
class _Exits:
    fail: Block
    leave: Block
    fatal: bool  # A failure may be the program's.
    depth: int = 0

    def deeper(self) -> _Exits:
        return replace(self, depth=self.depth + 1)


def _locate(event: Literal["call", "rollback", "fail", "break"], span: Span) -> ir.Statement:
    file = text(span.source.import_path)
    return do(Op.LOCATE, text(event), file, number(span.start), number(span.end))


def _if(test: ir.Expression, then: Block, otherwise: Block) -> ir.If:
    if otherwise and not then:
        return ir.If(negate(test), otherwise)
    return ir.If(test, then, otherwise)


class CommandLowering:
    def __init__(self, context: Context, matchers: Mapping[Rule, Matcher]) -> None:
        self.flow, self.program, self.names = context.flow, context.flow.program, context.names
        self.cites_lines = self.flow.options.cites_lines
        self.sets = RuleSets(context, matchers)
        self.procedure = ""
        self.procedures: dict[str, ir.Call] = {}
        self.functions: list[ir.Function] = []
        self._choice = functools.cache(self._define_choice)
        self.calls = 0

    def lower(self) -> list[ir.Function]:
        """The functions of the control program, Main first."""
        for name, procedure in self.program.procedures.items():
            self.procedure, fatal = name, self.flow.contexts[name].fatal
            self.procedures[name] = self.function(procedure.body, False, fatal)
        return [*self.functions[::-1], *self.sets.functions]

    def function(self, command: tree.Command, is_part: bool, fatal: bool) -> ir.Call:
        """Define a function for a procedure or for a part of one, and return a call of it."""
        breaks = self.flow.can("break", command)

        def end(ending: Ending) -> Block:
            truth = TRUE if ending == "ok" else FALSE
            return (ir.Return(_ENDINGS[ending] if breaks else truth),)

        place, calls = f"procedure {self.procedure}", self.calls
        body = self._lower(command, _Exits(end("fail"), end("break"), fatal))
        if self.calls > calls + 1 and not is_part and self.procedure != "Main":
            # Poll, as procedures that each call the next twice take exponential time with no loop.
            body = (do(Op.POLL, text(place)), *body)
        part = f"In {self.procedure}, run {textwrap.shorten(command.span.flat, 60)}"
        function = ir.Function(
            self.names.new(f"{'part_of' if is_part else 'proc'}_{self.procedure}"),
            "command",
            "",
            part if is_part else f"{self.procedure} = {without_comments(command.span.text)}",
            (G,),
            "ending" if breaks else "bool",
            body + end("ok") if self.flow.can("ok", command) else body,
        )
        self.functions.append(function)
        return ir.Call(function.name, (G,), function.result)

    def _lower(self, command: tree.Command, exits: _Exits) -> Block:
        if exits.depth > _MAX_DEPTH and tree.subcommands(command):
            return self._call(self.function(command, True, exits.fatal), command, exits)
        match command:
            case tree.Simple(word="skip"):
                return ()
            case tree.Simple(word="break"):
                return _locate("break", command.span), *exits.leave
            case tree.Simple():
                return _locate("fail", command.span), *self._fail(command, exits)
            case tree.RuleCall():
                here, call = _locate("call", command.span), self._apply(command)
                if not self.flow.can("fail", command):
                    return here, ir.Do(call)
                return here, _if(call, (), self._fail(command, exits))
            case tree.ProcedureCall():
                body = self.program.procedures[command.name.text].body
                return self._call(self._callee(command), body, exits)
            case tree.Sequence():
                statements: list[ir.Statement] = []
                for each in command.commands:
                    statements += self._lower(each, exits)
                    if not self.flow.can("ok", each):
                        break
                return tuple(statements)
            case tree.Choice():
                first, second = (self._lower(c, exits.deeper()) for c in tree.subcommands(command))
                return (_if(apply(Op.COIN), first, second),)
            case tree.Branch():
                return self._branch(command, exits)
            case tree.Loop():
                return self._loop(command, exits)
            case _:
                assert_never(command)

    def _rules(self, call: tree.RuleCall) -> tuple[Rule, ...]:
        return tuple(dict.fromkeys(self.program.rules[name.text] for name in call.names))

    def _apply(self, call: tree.RuleCall) -> ir.Expression:
        rules = self._rules(call)
        if not call.draws:
            return self.sets.apply_first(rules)
        op = Op.CHOOSE_RULE if call.draws == "rule" or not rules[1:] else Op.CHOOSE_MATCH
        return self._choice(op, rules)

    def _define_choice(self, op: Op, rules: tuple[Rule, ...]) -> ir.Call:
        """Define the function for a probabilistic call."""
        body: list[ir.Statement] = [
            ir.Let(_CHOICE, apply(op, *(member(self.names.sampler(rule)) for rule in rules)))
        ]
        for at, rule in enumerate(rules):
            applier = ir.Call(self.names.of(rule, "apply_chosen"), (G,), "bool")
            body.append(ir.If(apply(Operator.EQUAL, _CHOICE, number(at)), (ir.Return(applier),)))
        name = self.names.new(f"draw_{'_or_'.join(rule.name for rule in rules[:3])}")
        doc = f"Apply {' or '.join(rule.name for rule in rules)} at a match chosen at random."
        body.append(ir.Return(FALSE))
        self.functions.append(ir.Function(name, "command", "", doc, (G,), "bool", tuple(body)))
        return ir.Call(name, (G,), "bool")

    def _callee(self, call: tree.ProcedureCall) -> ir.Call:
        self.calls += 1
        return self.procedures[call.name.text]

    def _fail(self, command: tree.Command, exits: _Exits) -> Block:
        blame = do(Op.BLAME, text(failure_message(command, self.procedure, self.cites_lines)))
        return (blame, *exits.fail) if exits.fatal else exits.fail

    def _call(self, call: ir.Call, command: tree.Command, exits: _Exits) -> Block:
        ways: dict[Ending, Block] = {"fail": exits.fail, "break": exits.leave}
        possible = [ending for ending in ways if self.flow.can(ending, command)]
        last = () if self.flow.can("ok", command) else ways[possible.pop()]
        if possible and call.type == "bool":
            return (_if(call, (), exits.fail),)
        tests = [ir.If(apply(Operator.EQUAL, _ENDING, _ENDINGS[it]), ways[it]) for it in possible]
        return ir.Let(_ENDING, call) if tests else ir.Do(call), *tests, *last

    def _branch(self, branch: tree.Branch, exits: _Exits) -> Block:
        condition = branch.condition
        before: Block = ()
        if isinstance(condition, tree.RuleCall):
            if self.program.only_tests(branch):
                test = self.sets.any_matches(self._rules(condition))
            else:
                test = self._apply(condition)
            before = (_locate("call", condition.span),)
        elif isinstance(condition, tree.ProcedureCall):
            test = self._callee(condition)
        else:
            test = self.function(condition, True, False)
        arms: dict[Ending, Block] = {}
        undo: Block = _locate("rollback", condition.span), do(Op.ROLLBACK)
        scoped = self.flow.needs_scope(branch)
        if self.flow.can("ok", condition):
            close: Block = undo if branch.keyword == "if" else (do(Op.COMMIT),)
            arms["ok"] = (close if scoped else ()) + self._lower(branch.then, exits.deeper())
        if self.flow.can("fail", condition):
            arms["fail"] = (undo if scoped else ()) + self._lower(branch.otherwise, exits.deeper())
        if scoped:
            before = (do(Op.BEGIN), *before)
        if len(arms) == 2 and any(arms.values()):
            return *before, _if(test, arms["ok"], arms["fail"])
        return *before, ir.Do(test), *next(iter(arms.values()))

    def _loop(self, loop: tree.Loop, exits: _Exits) -> Block:
        if isinstance(loop.body, tree.RuleCall) and loop.body.draws:
            return _locate("call", loop.body.span), ir.While(self._apply(loop.body), ())
        if isinstance(loop.body, tree.RuleCall):
            return _locate("call", loop.body.span), *self.sets.loops(self._rules(loop.body))
        inner = _Exits((ir.Break(),), (ir.Break(),), False, exits.depth + 1)
        opening: Block = ()
        closing: Block = ()
        if self.flow.needs_scope(loop):
            undo = _locate("rollback", loop.span), do(Op.ROLLBACK)
            inner = replace(inner, fail=(*undo, ir.Break()), leave=(do(Op.COMMIT), ir.Break()))
            opening, closing = (do(Op.BEGIN),), (do(Op.RENEW),)
        if self.flow.may_idle(loop):
            place = f"on {loop.span.place}" if self.cites_lines else f"in {self.procedure}"
            closing += (do(Op.STEP, text(f"the loop {place}")),)
        body = self._lower(loop.body, inner)
        return *opening, ir.While(TRUE, body + (closing if self.flow.can("ok", loop.body) else ()))


def failure_message(command: tree.Command, procedure: str, cites_line: bool = True) -> str:
    """Why a program has failed, at a rule call or at `fail`."""
    cause = "`fail` was reached"
    if isinstance(command, tree.RuleCall):
        names = ", ".join(name.text for name in command.names)
        listed = f"[{names}]" if command.draws else f"{{{names}}}"
        is_set = len(command.names) > 1
        cause = f"no rule of {listed} applies" if is_set else f"rule {names} does not apply"
    return f"{cause} in {procedure}" + f", on {command.span.place}" * cites_line
