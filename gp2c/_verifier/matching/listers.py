"""A rule's generated lister, and the rewriting of a state at each match that it finds."""

import bisect
import math
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

from gp2_runtime._core.labels import ANY, Label
from gp2_runtime._errors import Error, LimitExceeded, RunError
from gp2c._compiler.check import model
from gp2c._compiler.check.facts import Facts
from gp2c._compiler.check.model import may_raise
from gp2c._compiler.emit import render_listing
from gp2c._compiler.execution import execute, to_bytecode
from gp2c._compiler.limits import CANDIDATES_PER_ITEM, MAX_CANDIDATES, MAX_TAME_NODES
from gp2c._compiler.options import Options
from gp2c._compiler.plan.analysis.flow import Flow
from gp2c._compiler.plan.lower.listers import lower_listing
from gp2c._compiler.syntax import tree
from gp2c._recursion import deep_recursion

from .view import DEGREES, HOLE, Item, Odometer, State, View

# A match: the host item of each left item in written order, and then the values of the variables.
Found = tuple[Any, ...]
Rewrite = tuple[State, list[Item]]  # A new state, and its item for each one that the rule writes.


class Lister:
    def __init__(self, flow: Flow, rule: model.Rule) -> None:
        with deep_recursion():
            listing = lower_listing(flow, rule)
            code = to_bytecode(render_listing(listing.module), rule.name)
        namespace = execute(code)
        namespace.update(DEGREES, poll=lambda _, place: stop_search(place))
        self._list: Callable[[View], Iterator[Found]] = namespace[listing.lister]
        self._passes = namespace[listing.passes] if listing.passes else None
        self._labels: Callable[..., tuple[Label, ...]] = namespace[listing.labels]

        self.rule, self.variables, self.written = rule, listing.variables, listing.written
        self.is_random = bool(tree.random_values(*(p for it in self.written for p in it.label)))
        self.condition_may_raise = rule.condition is not None and may_raise(rule.condition)

        self._written_nodes = [it for it in self.written if isinstance(it, model.Node)]
        self._written_edges = [it for it in self.written if isinstance(it, model.Edge)]
        # Each item's position in a match. `rewrite` appends the written items to a copy of it.
        at = {item: number for number, item in enumerate(rule.left.items)}
        written = enumerate(self.written, len(at) + len(self.variables))
        at |= {item: number for number, item in written}
        self._at = at | {item: at[item.keeps] for item in rule.right.items if item.keeps}
        self._deleted_nodes = [at[it] for it in rule.deleted if isinstance(it, model.Node)]
        removed = [*rule.deleted, *(edge.keeps for edge in self._written_edges)]
        self._removed_edges = [at[it] for it in removed if isinstance(it, model.Edge)]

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
        items, at = list(found), self._at
        if self._written_nodes or self._deleted_nodes:
            kinds = list(nodes)
            for position in self._deleted_nodes:
                kinds[found[position].slot] = HOLE
            for node in self._written_nodes:
                mark, root = node.mark, node.root
                if node.keeps:
                    host = found[at[node]]
                    mark = host.mark if mark == ANY else mark
                    root = root or (host.root and not node.keeps.root)
                else:
                    kinds.append(HOLE)
                    host = view.slot(kinds.index(HOLE))
                kinds[host.slot] = view.kind((next(labels), mark, root))
                items.append(host)
            while kinds and kinds[-1] == HOLE:
                kinds.pop()
            nodes = tuple(kinds)
        if self._written_edges or self._removed_edges:
            others = list(edges)
            for position in self._removed_edges:
                others.remove(found[position].number)
            for edge in self._written_edges:
                if edge.follows:  # A (B) edge has the direction of a matched one.
                    ends = found[at[edge.follows]].source.slot, found[at[edge.follows]].target.slot
                else:
                    ends = items[at[edge.source]].slot, items[at[edge.target]].slot
                mark = found[at[edge]].mark if edge.mark == ANY else edge.mark
                number = view.free_copy((*ends, view.kind((next(labels), mark, False))), others)
                bisect.insort(others, number)
                items.append(view.all_edges[number])
            edges = tuple(others)
        return (nodes, edges), items[len(found) :]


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
