"""The IR's types and operations. Every access to the graph is one of these, or a `For`."""

# Signatures compare by identity, so Enum does not alias two operations with equal signatures.
# ruff: noqa: PIE796

import functools
from enum import Enum
from typing import Literal

from ...operators import Operator

Type = Literal[
    "state",  # The run, `g`.
    "member",  # One of the run's journals, worklists, indexes and the like.
    "node",
    "edge",
    "mark",
    "label",
    "atom",
    "int",
    "str",
    "text",  # A message, or the name of a place in the program. It is never in a label.
    "bool",
    "key",  # Any values, for an index to compare.
    "ending",  # How a procedure that can break has ended.
    "match",  # The result of a search: a match, or none.
    "none",
]
Wanted = Type | Literal["item", "sequence", "part", "value"]


class Signature:
    """An operation's types and its Python. `more` is the type of any further operands.

    `py` is one of Python's binary operators, or a format string in which {0}, {1} and so on are the
    operands, and {all} lists them. Without it, emit/expressions.py has a case for the operation.
    """

    def __init__(
        self, *operands: Wanted, gives: Type = "none", more: Wanted | None = None, py: str = ""
    ) -> None:
        self.operands, self.result, self.repeated, self.python = operands, gives, more, py


class Pure(Signature):
    """The operation changes nothing and cannot raise, so it is dropped if its value is unused."""


class Impure(Signature):
    """The operation has to run."""


class Op(Enum):
    __hash__ = object.__hash__  # Enum's own is slow, and passes look operations up all the time.

    # Reading the graph
    MARK = Pure("item", gives="mark", py="{0}.mark")
    IS_MARKED = Pure("item", gives="bool")  # It has a mark, and is not deleted.
    LABEL = Pure("item", gives="label", py="{0}.label")
    IS_ROOT = Pure("node", gives="bool", py="{0}.root")
    INDEGREE = Pure("node", gives="int", py="indegree({0})")
    OUTDEGREE = Pure("node", gives="int", py="outdegree({0})")
    NODE_COUNT = Pure("mark", gives="int")
    ROOT_COUNT = Pure("mark", gives="int")
    HAS_NODE = Pure("mark", gives="bool")
    HAS_ROOT = Pure("mark", gives="bool")
    HAS_LONE = Pure("text", gives="bool")
    IS_LONE = Pure("text", "item", gives="bool")  # The field of this name holds the item.
    SOURCE = Pure("edge", gives="node", py="{0}.source")
    TARGET = Pure("edge", gives="node", py="{0}.target")
    FAR_END = Pure("edge", "node", gives="node")

    # Labels. A slice's stop counts from the end if it is zero or less.
    LIST = Pure(gives="label", more="part")
    ATOM = Pure("label", "int", gives="atom", py="{0}[{1}]")
    SUBLIST = Pure("label", "int", "int", gives="label")
    SUBSTRING = Pure("str", "int", "int", gives="str")
    CONCATENATE = Pure("str", gives="str", more="str", py="+")
    LENGTH = Pure("sequence", gives="int", py="len({0})")
    SIZE = Pure("part", gives="int")  # GP 2's `length`. LENGTH only tests a pattern.
    IS_INT = Pure("atom", gives="bool", py="isinstance({0}, int)")
    IS_STRING = Pure("atom", gives="bool", py="isinstance({0}, str)")
    KEY = Pure(gives="key", more="value")
    RANKED = Pure("key", "key", gives="key")  # A key, and a rank within it.

    # The long-labels pass puts these in place of LIST, CONCATENATE, SIZE and comparisons. A join's
    # first operand is the greatest total length of its variables at which its result is short.
    JOIN_LISTS = Pure("int", gives="label", more="part")
    JOIN_STRINGS = Pure("int", gives="str", more="str")
    LONG_SIZE = Pure("part", gives="int", py="size_of({0})")
    SAME_VALUE = Pure("value", "value", gives="bool", py="same_value({all})")

    # Arithmetic and logic, beside the operators of GP 2
    NEGATE = Pure("int", gives="int")
    CLAMP = Pure("int", "int", "int", gives="int", py="clamp({all})")
    SAME = Pure("item", "item", gives="bool", py="is")
    DISTINCT = Pure("item", "item", gives="bool", more="item")  # The first from the rest.
    FOUND = Pure("match", gives="bool")
    NOT = Pure("bool", gives="bool")
    AND = Pure("bool", "bool", gives="bool", more="bool", py="and")
    OR = Pure("bool", "bool", gives="bool", more="bool", py="or")

    # Changing the graph. The `STORE_` forms touch no list.
    ADD_NODE = Impure("label", "mark", gives="node", py="g.add_node(NEW, {all})")
    ADD_EDGE = Impure("node", "node", "label", "mark", gives="edge", py="g.add_edge(NEW, {all})")
    RELABEL = Impure("item", "label", py="{0}.label = {1}")
    # MOVE takes the old mark and the new one or DELETED. Then comes a node's new root flag if that
    # changes, or true for a loop.
    MOVE = Impure("item", "mark", "mark", more="bool")
    PASS_ROOT = Impure("node", "node", "mark")  # From one node to another with the same mark.
    STORE_MARK = Impure("item", "mark", py="{0}.mark = {1}")
    STORE_ROOT = Impure("node", "bool", py="{0}.root = {1}")
    STORE_LONE = Impure("text", more="item")  # Names a field. Without an item, it clears it.
    TURN = Impure("edge", py="g.turn_edge({0})")

    # The undo log
    BEGIN = Impure(py="begin(g)")
    COMMIT = Impure(py="commit(g)")
    RENEW = Impure(py="renew(g)")
    ROLLBACK = Impure(py="rollback(g)")
    SAVE = Impure("item", more="item")
    SAVE_NEW = Impure("item", more="item")
    SAVE_TURN = Impure("edge", py="if g.scopes:\n    g.log += {0}, (), TURNED, None")

    # Incremental search
    IS_RECORDING = Pure(gives="bool", py="g.recording")
    CHANGED = Impure("text", "item")  # Names a writer. The journals pass turns it into RECORDs.
    RECORD = Impure("member", "item", py="{0}.append({1})")
    IS_ACTIVE = Pure("member", gives="bool", py="{0}.active")
    IS_DETACHED = Pure("member", gives="bool", py="{0}.detached")
    HAS_ITEMS = Pure("member", gives="bool")
    HAS_BEST = Impure("member", gives="bool", py="{0}.advance()")  # Starts the next ranked batch.
    BUCKET_LENGTH = Impure("member", "key", gives="int", py="{0}.length({1})")  # Not at a node.
    CHARGE = Impure("member", py="{0}.charge()")
    REFILL = Impure("member", gives="bool", py="{0}.refill()")
    WAITING = Pure(gives="key", py="WAITING")  # For an edge that would fit if its far end did.
    PARK = Impure("member", py="{0}.parks = True")

    # Probabilistic GP 2. A choice gives the position of a sampler, or -1. A text names the rule.
    CHOOSE_RULE = Impure("member", gives="int", more="member", py="choose_rule({all})")
    CHOOSE_MATCH = Impure("member", gives="int", more="member", py="choose_match({all})")
    OFFER = Impure("member", "key", py="{0}.offer({1})")
    CHOSEN_NODE = Pure("member", "int", gives="node", py="{0}.chosen[{1}]")
    CHOSEN_EDGE = Pure("member", "int", gives="edge", py="{0}.chosen[{1}]")
    RANDOM = Impure("member", "int", "int", "text", gives="int", py="{0}.between({1}, {2}, {3})")
    HAS_PATH = Pure("member", "node", "node", "text", gives="bool", py="{0}.joins({1}, {2}, {3})")

    # The run. A step and a poll name their place in the program, for errors.
    STEP = Impure("text", py="g.fuel -= 1\nif g.fuel < 0:\n    refuel(g, {0})")
    POLL = Impure("text", py="g.until_poll -= 1\nif g.until_poll < 0:\n    poll(g, {0})")
    COIN = Impure(gives="bool", py="g.coin()")
    BLAME = Impure("text", py="g.reason = {0}")  # Why the program fails, if it does.
    # The rest report to an observer. LOCATE takes an event, a file, and two offsets in it. SKIP
    # names the rules that are not called, and is false.
    LOCATE = Impure("text", "text", "int", "int", py="g.observer.locate({all})")
    SKIP = Impure("text", gives="bool", more="text", py="g.observer.skip({all})")
    # Like SKIP, for the first n rules of the set that was located last. It takes n, since naming
    # the rules in each stratum would make a large set's code quadratic.
    SKIP_FIRST = Impure("int", py="g.observer.skip_first({0})")
    COUNT = Impure(py="g.observer.candidates += 1")
    COUNT_COPY = Impure("sequence")


@functools.cache
def signature(op: Op | Operator) -> Signature:
    if isinstance(op, Op):
        assert isinstance(op.value, Signature)
        return op.value
    operand: Wanted = "int" if op.value.operands == "int" else "value"
    python = op.value.python + "({all})" if op.value.python.isidentifier() else op.value.python
    if op.value.raises:  # It also takes the name of the rule.
        return Impure(operand, operand, "text", gives=op.value.result, py=python)
    return Pure(operand, operand, gives=op.value.result, py=python)
