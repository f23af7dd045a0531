"""Spells the IR's expressions and types in Python."""

import re
from collections.abc import Sequence
from enum import IntEnum
from itertools import groupby
from typing import assert_never

from gp2_runtime._core.labels import ANY, DELETED, MARK_NAMES, UNMARKED, format_int

from ..operators import Operator
from ..plan.ir import nodes as ir
from ..plan.ir.ops import Op, Type, signature
from ..plan.ir.walk import binds, statements

_LONGEST_LITERAL = 600  # Digits; CPython may refuse more.
# Controls, spaces, invisible and private characters, and surrogates. `repr` would decide by the
# Unicode tables of the Python that runs the compiler, and the output would depend on its version.
_UNSEEN = re.compile(
    r"[\x00-\x1f\x7f-\xa0\xad\u061c\u1680\u180e\u2000-\u200f\u2028-\u202f\u205f-\u206f\u3000"
    r"\ud800-\uf8ff\ufeff\ufff0-\uffff\U000e0000-\U0010ffff]"
)
ANNOTATIONS: dict[Type, str] = {
    "state": "State",
    "node": "Node",
    "edge": "Edge",
    "label": "Label",
    "atom": "int | str",
    "int": "int",
    "str": "str",
    "bool": "bool",
    "key": "object",
    "ending": "int",
}


class _Level(IntEnum):
    """Python's precedence levels, loosest first."""

    LOOSE = 0
    OR = 1
    AND = 2
    NOT = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    SIGN = 7
    TIGHT = 8


# Python's own binary operators, which need not bind as GP 2's do.
_LEVELS = {
    "or": _Level.OR,
    "and": _Level.AND,
    **dict.fromkeys(["==", "!=", "<", "<=", ">", ">=", "is"], _Level.COMPARISON),
    **dict.fromkeys(["+", "-"], _Level.SUM),
    **dict.fromkeys(["*", "//", "%"], _Level.PRODUCT),
}


def mark_name(mark: int) -> str:
    names = {UNMARKED: "UNMARKED", DELETED: "DELETED", ANY: "ANY"}
    return names.get(mark) or MARK_NAMES[mark].upper()


def count_name(kind: str, mark: str) -> str:
    """The field that holds the length of a list."""
    return f"{mark.lower()}_{kind}"


def move_name(move: ir.Move) -> str:
    """Such as move_grey_node_to_blue_root, unroot_blue_node or delete_dashed_edge."""
    old, new = (mark_name(mark).lower() for mark in (move.old, move.new))
    if move.new == DELETED:
        return f"delete_{old}_{move.item}"
    if old == new:
        return f"{'root' if move.root else 'unroot'}_{old}_node"
    if move.root is False:
        return f"move_{old}_root_to_{new}_node"
    return f"move_{old}_{move.item}_to_{new}{'_root' if move.root else ''}"


def result_annotation(function: ir.Function) -> str:
    if function.result != "match":
        return ANNOTATIONS[function.result]
    types = [ANNOTATIONS[variable.type] for variable in function.match]
    return (types[0] if len(types) == 1 else f"tuple[{', '.join(types) or '()'}]") + " | None"


def found_both_ways(function: ir.Function) -> list[ir.Var]:
    """The node variables that are bound both by a loop over a list and as the end of an edge.

    They need an annotation, or mypy would infer from the first binding whether they can be None.
    """
    code = list(statements(function.body))
    ends = {it for each in code if isinstance(each, ir.Let | ir.EitherWay) for it in binds(each)}
    listed = (each.item for each in code if isinstance(each, ir.For | ir.First))
    return [item for item in dict.fromkeys(listed) if item in ends]


def escape_unseen(text: str) -> str:
    return _UNSEEN.sub(lambda found: ascii(found[0])[1:-1], text)


def spell_string(text: str) -> str:
    return '"' + escape_unseen(re.sub(r'["\\]', r"\\\g<0>", text)) + '"'


def spell_match(variables: Sequence[ir.Var]) -> str:
    """Spell a match as its value if it has just one, and otherwise as a tuple."""
    return ", ".join(variable.name for variable in variables) or "()"


def spell_targets(variables: Sequence[ir.Var | None]) -> str:
    names = [variable.name if variable else "_" for variable in variables]
    return ", ".join(names) if names[1:] else _tuple(names)


def spell(expression: ir.Expression, least: int = _Level.LOOSE) -> str:
    text, level = _spell(expression)
    return text if level >= least else f"({text})"


def _spell(expression: ir.Expression) -> tuple[str, _Level]:
    match expression:
        case ir.Var():
            return expression.name, _Level.TIGHT
        case ir.Const():
            text = _constant(expression)
            return text, _Level.SIGN if text.startswith("-") else _Level.TIGHT
        case ir.Call():
            arguments = ", ".join(map(spell, expression.operands))
            return f"{expression.function}({arguments})", _Level.TIGHT
        case ir.Apply(Operator.EQUAL, [ir.Apply(Op.LABEL) as label, ir.Apply(Op.LIST, [])]):
            return f"not {spell(label)}", _Level.NOT  # Native code compares tuples slowly.
        case ir.Apply(op, [first, *rest]) if (symbol := signature(op).python) in _LEVELS:
            level = _LEVELS[symbol]
            right = level if op in (Op.AND, Op.OR) else level + 1
            texts = [spell(first, level), *(spell(each, right) for each in rest)]
            return f" {symbol} ".join(texts), level
        case ir.Apply(op, operands) if form := signature(op).python:
            texts = [spell(each) for each in operands]
            return form.format(*texts, all=", ".join(texts)), _Level.TIGHT
        case ir.Apply(Op.NOT, [ir.Apply(Op.FOUND, [call])]):
            return f"{spell(call)} is None", _Level.COMPARISON
        case ir.Apply(Op.NOT, [test]):
            return "not " + spell(test, _Level.TIGHT), _Level.NOT
        case ir.Apply(Op.NEGATE, [number]):
            return "-" + spell(number, _Level.SIGN), _Level.SIGN
        case ir.Apply():
            return _special(expression)
        case _:
            assert_never(expression)


def _special(expression: ir.Apply) -> tuple[str, _Level]:
    """Spell an operation that has no fixed form, or whose form binds loosely."""
    operands = expression.operands
    texts = [spell(operand) for operand in operands]
    match expression.op, texts:
        case Op.FOUND, [call]:
            return f"{call} is not None", _Level.COMPARISON
        case Op.IS_MARKED, [item]:
            return f"UNMARKED < {item}.mark < DELETED", _Level.COMPARISON
        case Op.DISTINCT, [item, *others] if len(others) <= 3:
            level = _Level.AND if others[1:] else _Level.COMPARISON
            return " and ".join(f"{item} is not {other}" for other in others), level
        case Op.DISTINCT, [item, *others]:
            return f"{item} not in {_tuple(others)}", _Level.COMPARISON
        case Op.FAR_END, [edge, near]:
            return f"{edge}.target if {edge}.source is {near} else {edge}.source", _Level.LOOSE
        case Op.SIZE, [value]:
            function = "len" if operands[0].type in ("label", "str") else "atom_length"
            return f"{function}({value})", _Level.TIGHT
        case Op.LIST, _:
            runs = _runs(operands)
            return " + ".join(runs) or "()", _Level.SUM if runs[1:] else _Level.TIGHT
        case Op.JOIN_LISTS | Op.JOIN_STRINGS as op, [room, *_]:
            return _join(op, int(room), operands[1:])
        case Op.NODE_COUNT | Op.ROOT_COUNT as op, [mark]:
            noun = "nodes" if op is Op.NODE_COUNT else "roots"
            return f"g.{count_name(noun, mark)}", _Level.TIGHT
        case Op.KEY | Op.RANKED, _:
            return _tuple(texts), _Level.TIGHT
        case Op.SUBLIST | Op.SUBSTRING, [whole, *ends]:
            cut = ":".join("" if end == "0" else end for end in ends)
            return whole if cut == ":" else f"{whole}[{cut}]", _Level.TIGHT
        case Op.MOVE, [item, *_]:
            return f"g.{move_name(ir.Move.of(operands))}({item})", _Level.TIGHT
        case Op.PASS_ROOT, [giver, heir, mark]:
            return f"g.pass_{mark.lower()}_root({giver}, {heir})", _Level.TIGHT
        case Op.HAS_NODE | Op.HAS_ROOT as op, [mark]:
            noun = "node" if op is Op.HAS_NODE else "root"
            return f"g.first_{mark.lower()}_{noun} is not None", _Level.COMPARISON
        case Op.HAS_LONE | Op.IS_LONE, [field, *item]:
            return f"g.{field[1:-1]} is {item[0] if item else 'not None'}", _Level.COMPARISON
        case Op.STORE_LONE, [field, *item]:
            return f"g.{field[1:-1]} = {item[0] if item else None}", _Level.TIGHT
        case Op.SAVE | Op.SAVE_NEW as op, _:
            return _save(operands, op is Op.SAVE_NEW), _Level.TIGHT
        case Op.COUNT_COPY, [value]:
            unit = "atoms" if operands[0].type == "label" else "characters"
            return f"g.observer.{unit} += len({value})", _Level.TIGHT
        case Op.HAS_ITEMS, [worklist]:
            return f"{worklist}.position < len({worklist}.items)", _Level.COMPARISON
    raise TypeError(f"{expression.op} has no spelling")


def _save(items: Sequence[ir.Expression], are_new: bool) -> str:
    """Add the items' entries to the undo log all at once, and keep each on a line of its own."""
    entries = []
    for item in items:
        x, is_node = spell(item), item.type == "node"
        root = "None" if not is_node else "False" if are_new else f"{x}.root"
        label_and_mark = "(), DELETED" if are_new else f"{x}.label, {x}.mark"
        entries.append(f"{x}, {label_and_mark}, {root}")
    if not entries[1:]:
        return f"if g.scopes:\n    g.log += {entries[0]}"
    lines = "".join(f"        {entry},\n" for entry in entries)
    return f"if g.scopes:\n    g.log += (\n{lines}    )  # fmt: skip"


def _runs(parts: Sequence[ir.Expression]) -> list[str]:
    """The tuples to concatenate for a list: its list variables, and the atoms between them."""
    runs: list[str] = []
    for is_list, run in groupby(parts, lambda part: part.type == "label"):
        texts = [spell(part) for part in run]
        runs += texts if is_list else [_tuple(texts)]
    return runs


def _join(op: Op, room: int, parts: Sequence[ir.Expression]) -> tuple[str, _Level]:
    """Spell a join that uses `+` if the result is short, and the runtime's ropes if it is long."""
    if op is Op.JOIN_LISTS:
        texts, varying = _runs(parts), [part for part in parts if part.type == "label"]
    else:
        texts = [spell(part, _Level.TIGHT) for part in parts]
        varying = [part for part in parts if not isinstance(part, ir.Const)]
    long = f"{op.name.lower()}({', '.join(texts)})"
    if room < 0:
        return long, _Level.TIGHT
    length = " + ".join(f"len({spell(part)})" for part in varying)
    return f"{' + '.join(texts)} if {length} <= {room} else {long}", _Level.LOOSE


def _constant(constant: ir.Const) -> str:
    match constant:
        case ir.Const(int(mark), "mark"):
            return mark_name(mark)
        case ir.Const(str(ending), "ending"):
            return ending.upper()
        case ir.Const(int(number), "int"):
            digits = format_int(abs(number))
            text = digits if len(digits) <= _LONGEST_LITERAL else f'parse_int("{digits}")'
            return "-" + text if number < 0 else text
        case ir.Const(str(text), "str" | "text"):
            return spell_string(text)
    return f"g.{constant.value}" if constant.type == "member" else repr(constant.value)


def _tuple(parts: Sequence[str]) -> str:
    return f"({parts[0]},)" if len(parts) == 1 else f"({', '.join(parts)})"
