"""Prints what `gp2c explore` has found, as text or as JSON."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from gp2_runtime._core.labels import format_int
from gp2c._verifier.chances import Distribution
from gp2c._verifier.exploration import Exploration
from gp2c._verifier.matching.listers import Listers
from gp2c._verifier.reasons.explanations import explain_ending
from gp2c._verifier.runs.results import Run
from gp2c._verifier.space.states import States

from .common import print_json

# There can be thousands of results, each with thousands of steps. `--trace` gives any run whole.
_RESULTS_IN_TEXT, _LINES_IN_TEXT = 10, 60
_STEPS_IN_JSON = 100_000


def print_exploration(
    found: Exploration, listers: Listers, never: str | None, reason: str | None, as_json: bool
) -> None:
    """`reason` says why there are no probabilities, if they were asked for."""
    violation = next((run for run in found.runs if run.ending == "forbidden"), None)
    if as_json:
        fields = _fields(found) | {"runs": list(_runs_in_json(found))}
        if never is not None:
            fields["never"] = False if violation else found.complete or None
        print_json(fields | ({"probabilities": None, "reason": reason} if reason else {}))
        return
    no = "no" if found.complete else "not as far as the search went"
    if violation:
        print(f"can match {never}: yes")
        _print_run(violation, listers)
        print(violation.graph, end="")
    else:
        _print_endings(found, listers, no)
        if never is not None:
            print(f"can match {never}: {no}")
    at_least = "" if found.complete else "at least "
    print(f"states: {at_least}{found.states}\ntransitions: {at_least}{found.transitions}")
    if reason:
        print(f"no exact answer: {reason}")


def _print_endings(found: Exploration, listers: Listers, no: str) -> None:
    for number, (result, run) in enumerate(zip(found.results, found.runs, strict=False), 1):
        print(f"// result {number}\n{result}", end="")
        if number <= _RESULTS_IN_TEXT:
            _print_run(run, listers)
        print()
    at_least = "" if found.complete else "at least "
    print(f"results: {at_least}{len(found.results)}, up to isomorphism")
    for ending, question in ("failure", "can fail"), ("loop", "can run forever"):
        runs = [run for run in found.runs if run.ending == ending]
        print(f"{question}: {'yes' if runs else no}")
        for run in runs:
            _print_run(run, listers)
    for run in sorted((it for it in found.runs if it.ending == "error"), key=lambda it: it.message):
        print(f"can end in an error: {run.message}")
        _print_run(run, listers)


def _print_run(run: Run, listers: Listers) -> None:
    lines, count = str(run).splitlines(), len(run._step_positions())
    if len(lines) > _LINES_IN_TEXT:
        half = _LINES_IN_TEXT // 2
        lines[half:-half] = ["... (--trace writes the whole run)"]
    lines += [run.message] if run.message else []
    lines += explain_ending(listers, run).splitlines()
    print(f"// a shortest run, of {count} step{'s' * (count != 1)}{':' * bool(lines)}")
    print("".join(f"//   {line}\n" for line in lines), end="")


def _runs_in_json(found: Exploration) -> Iterator[dict[str, object]]:
    """Each run. Once very many steps are given, the runs to results come without theirs."""
    room = _STEPS_IN_JSON
    for run in found.runs:
        fields = run_fields(run, with_steps=room > 0 or run.ending != "result")
        room -= len(fields.get("steps", ()))
        yield fields


def run_fields(run: Run, with_steps: bool = True) -> dict[str, Any]:
    fields: dict[str, Any] = {"ending": run.ending}
    if run.ending != "result":
        fields |= {"message": run.message, "graph": str(run.graph)}
    if run.cycle is not None:
        fields["cycle"] = run.cycle
    if with_steps:
        fields["steps"] = run._step_records()
    return fields


def _fields(found: Exploration) -> dict[str, object]:
    left_out = ["runs"] if found.errors else ["runs", "errors"]
    return {name: value for name, value in vars(found).items() if name not in left_out}


def print_distribution(found: Distribution[Fraction], states: States, as_json: bool) -> None:
    graphs = [graph for graph, _ in found.results]
    if as_json:
        possible = found.failure > 0, found.divergence > 0
        counts = len(states), states.transitions
        exploration = Exploration(graphs, *possible, True, [*found.errors], *counts)
        chances = {
            "results": [_fraction(chance) for _, chance in found.results],
            "failure": _fraction(found.failure),
            "divergence": _fraction(found.divergence),
            "errors": [_fraction(chance) for chance in found.errors.values()],
        }
        print_json(_fields(exploration) | {"probabilities": chances})
        return
    for number, (graph, chance) in enumerate(found.results, 1):
        print(f"// result {number}: probability {_probability(chance)}\n{graph}")
    print(f"results: {len(graphs)}, up to isomorphism")
    print(f"failure: probability {_probability(found.failure)}")
    print(f"running forever: probability {_probability(found.divergence)}")
    for error, chance in found.errors.items():
        print(f"error: probability {_probability(chance)}: {error}")
    print(f"states: {len(states)}\ntransitions: {states.transitions}")


def _fraction(chance: Fraction) -> str:
    return "/".join(map(format_int, chance.as_integer_ratio())).removesuffix("/1")


def _probability(chance: Fraction) -> str:
    exact = _fraction(chance)
    return exact if chance.denominator == 1 else f"{exact} ({float(chance):.4g})"
