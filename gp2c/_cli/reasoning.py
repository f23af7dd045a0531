"""`gp2c why`."""

from __future__ import annotations

import argparse
import gc
import json

from gp2_runtime._command.command import EXIT_FAILED, add_limit_options
from gp2c._compiler.check import check_program
from gp2c._compiler.check.model import Program
from gp2c._compiler.check.needs import needs_of
from gp2c._compiler.stages import compile_checked
from gp2c._graph import Graph
from gp2c._graphs.attributes.names import key_text
from gp2c._graphs.rows import rows_of, with_rows
from gp2c._tools.observe.failures import explain_run
from gp2c._verifier.matching.listers import Listers
from gp2c._verifier.reasons.explanations import DEFAULT_MAX_MATCHES, Miss, explain_rule
from gp2c._verifier.runs.results import Match
from gp2c._verifier.traces.text import value_text

from . import common, graph_options


def add_commands(commands: common.Commands) -> None:
    parser = common.add_command(
        commands, "why", _why, "explain why a program fails, or why a rule has no match"
    )
    common.add_program(parser)
    parser.add_argument("host", help="a graph file")
    parser.add_argument(
        "--rule", metavar="NAME", help="make no run, and look at this rule's matches in the host"
    )
    parser.add_argument(
        "--max-matches",
        type=common.positive_number,
        default=DEFAULT_MAX_MATCHES,
        metavar="N",
        help="list no more than N matches (default %(default)s)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_limit_options(parser)
    graph_options.add_input(parser)


def checked_for_rule(args: argparse.Namespace, rule: str | None, needs_main: bool) -> Program:
    """The program, for a command that names a rule. Nothing else has to use that rule."""
    program = check_program(common.read_program(args), needs_main=needs_main)
    if rule is not None:
        common.rule_named(program, rule)
    unused = f"rule `{rule}` is not used"
    common.print_warnings(it for it in program.warnings if it.message != unused)
    return program


def read_host(args: argparse.Namespace, program: Program) -> Graph:
    graph = graph_options.open_graph(args.host, args, needs_of(program)).graph()
    return with_rows(Graph(), *rows_of(graph))


def _why(args: argparse.Namespace) -> int:
    program = checked_for_rule(args, args.rule, needs_main=args.rule is None)
    gc.disable()  # As in a run: the collector would walk a large graph again and again.
    graph = read_host(args, program)
    listers = Listers(program, args.reflect_roots)
    if args.rule is not None:
        found = explain_rule(listers, args.rule, graph, args.max_matches)
    else:
        compilation = compile_checked(program, common.options(args), observed=True)
        found = explain_run(compilation, listers, graph, args.seed, args.max_steps, args.timeout)
    if args.json:
        matches, misses = list(map(_fields, found.matches)), list(map(_fields, found.misses))
        print(json.dumps({"message": found.message, "matches": matches, "misses": misses}))
    else:
        print(found)
    return 0 if found._is_success else EXIT_FAILED


def _fields(found: Match | Miss) -> dict[str, object]:
    fields: dict[str, object] = {
        "rule": found.rule,
        "nodes": {id: key_text(key) for id, key in found.nodes.items()},
        "edges": {id: key_text(edge.key) for id, edge in found.edges.items()},
        "variables": {name: value_text(value) for name, value in found.variables.items()},
    }
    if isinstance(found, Miss):
        fields["obstacles"] = [obstacle._asdict() for obstacle in found.obstacles]
    return fields
