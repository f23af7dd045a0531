"""`gp2c why`."""

import argparse
import gc

from gp2_runtime._command.command import EXIT_FAILED, add_limit_options
from gp2c._core import flags
from gp2c._core.arguments import argument
from gp2c._graphs.names import key_text
from gp2c._verifier.reasons.explanations import DEFAULT_MAX_MATCHES, Miss
from gp2c._verifier.runs.results import Match
from gp2c._verifier.traces.text import value_text

from . import common, graph_options


@common.takes(
    *common.PROGRAM,
    common.LEVEL,
    common.HOST,
    argument("--rule NAME", "make no run, and look at this rule's matches in the host"),
    common.limit(
        "--max-matches", DEFAULT_MAX_MATCHES, "list no more than N matches", flags.positive_number
    ),
    common.JSON,
    add_limit_options,
    *flags.FOR_HOST,
)
def why_command(args: argparse.Namespace) -> int:
    engine = common.check(args, args.rule, needs_main=args.rule is None)
    gc.disable()  # As in a run: the collector would walk a large graph again and again.
    graph = graph_options.read_host(args.host, args, engine)
    if args.rule is not None:
        found = engine.explain_rule(graph, args.rule, args.max_matches)
    else:
        found = engine.explain_run(graph, args.seed, args.max_steps, args.timeout)
    if args.json:
        matches, misses = list(map(_fields, found.matches)), list(map(_fields, found.misses))
        common.print_json({"message": found.message, "matches": matches, "misses": misses})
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
