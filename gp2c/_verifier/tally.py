"""Runs a program many times on one graph, and counts how the runs end."""

import functools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from gp2_runtime._errors import ProgramFailed, RunError
from gp2c._graph import Graph
from gp2c._graphs.isomorphism import Classes

from .chances import Distribution

_SEEDS = 1 << 32  # Each seed of a tally gets this many run seeds, so that tallies share no run.
_BATCHES = 200  # Split the runs into about this many batches, for workers and the progress bar.

SeededRun = Callable[..., Graph]  # Makes one run, given the keyword `seed`.
Map = Callable[..., Iterable[Any]]


def tally(
    run: SeededRun, runs: int, seed: int, map_all: Map, progress: Callable[[int], object] = int
) -> Distribution[int]:
    """Count the outcomes of `runs` runs. The counts do not depend on how `map_all` schedules."""
    if runs < 0:
        raise ValueError("runs cannot be negative")
    seeds, size = range(seed * _SEEDS, seed * _SEEDS + runs), 1 + runs // _BATCHES
    batches = [seeds[start : start + size] for start in range(0, runs, size)]

    def finished() -> Iterator[Distribution[int]]:
        parts = map_all(functools.partial(_run_batch, run), batches)
        for batch, part in zip(batches, parts, strict=True):
            progress(len(batch))
            yield part

    return _sum(finished())


def _run_batch(run: SeededRun, seeds: range) -> Distribution[int]:
    return _sum(_run_once(run, seed) for seed in seeds)


def _run_once(run: SeededRun, seed: int) -> Distribution[int]:
    try:
        return Distribution([(run(seed=seed), 1)], 0, {}, 0)
    except ProgramFailed:
        return Distribution([], 1, {}, 0)
    except RunError as error:
        return Distribution([], 0, {str(error): 1}, 0)


def _sum(parts: Iterable[Distribution[int]]) -> Distribution[int]:
    classes, failures = Classes(), 0
    graphs: dict[int, Graph] = {}  # The first result in each class.
    counts: Counter[int] = Counter()
    errors: Counter[str] = Counter()
    for part in parts:
        for graph, count in part.results:
            graphs.setdefault(number := classes.number(graph), graph)
            counts[number] += count
        failures += part.failure
        errors.update(part.errors)
    results = [(graphs[number], count) for number, count in counts.most_common()]
    return Distribution(results, failures, dict(sorted(errors.items())), 0)
