"""The parts of IR nodes. A new kind of node is a type error here until it is handled."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar, assert_never, cast, get_args

from . import nodes as ir
from .build import TRUE
from .nodes import Block, Expression, Statement, Var
from .ops import signature

_Node = TypeVar("_Node")
_WITH_OPERANDS = ir.Apply, ir.Call
# For each kind of statement, the names of the fields that hold blocks.
_BLOCKS = {it: [f.name for f in fields(it) if f.type == "Block"] for it in get_args(Statement)}


def expressions(statement: Statement) -> tuple[Expression, ...]:
    """What a statement itself evaluates, without its blocks."""
    match statement:
        case ir.Let() | ir.Unpack() | ir.Do() | ir.Return():
            return (statement.value,)
        case ir.If() | ir.While():
            return (statement.test,)
        case ir.For() | ir.First():
            return source_expressions(statement.source)
        case ir.EitherWay():
            return (statement.edge,)
        case ir.Found():
            return statement.variables
        case ir.Receive() | ir.Forward():
            return (statement.call,)
        case ir.Break():
            return ()
        case _:
            assert_never(statement)


def source_expressions(source: ir.Candidates) -> tuple[Expression, ...]:
    match source:
        case ir.Walk():
            return (source.owner,)
        case ir.Lookup():
            bounds = (it.high, it.low, *it.taken) if (it := source.bounds) else ()
            return source.owner, source.key, *filter(None, (source.context, *bounds))
        case ir.Drain():
            return ()
        case _:
            assert_never(source)


def binds(statement: Statement) -> tuple[Var, ...]:
    """The variables that a statement binds: a loop for its body, any other for what follows."""
    match statement:
        case ir.Let():
            return (statement.variable,)
        case ir.Unpack() | ir.Receive():
            return tuple(variable for variable in statement.variables if variable)
        case ir.For() | ir.First():
            return (statement.item,)
        case ir.EitherWay():
            return statement.ends
        case ir.Do() | ir.If() | ir.While() | ir.Break() | ir.Return():
            return ()
        case ir.Found() | ir.Forward():
            return ()
        case _:
            assert_never(statement)


def map_blocks(statement: Statement, change: Callable[[Block], Block]) -> Statement:
    changed: Any = {name: change(getattr(statement, name)) for name in _BLOCKS[type(statement)]}
    return replace(statement, **changed) if changed else statement


def blocks(statement: Statement) -> list[Block]:
    return [getattr(statement, name) for name in _BLOCKS[type(statement)]]


def subscriptions(member: ir.Member) -> dict[str, ir.Subscription]:
    """The changes that a member reads, by the name of the field."""
    return {name: it for name, it in vars(member).items() if isinstance(it, ir.Subscription)}


def statements(block: Block) -> Iterator[Statement]:
    """A block's statements and all that they contain."""
    stack = list(reversed(block))
    while stack:
        statement = stack.pop()
        yield statement
        for inner in blocks(statement)[::-1]:
            stack += inner[::-1]


def has_loops(block: Block, depth: int = 1) -> bool:
    """Does the block have loops over candidates, nested at least `depth` deep?"""
    loops = (each for each in statements(block) if isinstance(each, ir.For | ir.First))
    return any(depth == 1 or has_loops(loop.body, depth - 1) for loop in loops)


def terms(*roots: Expression) -> list[Expression]:
    """Some expressions and all that they contain."""
    found = []
    stack = list(roots[::-1])
    while stack:
        term = stack.pop()
        found.append(term)
        if isinstance(term, _WITH_OPERANDS):
            stack += term.operands[::-1]
    return found


def terms_in(block: Block) -> list[Expression]:
    return terms(*[each for statement in statements(block) for each in expressions(statement)])


def reads(*roots: Expression) -> list[Var]:
    return [term for term in terms(*roots) if isinstance(term, Var)]


def is_pure(expression: Expression) -> bool:
    return not any(
        isinstance(term, ir.Call) or (isinstance(term, ir.Apply) and not signature(term.op).pure)
        for term in terms(expression)
    )


def substitute(block: Block, change: Callable[[Statement], Block]) -> Block:
    """Replace each statement by the block that `change` gives, the inner ones first."""

    def visit(block: Block) -> Block:
        changed: list[Statement] = []
        for statement in block:
            changed += change(map_blocks(statement, visit))
        return tuple(changed)

    return visit(block)


def map_terms(node: _Node, change: Callable[[Expression], Expression]) -> _Node:
    """Rebuild any part of the IR with each of its expressions changed, the inner ones first."""
    new: Any = node
    if isinstance(node, tuple):
        new = tuple([map_terms(each, change) for each in node])
    elif is_dataclass(node) and not isinstance(node, ir.Var | ir.Const):
        new = type(new)(*[map_terms(each, change) for each in vars(node).values()])
    return cast(_Node, change(new) if isinstance(new, Expression) else new)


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


def closed(block: Block, last: Statement) -> Block:
    """The block, followed by `last` if control can reach its end."""
    return block if always_leaves(block) else (*block, last)


def _breaks(block: Block) -> bool:
    return any(
        isinstance(each, ir.Break)
        or (not isinstance(each, ir.While) and any(map(_breaks, blocks(each))))
        for each in block
    )
