"""What a program can do on a graph, with a shortest run for each way in which it can end."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from gp2c._graph import Graph
from gp2c._pictures.notebook import as_html
from gp2c._recursion import deep_recursion

from .matching.listers import Lister
from .matching.view import View
from .runs.replay import Replay
from .runs.results import Run
from .runs.scenes import Stage
from .space.control import Control
from .space.cycles import endless_loops
from .space.search import Progress, Search
from .space.states import States


@dataclass(frozen=True)
class Exploration:
    """What a program can do on a graph. After a cut-off the findings are true but incomplete."""

    results: list[Graph]  # One for each isomorphism class.
    can_fail: bool
    can_diverge: bool
    complete: bool  # False if the search has stopped early, so that there may be more.
    errors: list[str]  # The run-time errors that a run can end in.
    states: int = field(default=0, compare=False)  # The graphs met, up to isomorphism.
    transitions: int = field(default=0, compare=False)  # The matches applied in those graphs.
    # A shortest run to each result, in the order of `results`, and then to each other ending.
    runs: tuple[Run, ...] = field(default=(), compare=False, repr=False)

    def _repr_html_(self) -> str:
        return as_html("exploration", self)


class Explorer:
    """Searches all runs from a graph. With `never`, it stops once that rule has a match."""

    def __init__(
        self, control: Control, graph: Graph, max_states: int, never: str | None = None
    ) -> None:
        self.control, self.states = control, States(View(), max_states)
        self.stage = Stage(graph, self.states.view)
        self.search = self.new_search(never=None if never is None else control.listers[never])

    def new_search(self, *, in_order: bool = False, never: Lister | None = None) -> Search:
        """A search that shares the states and the cached rule results of the earlier ones."""
        with deep_recursion():
            return Search(self.control, self.states, self.stage.opening.state, in_order, never)

    def explore(self, progress: Progress | None = None) -> Exploration:
        with deep_recursion():
            runs = sorted(self._runs(progress), key=lambda run: run.ending != "result")
        endings = {run.ending for run in runs}
        return Exploration(
            [run.graph for run in runs if run.ending == "result"],
            "failure" in endings,
            "loop" in endings,
            not self.search.limit_reached and "forbidden" not in endings,
            sorted(run.message for run in runs if run.ending == "error"),
            len(self.states),
            self.states.transitions,
            tuple(runs),
        )

    def _runs(self, progress: Progress | None) -> Iterator[Run]:
        replay = Replay(self.search, self.stage)
        for found in self.search.run(progress):
            yield replay.run_to(found)
            if found.end.ending == "forbidden":
                return
        yield from map(replay.run_around, endless_loops(self.search))
