"""Short ways to write IR."""

from collections.abc import Sequence

from ...operators import OPPOSITES, Operator
from .nodes import Apply, Block, Const, Dice, Do, Expression, If, PathFinder, Return, Var
from .ops import Op

G = Var("g", "state")
TRUE, FALSE = Const(True, "bool"), Const(False, "bool")
DICE, PATHS = Const(Dice.name, "member"), Const(PathFinder.name, "member")
NOTHING = Return(Const(None, "none"))


def apply(op: Op | Operator, *operands: Expression) -> Apply:
    return Apply(op, operands)


def do(op: Op, *operands: Expression) -> Do:
    return Do(Apply(op, operands))


def number(value: int) -> Const:
    return Const(value, "int")


def text(value: str) -> Const:
    return Const(value, "text")


def mark(value: int) -> Const:
    return Const(value, "mark")


def member(name: str) -> Const:
    return Const(name, "member")


def connect(op: Op, operands: Sequence[Expression]) -> Expression:
    """AND or OR of one operand or more."""
    flat: list[Expression] = []
    for operand in operands:
        flat += operand.operands if isinstance(operand, Apply) and operand.op is op else [operand]
    return flat[0] if len(flat) == 1 else Apply(op, tuple(flat))


def negate(test: Expression) -> Expression:
    if isinstance(test, Apply) and isinstance(test.op, Operator) and test.op in OPPOSITES:
        return Apply(OPPOSITES[test.op], test.operands)
    if isinstance(test, Apply) and test.op is Op.NOT:
        return test.operands[0]
    return apply(Op.NOT, test)


def key(values: Sequence[Expression]) -> Expression:
    return values[0] if len(values) == 1 else Apply(Op.KEY, tuple(values))


def guarded(tests: Sequence[Expression], body: Block) -> Block:
    """Run a block if some tests pass. If the block is a single `If`, the two are merged."""
    match body:
        case _ if not tests:
            return body
        case [If(test, then, ())]:
            return (If(connect(Op.AND, [*tests, test]), then),)
        case _:
            return (If(connect(Op.AND, tests), body),)
