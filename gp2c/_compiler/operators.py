"""GP 2's binary operators on integers and lists. Every stage takes them from this table.

A new operator needs a row here, and its meaning in the reference interpreter, where mypy asks for
it. One that Python has no symbol for also needs a function in the runtime's `labels.py`.
"""

import re
from collections.abc import Callable
from enum import Enum
from typing import Literal, NamedTuple

# From the loosest to the tightest. The grammar has one rule for each.
Precedence = Literal["comparison", "sum", "product"]


class Row(NamedTuple):
    symbol: str
    precedence: Precedence
    operands: Literal["int", "list"]
    result: Literal["int", "bool"]
    python: str  # An operator of Python's, or the name of a function of the runtime.
    # Whether the operator raises an error for a given right operand, if it ever does. Its
    # function then gets the rule's name as a third argument, for the message.
    raises: Callable[[int], bool] | None = None


class Operator(Enum):
    __hash__ = object.__hash__  # Faster than Enum's own.

    EQUAL = Row("=", "comparison", "list", "bool", "==")
    UNEQUAL = Row("!=", "comparison", "list", "bool", "!=")
    LESS = Row("<", "comparison", "int", "bool", "<")
    AT_MOST = Row("<=", "comparison", "int", "bool", "<=")
    GREATER = Row(">", "comparison", "int", "bool", ">")
    AT_LEAST = Row(">=", "comparison", "int", "bool", ">=")
    ADD = Row("+", "sum", "int", "int", "+")
    SUBTRACT = Row("-", "sum", "int", "int", "-")
    MULTIPLY = Row("*", "product", "int", "int", "*")
    DIVIDE = Row("/", "product", "int", "int", "divide", raises=lambda divisor: divisor == 0)


BY_SYMBOL = {operator.value.symbol: operator for operator in Operator}

# The negation of each comparison.
OPPOSITES = {
    Operator.EQUAL: Operator.UNEQUAL,
    Operator.LESS: Operator.AT_LEAST,
    Operator.GREATER: Operator.AT_MOST,
}
OPPOSITES |= {other: one for one, other in OPPOSITES.items()}


def symbol_pattern(*precedences: Precedence) -> str:
    """A regular expression for the operators of some precedences, which prefers `<=` to `<`."""
    symbols = [it.value.symbol for it in Operator if it.value.precedence in precedences]
    return "|".join(map(re.escape, sorted(symbols, key=len, reverse=True)))
