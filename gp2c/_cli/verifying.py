"""`gp2c verify`."""

import argparse
import shlex
from collections.abc import Iterator, Sequence

from gp2_runtime._command.command import EXIT_FAILED, EXIT_RUN_ERROR, whole_number
from gp2_runtime._core.labels import MARK_NAMES, UNMARKED, Label, format_label
from gp2_runtime._errors import GraphError, LimitExceeded
from gp2_runtime._graph import Graph
from gp2c._api.program import Program
from gp2c._core import flags
from gp2c._core.arguments import Argument, argument, group, one_of, parse, switch
from gp2c._core.engine import Engine
from gp2c._extras import ToolError
from gp2c._messages import prefixed
from gp2c._verifier.scope.claims import Claim, Violation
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
from .processes import parallel_map, progress_bar
from .tracing import write_run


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


def _kinds(prefix: str, noun: str, marks: Sequence[str]) -> Iterator[Argument]:
    help = f"a mark that {noun}s may have; repeatable (default: the signature's, or none)"
    yield argument(f"--{prefix}mark MARK", help, action="append", choices=marks)
    help = f"a label that {noun}s may have; repeatable (default: by signature, or empty)"
    yield argument(f"--{prefix}label LABEL", help, _label, action="append")


_GRAPHS = group(
    "the graphs",
    one_of(
        argument("--nodes N", "1 to N nodes", flags.positive_number),
        argument("--hosts FILE", "your own graph files, read as `run` reads them", nargs="+"),
    ),
    flags.SET,
    *_kinds("", "node", flags.NODE_MARKS),
    *_kinds("edge-", "edge", MARK_NAMES),
    switch("--roots", "let any nodes be roots"),
    switch("--no-loops", "leave out graphs with loops"),
    argument(
        "--parallel K",
        "allow K parallel edges (2, if K is left out)",
        flags.positive_number,
        nargs="?",
        const=2,
        default=1,
    ),
    argument("--max-edges N", "at most N edges", whole_number),
)
_CLAIMS = group(
    "what must hold, beside that every run ends without an error",
    argument("--assume P", "take only hosts on which this program succeeds"),
    argument("--ensure Q", "this program succeeds on every result"),
    argument("--same-verdict OTHER", "all runs of both programs succeed, or all fail"),
    switch("--unique", "there is one result, up to isomorphism"),
)
_LIMITS = group(
    "limits",
    common.limit("--max-hosts", DEFAULT_MAX_HOSTS, "refuse a scope of more than N graphs"),
    common.limit(
        "--max-states",
        DEFAULT_STATES_PER_HOST,
        "look at no more than N distinct graphs for each host",
    ),
)


@common.takes(
    *common.PROGRAM,
    common.JSON,
    argument(
        "--trace FILE", "write a counterexample's run, as .html, .jsonl or else text", dest="output"
    ),
    common.jobs("check hosts in N processes"),
    _GRAPHS,
    _CLAIMS,
    _LIMITS,
)
def verify_command(args: argparse.Namespace) -> int:
    engine = common.load(args.program, args)
    scope, total = (_given_hosts if args.hosts else _scope)(engine, args)
    paths = args.assume, args.ensure, args.same_verdict
    assume, ensure, same = (None if it is None else Program(common.load(it, args)) for it in paths)
    claim = Claim(Program(engine), assume, ensure, same, args.unique, args.max_states)
    with parallel_map(args.jobs, total) as map_all, progress_bar(total, "host") as bar:
        found = verify(claim, scope, map_all, bar.update)
    _report(found, args)
    if args.hosts and (found.counterexample is not None or found.undecided is not None):
        at = found.hosts + found.skipped - (found.undecided is None)
        common.notify(f"that host is {args.hosts[at]}")
    if found.counterexample is not None:
        if args.output and found._violation:
            subject, run = found._violation.runs[0]
            write_run(args.output, subject._control.program, run)
        return EXIT_FAILED
    if found.undecided is not None:
        common.notify(f"a higher --max-states than {args.max_states} may settle it")
        return EXIT_RUN_ERROR
    lacks = [it for it in found._lacks if engine.admits(*it)]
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
    reading = parse([f"--mark={it}" for it in args.mark or ()], *flags.FOR_GRAPH)
    reading.set, args.hosts = args.set, list(common.expand_wildcards(args.hosts))
    common.protect(args.output, *args.hosts)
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


def _report(found: Verification, args: argparse.Namespace) -> None:
    case = None
    if found.counterexample is not None and found._violation:
        case = _as_case(found.counterexample, found._violation, args)
    if not args.json:
        print(f"{found}\n\n{case}" if case else f"{found}\n", end="")
        return
    fields = {
        "passed": bool(found),
        "hosts": found.hosts,
        "skipped": found.skipped,
        "counterexample": found.counterexample,
        "undecided": found.undecided,
        "message": found.message,
        "unapplied": found.unapplied,
        "runs": list(map(run_fields, found.runs)),
        "case": case,
    }
    common.print_json(fields)


def _as_case(host: Graph, violation: Violation, args: argparse.Namespace) -> str:
    """A counterexample as a case for `gp2c test`, which passes once the fault is gone."""
    program = f"--- program {args.program}\n"
    outcomes = {True: "--- succeeds\n", False: "--- fail\n", None: "--- succeeds\n--- fail\n"}
    verdict = violation.verdict
    if violation.broken == "ensure":
        program = (
            f'--- program\nimport "{args.program}" as Program\nimport "{args.ensure}" as Check\n'
            "Main = try Program.Main then Check.Main\n"
        )
        verdict = True
    words = " --unique" * (violation.broken == "unique")
    words += " -m" * args.reflect_roots + " --ignore-signature" * args.ignore_signature
    heading = f"=== counterexample-{violation.broken} --all-runs{words}\n"
    return f"{heading}{program}--- host\n{host}{outcomes[verdict]}"
