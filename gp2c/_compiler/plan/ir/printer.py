"""The IR as text, for `gp2c explain --ir` and for the tests of the passes."""

from collections.abc import Iterable
from typing import assert_never

from gp2_runtime._core.labels import ANY, DELETED, MARK_NAMES, format_atom

from ...operators import Operator
from . import nodes as ir
from .ops import Op

_MARKS = dict(enumerate(MARK_NAMES)) | {DELETED: "deleted", ANY: "any", ir.EVERY: "every"}
_INFIX: dict[Op | Operator, str] = {Op.AND: "and", Op.OR: "or"}
_INFIX |= {it: it.value.symbol for it in Operator if not it.value.raises}


def print_module(module: ir.Module) -> str:
    head = [*map(_member, module.members), *([_storage(module.storage)] if module.storage else [])]
    return _joined("\n\n", "\n".join(head), *map(print_function, module.functions)) + "\n"


def print_function(function: ir.Function) -> str:
    parameters = ", ".join(f"{each.name}: {each.type}" for each in function.parameters)
    result = f"match({_list(function.match)})" if function.result == "match" else function.result
    return "\n".join([f"{function.name}({parameters}) -> {result}:", *_block(function.body)])


def print_expression(expression: ir.Expression) -> str:
    match expression:
        case ir.Var():
            return expression.name
        case ir.Const(int() as value, "mark"):
            return "#" + _MARKS[value]
        case ir.Const(int() | str() as value, "int" | "str" | "text"):
            return format_atom(value)
        case ir.Const(str() as name):
            return name
        case ir.Const():
            return str(expression.value).lower()
        case ir.Apply(op, operands) if op in _INFIX:
            return f" {_INFIX[op]} ".join(_operand(op, each) for each in operands)
        case ir.Apply():
            return f"{expression.op.name.lower()}({_list(expression.operands)})"
        case ir.Call():
            return f"call {expression.function}({_list(expression.operands)})"
        case _:
            assert_never(expression)


def _operand(outer: Op | Operator, operand: ir.Expression) -> str:
    """An infix operand has brackets, unless it is a comparison between `and` or `or`."""
    bare = not (isinstance(operand, ir.Apply) and operand.op in _INFIX) or (
        outer in (Op.AND, Op.OR) and operand.op not in (Op.AND, Op.OR)
    )
    return print_expression(operand) if bare else f"({print_expression(operand)})"


def _list(expressions: Iterable[ir.Expression | None]) -> str:
    return ", ".join(print_expression(each) if each else "_" for each in expressions)


def _block(block: ir.Block) -> list[str]:
    return [f"  {line}" for statement in block for line in _statement(statement)] or ["  pass"]


def _statement(s: ir.Statement) -> list[str]:
    match s:
        case ir.Let():
            return [f"let {s.variable.name} = {print_expression(s.value)}"]
        case ir.Unpack():
            return [f"let [{_list(s.variables)}] = {print_expression(s.value)}"]
        case ir.Do():
            return [print_expression(s.value)]
        case ir.If():
            otherwise = ["else:", *_block(s.otherwise)] if s.otherwise else []
            return [f"if {print_expression(s.test)}:", *_block(s.then), *otherwise]
        case ir.While():
            return [f"while {print_expression(s.test)}:", *_block(s.body)]
        case ir.Break():
            return ["break"]
        case ir.For():
            return [f"for {s.item.name} in {_source(s.source)}:", *_block(s.body)]
        case ir.First():
            word = "sole" if s.is_sole else "first"
            return [f"{word} {s.item.name} in {_source(s.source)}:", *_block(s.body)]
        case ir.EitherWay():
            return [f"for {_list(s.ends)} in ends of {s.edge.name}:", *_block(s.body)]
        case ir.Return():
            return [f"return {print_expression(s.value)}"]
        case ir.Found():
            return [f"return match({_list(s.variables)})"]
        case ir.Receive():
            found = f"match({_list(s.variables)}) = {print_expression(s.call)}"
            return [f"let {found} else:", *_block(s.otherwise)]
        case ir.Forward():
            return [f"forward {print_expression(s.call)}"]
        case _:
            assert_never(s)


def _source(source: ir.Candidates) -> str:
    match source:
        case ir.Walk():
            items = _items(source.list, source.owner)
            return f"{items} charging {source.agenda}" if source.agenda else items
        case ir.Lookup():
            return _joined(
                " ",
                f"{_items(source.list, source.owner)} or",
                f"{source.index}[{print_expression(source.key)}]",
                f"from {print_expression(source.low)}" if source.low else "",
                f"below {print_expression(source.high)}" if source.high else "",
                f"apart from {_list(source.taken)}" if source.taken else "",
                f"under {print_expression(source.context)}" if source.context else "",
            )
        case ir.Drain():
            return f"{source.worklist} at once" if source.at_once else source.worklist
        case _:
            assert_never(source)


def _items(items: ir.ItemList, *owner: ir.Var) -> str:
    return f"{items.kind}({''.join(f'{each.name}, ' for each in owner)}#{_MARKS[items.mark]})"


def _member(member: ir.Member) -> str:
    match member:
        case ir.Journal():
            return f"{member.name}: {', '.join(['journal', *member.undone])}"
        case ir.Worklist(name, changes, ranking, along):
            order = f"; by {ranking}" if ranking else ""
            order += f", along {_items(along)}" if along else ""
            return f"{name}: reads {_changes(changes)}{order}"
        case ir.Agenda():
            rescans = "" if member.complete else ", and at any change"
            marks = _marks(member.marks)
            return f"{member.name}: {', '.join(member.worklists)}; rescans {marks}{rescans}"
        case ir.Index():
            return _joined(
                "; ",
                f"{member.name}: {_items(member.list)} by {member.key_of}",
                "" if member.kind == "keyed" else member.kind,
                _subscriptions(member),
                f"charges {member.agenda}" if member.agenda else "",
            )
        case ir.Dice():
            return f"{member.name}: random integers"
        case ir.PathFinder():
            return f"{member.name}: along {_items(member.list)}"
        case ir.Pool():
            drawn = ("nodes", "edges", "edges either way")[member.sides]
            return f"{member.name}: {drawn} by {member.key_of}; {_subscriptions(member)}"
        case ir.Sampler():
            return _joined(
                "; ",
                f"{member.name}: weight {member.weight}",
                ", ".join(member.pools),
                f"tried by {member.fits}" if member.fits else "",
                f"listed by {member.list_all}",
            )
        case _:
            assert_never(member)


def _joined(separator: str, *parts: str) -> str:
    """Join the parts that are not empty."""
    return separator.join(filter(None, parts))


def _subscriptions(member: ir.Index | ir.Pool) -> str:
    far_ends = f"; far ends {_changes(member.far_ends)}" if member.far_ends.writers else ""
    return f"reads {_changes(member.changes)}{far_ends}"


def _changes(changes: ir.Subscription) -> str:
    return changes.journal or ", ".join(sorted(changes.writers)) or "nothing"


def _storage(storage: ir.Storage) -> str:
    lists = [f"{kind} {_marks(marks)}" for kind, marks in storage.lists.items()]
    counts = [f"count of {_items(each)}" for each in storage.counted]
    kept = [*lists, *storage.degrees, *counts, "undo log" if storage.undo_log else ""]
    return f"storage: {_joined(', ', *kept) or 'nothing'}"


def _marks(marks: Iterable[int]) -> str:
    return " ".join(f"#{_MARKS[mark]}" for mark in marks)
