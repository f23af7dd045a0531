"""`gp2c verify`."""

from __future__ import annotations

import argparse
import json
import shlex
from collections.abc import Iterator

from gp2_runtime._command.command import EXIT_FAILED, EXIT_RUN_ERROR, whole_number
from gp2_runtime._core.labels import MARK_NAMES, UNMARKED, Label, format_label
from gp2_runtime._errors import GraphError, LimitExceeded
from gp2_runtime._graph import Graph
from gp2c._api.program import Program
from gp2c._cases.writing import counterexample_case
from gp2c._core import flags
from gp2c._core.engine import Engine
from gp2c._extras import ToolError
from gp2c._messages import prefixed
from gp2c._verifier.scope.claims import Claim
from gp2c._verifier.scope.coverage import Lack
from gp2c._verifier.scope.hosts import GivenHosts, Scope
from gp2c._verifier.scope.verification import (
    DEFAULT_MAX_HOSTS,
    DEFAULT_STATES_PER_HOST,
    Verification,
    count_hosts,
    verify,
)

from . import common, graph_options
from .findings import run_fields
from .processes import parallel_map
from .tracing import write_run


def add_commands(commands: common.Commands) -> None:
    parser = common.add_command(
        commands, "verify", _verify, "follow every run of a program on all small graphs"
    )
    common.add_program(parser, plans=False)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--trace",
        metavar="FILE",
        help="write a counterexample's run, as .html, .jsonl or else text",
    )
    common.add_jobs(parser, "check hosts in N processes")

    group = parser.add_argument_group("the graphs")
    either = group.add_mutually_exclusive_group(required=True)
    either.add_argument("--nodes", type=flags.positive_number, metavar="N", help="1 to N nodes")
    either.add_argument(
        "--hosts", nargs="+", metavar="FILE", help="your own graph files, read as `run` reads them"
    )
    flags.add_settings(group)
    items = ("", "node", flags.NODE_MARKS), ("edge-", "edge", MARK_NAMES)
    for prefix, noun, marks in items:
        group.add_argument(
            f"--{prefix}mark",
            action="append",
            choices=marks,
            metavar="MARK",
            help=f"a mark that {noun}s may have; repeatable (default: the signature's, or none)",
        )
        group.add_argument(
            f"--{prefix}label",
            action="append",
            type=_label,
            metavar="LABEL",
            help=f"a label that {noun}s may have; repeatable (default: by signature, or empty)",
        )
    group.add_argument("--roots", action="store_true", help="let any nodes be roots")
    group.add_argument("--no-loops", action="store_true", help="leave out graphs with loops")
    group.add_argument(
        "--parallel",
        type=flags.positive_number,
        nargs="?",
        const=2,
        default=1,
        metavar="K",
        help="allow K parallel edges (2, if K is left out)",
    )
    group.add_argument("--max-edges", type=whole_number, metavar="N", help="at most N edges")

    group = parser.add_argument_group("what must hold, beside that every run ends without an error")
    group.add_argument(
        "--assume", metavar="P", help="take only hosts on which this program succeeds"
    )
    group.add_argument("--ensure", metavar="Q", help="this program succeeds on every result")
    group.add_argument(
        "--same-verdict", metavar="OTHER", help="all runs of both programs succeed, or all fail"
    )
    group.add_argument(
        "--unique", action="store_true", help="there is one result, up to isomorphism"
    )

    group = parser.add_argument_group("limits")
    common.add_limit(
        group, "--max-hosts", DEFAULT_MAX_HOSTS, "refuse a scope of more than N graphs"
    )
    common.add_limit(
        group,
        "--max-states",
        DEFAULT_STATES_PER_HOST,
        "look at no more than N distinct graphs for each host",
    )


def _label(text: str) -> Label:
    try:
        (node,) = Graph.parse(f"[ (0, {text}) | ]").nodes.values()
        if node.mark is None:
            return node.label
    except (GraphError, ValueError):
        pass
    raise argparse.ArgumentTypeError(
        f"""expected a label such as 1, '"a"', 1:2 or empty, found {text!r}"""
    )


def _verify(args: argparse.Namespace) -> int:
    from tqdm import tqdm  # Slow to import.

    program = _load(args.program, args)
    scope, total = (_given_hosts if args.hosts else _scope)(program._engine, args)
    paths = args.assume, args.ensure, args.same_verdict
    assume, ensure, same_verdict = (None if it is None else _load(it, args) for it in paths)
    claim = Claim(program, assume, ensure, same_verdict, args.unique, args.max_states)
    with (
        parallel_map(args.jobs, total) as map_all,
        tqdm(total=total, unit="host", disable=None, leave=False) as bar,
    ):
        found = verify(claim, scope, map_all, bar.update)
    _report(found, args)
    if args.hosts and (found.counterexample is not None or found.undecided is not None):
        at = found.hosts + found.skipped - (found.undecided is None)
        common.notify(f"that host is {args.hosts[at]}")
    if found.counterexample is not None:
        if args.trace and found._violation:
            subject, run = found._violation.runs[0]
            write_run(args.trace, subject._control.program, run)
        return EXIT_FAILED
    if found.undecided is not None:
        common.notify(f"a higher --max-states than {args.max_states} may settle it")
        return EXIT_RUN_ERROR
    lacks = [it for it in found._lacks if program._engine.admits(*it)]
    if lacks and isinstance(scope, Scope):
        common.notify(f"to reach more rules, try {shlex.join(_options_for(scope, lacks))}")
    return 0 if found else EXIT_RUN_ERROR


def _scope(engine: Engine, args: argparse.Namespace) -> tuple[Scope | GivenHosts, int]:
    if args.set:
        raise ToolError("--set goes with --hosts")
    of_nodes = args.mark, args.label, args.roots
    of_edges = args.edge_mark, args.edge_label, not args.no_loops
    fit = engine.needs.signature, engine.admits
    try:
        scope = Scope(args.nodes, *of_nodes, *of_edges, args.parallel, args.max_edges, *fit)
        return scope, count_hosts(scope, args.max_hosts)
    except (LimitExceeded, ValueError) as error:
        raise ToolError(*error.args) from None


def _given_hosts(engine: Engine, args: argparse.Namespace) -> tuple[Scope | GivenHosts, int]:
    """`run` has other options of the same names, so the files are read with its defaults."""
    shaping = args.label, args.edge_label, args.edge_mark, args.roots, args.no_loops, args.max_edges
    if any(shaping) or args.parallel > 1:
        raise ToolError("of the options for the graphs, only --set and --mark go with --hosts")
    flags.add_input(parser := argparse.ArgumentParser())
    reading = parser.parse_args([f"--mark={it}" for it in args.mark or ()])
    reading.set, args.hosts = args.set, list(common.expand_wildcards(args.hosts))
    common.protect(args.trace, *args.hosts)
    hosts = []
    for path in args.hosts:
        host = graph_options.read_host(path, reading, engine)
        try:
            hosts.append(engine.checked_host(host))
        except GraphError as error:
            raise ToolError(prefixed(f"{path}: ", error.args[0])) from None
    return GivenHosts(hosts), len(hosts)


def _options_for(scope: Scope, lacks: list[Lack]) -> Iterator[str]:
    """The options for a scope with these items too. Each replaces its default, so all are given."""
    for item, prefix, marks, labels in [
        ("node", "--", scope.marks, scope.labels),
        ("edge", "--edge-", scope.edge_marks, scope.edge_labels),
    ]:
        own = [it for it in lacks if it.item == item]
        if more := {it.mark for it in own} - {*marks}:
            yield from (f"{prefix}mark={MARK_NAMES[it]}" for it in (*marks, *sorted(more)))
        if len(wanted := dict.fromkeys([*labels, *(it.label for it in own)])) > len(labels):
            yield from (f"{prefix}label={format_label(it, UNMARKED)}" for it in wanted)
    yield from ["--roots"] * any(it.root for it in lacks)


def _load(path: str, args: argparse.Namespace) -> Program:
    sources = common.with_imports(common.read_source(path), args.trace, args.ignore_signature)
    program = Program(Engine(sources, common.options(args), cached=True))
    common.print_warnings(program.warnings)
    return program


def _report(found: Verification, args: argparse.Namespace) -> None:
    case = None
    if found.counterexample is not None and (violation := found._violation):
        paths = args.program, args.ensure
        words = " -m" * args.reflect_roots + " --ignore-signature" * args.ignore_signature
        case = counterexample_case(found.counterexample, violation, *paths, words)
    if not args.json:
        print(f"{found}\n\n{case}" if case else f"{found}\n", end="")
        return
    fields = {
        "passed": bool(found),
        "hosts": found.hosts,
        "skipped": found.skipped,
        "counterexample": None if found.counterexample is None else str(found.counterexample),
        "undecided": None if found.undecided is None else str(found.undecided),
        "message": found.message,
        "unapplied": found.unapplied,
        "runs": list(map(run_fields, found.runs)),
        "case": case,
    }
    print(json.dumps(fields))
