"""The syntax tree. Spans take no part in equality, so equal expressions compare equal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar, Literal, assert_never, dataclass_transform

from ..diagnostics import NOWHERE, Span
from ..operators import Operator

Type = Literal["int", "char", "string", "atom", "list"]


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
@dataclass(frozen=True)
class Located:
    """A node of the tree. Each subclass is a frozen dataclass too."""

    span: Span = field(default=NOWHERE, compare=False, repr=False, kw_only=True)

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)


class Name(Located):
    text: str


class ImportedName(Name):
    """`Module.member` in a command. The checker turns it into a plain, qualified name."""

    module: Name
    member: Name


# Expressions


class Variable(Located):
    name: str


class Constant(Located):
    value: int | str


class Degree(Located):
    function: Literal["indeg", "outdeg"]
    node: Name


class Length(Located):
    variable: Variable


class Negation(Located):
    operand: Expression


class Arithmetic(Located):
    """A chain of operators of one precedence, such as `a + b - c`. It groups to the left."""

    operands: tuple[Expression, ...]
    operators: tuple[Operator, ...]


class Concatenation(Located):
    operands: tuple[Expression, ...]


class Function(Located):
    """`rand_int(low, high)` or `bound(value, low, high)`."""

    name: Literal["rand_int", "bound"]
    operands: tuple[Expression, ...]


Expression = (
    Variable | Constant | Degree | Length | Negation | Arithmetic | Concatenation | Function
)
List = tuple[Expression, ...]  # `empty` adds no element.


class Label(Located):
    list: List
    mark: Name | None


# Conditions


class TypeTest(Located):
    type: Type
    variable: Variable


class EdgeTest(Located):
    source: Name
    target: Name
    label: Label | None


class PathTest(Located):
    source: Name
    target: Name


class Comparison(Located):
    left: List
    operator: Operator
    right: List


class Not(Located):
    operand: Condition


class Connective(Located):
    operator: Literal["and", "or"]
    operands: tuple[Condition, ...]


Condition = TypeTest | EdgeTest | PathTest | Comparison | Not | Connective


def walk(*terms: Expression | Condition) -> Iterator[Expression | Condition]:
    """The terms and all that they contain, in written order."""
    stack = list(reversed(terms))
    while stack:
        term = stack.pop()
        yield term
        match term:
            case Length() | TypeTest():
                stack.append(term.variable)
            case Negation() | Not():
                stack.append(term.operand)
            case Arithmetic() | Concatenation() | Function() | Connective():
                stack += reversed(term.operands)
            case Comparison():
                stack += reversed(term.left + term.right)
            case EdgeTest():
                stack += reversed(term.label.list if term.label else ())
            case Variable() | Constant() | Degree() | PathTest():
                pass
            case _:
                assert_never(term)


def variables_in(*terms: Expression | Condition) -> list[str]:
    """The name of the variable at each occurrence."""
    return [term.name for term in walk(*terms) if isinstance(term, Variable)]


def nodes_in(*terms: Expression | Condition) -> Iterator[Name]:
    """The name of each node whose degree or edges the terms read."""
    for term in walk(*terms):
        if isinstance(term, Degree):
            yield term.node
        elif isinstance(term, EdgeTest | PathTest):
            yield from (term.source, term.target)


def random_values(*terms: Expression | Condition) -> list[Function]:
    return [it for it in walk(*terms) if isinstance(it, Function) and it.name == "rand_int"]


# Commands


class Simple(Located):
    word: Literal["skip", "fail", "break"]


class RuleCall(Located):
    """A call of a rule or a set. `draws` says what a probabilistic call picks at random first."""

    names: tuple[Name, ...]
    draws: Literal["rule", "match"] | None = None  # `[r, s]`, and `g_uniform:[r, s]`.


class ProcedureCall(Located):
    """A call by name. Until the checker resolves the name, it may also be a rule's."""

    name: Name


class Sequence(Located):
    commands: tuple[Command, ...]


class Branch(Located):
    """`if` or `try`. A branch that is not written is `skip`."""

    keyword: Literal["if", "try"]
    condition: Command
    then: Command
    otherwise: Command


class Loop(Located):
    body: Command


class Choice(Located):
    first: Command
    second: Command


Command = Simple | RuleCall | ProcedureCall | Sequence | Branch | Loop | Choice


def subcommands(command: Command) -> tuple[Command, ...]:
    match command:
        case Sequence():
            return command.commands
        case Branch():
            return command.condition, command.then, command.otherwise
        case Loop():
            return (command.body,)
        case Choice():
            return command.first, command.second
    return ()


def called_names(command: Command) -> Iterator[Name]:
    """The name of each rule and procedure that a command calls, in written order."""
    for each in walk_commands(command):
        if isinstance(each, RuleCall):
            yield from each.names
        elif isinstance(each, ProcedureCall):
            yield each.name


def walk_commands(*commands: Command) -> Iterator[Command]:
    """The commands and all that they contain, in written order."""
    stack = list(reversed(commands))
    while stack:
        command = stack.pop()
        yield command
        stack += reversed(subcommands(command))


# Declarations


class Node(Located):
    id: Name
    root: bool
    label: Label


class Edge(Located):
    id: Name
    bidirectional: bool
    source: Name
    target: Name
    label: Label


class Graph(Located):
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]

    @property
    def labels(self) -> list[Label]:
        return [item.label for item in self.nodes + self.edges]


class Rule(Located):
    kind: ClassVar[Literal["rule"]] = "rule"
    name: Name
    variables: tuple[tuple[Name, Type], ...]
    left: Graph
    right: Graph
    interface: tuple[Name, ...]
    condition: Condition | None
    where: Span = field(compare=False, repr=False)
    weight: Name | None  # The number as text, which the checker converts.


class Procedure(Located):
    kind: ClassVar[Literal["procedure"]] = "procedure"
    name: Name
    locals: tuple[Declaration, ...]
    body: Command


class Import(Located):
    kind: ClassVar[Literal["module"]] = "module"
    name: Name
    path: Name  # The text is without the quotes, but the span includes them.


Declaration = Rule | Procedure | Import


class Kind(Located):
    """A kind of item in a signature. Its span leaves out the word `input` or `output`."""

    is_input: bool
    items: Literal["node", "nodes", "edges"]
    name: Name | None
    root: bool
    variables: tuple[tuple[Name, str], ...]
    label: Label  # Only its mark is set.
    condition: Condition | None
    remark: str
