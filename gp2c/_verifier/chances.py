"""The exact probability of each way in which a program can end.

Probabilistic calls, `rand_int` and `or` are random. An ordinary call may take any match of its
first matching rule, so there is an answer only if every such choice gives the same probabilities.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from gp2_runtime._errors import Error, LimitExceeded
from gp2c._graph import Graph
from gp2c._messages import Message, Option
from gp2c._pictures.notebook import as_html
from gp2c._recursion import deep_recursion

from .exploration import Explorer
from .matching.listers import Lister
from .runs.replay import Replay
from .space.control import End, Jump, Point
from .space.search import Progress, Search
from .space.solver import NEVER, Solution, TooMuchWork, Weights

DEFAULT_MAX_WORK = 30_000_000  # The solver takes several seconds for this many operations.

Share = TypeVar("Share", int, Fraction)


@dataclass(frozen=True)
class Distribution(Generic[Share]):
    """How the runs of a program end: as probabilities, or as numbers of runs."""

    results: list[tuple[Graph, Share]]  # One for each isomorphism class, the likeliest first.
    failure: Share
    errors: dict[str, Share]  # The share of each run-time error, by its message.
    divergence: Share  # The share that runs for ever. It is always 0 for counted runs.

    def _repr_html_(self) -> str:
        shares = [*(share for _, share in self.results), *self.errors.values()]
        return as_html("distribution", self, sum(shares) + self.failure + self.divergence)


def probabilities(
    explorer: Explorer, max_work: int, progress: Progress | None = None
) -> Distribution[Fraction]:
    search = explorer.new_search(in_order=True)
    with deep_recursion():
        endings = {_outcome(it.end, it.point): it for it in search.run(progress)}
    states = f"{len(search.states):,} states"
    if search.limit_reached:
        cause = f"the search was cut off at {states}"
        raise LimitExceeded(Message(cause, "raise {}", Option("max_states")))
    numbers = {
        point: endings[_outcome(point[1], number)].point if isinstance(point[1], End) else number
        for point, number in search.numbers.items()
    }
    process = {
        number: _options(search, search.points[number], numbers)
        for number in search.edges
        if not isinstance(search.points[number][1], End)
    }
    try:
        solution = Solution(process, 0, max_work)
        decisive = solution.decisive_point()
    except TooMuchWork:
        cause = f"solving for {states} takes more than {max_work:,} operations"
        raise LimitExceeded(Message(cause, "raise {}", Option("max_work"))) from None
    if decisive is not None:
        span = search.points[decisive][1].command.span
        call = f"`{span.flat}`, on {span.place}"
        raise Error(f"the probabilities depend on which match is taken by {call}")

    total = sum(solution.ends.values())
    chances = {end: Fraction(weight, total) for end, weight in solution.ends.items()}
    ends = [(found, chances[found.point]) for found in endings.values() if found.point in chances]
    results = sorted((it for it in ends if it[0].end.ending == "result"), key=lambda it: -it[1])
    errors = {found.end.message: chance for found, chance in ends if found.end.ending == "error"}
    replay = Replay(search, explorer.stage)
    return Distribution(
        [(replay.run_to(found).graph, chance) for found, chance in results],
        sum((chance for found, chance in ends if found.end.ending == "failure"), Fraction(0)),
        dict(sorted(errors.items())),
        chances.get(NEVER, Fraction(0)),
    )


def _outcome(end: End, point: int) -> object:
    """A key for the endings that share one probability. All failures do, wherever they happen."""
    return end.ending if end.ending == "failure" else end.identity(point)


def _options(search: Search, point: Point, numbers: dict[Point, int]) -> list[Weights]:
    """The distinct distributions of successors at a point. A random choice has just one."""
    moves, draws = search.moves(point), point[1].draws

    def weights(shares: Iterable[tuple[Jump, int, Fraction | int]]) -> Weights:
        total: dict[int, Fraction | int] = defaultdict(int)
        for jump, outcome, share in shares:
            total[numbers[search.after(point, jump, outcome)]] += share
        unit = math.lcm(*(share.denominator for share in total.values()))
        return {target: int(share * unit) for target, share in total.items()}

    def matches(lister: Lister, outcomes: tuple[int, ...]) -> list[list[tuple[int, int]]]:
        """For each match, its outcomes, each with n if its probability is 1/n."""
        return search.states.draws.get((lister, point[0])) or [[(it, 1)] for it in outcomes]

    first, jump, outcomes = moves[0]
    if first is None or (len(moves) == 1 == len(outcomes)):
        return [weights((jump, outcomes[0], 1) for _, jump, outcomes in moves)]
    if not draws:
        options = (
            weights((jump, it, Fraction(1, odds)) for it, odds in match)
            for match in matches(first, outcomes)
        )
        return list({frozenset(option.items()): option for option in options}.values())
    found = [(lister.rule, matches(lister, outcomes)) for lister, _, outcomes in moves if lister]
    return [
        weights(
            (jump, outcome, rule.weight / (odds * (len(its) if draws == "rule" else 1)))
            for rule, its in found
            for match in its
            for outcome, odds in match
        )
    ]
