"""A rule's generated lister, and the rewriting of a state at each match that it finds."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, NoReturn

from gp2_runtime._core.labels import ANY, Label
from gp2_runtime._errors import Error, LimitExceeded, RunError
from gp2c._compiler.check import model
from gp2c._compiler.check.facts import Facts
from gp2c._compiler.check.model import may_raise
from gp2c._compiler.emit import render_listing
from gp2c._compiler.execution import execute
from gp2c._compiler.limits import CANDIDATES_PER_ITEM, MAX_CANDIDATES, MAX_TAME_NODES
from gp2c._compiler.options import Options
from gp2c._compiler.plan.analysis.flow import Flow
from gp2c._compiler.plan.lower.listers import lower_listing
from gp2c._compiler.syntax import tree
from gp2c._recursion import deep_recursion

from .view import DEGREES, HOLE, Odometer, State, View

# A match: the host item of each left item in written order, and then the values of the variables.
Found = tuple[Any, ...]
# A new state, the slots of the rule's new nodes, and the numbers of the edges that it has written.
Rewrite = tuple[State, list[int], list[int]]


class _NodeEdit(NamedTuple):
    kept: int | None  # The position in the match of the node to change, or None for a new node.
    mark: int
    root: bool
    keeps_root: bool  # If true, a host node that was a root stays one.


class _EdgeEdit(NamedTuple):
    kept: int | None
    mark: int
    source: int  # An index into the matched nodes followed by the new ones.
    target: int
    follows: int | None  # For a (B) edge: the position of the matched edge whose direction it has.


class Lister:
    def __init__(self, flow: Flow, rule: model.Rule) -> None:
        with deep_recursion():
            listing = lower_listing(flow, rule)
            code = compile(render_listing(listing.module), f"<gp2c: {rule.name}>", "exec")
        namespace = execute(code)
        namespace.update(DEGREES, poll=lambda _, place: stop_search(place))
        self._list: Callable[[View], Iterator[Found]] = namespace[listing.lister]
        self._passes = namespace[listing.passes] if listing.passes else None
        self._labels: Callable[..., tuple[Label, ...]] = namespace[listing.labels]

        self.rule, self.variables, self.written = rule, listing.variables, listing.written
        self.is_random = bool(tree.random_values(*(p for it in self.written for p in it.label)))
        self.condition_may_raise = rule.condition is not None and may_raise(rule.condition)

        left: dict[model.Item | None, int] = {item: at for at, item in enumerate(rule.left.items)}
        nodes = [it for it in self.written if isinstance(it, model.Node)]
        edges = [it for it in self.written if isinstance(it, model.Edge)]
        ends = [*rule.left.nodes, *(node for node in nodes if node.keeps is None)]
        self._matched_nodes = len(rule.left.nodes)
        self._deleted_nodes = [left[it] for it in rule.deleted if isinstance(it, model.Node)]
        removed = [*rule.deleted, *(edge.keeps for edge in edges)]
        self._removed_edges = [left[it] for it in removed if isinstance(it, model.Edge)]
        self._node_edits = [
            _NodeEdit(left.get(it.keeps), it.mark, it.root, bool(it.keeps and not it.keeps.root))
            for it in nodes
        ]
        self._edge_edits = [
            _EdgeEdit(
                left.get(it.keeps),
                it.mark,
                ends.index(it.source.keeps or it.source),
                ends.index(it.target.keeps or it.target),
                left.get(it.follows),
            )
            for it in edges
        ]

    def matches(self, view: View) -> Iterator[Found | RunError]:
        """Every match. If the condition divides by zero at one, a RunError takes its place."""
        found = self._list(view) if is_tame(self.rule) else self._limited(view)
        return found if self._passes is None else self._passing(view, found, self._passes)

    def _limited(self, view: View) -> Iterator[Found]:
        view.until_poll = most = most_candidates(len(view.nodes) + len(view.edges))
        for found in self._list(view):
            yield found
            view.until_poll = most

    def values(self, found: Found) -> dict[str, Any]:
        """The values of a match's variables."""
        return dict(zip(self.variables, found[len(self.rule.left.items) :], strict=True))

    def has_match(self, view: View, state: State) -> bool:
        view.load(state)
        return any(not isinstance(found, RunError) for found in self.matches(view))

    def _passing(
        self, view: View, listed: Iterator[Found], passes: Callable[..., bool]
    ) -> Iterator[Found | RunError]:
        for found in listed:
            try:
                if passes(view, *found):
                    yield found
            except ArithmeticError as error:
                yield RunError(str(error))

    def rewrites(
        self, view: View, found: Found | RunError
    ) -> Iterator[tuple[Rewrite | RunError, int]]:
        """The result for each choice of `rand_int` values, with n if its probability is 1/n."""
        dice = Odometer()
        while True:
            view.dice = dice
            yield self.rewrite(view, found), math.prod(dice.sizes)
            if not dice.turn():
                return

    def rewrite(self, view: View, found: Found | RunError) -> Rewrite | RunError:
        if isinstance(found, RunError):
            return found
        try:
            labels = iter(self._labels(view, *found))
        except ArithmeticError as error:
            return RunError(str(error))
        nodes, edges = view.state
        new_slots: list[int] = []
        numbers: list[int] = []
        if self._node_edits or self._deleted_nodes:
            kinds = list(nodes)
            for at in self._deleted_nodes:
                kinds[found[at].slot] = HOLE
            for kept, mark, root, keeps_root in self._node_edits:
                if kept is not None:
                    old = found[kept]
                    slot = old.slot
                    mark = old.mark if mark == ANY else mark
                    root = root or (keeps_root and old.root)
                else:
                    kinds.append(HOLE)
                    new_slots.append(slot := kinds.index(HOLE))
                kinds[slot] = view.kind((next(labels), mark, root))
            while kinds and kinds[-1] == HOLE:
                kinds.pop()
            nodes = tuple(kinds)
        if self._edge_edits or self._removed_edges:
            others = list(edges)
            for at in self._removed_edges:
                others.remove(found[at].number)
            slots = [node.slot for node in found[: self._matched_nodes]] + new_slots
            for kept, mark, source, target, follows in self._edge_edits:
                if follows is None:
                    ends = slots[source], slots[target]
                else:
                    ends = found[follows].source.slot, found[follows].target.slot
                mark = found[kept].mark if mark == ANY and kept is not None else mark
                number = view.free_copy((*ends, view.kind((next(labels), mark, False))), others)
                bisect.insort(others, number)
                numbers.append(number)
            edges = tuple(others)
        return (nodes, edges), new_slots, numbers


def is_tame(rule: model.Rule) -> bool:
    return len(rule.left.nodes) <= MAX_TAME_NODES


def most_candidates(items: int) -> int:
    """How many candidates a search for a rule that is not tame may try in vain."""
    return MAX_CANDIDATES + CANDIDATES_PER_ITEM * items


def stop_search(place: str) -> NoReturn:
    cause = f"{place}: the search for a match was stopped after {MAX_CANDIDATES:,} candidates"
    raise LimitExceeded(f"{cause}; tell its nodes apart by edges, marks or roots")


class Listers(dict[str, Lister]):
    """The listers of a program by the names of their rules. Each is generated at its first use."""

    def __init__(self, program: model.Program, reflect_roots: bool) -> None:
        self.program, self.reflect_roots = program, reflect_roots
        self.flow = Flow(program, Options(reflect_roots=reflect_roots), Facts())

    def __missing__(self, name: str) -> Lister:
        return self.setdefault(name, Lister(self.flow, rule_named(self.program, name)))


class UnknownRule(Error, ValueError):
    """A user has named a rule that the program does not have."""


def rule_named(program: model.Program, name: str) -> model.Rule:
    if name not in program.rules:
        raise UnknownRule(f"there is no rule `{name}`; the rules are {', '.join(program.rules)}")
    return program.rules[name]
