"""Checks that a module is well formed. A failure is a fault of the compiler, never the user's."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import NoReturn, assert_never

from gp2c._compiler.plan.ir import nodes as ir
from gp2c._compiler.plan.ir.build import TRUE
from gp2c._compiler.plan.ir.nodes import Block, Expression
from gp2c._compiler.plan.ir.ops import Op, Type, Wanted, signature
from gp2c._compiler.plan.ir.printer import print_expression, print_function
from gp2c._compiler.plan.ir.walk import blocks, subscriptions

# The variables in scope, and the other expressions that a test has given a narrower type.
_Scope = dict[Expression, Type]
_NARROWS: dict[Enum, Type] = {Op.IS_INT: "int", Op.IS_STRING: "str"}
_MEMBER_OPS: dict[Enum, type] = {
    Op.RECORD: ir.Journal,
    Op.HAS_ITEMS: ir.Worklist,
    Op.IS_ACTIVE: ir.Agenda,
    Op.IS_DETACHED: ir.Agenda,
    Op.HAS_BEST: ir.Worklist,
    Op.BUCKET_LENGTH: ir.Index,
    Op.CHARGE: ir.Agenda,
    Op.REFILL: ir.Agenda,
    Op.PARK: ir.Index,
    Op.CHOOSE_RULE: ir.Sampler,
    Op.CHOOSE_MATCH: ir.Sampler,
    Op.OFFER: ir.Sampler,
    Op.CHOSEN_NODE: ir.Sampler,
    Op.CHOSEN_EDGE: ir.Sampler,
    Op.RANDOM: ir.Dice,
    Op.HAS_PATH: ir.PathFinder,
}

_WIDER: dict[Wanted, tuple[Type, ...]] = {
    "atom": ("int", "str"),
    "item": ("node", "edge"),
    "sequence": ("label", "str"),
    "part": ("label", "atom", "int", "str"),
    "value": ("node", "edge", "mark", "label", "atom", "int", "str", "ending"),
    "key": ("node", "label", "atom", "int", "str", "none"),
    "match": ("none",),
}


def fits(found: Type, wanted: Wanted) -> bool:
    return found == wanted or found in _WIDER.get(wanted, ())


def always_leaves(block: Block) -> bool:
    """Can control never reach the end of the block?"""
    match block:
        case [*_, ir.Return() | ir.Found() | ir.Break()]:
            return True
        case [*_, ir.If(_, then, otherwise)]:
            return always_leaves(then) and always_leaves(otherwise)
        case [*_, ir.While(test, body)]:
            return test == TRUE and not _breaks(body)
    return False


def _breaks(block: Block) -> bool:
    return any(
        isinstance(each, ir.Break)
        or (not isinstance(each, ir.While) and any(map(_breaks, blocks(each))))
        for each in block
    )


class MalformedIR(AssertionError):
    pass


def verify(module: ir.Module) -> None:
    names: dict[str, ir.Function | ir.Member] = {each.name: each for each in module.functions}
    for member in module.members:
        journals = [(each.journal, ir.Journal) for each in subscriptions(member).values()]
        for name, kind in [*_references(member), *journals]:
            if name and not isinstance(names.get(name), kind):
                raise MalformedIR(f"{member.name} names no {kind.__name__} {name}")
        names[member.name] = member
    if len(names) < len(module.functions) + len(module.members):
        raise MalformedIR("a name is declared twice")
    for function in module.functions:
        _Verifier(names, module.storage, function).verify()


def _references(member: ir.Member) -> list[tuple[str | None, type]]:
    match member:
        case ir.Journal() | ir.Dice() | ir.PathFinder():
            return []
        case ir.Pool():
            return [(member.key_of, ir.Function)]
        case ir.Sampler():
            functions = [(member.list_all, ir.Function), (member.fits, ir.Function)]
            return [(ir.Dice.name, ir.Dice), *functions, *((it, ir.Pool) for it in member.pools)]
        case ir.Worklist():
            return [(member.ranking, ir.Function)]
        case ir.Agenda():
            return [(name, ir.Worklist) for name in member.worklists]
        case ir.Index():
            return [(member.key_of, ir.Function), (member.agenda, ir.Agenda)]
        case _:
            assert_never(member)


@dataclass
class _Verifier:
    names: dict[str, ir.Function | ir.Member]
    storage: ir.Storage | None
    function: ir.Function

    def verify(self) -> None:
        function = self.function
        self._block(function.body, {each: each.type for each in function.parameters}, False)
        if not always_leaves(function.body):
            self._fail("it can end without a result")

    def _fail(self, message: str) -> NoReturn:
        raise MalformedIR(f"{message}, in\n{print_function(self.function)}")

    def _block(self, block: Block, outer: _Scope, in_while: bool) -> None:
        scope = dict(outer)
        for statement in block:
            self._statement(statement, scope, in_while)

    def _statement(self, s: ir.Statement, scope: _Scope, in_while: bool) -> None:
        match s:
            case ir.Let():
                self._bind(s.variable, self._type(s.value, scope), scope)
            case ir.Unpack():
                self._expect(s.value, "label", scope)
                for variable in filter(None, s.variables):
                    self._bind(variable, "atom", scope)
            case ir.Do():
                self._type(s.value, scope)
            case ir.If():
                self._block(s.then, self._passed(s.test, scope), in_while)
                self._block(s.otherwise, scope, in_while)
            case ir.While():
                self._block(s.body, self._passed(s.test, scope), True)
            case ir.Break():
                if not in_while:
                    self._fail("`break` is outside a `while`")
            case ir.For() | ir.First():
                self._source(s.source, s.item, scope)
                self._block(s.body, scope | {s.item: s.item.type}, False)
            case ir.EitherWay():
                self._expect(s.edge, "edge", scope)
                self._block(s.body, scope | dict.fromkeys(s.ends, "node"), False)
            case ir.Return():
                self._expect(s.value, self.function.result, scope)
            case ir.Found():
                self._same_match(s.variables, self.function)
                for variable in s.variables:
                    self._expect(variable, variable.type, scope)
            case ir.Receive():
                self._same_match(s.variables, self._callee(s.call, scope))
                self._block(s.otherwise, scope, in_while)
                if not always_leaves(s.otherwise):
                    self._fail(f"control goes on after {s.call.function} has found nothing")
                scope.update({variable: variable.type for variable in s.variables})
            case ir.Forward():
                self._same_match(self._callee(s.call, scope).match, self.function)
            case _:
                assert_never(s)

    def _bind(self, variable: ir.Var, found: Type, scope: _Scope) -> None:
        if not fits(found, variable.type) and not fits(variable.type, found):
            self._fail(f"{variable.name} is bound to type {found}")
        scope[variable] = found

    def _same_match(self, variables: tuple[ir.Var, ...], function: ir.Function) -> None:
        if function.result != "match" or variables != function.match:
            self._fail(f"{function.name} has another kind of match")

    def _source(self, source: ir.Candidates, item: ir.Var, scope: _Scope) -> None:
        match source:
            case ir.Drain():
                self._member(source.worklist, ir.Worklist)
                return
            case ir.Walk():
                if source.agenda:
                    self._member(source.agenda, ir.Agenda)
            case ir.Lookup():
                self._member(source.index, ir.Index)
                keys = source.key, source.context, source.high, source.low, *source.taken
                for values in filter(None, keys):
                    self._expect(values, "key", scope)
            case _:
                assert_never(source)
        items = source.list
        self._expect(source.owner, "node" if items.at_node else "state", scope)
        if item.type != items.item_type:
            self._fail(f"{item.name} is no {items.item_type}")
        for kind in items.families:
            if self.storage and not set(items.marks) <= set(self.storage.lists.get(kind, ())):
                self._fail(f"the graph keeps no list for {item.name}")

    def _member(self, name: str, kind: type) -> None:
        if not isinstance(self.names.get(name), kind):
            self._fail(f"there is no {kind.__name__} {name}")

    def _passed(self, test: Expression, outer: _Scope) -> _Scope:
        """Check a test, and return the scope in which it has passed."""
        scope = dict(outer)
        for part in test.operands if isinstance(test, ir.Apply) and test.op is Op.AND else [test]:
            self._expect(part, "bool", scope)
            if isinstance(part, ir.Apply) and part.op in _NARROWS:
                scope[part.operands[0]] = _NARROWS[part.op]
        return scope

    def _expect(self, expression: Expression, wanted: Wanted, scope: _Scope) -> None:
        found = self._type(expression, scope)
        if not fits(found, wanted):
            self._fail(f"{print_expression(expression)} has type {found}, not {wanted}")

    def _type(self, expression: Expression, scope: _Scope) -> Type:
        match expression:
            case ir.Var():
                if expression not in scope:
                    self._fail(f"{expression.name} is not bound")
                return scope[expression]
            case ir.Const():
                return expression.type
            case ir.Apply(Op.AND):
                self._passed(expression, scope)
                return "bool"
            case ir.Apply():
                self._operands(expression, scope)
                is_atom = expression.type == "atom"
                return scope.get(expression, "atom") if is_atom else expression.type
            case ir.Call():
                return self._callee(expression, scope).result
            case _:
                assert_never(expression)

    def _operands(self, expression: ir.Apply, scope: _Scope) -> None:
        takes, operands = signature(expression.op), expression.operands
        extra = len(operands) - len(takes.operands)
        wanted = [*takes.operands, *([takes.repeated] * extra if takes.repeated else [])]
        if len(wanted) != len(operands):
            self._fail(f"{print_expression(expression)} has the wrong number of operands")
        for operand, kind in zip(operands, wanted, strict=True):
            self._expect(operand, kind, scope)
            if kind == "member":
                self._member(print_expression(operand), _MEMBER_OPS[expression.op])

    def _callee(self, call: ir.Call, scope: _Scope) -> ir.Function:
        callee = self.names.get(call.function)
        if not isinstance(callee, ir.Function):
            self._fail(f"there is no function {call.function}")
        if callee.result != call.type or len(callee.parameters) != len(call.operands):
            self._fail(f"{print_expression(call)} does not fit its function")
        for operand, parameter in zip(call.operands, callee.parameters, strict=True):
            self._expect(operand, parameter.type, scope)
        return callee
