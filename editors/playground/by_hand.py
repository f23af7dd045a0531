"""Rewriting by hand: the steps that the user has chosen, and a rule's matches after them.

A step is a rule's name and then the identifiers of the matched nodes and edges, in the order of the
rule's left side. It thus survives any edit that leaves this match in place.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from gp2_runtime._errors import RunError
from gp2c._core.engine import Engine
from gp2c._graph import Graph
from gp2c._pictures.paper import Paper
from gp2c._tools.observe.figure import draw_run
from gp2c._tools.observe.page import trace_page
from gp2c._verifier.matching.listers import Found
from gp2c._verifier.matching.view import View
from gp2c._verifier.runs.scenes import SeededDice, Stage
from gp2c._verifier.traces.events import Event

_MOST_COUNTED = 100  # The menu of rules counts matches up to this.


class Derivation:
    """Takes the steps, up to the first that no longer applies."""

    def __init__(self, engine: Engine, graph: Graph, steps: Sequence[list[str]], seed: int) -> None:
        self.engine, self.listers = engine, engine.control.listers
        self.stage = Stage(engine.host(graph, is_for_run=False), View())
        self.stage.view.dice = SeededDice(seed)
        self.scene, self.events = self.stage.opening, [
            Event("start", changes=self.stage.host.states)
        ]
        self.obstacle = ""
        try:
            for step in steps:
                self._take(step)
        except RunError as error:
            self.obstacle = f"Step {len(self.events)} cannot be taken: {error.args[0]}."

    def _take(self, step: list[str]) -> None:
        if step[0] not in self.engine.checked.rules:
            raise RunError(f"the program has no rule `{step[0]}` now")
        for found, match in self._matches(step[0]):
            if _step_of(match) == step:
                lister = self.listers[step[0]]
                rewrite = lister.rewrite(self.stage.view, found)
                self.scene, changes = self.stage.apply(self.scene, lister, found, rewrite)
                return self.events.append(match._replace(kind="apply", changes=changes))
        raise RunError(f"`{step[0]}` no longer has that match")

    def _matches(self, rule: str) -> Iterator[tuple[Found, Event]]:
        lister = self.listers[rule]
        for found in self.stage.found(lister, self.scene):
            items = [self.scene.names[it] for it in found[: len(lister.rule.left.items)]]
            yield found, Event.of_match(lister.rule.span, lister.rule, items, lister.values(found))

    def _count(self, rule: str) -> int | None:
        """None if the rule's condition has an error."""
        try:
            return len([*islice(self._matches(rule), _MOST_COUNTED + 1)])
        except RunError:
            return None

    def choices(self, rule: str | None, most: int) -> dict[str, Any]:
        """The first matches of a rule, or else of a rule that has any, and their picture."""
        counts = {it.name: self._count(it.name) for it in self.engine.checked.relevant_rules}
        if rule not in counts:  # The last step's rule stays chosen as long as it has a match.
            latest = self.events[-1].rule
            rule = max(counts, key=lambda it: bool(counts[it]) * (1 + (it == latest)), default=None)
        graph, matches, reason = self.stage.host.changed(self.scene.changes), [], ""
        try:
            matches = [match for _, match in islice(self._matches(rule), most + 1)] if rule else []
            if rule and not matches:
                reason = str(self.engine.explain_rule(graph, rule, 1))
        except RunError as error:
            reason = f"Error: {error.args[0]}."
        shown = matches[:most] or [Event("no-match", rule=rule)]
        return {
            "taken": len(self.events) - 1,
            "obstacle": self.obstacle,
            "counts": [*counts.items()],
            "mostCounted": _MOST_COUNTED,
            "rule": rule,
            "matches": [{"step": _step_of(it), "text": _text(it)} for it in matches[:most]],
            "hasMore": len(matches) > most,
            "reason": reason,
            "graph": str(graph),
            "page": trace_page(self.engine.checked, self.events + shown, len(self.events)),
        }

    def figure(self, format: str) -> str:
        paper = Paper(format)
        return paper.render(draw_run(self.events, paper)).decode()


def _step_of(match: Event) -> list[str]:
    return [match.rule or "", *map(str, [*match.nodes.values(), *match.edges.values()])]


def _text(match: Event) -> str:
    kinds = {"node": match.nodes.values(), "edge": match.edges.values()}
    parts = [
        f"{kind}{'s' * (len(it) > 1)} {', '.join(map(str, it))}" for kind, it in kinds.items() if it
    ]
    return "; ".join(parts) or "the empty graph"
