"""Seconds for each small host: `python -m benchmarks.throughput PROGRAM HOST NATIVE [PEER]`."""

from __future__ import annotations

import functools
import json
import subprocess
import sys
import timeit
from collections.abc import Callable
from pathlib import Path

import gp2c

from . import baseline
from .measure import EXAMPLES

_CALLS = 200
_ROUNDS = 9


def call_peer(executable: str, host: Path, text: str) -> str:
    """What a Python project does to use the peer, short of building and parsing the texts."""
    host.write_text(text)
    subprocess.run([executable, host], cwd=host.parent, stdout=subprocess.DEVNULL, check=True)
    return host.with_name("gp2.output").read_text()


def main(name: str, host: str, native: str, peer: str | None = None) -> None:
    graph, network = gp2c.Graph.read(host), baseline.read(host)
    jobs: dict[str, Callable[[], object]] = {
        "NetworkX": lambda: baseline.PROGRAMS[name](network.copy())
    }
    for system in ["plain", "native"] if native == "True" else ["plain"]:
        program = gp2c.load(EXAMPLES / f"{name}.gp2", native=system == "native")
        jobs[system] = functools.partial(program.run, graph)
    if peer:
        jobs["York"] = functools.partial(
            call_peer, peer, Path(host).with_name("small.host"), str(graph)
        )
    rounds = [
        {
            system: timeit.timeit(job, "gc.enable()", number=_CALLS) / _CALLS
            for system, job in jobs.items()
        }
        for _ in range(_ROUNDS)
    ]
    print(json.dumps({system: min(each[system] for each in rounds) for system in jobs}))


if __name__ == "__main__":
    main(*sys.argv[1:])
