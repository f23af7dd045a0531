"""What a user waits for besides the rules: compiling, native builds and start-up."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path
from statistics import median

from ..interpreters import INSTALLED_ONLY
from ..many_rules import large_rule, many_rules
from ..measure import EXAMPLES, Bench, Sample
from .runs import BUILDS, CASE_STUDIES


def _start_up(bench: Bench) -> Iterator[Sample]:
    """The median of many runs on a host so small that only starting counts."""
    host = EXAMPLES / "hosts" / "dag.host"
    commands = bench.commands(EXAMPLES / "is-dag.gp2", ["plain", "earlier"], host)
    turns = [
        {system: bench.time(command)[0] for system, command in commands.items()}
        for _ in range(30 * bench.repeat)
    ]
    for system in commands:
        yield Sample("is-dag", "start-up", 0, system, median(turn[system] for turn in turns))


def _native_builds(bench: Bench) -> Iterator[Sample]:
    """In each round, each system starts with an empty cache and builds three programs."""
    systems = [system for system in ("native", "earlier native") if bench.has(system)]
    builds = {"is-dag": "first build", "bfs": "later build", "sierpinski": "later build"}
    times = defaultdict(list)
    for _ in range(bench.repeat):
        folders = {system: Path(tempfile.mkdtemp(dir=bench.folder)) for system in systems}
        for name in builds:
            for system, folder in folders.items():
                command = bench.compile_command(EXAMPLES / f"{name}.gp2", system, folder)
                env = {**os.environ, "XDG_CACHE_HOME": str(folder / "cache")}
                times[name, system].append(bench.time(command, env=env)[0])
    for (name, system), seconds in times.items():
        yield Sample(name, builds[name], 0, system, min(seconds))


def start(bench: Bench) -> Iterator[Sample]:
    """What a user waits for before any rule is applied."""
    yield from _start_up(bench)
    yield from _native_builds(bench)


def compiling(bench: Bench) -> Iterator[Sample]:
    """`gp2c run` on a host of one node, with an empty cache and then again."""
    programs = {("rules", size): many_rules(size) for size in bench.sized(10, 100, 1_000)}
    for shape, size, pairs in (("path", 250, pairwise), ("clique", 32, partial(combinations, r=2))):
        (size,) = bench.sized(size)
        programs[shape, size] = large_rule(list(pairs(range(size))))
    (bench.folder / "one.host").write_text("[ (0, 0) | ]")
    for (shape, size), text in programs.items():
        (bench.folder / "large.gp2").write_text(text)
        run = ["-m", "gp2c", "run", "large.gp2", "one.host"]
        commands = {"plain": [bench.python, *run], "cached": [bench.python, *run]}
        if bench.earlier and size <= 100 and shape == "rules":
            commands["earlier"] = [bench.earlier, *INSTALLED_ONLY, *run]
        yield from bench.by_turns(commands, shape, "one node", size, fresh_cache=True)


def small(bench: Bench) -> Iterator[Sample]:
    """Compile times, and the time for each of many small hosts."""
    for system in BUILDS[: 1 + bench.native]:
        command = bench.compile_command(EXAMPLES / "is-dag.gp2", system)
        seconds = min(
            bench.time(command)[0] for _ in range(bench.repeat if system == "plain" else 1)
        )
        yield Sample("is-dag", "compiling", 0, system, seconds)
    host = bench.host("tree", 100)
    for name in CASE_STUDIES:
        peer = bench.command(EXAMPLES / f"{name}.gp2", "York", host.path) or []
        script = [
            sys.executable,
            "-m",
            "benchmarks.throughput",
            name,
            str(host.path),
            str(bench.native),
            *peer[:1],
        ]
        found = subprocess.check_output(script, cwd=EXAMPLES.parent, stderr=subprocess.DEVNULL)
        for system, seconds in json.loads(found).items():
            yield Sample(name, "tree of 50 nodes", host.size, system, seconds)
