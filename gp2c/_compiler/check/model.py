"""The checked program, which the planner and the tools read.

Expressions, conditions and commands are those of the syntax tree. Calls hold qualified
names, such as `Outer.rule` or `Module.rule`, which are unique in the program.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from gp2_runtime._core.labels import ANY, MARK_NAMES, UNMARKED
from gp2_runtime._errors import Diagnostic

from ..diagnostics import Report, Span
from ..signature import Kind, Signature
from ..sources import Sources
from ..syntax import tree

MARKS = {name: mark for mark, name in enumerate(MARK_NAMES)} | {"any": ANY}


def mark_adjective(mark: int) -> str:
    return {UNMARKED: "unmarked", ANY: "marked"}.get(mark) or MARK_NAMES[mark]


def marks_overlap(one: int, other: int) -> bool:
    return one == other or (ANY in (one, other) and UNMARKED not in (one, other))


def mark_of(label: tree.Label) -> int:
    return UNMARKED if label.mark is None else MARKS.get(label.mark.text, UNMARKED)


@dataclass(frozen=True, eq=False)
class Node:
    id: str
    label: tree.List
    mark: int
    root: bool
    keeps: Node | None = None  # On the right: the left node that this one keeps.


@dataclass(frozen=True, eq=False)
class Edge:
    id: str
    label: tree.List
    mark: int
    source: Node
    target: Node
    bidirectional: bool  # Never set on a loop.
    keeps: Edge | None = None  # On the right: the left edge that this one keeps.
    follows: Edge | None = None  # On a right (B) edge: the left edge that gives its direction.

    @property
    def ends(self) -> frozenset[Node]:
        return frozenset((self.source, self.target))

    @property
    def is_loop(self) -> bool:
        return self.source is self.target


Item = Node | Edge
_Item = TypeVar("_Item", bound=Item)


def item_name(item: Item) -> str:
    return f"{'node' if isinstance(item, Node) else 'edge'} {item.id}"


def may_turn(edge: Edge) -> bool:
    """Can this right edge keep a host edge but reverse it? That needs a (B) on the left."""
    old = edge.keeps
    if old is None or edge.is_loop:
        return False
    return edge.follows is not old if edge.bidirectional else old.bidirectional


def may_shift(item: Item) -> bool:
    """Can this right item reverse the edge that it keeps, or root or unroot the node?"""
    return may_turn(item) if isinstance(item, Edge) else item.root != (item.keeps or item).root


def is_written(item: Item) -> bool:
    """Is this right item new, or can it differ from the host item that it keeps?"""
    old = item.keeps
    return old is None or (item.label, item.mark) != (old.label, old.mark) or may_shift(item)


def may_raise(*terms: tree.Expression | tree.Condition) -> bool:
    """Can an operator in these terms raise an error, as a division by zero does?"""
    return any(
        not isinstance(right, tree.Constant) or raises(int(right.value))
        for term in tree.walk(*terms)
        if isinstance(term, tree.Arithmetic)
        for operator, right in zip(term.operators, term.operands[1:], strict=True)
        if (raises := operator.value.raises)
    )


def connected_parts(
    items: Sequence[_Item], ties: Iterable[Iterable[_Item]]
) -> list[tuple[_Item, ...]]:
    """Split items into connected components, where each tie joins its items. Order is kept."""
    part_of = {item: frozenset([item]) for item in items}
    for tie in ties:
        merged = frozenset[_Item]().union(*{part_of[item] for item in tie})
        part_of.update(dict.fromkeys(merged, merged))
    parts = dict.fromkeys(part_of.values())
    return [tuple(item for item in items if item in part) for part in parts]


@dataclass(frozen=True)
class Side:
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]

    @property
    def items(self) -> tuple[Item, ...]:
        return self.nodes + self.edges

    @property
    def terms(self) -> tree.List:
        """The parts of all its labels."""
        return tuple(part for item in self.items for part in item.label)


@dataclass(frozen=True, eq=False)
class Rule:
    name: str
    types: Mapping[str, tree.Type]
    left: Side
    right: Side
    condition: tree.Condition | None
    where: Span  # The condition as it is written.
    span: Span
    weight: Fraction

    def node(self, name: tree.Name) -> Node:
        """The left node that a degree or an `edge` test names."""
        return next(node for node in self.left.nodes if node.id == name.text)

    @property
    def conditions(self) -> tuple[tree.Condition, ...]:
        """The condition, or nothing."""
        return (self.condition,) if self.condition else ()

    @property
    def deleted(self) -> list[Item]:
        kept = {item.keeps for item in self.right.items}
        return [item for item in self.left.items if item not in kept]

    @property
    def changes_nothing(self) -> bool:
        return not self.deleted and not any(map(is_written, self.right.items))


@dataclass(frozen=True, eq=False)
class Procedure:
    name: str
    body: tree.Command
    span: Span


def rules_called_by(procedures: Iterable[Procedure]) -> set[str]:
    commands = tree.walk_commands(*(each.body for each in procedures))
    return {name.text for it in commands if isinstance(it, tree.RuleCall) for name in it.names}


@dataclass(frozen=True, eq=False)
class Program:
    sources: Sources
    rules: Mapping[str, Rule]  # In written order, the main file's first.
    # Main and all that it calls, each after its callees. In a file without Main, every procedure
    # of that file counts as an entry point.
    procedures: Mapping[str, Procedure]
    report: Report
    signature: Signature | None
    kinds: Mapping[Kind, Rule]  # For each written kind, a rule with just its types and condition.

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.report.messages()

    @property
    def relevant_rules(self) -> list[Rule]:
        """The main file's rules, and the imported ones that it uses."""
        called = rules_called_by(self.procedures.values())
        rules = self.rules.values()
        return [it for it in rules if it.name in called or not it.span.source.import_path]

    def parts(self, command: tree.Command) -> tuple[tree.Command, ...]:
        """A command's subcommands, or the body of the procedure that it calls."""
        if isinstance(command, tree.ProcedureCall):
            return (self.procedures[command.name.text].body,)
        return tree.subcommands(command)

    def only_tests(self, branch: tree.Branch) -> bool:
        """Is it enough for this `if` to look for a match? Not if applying it could raise."""
        call = branch.condition
        if branch.keyword != "if" or not isinstance(call, tree.RuleCall):
            return False
        rules = [self.rules[name.text] for name in call.names]
        labels = [part for rule in rules for part in rule.right.terms]
        conditions = [rule.condition for rule in rules if rule.condition and call.draws]
        return not (may_raise(*labels, *conditions) or tree.random_values(*labels))
