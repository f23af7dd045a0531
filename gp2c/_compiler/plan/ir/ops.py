"""The IR's types and operations. Every access to the graph is one of these, or a `For`."""

# Signatures compare by identity, so Enum does not alias two operations with equal signatures.
# ruff: noqa: PIE796

from __future__ import annotations

import functools
from dataclasses import dataclass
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


@dataclass(frozen=True, eq=False)
class Signature:
    operands: tuple[Wanted, ...]
    result: Type
    repeated: Wanted | None = None  # The type of any further operands.
    pure: bool = True


def _pure(*operands: Wanted, gives: Type, repeated: Wanted | None = None) -> Signature:
    return Signature(operands, gives, repeated)


def _effect(*operands: Wanted, gives: Type = "none", repeated: Wanted | None = None) -> Signature:
    return Signature(operands, gives, repeated, pure=False)


class Op(Enum):
    __hash__ = object.__hash__  # Enum's own is slow, and passes look operations up all the time.

    # Reading the graph
    MARK = _pure("item", gives="mark")
    IS_MARKED = _pure("item", gives="bool")  # It has a mark, and is not deleted.
    LABEL = _pure("item", gives="label")
    IS_ROOT = _pure("node", gives="bool")
    INDEGREE = _pure("node", gives="int")
    OUTDEGREE = _pure("node", gives="int")
    NODE_COUNT = _pure("mark", gives="int")
    ROOT_COUNT = _pure("mark", gives="int")
    HAS_NODE = _pure("mark", gives="bool")
    HAS_ROOT = _pure("mark", gives="bool")
    HAS_LONE = _pure("text", gives="bool")
    IS_LONE = _pure("text", "item", gives="bool")  # The field of this name holds the item.
    SOURCE = _pure("edge", gives="node")
    TARGET = _pure("edge", gives="node")
    FAR_END = _pure("edge", "node", gives="node")

    # Labels. A slice's stop counts from the end if it is zero or less.
    LIST = _pure(gives="label", repeated="part")
    ATOM = _pure("label", "int", gives="atom")
    SUBLIST = _pure("label", "int", "int", gives="label")
    SUBSTRING = _pure("str", "int", "int", gives="str")
    CONCATENATE = _pure("str", gives="str", repeated="str")
    LENGTH = _pure("sequence", gives="int")
    SIZE = _pure("part", gives="int")  # GP 2's `length`. LENGTH only tests a pattern.
    IS_INT = _pure("atom", gives="bool")
    IS_STRING = _pure("atom", gives="bool")
    KEY = _pure(gives="key", repeated="value")
    RANKED = _pure("key", "key", gives="key")  # A key, and a rank within it.

    # The long-labels pass puts these in place of LIST, CONCATENATE, SIZE and comparisons. A join's
    # first operand is the greatest total length of its variables at which its result is short.
    JOIN_LISTS = _pure("int", gives="label", repeated="part")
    JOIN_STRINGS = _pure("int", gives="str", repeated="str")
    LONG_SIZE = _pure("part", gives="int")
    SAME_VALUE = _pure("value", "value", gives="bool")

    # Arithmetic and logic, beside the operators of GP 2
    NEGATE = _pure("int", gives="int")
    CLAMP = _pure("int", "int", "int", gives="int")
    SAME = _pure("item", "item", gives="bool")
    DISTINCT = _pure("item", "item", gives="bool", repeated="item")  # The first from the rest.
    FOUND = _pure("match", gives="bool")
    NOT = _pure("bool", gives="bool")
    AND = _pure("bool", "bool", gives="bool", repeated="bool")
    OR = _pure("bool", "bool", gives="bool", repeated="bool")

    # Changing the graph. The `STORE_` forms touch no list.
    ADD_NODE = _effect("label", "mark", gives="node")
    ADD_EDGE = _effect("node", "node", "label", "mark", gives="edge")
    RELABEL = _effect("item", "label")
    # MOVE takes the old mark and the new one or DELETED. Then comes a node's new root flag if that
    # changes, or true for a loop.
    MOVE = _effect("item", "mark", "mark", repeated="bool")
    PASS_ROOT = _effect("node", "node", "mark")  # From one node to another with the same mark.
    STORE_MARK = _effect("item", "mark")
    STORE_ROOT = _effect("node", "bool")
    STORE_LONE = _effect("text", repeated="item")  # Names a field. Without an item, it clears it.
    TURN = _effect("edge")

    # The undo log
    BEGIN = _effect()
    COMMIT = _effect()
    RENEW = _effect()
    ROLLBACK = _effect()
    SAVE = _effect("item", repeated="item")
    SAVE_NEW = _effect("item", repeated="item")
    SAVE_TURN = _effect("edge")

    # Incremental search
    IS_RECORDING = _pure(gives="bool")
    CHANGED = _effect("text", "item")  # Names a writer. The journals pass turns it into RECORDs.
    RECORD = _effect("member", "item")
    IS_ACTIVE = _pure("member", gives="bool")
    IS_DETACHED = _pure("member", gives="bool")
    HAS_ITEMS = _pure("member", gives="bool")
    HAS_BEST = _effect("member", gives="bool")  # A ranked worklist goes on to its next batch.
    BUCKET_LENGTH = _effect("member", "key", gives="int")  # In an index of the whole graph.
    CHARGE = _effect("member")
    REFILL = _effect("member", gives="bool")
    WAITING = _pure(gives="key")  # The key of an edge that would fit if its far end did.
    PARK = _effect("member")

    # Probabilistic GP 2. A choice gives the position of a sampler, or -1.
    CHOOSE_RULE = _effect("member", gives="int", repeated="member")
    CHOOSE_MATCH = _effect("member", gives="int", repeated="member")
    OFFER = _effect("member", "key")
    CHOSEN_NODE = _pure("member", "int", gives="node")
    CHOSEN_EDGE = _pure("member", "int", gives="edge")
    RANDOM = _effect("member", "int", "int", "text", gives="int")  # The text names the rule.
    HAS_PATH = _pure("member", "node", "node", "text", gives="bool")

    # The run. A step and a poll name their place in the program, for errors.
    STEP = _effect("text")
    POLL = _effect("text")
    COIN = _effect(gives="bool")
    BLAME = _effect("text")  # Why the program fails, if it does.
    # The last five report to an observer.
    LOCATE = _effect("text", "text", "int", "int")  # An event, a file, and two offsets in it.
    SKIP = _effect("text", gives="bool", repeated="text")  # Names skipped rules. It is False.
    # Like SKIP, for the first n rules of the set that was located last. It takes n, since naming
    # the rules in each stratum would make a large set's code quadratic.
    SKIP_FIRST = _effect("int")
    COUNT = _effect()
    COUNT_COPY = _effect("sequence")


@functools.cache
def signature(op: Op | Operator) -> Signature:
    if isinstance(op, Op):
        return op.value
    operand: Wanted = "int" if op.value.operands == "int" else "value"
    if op.value.raises:  # It also takes the name of the rule.
        return _effect(operand, operand, "text", gives=op.value.result)
    return _pure(operand, operand, gives=op.value.result)
