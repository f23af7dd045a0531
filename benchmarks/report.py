"""Samples as Markdown tables, with the ratios that the docs quote."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from statistics import geometric_mean

from .measure import Sample
from .suites.graphs import FORMATS
from .suites.runs import CASE_STUDIES

_SYSTEMS = ["plain", "earlier", "-O0", "native", "earlier native", "York", "NetworkX"]
_SYSTEMS += [
    "first run",
    "cached",
    "call",
    "ready host",
    "plain, labelled",
    "host, marked",
    *FORMATS,
]
_Measure = Callable[[Sample], float]
_MEASURES: dict[str, _Measure] = {"time": lambda s: s.seconds, "memory": lambda s: s.peak_bytes}


def _runs(samples: Sequence[Sample]) -> dict[tuple[str, str, int], dict[str, Sample]]:
    runs: dict[tuple[str, str, int], dict[str, Sample]] = defaultdict(dict)
    for sample in samples:
        runs[sample.program, sample.host, sample.size][sample.system] = sample
    return runs


def _table(samples: Sequence[Sample]) -> Iterator[str]:
    systems = [name for name in _SYSTEMS if any(sample.system == name for sample in samples)]
    counted = any(sample.applications for sample in samples)
    titles = [
        "Program",
        "Host",
        "Size",
        *(["Applications"] if counted else []),
        *(f"{name}, s" for name in systems),
    ]
    yield f"| {' | '.join(titles)} |"
    yield "|---|---|" + "--:|" * (len(titles) - 2)
    for (program, host, size), run in _runs(samples).items():
        cells = [
            program,
            host,
            f"{size:,}",
            *[f"{run['plain'].applications:,}" for _ in range(counted)],
        ]
        cells += [
            f"{'' if run[name].finished else '> '}{run[name].seconds:.3g}" if name in run else ""
            for name in systems
        ]
        yield f"| {' | '.join(cells)} |"
    yield ""


def _summary(title: str, ratios: dict[str, float]) -> Iterator[str]:
    if ratios:
        low, *_, high = sorted([*ratios, *ratios], key=ratios.__getitem__)
        yield (
            f"- {title}: geometric mean {geometric_mean(ratios.values()):.2f},"
            f" from {ratios[low]:.2f} ({low}) to {ratios[high]:.2f} ({high})"
        )


def _ratio(
    samples: Sequence[Sample], top: str, bottom: str, measure: str = "time"
) -> Iterator[str]:
    """A stopped run gives only a bound, so it stays out of the first mean and its range."""
    title, value = f"{measure}, {top} / {bottom}", _MEASURES[measure]
    ratios: dict[tuple[bool, bool], dict[str, float]] = defaultdict(dict)
    for (program, host, _), run in _runs(samples).items():
        if top in run and bottom in run:
            finished = run[top].finished, run[bottom].finished
            ratios[finished][f"{program}, {host}"] = value(run[top]) / value(run[bottom])
    exact, total = ratios[True, True], sum(map(len, ratios.values()))
    scope = f", in the {len(exact)} of {total} where both finished" if len(exact) < total else ""
    yield from _summary(title + scope, exact)
    for stopped, side, bounds in (
        (bottom, "below", ratios[True, False]),
        (top, "above", ratios[False, True]),
    ):
        if bounds:
            mean = geometric_mean([*exact.values(), *bounds.values()])
            yield (
                f"- {title}, counting the {len(bounds)} of {total} where {stopped} was stopped:"
                f" geometric mean {side} {mean:.3g}"
            )


def _growth(samples: Sequence[Sample], system: str, measure: str) -> Iterator[str]:
    """The cost at the largest size over that at the smallest."""
    series: dict[str, list[Sample]] = defaultdict(list)
    for sample in samples:
        if sample.system == system:
            series[f"{sample.program}, {sample.host}"].append(sample)
    value = _MEASURES[measure]
    ratios = {name: value(each[-1]) / value(each[0]) for name, each in series.items()}
    return _summary(f"{system} {measure} at ten times the size", ratios)


def _largest(samples: Sequence[Sample]) -> list[Sample]:
    size = max(sample.size for sample in samples)
    return [sample for sample in samples if sample.size == size]


def _case_studies(samples: Sequence[Sample]) -> Iterator[str]:
    studies = [sample for sample in samples if sample.program in CASE_STUDIES]
    yield from _table(samples)
    for system in ("plain", "native"):
        for measure in _MEASURES:
            yield from _ratio(studies, system, "York", measure)
        yield from _ratio(studies, system, "NetworkX")
        per_item = {
            f"{s.program}, {s.host}": s.peak_bytes / s.size for s in studies if s.system == system
        }
        yield from _summary(f"{system} peak bytes per item", per_item)
    yield from _ratio(studies, "plain", "-O0")


def _paper(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _case_studies(_largest(samples))
    for system in ("plain", "native"):
        for measure in _MEASURES:
            yield from _growth(samples, system, measure)


def _huge(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    for measure in _MEASURES:
        yield from _growth(samples, "native", measure)


def _scanning(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(_largest(samples))
    for measure in _MEASURES:
        yield from _growth(samples, "plain", measure)
    yield from _ratio(_largest(samples), "plain", "NetworkX")
    yield from _ratio(_largest(samples), "native", "plain")


def _versus(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    yield from _ratio(samples, "York", "plain")
    yield from _ratio(samples, "York", "native")


def _steady(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    yield from _ratio(samples, "earlier", "plain")
    yield from _ratio(samples, "native", "plain")


def _cliffs(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    for system in ("plain", "native"):
        yield from _growth(samples, system, "time")
        yield from _ratio(_largest(samples), system, "NetworkX")


def _applications(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _steady(samples)
    yield from _ratio(samples, "plain", "-O0")
    yield from _ratio(samples, "native", "York")


def _second(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    for system in ("plain", "native"):
        yield from _ratio(samples, system, "York")


def _overhead(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    yield from _ratio(samples, "plain", "-O0")


def _library(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    for system in ("plain", "native"):
        for peer in ("York", "NetworkX"):
            yield from _ratio(_largest(samples), system, peer)
    yield from _ratio(_largest(samples), "plain", "-O0")


def _bounds(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    for program in dict.fromkeys(sample.program for sample in samples):
        yield from _growth([each for each in samples if each.program == program], "-O0", "time")
    yield from _growth(samples, "-O0", "time")


def _formats(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    for format in FORMATS:
        for measure in _MEASURES:
            yield from _ratio(_largest(samples), format, "host, marked", measure)
        yield from _growth(samples, format, "time")


def _attributes(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    for system in ("plain", "plain, labelled"):
        for measure in _MEASURES:
            yield from _ratio(samples, system, "NetworkX", measure)


def _calling(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    for system in ("ready host", "NetworkX"):
        yield from _ratio(samples, "call", system)


def _spaces(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    yield from _ratio(samples, "earlier", "plain")
    for each in samples:
        if each.system == "plain":
            yield f"- {each.program}, {each.size}: {each.peak_bytes / 1e6:.0f} MB"


def _start(samples: Sequence[Sample]) -> Iterator[str]:
    yield from _table(samples)
    for (program, host, _), run in _runs(samples).items():
        for top, bottom in (("earlier", "plain"), ("earlier native", "native")):
            if top in run:
                ratio = run[top].seconds / run[bottom].seconds
                yield f"- {program}, {host}, {top} / {bottom}: {ratio:.2f}"


REPORTS: dict[str, Callable[[Sequence[Sample]], Iterator[str]]] = {
    "paper": _paper,
    "million": _case_studies,
    "huge": _huge,
    "scanning": _scanning,
    "versus": _versus,
    "york": _table,
    "steady": _steady,
    "cliffs": _cliffs,
    "applications": _applications,
    "growing": _cliffs,
    "second": _second,
    "overhead": _overhead,
    "library": _library,
    "bounds": _bounds,
    "switching": _table,
    "formats": _formats,
    "attributes": _attributes,
    "calling": _calling,
    "chance": _table,
    "spaces": _spaces,
    "verifying": _table,
    "proving": _table,
    "editing": _table,
    "playground": _table,
    "start": _start,
    "compiling": _table,
    "small": _versus,
}
