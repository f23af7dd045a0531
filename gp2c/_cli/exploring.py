"""`gp2c explore`."""

from __future__ import annotations

import argparse
import json
from fractions import Fraction

from gp2_runtime._command.command import whole_number
from gp2_runtime._core.labels import format_int
from gp2_runtime._errors import Error, LimitExceeded
from gp2c._compiler.check import check_program
from gp2c._compiler.check.needs import needs_of
from gp2c._semantics import DEFAULT_MAX_STATES, Distribution, Exploration, explore, probabilities

from . import common, graph_options


def add_commands(commands: common.Commands) -> None:
    parser = common.add_command(
        commands, "explore", _explore, "list every result that a program can have"
    )
    common.add_program(parser, plans=False)
    parser.add_argument("host", help="a graph file")
    parser.add_argument(
        "--max-states",
        type=whole_number,
        default=DEFAULT_MAX_STATES,
        metavar="N",
        help="look at no more than N distinct graphs (default %(default)s)",
    )
    parser.add_argument(
        "--probabilities", action="store_true", help="give the exact probability of each ending"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    graph_options.add_input(parser)


def _explore(args: argparse.Namespace) -> int:
    program = check_program(common.read_program(args))
    common.print_warnings(program.warnings)
    graph = graph_options.open_graph(args.host, args, needs_of(program)).graph()
    options = {"reflect_roots": args.reflect_roots, "max_states": args.max_states}
    report: dict[str, object] = {}
    if args.probabilities:
        try:
            _print_distribution(probabilities(program, graph, **options), args.json)
            return 0
        except Error as error:
            cause = "the search was cut off" if isinstance(error, LimitExceeded) else error
            report = {"probabilities": None, "reason": str(cause)}
    found = explore(program, graph, **options)
    if args.json:
        print(json.dumps(_fields(found) | report))
    else:
        _print_exploration(found)
        if report:
            print(f"no exact answer: {report['reason']}")
    if not found.complete:
        common.notify(
            f"the search was cut off at --max-states {args.max_states}, so there may be more"
        )
    return 0


def _fields(found: Exploration) -> dict[str, object]:
    fields = {**vars(found), "results": [str(result) for result in found.results]}
    return {name: value for name, value in fields.items() if name != "errors" or value}


def _print_distribution(found: Distribution[Fraction], as_json: bool) -> None:
    graphs = [graph for graph, _ in found.results]
    if as_json:
        exploration = Exploration(
            graphs, found.failure > 0, found.divergence > 0, True, [*found.errors]
        )
        chances = {
            "results": [_fraction(chance) for _, chance in found.results],
            "failure": _fraction(found.failure),
            "divergence": _fraction(found.divergence),
            "errors": [_fraction(chance) for chance in found.errors.values()],
        }
        print(json.dumps(_fields(exploration) | {"probabilities": chances}))
        return
    for number, (graph, chance) in enumerate(found.results, 1):
        print(f"// result {number}: probability {_probability(chance)}\n{graph}")
    print(f"results: {len(graphs)}, up to isomorphism")
    print(f"failure: probability {_probability(found.failure)}")
    print(f"running forever: probability {_probability(found.divergence)}")
    for error, chance in found.errors.items():
        print(f"error: probability {_probability(chance)}: {error}")


def _fraction(chance: Fraction) -> str:
    return "/".join(map(format_int, chance.as_integer_ratio())).removesuffix("/1")


def _probability(chance: Fraction) -> str:
    exact = _fraction(chance)
    return exact if chance.denominator == 1 else f"{exact} ({float(chance):.4g})"


def _print_exploration(found: Exploration) -> None:
    for number, result in enumerate(found.results, 1):
        print(f"// result {number}\n{result}")
    no = "no" if found.complete else "not as far as the search went"
    print(
        f"results: {'' if found.complete else 'at least '}{len(found.results)}, up to isomorphism"
    )
    print(f"can fail: {'yes' if found.can_fail else no}")
    print(f"can run forever: {'yes' if found.can_diverge else no}")
    for error in found.errors:
        print(f"can end in an error: {error}")
