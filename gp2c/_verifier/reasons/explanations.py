"""What `gp2c why` says of a rule call: its matches, or the nearest miss of each of its rules."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from gp2c._graph import Graph
from gp2c._graphs.names import key_text
from gp2c._pictures.notebook import as_html
from gp2c._recursion import deep_recursion

from ..matching.listers import Lister, Listers
from ..matching.view import Edge, Item, View
from ..runs.results import Match, Placed, Run
from ..runs.scenes import Stage
from .nearest import Kind, NearestMiss
from .wording import Wording

DEFAULT_MAX_MATCHES = 20


class Obstacle(NamedTuple):
    kind: Kind
    item: str | None  # The identifier of the rule's item, or None for a `where` clause.
    message: str


@dataclass(frozen=True)
class Miss(Placed):
    """A rule's nearest miss. Missing edges and unbound variables are left out of the fields."""

    rule: str
    obstacles: list[Obstacle]  # There is usually just one.
    is_nearest: bool  # False if the search reached its limit before ruling out a nearer miss.
    _work: int = field(default=0, repr=False, compare=False)

    @property
    def reason(self) -> str:
        return "; ".join(obstacle.message for obstacle in self.obstacles)

    def __str__(self) -> str:
        title = "nearest miss" if self.is_nearest else "nearest miss found"
        head = f"{title} of {self.rule}: {self._pairs}" if self.nodes else f"rule {self.rule}:"
        return "\n  ".join([head, *(obstacle.message for obstacle in self.obstacles)])


@dataclass(frozen=True)
class Explanation:
    """The matches or nearest misses of one rule call in `graph`. `str` gives them as text."""

    message: str
    graph: Graph
    matches: list[Match]
    misses: list[Miss]
    # True if the run has succeeded, or if the rule that was asked about has a match.
    _is_success: bool = field(default=False, repr=False, compare=False)

    def __str__(self) -> str:
        return "\n".join([self.message, *map(str, self.matches), *map(str, self.misses)])

    @property
    def _first(self) -> Match | Miss | None:
        """The match or miss that a picture highlights."""
        return self.matches[0] if self.matches else self.misses[0] if self.misses else None

    def _repr_html_(self) -> str:
        return as_html("report", self, self.graph, self._first)


def explain_rule(listers: Listers, name: str, graph: Graph, max_matches: int) -> Explanation:
    matches, misses = explain_call(listers, [name], graph, max_matches + 1)
    count = len(matches)
    amount = (
        f"more than {max_matches:,}" if count > max_matches else f"{count:,}" if count else "no"
    )
    message = f"rule {name} has {amount} match{'es' * (count > 1)}"
    return Explanation(message, graph, matches[:max_matches], misses, bool(matches))


def explain_ending(listers: Listers, run: Run) -> str:
    """Why the last call of a run has failed, or where its forbidden rule has a match."""
    if not run._rules:
        return ""
    return str(Explanation("", run.graph, *explain_call(listers, run._rules, run.graph, 1))).strip()


def explain_call(
    listers: Listers, names: Iterable[str], graph: Graph, max_matches: int
) -> tuple[list[Match], list[Miss]]:
    """Some matches of the first of these rules that has any, or else each rule's nearest miss."""
    stage, called = Stage(graph, View()), [listers[name] for name in dict.fromkeys(names)]
    for lister in called:
        if matches := list(islice(stage.matches(lister), max_matches)):
            return matches, []
    return [], [_nearest_miss(stage, lister, listers.reflect_roots) for lister in called]


def _nearest_miss(stage: Stage, lister: Lister, reflect_roots: bool) -> Miss:
    rule = lister.rule
    with deep_recursion():
        nearest = NearestMiss(rule, stage.view, reflect_roots)
    placed, known, faults = nearest.best

    def name(item: Item) -> str:
        return key_text(stage.public[item].key if isinstance(item, Edge) else stage.public[item])

    wording = Wording(rule, stage.view, nearest.best, name)
    obstacles = [
        Obstacle(it.kind, it.item.id if it.item else None, wording.tell(it)) for it in faults
    ]
    nodes, edges = stage.by_id({it: placed[it] for it in rule.left.items if it in placed})
    variables = {name: known[name] for name in rule.types if name in known}
    return Miss(rule.name, nodes, edges, variables, obstacles, nearest.is_sure, nearest.work)
