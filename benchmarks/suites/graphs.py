"""Users' own graphs, on their way in and out."""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Iterator

from ..measure import EXAMPLES, GP2C, HERE, Bench, Sample

FORMATS = ["host", "edgelist", "csv", "dot", "json", "graphml"]


def formats(bench: Bench) -> Iterator[Sample]:
    """`gp2c run` on one graph in each format, as gp2c writes it. The "systems" are the files."""
    run = [*GP2C, "run", str(EXAMPLES / "is-dag.gp2"), "--no-native", "-o", "gp2.output"]
    for kind in ("list", "grid"):
        for size in bench.sized(50_000, 500_000):
            commands = {"host, marked": [*run, str(bench.host(kind, size).path)]}
            unmarked = bench.host(kind, size, mark="none").path
            for format in FORMATS:
                path = bench.folder / f"graph.{format}"
                subprocess.run([*GP2C, "convert", unmarked, path], check=True)
                commands[format] = [*run, str(path), "--mark", "grey"]
            yield from bench.by_turns(commands, "is-dag", kind, size)


def attributes(bench: Bench) -> Iterator[Sample]:
    """A GraphML file with five attributes for each item is read and written again, whole."""
    (size,) = bench.sized(500_000)
    script = [sys.executable, str(HERE / "round_trip.py")]
    (bench.folder / "skip.gp2").write_text("Main = skip")
    for style in ("typed", "text"):
        subprocess.run([*script, style, str(size), "in.graphml"], cwd=bench.folder, check=True)
        run = [*GP2C, "run", "skip.gp2", "in.graphml", "-o", "out.graphml"]
        labelled = ["--edge-label", "length,name", "--scale", "length=1000", "--both-ways"]
        commands = {
            "plain": run,
            "plain, labelled": [*run, *labelled],
            "NetworkX": [*script, "copy", "in.graphml", "out.graphml"],
        }
        yield from bench.by_turns(commands, "skip", style, size)


def calling(bench: Bench) -> Iterator[Sample]:
    """A program with a signature is called on a NetworkX graph with float weights."""
    (nodes,) = bench.sized(100_000)
    script = [sys.executable, "-m", "benchmarks.calling", str(nodes)]
    for host, times in json.loads(subprocess.check_output(script, cwd=EXAMPLES.parent)).items():
        yield from (Sample("dijkstra", host, nodes, *each) for each in times.items())
