"""Applies rules to states while it keeps track of which host item is which."""

import functools
import random
from collections.abc import Hashable, Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from gp2_runtime._errors import RunError
from gp2_runtime._graph import GraphEdge
from gp2_runtime._search.dice import Dice
from gp2c._compiler.check import model
from gp2c._graph import Graph
from gp2c._pictures.notebook import MOST_SHOWN, as_html

from ..matching.listers import Found, Lister, Rewrite
from ..matching.view import Edge, Item, State, View
from ..traces.events import Changes, EdgeState, Name, NodeState
from ..traces.host import Host
from .results import Match


class Scene(NamedTuple):
    """A graph of a run: a state, with the name of each of its items."""

    state: State
    names: dict[Item, Name]
    changes: Changes  # All that differs from the host.
    # How many nodes and edges the run has made, also in steps that were rolled back.
    made: tuple[int, ...] = (0, 0)


class Stage:
    """Makes the scenes of the runs from one host."""

    def __init__(self, graph: Graph, view: View) -> None:
        self.host, self.view = Host(graph), view
        state, items = view.read(graph)
        self.opening = Scene(state, dict(zip(items, self.host.states, strict=True)), {})
        # For each item of the opening, the node's key or the GraphEdge.
        self.public: dict[Item, Any] = dict(zip(items, [*graph, *self.host.edges], strict=True))

    def matches(self, lister: Lister) -> Iterator[Match]:
        """A rule's matches in the host. It raises RunError at one whose condition has an error."""
        for found in self.found(lister, self.opening):
            nodes, edges = self.by_id(dict(zip(lister.rule.left.items, found, strict=False)))
            values, apply = lister.values(found), functools.partial(self._result, lister, found)
            yield Match(lister.rule.name, nodes, edges, values, self.host.graph, apply)

    def by_id(
        self, placed: Mapping[model.Item, Item]
    ) -> tuple[dict[str, Hashable], dict[str, GraphEdge]]:
        """The host's nodes and edges that stand for a rule's items, by the rule's identifiers."""
        nodes = {it.id: self.public[placed[it]] for it in placed if isinstance(it, model.Node)}
        edges = {it.id: self.public[placed[it]] for it in placed if isinstance(it, model.Edge)}
        return nodes, edges

    def results(self, lister: Lister) -> Iterator[Scene]:
        """What a rule makes of the host, at each match and with each choice of random values."""
        for found in self.found(lister, self.opening):
            for rewrite, _ in lister.rewrites(self.view, found):
                yield self.apply(self.opening, lister, found, rewrite)[0]

    def found(self, lister: Lister, scene: Scene) -> Iterator[Found]:
        self.view.load(scene.state)
        for found in lister.matches(self.view):
            if isinstance(found, RunError):
                raise found
            yield found

    def _result(self, lister: Lister, found: Found, seed: int) -> Graph:
        self.view.dice = SeededDice(seed)
        rewrite = lister.rewrite(self.view, found)
        return self.host.changed(self.apply(self.opening, lister, found, rewrite)[0].changes)

    def apply(
        self, scene: Scene, lister: Lister, found: Found, rewrite: Rewrite | RunError
    ) -> tuple[Scene, Changes]:
        """The scene after a rewrite, and the changes that lead to it."""
        if isinstance(rewrite, RunError):
            raise rewrite
        (state, written), names, made = rewrite, dict(scene.names), list(scene.made)
        matched: dict[model.Item, Any] = dict(zip(lister.rule.left.items, found, strict=False))
        states: Changes = {names.pop(matched[it]): None for it in reversed(lister.rule.deleted)}
        kept = {it: names.pop(matched[it.keeps]) for it in lister.written if it.keeps}
        for item, new in zip(lister.written, written, strict=True):
            is_edge = isinstance(new, Edge)
            name = names[new] = kept.get(item) or self.host.new_name(is_edge, made[is_edge])
            made[is_edge] += item not in kept
            if isinstance(new, Edge):
                states[name] = EdgeState(new.label, new.mark, names[new.source], names[new.target])
            else:
                states[name] = NodeState(*self.view.kinds[state[0][new.slot]])
        changes = self._differences(scene, states)
        self.host.merge(total := dict(scene.changes), changes)
        return Scene(state, names, total, tuple(made)), changes

    def rollback(self, scene: Scene, saved: Scene) -> Changes:
        """The changes that turn `scene` back into `saved`. Nodes come before their edges."""
        names = sorted(scene.changes | saved.changes, key=lambda name: name.tag, reverse=True)
        return self._differences(scene, {it: self.host.state(it, saved.changes) for it in names})

    def _differences(self, scene: Scene, states: Changes) -> Changes:
        return {it: new for it, new in states.items() if new != self.host.state(it, scene.changes)}


class Matches(Iterator[Match]):
    """An iterator of a rule's matches. A notebook shows the first few without using them up."""

    def __init__(self, stage: Stage, lister: Lister) -> None:
        self._stage, self._lister, self._rest = stage, lister, stage.matches(lister)

    def __next__(self) -> Match:
        return next(self._rest)

    def __repr__(self) -> str:
        return f"<matches of {self._lister.rule.name}>"

    def _repr_html_(self) -> str:
        first = list(islice(self._stage.matches(self._lister), MOST_SHOWN + 1))
        return as_html("matches", self._lister.rule.name, first)


class SeededDice(Dice):
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def below(self, count: int) -> int:
        return self.random.randrange(count)
