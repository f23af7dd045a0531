"""The IR's expressions, statements and declarations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from gp2_runtime._core.labels import ANY, DASHED, GREY, RED, UNMARKED

from ...check.model import mark_adjective
from ...operators import Operator
from ...signature import Kind, Signature
from .ops import Op, Type, signature

# Expressions


@dataclass(frozen=True)
class Var:
    """A variable. If it is bound to an atom, `type` holds only after a type test has passed."""

    name: str
    type: Type


@dataclass(frozen=True)
class Const:
    value: int | str | None
    type: Type


@dataclass(frozen=True)
class Apply:
    op: Op | Operator
    operands: tuple[Expression, ...] = ()

    @property
    def type(self) -> Type:
        return signature(self.op).result


@dataclass(frozen=True)
class Call:
    function: str
    operands: tuple[Expression, ...]
    type: Type


Expression = Var | Const | Apply | Call

# Where a loop takes its candidates from

ListKind = Literal[
    "roots", "nodes", "edges", "out", "in", "incident", "loop", "root", "node", "edge"
]
# The last three are fields for a lone item: the graph's only root, node or edge with some mark.
LONE_KINDS: dict[ListKind, ListKind] = {"roots": "root", "nodes": "node"}
LONE_KINDS |= {"out": "edge", "in": "edge", "incident": "edge"}  # A loop is in none of these.
EVERY = ANY + 1  # Stands in the place of a mark, for items with any mark or none.


@dataclass(frozen=True)
class ItemList:
    """One of the paper's lists, or several walked as one. `incident` is `out`, then `in`."""

    kind: ListKind
    mark: int

    @property
    def at_node(self) -> bool:
        """Is its owner a node, rather than the graph?"""
        return self.kind in ("out", "in", "incident", "loop")

    @property
    def field(self) -> str:
        """The name of the field for a lone item, or else the empty string."""
        is_lone = self.kind in LONE_KINDS.values()
        return f"{mark_adjective(self.mark)}_{self.kind}" if is_lone else ""

    @property
    def families(self) -> tuple[ListKind, ...]:
        """The kinds of stored list that it walks."""
        return ("out", "in") if self.kind == "incident" else (self.kind,)

    @property
    def item_type(self) -> Type:
        return "node" if self.kind in ("roots", "nodes", "root", "node") else "edge"

    @property
    def marks(self) -> range:
        last = GREY if self.item_type == "node" else DASHED
        spans = {ANY: range(RED, last + 1), EVERY: range(UNMARKED, last + 1)}
        return spans.get(self.mark, range(self.mark, self.mark + 1))


@dataclass(frozen=True)
class Walk:
    """Walks a list, and charges the waste to an agenda if one is named."""

    list: ItemList
    owner: Var
    agenda: str | None = None


@dataclass(frozen=True)
class Lookup:
    """Walks a list until its index is switched on, and from then on the bucket of a key."""

    list: ItemList
    owner: Var
    index: str
    key: Expression
    context: Expression | None = None  # If the index parks candidates.
    # An ordered index offers only candidates with `low <= rank < high`, and no end among `taken`.
    high: Expression | None = None
    low: Expression | None = None
    taken: tuple[Var, ...] = ()


@dataclass(frozen=True)
class Drain:
    """Loops over a non-empty worklist. An item is removed once the body finds no match from it."""

    worklist: str
    at_once: bool = False  # Remove the item before the body, as it cannot be in two matches.


Candidates = Walk | Lookup | Drain

# Statements. By the type of a field, walk.py knows whether it is a block, is bound or is read.

Binding = Var  # A loop binds it for its body, and any other statement for what follows.


@dataclass(frozen=True)
class Let:
    variable: Binding
    value: Expression


@dataclass(frozen=True)
class Unpack:
    """Binds the atoms of a label of exactly this length. None stands for an unused atom."""

    variables: tuple[Binding | None, ...]
    value: Expression


@dataclass(frozen=True)
class Do:
    value: Expression


@dataclass(frozen=True)
class If:
    test: Expression
    then: Block
    otherwise: Block = ()


@dataclass(frozen=True)
class While:
    test: Expression
    body: Block


@dataclass(frozen=True)
class Break:
    pass


@dataclass(frozen=True)
class For:
    item: Binding
    source: Candidates
    body: Block = field(hash=False)  # Hashing bodies would be quadratic in a deep nest.


@dataclass(frozen=True)
class First:
    """A `For` whose body returns, or whose list has no second item, so that it need not loop."""

    item: Binding
    source: Walk
    body: Block = field(hash=False)
    is_sole: bool = False  # The body need not return, and runs only if the list has no other item.


@dataclass(frozen=True)
class EitherWay:
    """Runs the body with the ends of an edge one way round, and then the other."""

    ends: tuple[Binding, Binding]
    edge: Var
    body: Block


@dataclass(frozen=True)
class Return:
    value: Expression


@dataclass(frozen=True)
class Found:
    """Returns a match."""

    variables: tuple[Var, ...]


@dataclass(frozen=True)
class Receive:
    """Binds the match that a call finds. If there is none, it runs `otherwise`, which returns."""

    variables: tuple[Binding, ...]
    call: Call
    otherwise: Block


@dataclass(frozen=True)
class Forward:
    """Returns the match that a call finds, if there is one."""

    call: Call


Statement = (
    Let
    | Unpack
    | Do
    | If
    | While
    | Break
    | For
    | First
    | EitherWay
    | Return
    | Found
    | Receive
    | Forward
)
Block = tuple[Statement, ...]

# Declarations


Role = Literal[
    "command",  # A procedure, a part of one, or a probabilistic call.
    "apply",  # Applies a rule, if it has a match.
    "match",  # Finds a match of the whole rule.
    "search",  # Finds part of a match, or finds a match in one particular way.
    "rewrite",  # Applies a rule at a given match.
    "test",  # Answers a question about given items, for a search or a sampler.
    "key",  # Gives an item's key or rank, for an index, a pool or a worklist.
]


@dataclass(frozen=True)
class Function:
    name: str
    role: Role
    rule: str  # The name of the rule that it serves. A command has none.
    doc: str
    parameters: tuple[Var, ...]
    result: Type
    body: Block
    match: tuple[Var, ...] = ()  # The variables that it returns, if its result is a match.


@dataclass(frozen=True)
class Subscription:
    """The changes that a worklist, an index or a pool has to be told of.

    A writer is a rule with one of its items, such as "relax n2", or a rollback ("undone node").
    """

    writers: frozenset[str] = frozenset()
    holds: frozenset[Type] = field(default=frozenset(), compare=False)  # Nodes, edges or both.
    journal: str | None = None  # The journal of all these writers, once journals are chosen.


@dataclass(frozen=True)
class Journal:
    name: str
    writers: tuple[str, ...]
    undone: tuple[str, ...]  # The writers that are rollbacks, which the runtime records itself.


@dataclass(frozen=True)
class Worklist:
    name: str
    changes: Subscription
    ranking: str | None = None  # The function that ranks a source, if the best is to come first.
    along: ItemList | None = None  # The edges at a source by which its value spreads, if directed.


@dataclass(frozen=True)
class Agenda:
    name: str
    place: str
    marks: tuple[int, ...]  # A rescan starts from the nodes with these marks.
    worklists: tuple[str, ...]
    complete: bool


IndexKind = Literal["keyed", "parking", "ordered", "ordered edges"]  # Each extends the last.


@dataclass(frozen=True)
class Index:
    name: str
    place: str
    list: ItemList
    key_of: str  # The name of the function that gives a candidate's key.
    changes: Subscription
    far_ends: Subscription = Subscription()
    agenda: str | None = None
    kind: IndexKind = "keyed"


@dataclass(frozen=True)
class Dice:
    name: str = "dice"


@dataclass(frozen=True)
class PathFinder:
    name: str = "paths"
    list: ItemList = ItemList("out", EVERY)


@dataclass(frozen=True)
class Pool:
    name: str
    sides: int  # 0 for a node, 1 for an edge, and 2 for one that is drawn either way round.
    key_of: str  # The name of the function that applies an item's own tests.
    changes: Subscription
    far_ends: Subscription


@dataclass(frozen=True)
class Sampler:
    name: str
    place: str
    weight: int
    list_all: str  # The name of the function that lists all matches.
    pools: tuple[str, ...]
    fits: str | None  # A function that tests the drawn items together, if that is needed.
    keyed: bool
    may_raise: bool


Member = Journal | Worklist | Agenda | Index | Dice | PathFinder | Pool | Sampler


@dataclass(frozen=True)
class Move:
    """A kind of change that takes an item from one list to another. Each gets its own code."""

    item: str  # "node", "edge" or "loop".
    old: int  # A mark, or ANY.
    new: int
    root: bool | None  # The node's new root flag, or None if that does not change.

    @staticmethod
    def of(operands: Sequence[Expression]) -> Move:
        """The kind of a MOVE with these operands."""
        item, *constants = operands
        old, new, *flag = (each.value for each in constants if isinstance(each, Const))
        assert isinstance(old, int) and isinstance(new, int)
        if item.type == "edge":
            return Move("loop" if flag else "edge", old, new, None)
        return Move("node", old, new, bool(flag[0]) if flag else None)


@dataclass(frozen=True)
class Storage:
    """What the graph keeps beside the items themselves."""

    lists: Mapping[ListKind, tuple[int, ...]]  # For each kind of list, the marks that have one.
    degrees: tuple[Literal["indeg", "outdeg"], ...]
    undo_log: bool
    added: Mapping[str, tuple[int, ...]]  # The marks of the host's nodes or edges, and of new ones.
    counted: tuple[ItemList, ...] = ()  # Lists of nodes or of roots that know their length.
    moves: tuple[Move, ...] = ()
    passed: tuple[int, ...] = ()  # The marks for which one node passes its root to another.


@dataclass(frozen=True)
class Module:
    functions: tuple[Function, ...]  # Main is the first. A search follows its caller.
    members: tuple[Member, ...] = ()  # The state's fields, each after those that it refers to.
    signature: Signature | None = None
    label_tests: Mapping[Kind, str] = field(default_factory=dict)  # For kinds that restrict labels.
    long_lists: bool = False  # Lists can grow or shrink, so long ones are ropes.
    long_strings: bool = False
    storage: Storage | None = None  # None until the last pass chooses it.
