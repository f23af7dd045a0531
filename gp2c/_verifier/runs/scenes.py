"""Applies rules to a host graph whose items keep their names, and tells of it in events."""

from __future__ import annotations

import functools
import random
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from gp2_runtime._core.labels import UNMARKED, format_label
from gp2_runtime._errors import RunError
from gp2c._compiler.check import model
from gp2c._pictures.notebook import MOST_SHOWN, as_html

from ..matching.listers import Found, Lister
from ..matching.view import Item, Odometer, State, View
from .events import Changes, Event, Host, item_state
from .steps import Match, Signature, as_label, merge, read_match


class Scene(NamedTuple):
    """A graph of a run: as a state, and as the changes that make it of the host."""

    state: State
    names: dict[Item, str]
    changes: Changes


class Made(NamedTuple):
    """How many nodes and edges a run has made. A rollback does not free their names."""

    nodes: int = 0
    edges: int = 0


class Stage:
    def __init__(self, graph: Any, view: View) -> None:
        self.host, self.view = Host(graph), view
        state, items = view.read(graph)
        self.opening = Scene(state, dict(zip(items, self.host.names, strict=True)), {})

    def matches(self, lister: Lister) -> Iterator[Match]:
        """A rule's matches in the host. It raises RunError at one whose condition has an error."""
        signature = Signature.of(lister.rule)
        for found in self._found(lister):
            event = match_event(lister, found, self.opening)
            apply = functools.partial(self._result, lister, found)
            parts = read_match(event, signature, self.host, {})
            yield Match(lister.rule.name, *parts, self.host.graph, apply)

    def results(self, lister: Lister) -> Iterator[Scene]:
        """What a rule makes of the host, at each match and with each choice of random values."""
        for found in self._found(lister):
            dice = Odometer()
            while True:
                yield self.apply(self.opening, Made(), lister, found, dice)[0]
                if not dice.turn():
                    break

    def _found(self, lister: Lister) -> Iterator[Found]:
        self.view.load(self.opening.state)
        for found in lister.matches(self.view):
            if isinstance(found, RunError):
                raise found
            yield found

    def _result(self, lister: Lister, found: Found, seed: int) -> Any:
        scene = self.apply(self.opening, Made(), lister, found, _SeededDice(seed))[0]
        return self.host.changed(scene.changes)

    def apply(
        self, scene: Scene, made: Made, lister: Lister, found: Found, dice: Odometer
    ) -> tuple[Scene, Made, Changes]:
        view, rule, size = self.view, lister.rule, len(self.host.names)
        view.load(scene.state)
        view.dice = dice
        rewrite = lister.rewrite(view, found)
        if isinstance(rewrite, RunError):
            raise rewrite
        state, new_slots, new_edges = rewrite[0], iter(rewrite[1]), iter(rewrite[2])
        matched: dict[model.Item, Any] = dict(zip(rule.left.items, found, strict=False))
        names = dict(scene.names)
        states: Changes = {names.pop(matched[item]): None for item in reversed(rule.deleted)}
        kept = {it: names.pop(matched[it.keeps]) for it in lister.written if it.keeps}
        for item in lister.written:
            if isinstance(item, model.Node):
                node = matched[item.keeps] if item.keeps else view.slot(next(new_slots))
                names[node] = name = kept.get(item, f"n{size + made.nodes}")
                made = made._replace(nodes=made.nodes + (item not in kept))
                label, mark, root = view.kinds[state[0][node.slot]]
                states[name] = item_state(self.host.identifier(name), label, mark, root=root)
            else:
                edge = view.all_edges[next(new_edges)]
                names[edge] = name = kept.get(item, f"e{size + made.edges}")
                made = made._replace(edges=made.edges + (item not in kept))
                ends = {"source": names[edge.source], "target": names[edge.target]}
                states[name] = item_state(self.host.identifier(name), edge.label, edge.mark, **ends)
        changes = self.differences(scene, states)
        merge(total := dict(scene.changes), changes, self.host)
        return Scene(state, names, total), made, changes

    def rollback(self, scene: Scene, saved: Scene) -> Changes:
        names = scene.changes | saved.changes
        changes = self.differences(scene, {it: self.host.state(it, saved.changes) for it in names})
        return dict(sorted(changes.items(), reverse=True))  # Nodes before the edges between them.

    def differences(self, scene: Scene, states: Changes) -> Changes:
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


def match_event(lister: Lister, found: Found, scene: Scene) -> Event:
    left = lister.rule.left
    names = [scene.names[item] for item in found[: len(left.items)]]
    texts = [format_label(as_label(value), UNMARKED) for value in found[len(names) :]]
    return {
        "rule": lister.rule.name,
        "nodes": {node.id: name for node, name in zip(left.nodes, names, strict=False)},
        "edges": names[len(left.nodes) :],
        "variables": dict(zip(lister.variables, texts, strict=True)),
    }


class _SeededDice(Odometer):
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def below(self, count: int) -> int:
        return self.random.randrange(count)
