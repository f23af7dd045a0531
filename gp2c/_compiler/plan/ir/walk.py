"""The parts of IR nodes, as the declared types of their fields give them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar, cast, get_args

from . import nodes as ir
from .nodes import Block, Expression, Statement, Var
from .ops import Pure, signature

_Node = TypeVar("_Node")
_WITH_OPERANDS = ir.Apply, ir.Call
_KINDS = get_args(Statement)
# For each kind of statement, the names of the fields that hold blocks, bindings, and all else.
_BLOCKS = {k: [f.name for f in fields(k) if f.type == "Block"] for k in _KINDS}
_BOUND = {k: [f.name for f in fields(k) if "Binding" in str(f.type)] for k in _KINDS}
_READ = {k: [f.name for f in fields(k) if f.name not in _BLOCKS[k] + _BOUND[k]] for k in _KINDS}


def expressions(statement: Statement) -> list[Expression]:
    """What a statement itself evaluates, without its blocks."""
    return _expressions_among([getattr(statement, name) for name in _READ[type(statement)]])


def binds(statement: Statement) -> list[Var]:
    bound = [getattr(statement, name) for name in _BOUND[type(statement)]]
    return reads(*_expressions_among(bound)) if bound else []


def _expressions_among(values: Iterable[object]) -> list[Expression]:
    found: list[Expression] = []
    for value in values:
        if isinstance(value, Expression):
            found.append(value)
        elif isinstance(value, tuple):
            found += _expressions_among(value)
        elif isinstance(value, ir.Candidates):
            found += _expressions_among(vars(value).values())
    return found


def map_blocks(statement: Statement, change: Callable[[Block], Block]) -> Statement:
    if not (names := _BLOCKS[type(statement)]):
        return statement
    changed: Any = {name: change(getattr(statement, name)) for name in names}
    return type(statement)(**vars(statement) | changed)  # This is faster than `replace`.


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


def families_of(module: ir.Module) -> dict[str, str]:
    """For each function, the outermost one that forwards its matches. That names its family."""
    families: dict[str, str] = {}
    for function in module.functions:
        family = families.setdefault(function.name, function.name)
        for statement in statements(function.body):
            if isinstance(statement, ir.Forward):
                families[statement.call.function] = family
    return families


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
    applied = (term for term in terms(expression) if isinstance(term, _WITH_OPERANDS))
    return all(isinstance(it, ir.Apply) and isinstance(signature(it.op), Pure) for it in applied)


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


def returns(block: Block) -> bool:
    return bool(block) and isinstance(block[-1], ir.Return | ir.Found)


def closed(block: Block, last: Statement) -> Block:
    """The block, followed by `last` unless it ends by returning."""
    return block if returns(block) else (*block, last)
