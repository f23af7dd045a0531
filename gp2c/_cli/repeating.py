"""`gp2c run --runs N`."""

from __future__ import annotations

import argparse
import functools
import io
from collections.abc import Iterator

from gp2_runtime._command.command import EXIT_RUN_ERROR
from gp2c._core.engine import Engine
from gp2c._extras import ToolError
from gp2c._graph import Graph
from gp2c._graphs.files.writing import Destination
from gp2c._verifier.chances import Distribution
from gp2c._verifier.tally import tally

from . import common, graph_options
from .processes import parallel_map


def run_often(engine: Engine, args: argparse.Namespace) -> int:
    from tqdm import tqdm  # Slow to import.

    destination = graph_options.destination(args.output, args)
    if destination.format_of("host") != "host" or destination.is_packed:
        raise ToolError("--runs writes its report as text, with graphs in host syntax")
    common.protect(args.output, *args.hosts, args.nodes)
    host = engine.checked_host(graph_options.read_host(args.hosts[0], args, engine))
    text = io.BytesIO()
    Destination(None, "host").write(*host._parts, text.write, common.notify)
    graph = Graph.parse(text.getvalue())
    run = functools.partial(engine.run, graph, max_steps=args.max_steps, timeout=args.timeout)
    with (
        parallel_map(args.jobs, args.runs) as map_all,
        tqdm(total=args.runs, unit="run", disable=None, leave=False) as bar,
    ):
        counts = tally(run, args.runs, args.seed, map_all, bar.update)
    common.write_output(args.output, "".join(_report(counts, args.runs)).encode())
    return EXIT_RUN_ERROR if counts.errors else 0


def _report(found: Distribution[int], runs: int) -> Iterator[str]:
    def share(count: int) -> str:
        return f"{count:,} of {runs:,} runs ({count / runs:.1%})"

    for number, (graph, count) in enumerate(found.results, 1):
        yield f"// result {number}: {share(count)}\n{graph}\n"
    yield f"results: {len(found.results):,}, up to isomorphism\n"
    yield f"failure: {share(found.failure)}\n"
    yield from (f"error: {share(count)}: {error}\n" for error, count in found.errors.items())
