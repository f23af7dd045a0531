"""Compiled programs at work, beside York, NetworkX and -O0."""

from __future__ import annotations

import math
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from .. import library_hosts
from ..measure import EXAMPLES, GP2C, Bench, Host, Sample
from ..workloads import APPLICATIONS, CLIFFS, GROWING, PLANNING, STEADY, Workload, source
from ..york_hosts import YORK_HOSTS

CLASSES = ["list", "cycle", "tree", "star", "discrete", "grid", "k-stars"]
CASE_STUDIES = ["is-dag", "component-numbering", "bfs"]
SCANNING = ["peel", "two-colour", "prune", "is-connected"]
BUILDS = ["plain", "native"]
_WORKLOADS = [sys.executable, "-m", "benchmarks.workloads"]


def paper(bench: Bench) -> Iterator[Sample]:
    sizes = bench.sized(100_000, 400_000, 1_000_000)
    for name, kinds in {
        **dict.fromkeys(CASE_STUDIES, CLASSES),
        "is-discrete": ["discrete"],
    }.items():
        for kind in kinds:
            for size in sizes:
                host = bench.host(kind, size, mark="none" if name == "is-discrete" else "grey")
                systems = [*BUILDS, "York", "NetworkX", *(["-O0"] if size == sizes[-1] else [])]
                yield from bench.compare(EXAMPLES / f"{name}.gp2", host, systems)


def million(bench: Bench) -> Iterator[Sample]:
    """The largest runs of the paper's case studies, and nothing else."""
    (size,) = bench.sized(1_000_000)
    for name in CASE_STUDIES:
        for kind in CLASSES:
            host = bench.host(kind, size)
            yield from bench.compare(EXAMPLES / f"{name}.gp2", host, [*BUILDS, "York"])


def huge(bench: Bench) -> Iterator[Sample]:
    for name, kind in zip(CASE_STUDIES, ["list", "grid", "star"], strict=True):
        for size in bench.sized(1_000_000, 10_000_000):
            host = bench.host(kind, size)
            yield from bench.compare(EXAMPLES / f"{name}.gp2", host, ["native"], long=600)


def scanning(bench: Bench) -> Iterator[Sample]:
    """The peer runs on smaller hosts, as it can need minutes on these."""
    sizes = bench.sized(20_000, 200_000)
    for name, kinds in {**dict.fromkeys(SCANNING, CLASSES), "countdown": ["discrete"]}.items():
        for kind in kinds:
            program = EXAMPLES / f"{name}.gp2"
            for size in sizes:
                yield from bench.compare(program, bench.host(kind, size), ["plain"])
                yield from bench.compare(
                    program, bench.host(kind, size, shuffled=True), [*BUILDS, "NetworkX"]
                )
            for size in bench.sized(5_000, 10_000):
                yield from bench.compare(program, bench.host(kind, size, shuffled=True), ["York"])


def versus(bench: Bench) -> Iterator[Sample]:
    """Runs in which starting each search over costs most."""
    (size,) = bench.sized(100_000)
    kinds = {
        "peel": "grid",
        "two-colour": "grid",
        "prune": "tree",
        "countdown": "discrete",
        "is-connected": "star",
    }
    hosts = {name: bench.host(kind, size, shuffled=True) for name, kind in kinds.items()}
    hosts["transitive-closure"] = bench.host("list", *bench.sized(200), mark="none", shuffled=True)
    for name, host in hosts.items():
        yield from bench.compare(EXAMPLES / f"{name}.gp2", host, [*BUILDS, "York", "NetworkX"])


def york(bench: Bench) -> Iterator[Sample]:
    """The peer's own programs, which are not part of this project."""
    if bench.programs is None:
        return
    for name, (kind, write) in YORK_HOSTS.items():
        program = bench.programs.resolve() / f"{name}.gp2"
        for size in bench.sized(4_000, 36_000):
            host = Host(kind, size, bench.folder / "york.host")
            host.path.write_text(write(size))
            profile = [*GP2C, "run", str(program), str(host.path), "--profile"]
            rows = subprocess.run(profile, capture_output=True, text=True).stderr.splitlines()
            cells = [row.replace(",", "").split() for row in rows]
            applications = sum(int(row[3]) for row in cells if len(row) >= 6 and row[1].isdigit())
            limits = {"plain": 30, "York": 30}
            for sample in bench.compare(program, host, list(limits), limits):
                yield sample._replace(applications=applications if sample.system == "plain" else 0)


def _workload(
    bench: Bench, workload: Workload, systems: list[str], limit: float = 10
) -> Iterator[Sample]:
    """Other processes write the host and check results, as a child inherits our peak memory."""
    name, shape, size, _ = workload.scaled(bench.scale)
    host = Host(shape, size, bench.folder / "workload.host")
    with host.path.open("wb") as file:
        generate = [*_WORKLOADS, "generate", name, shape, str(size)]
        subprocess.run(generate, cwd=EXAMPLES.parent, stdout=file, check=True)

    def check(system: str, result: Path) -> None:
        command = [*_WORKLOADS, "check", name, str(host.path), str(result)]
        if system in BUILDS and subprocess.run(command, cwd=EXAMPLES.parent).returncode:
            sys.exit(f"{name}, {shape}, {size:,}: the {system} result is wrong")

    limits = {"-O0": limit, "York": limit}
    return bench.compare(source(name), host, systems, limits, long=math.inf, check=check)


def steady(bench: Bench) -> Iterator[Sample]:
    for workload in STEADY:
        yield from _workload(bench, workload, ["plain", "earlier", "native"])


def cliffs(bench: Bench) -> Iterator[Sample]:
    for workload in CLIFFS:
        systems = [*BUILDS, "NetworkX"] if workload.program == "dijkstra" else BUILDS
        for sized in (workload.scaled(0.1), workload):
            yield from _workload(bench, sized, systems)


def applications(bench: Bench) -> Iterator[Sample]:
    for workload in APPLICATIONS:
        yield from _workload(bench, workload, ["plain", "earlier", "-O0", "native", "York"])


def growing(bench: Bench) -> Iterator[Sample]:
    for workload in GROWING:
        for sized in (workload.scaled(0.1), workload):
            yield from _workload(bench, sized, BUILDS)


def second(bench: Bench) -> Iterator[Sample]:
    """Every workload, at a size where the peer takes about a second."""
    for workload in STEADY + CLIFFS:
        yield from _workload(bench, workload._replace(size=workload.peer_size), [*BUILDS, "York"])


def overhead(bench: Bench) -> Iterator[Sample]:
    """The default beside -O0, on hosts that take half a second or more."""
    for workload in STEADY + CLIFFS + APPLICATIONS + GROWING + PLANNING:
        sized = workload.scaled(2) if workload.program == "turing" else workload
        yield from _workload(bench, sized, ["plain", "-O0"], limit=4)
    for name in library_hosts.PROGRAMS:
        (nodes,) = bench.sized(60_000 if name in library_hosts.LINEAR else 12_000)
        for shape in ("grid", "star", "hubs"):
            yield from _library_run(bench, name, shape, nodes, ["plain", "-O0"])


def _library_run(
    bench: Bench, name: str, shape: str, nodes: int, systems: list[str]
) -> Iterator[Sample]:
    """Every system runs the program's bundle, as York has no imports."""
    program = bench.folder / f"lib-{name}.gp2"
    if not program.exists():
        subprocess.run([*GP2C, "bundle", f"lib:{name}", "-o", program], check=True)
    host = Host(shape, nodes, bench.folder / "library.host")
    with host.path.open("wb") as file:
        generate = [sys.executable, "-m", "benchmarks.library_hosts", name, shape, str(nodes)]
        subprocess.run(generate, cwd=EXAMPLES.parent, stdout=file, check=True)
    return bench.compare(program, host, systems, {"York": 60}, long=math.inf)


def library(bench: Bench) -> Iterator[Sample]:
    for name in library_hosts.PROGRAMS:
        for nodes in bench.sized(1_500, 5_000, 15_000, 50_000):
            systems = ["plain", "-O0", "native", "York", "NetworkX"]
            yield from _library_run(bench, name, "hubs", nodes, systems)


def bounds(bench: Bench) -> Iterator[Sample]:
    """The growth of the library's programs with -O0."""
    for name in library_hosts.PROGRAMS:
        for shape in [*CLASSES, "hubs"]:
            for nodes in bench.sized(5_000, 50_000):
                yield from _library_run(bench, name, shape, nodes, ["-O0"])


def switching(bench: Bench) -> Iterator[Sample]:
    """`gp2c run` moves a long run to native code. Each round starts with an empty cache."""
    (steps,) = bench.sized(15_000_000)
    host = subprocess.check_output(
        [*_WORKLOADS, "generate", "turing", "busy-beaver", str(steps)], cwd=EXAMPLES.parent
    )
    (bench.folder / "turing.host").write_bytes(host)
    run = [*GP2C, "run", str(source("turing")), "turing.host", "-o", "gp2.output"]
    commands = {"first run": run, "cached": run, "plain": [*run, "--no-native"]}
    yield from bench.by_turns(commands, "turing", "busy-beaver", steps, fresh_cache=True)


def chance(bench: Bench) -> Iterator[Sample]:
    """A random graph with twice as many edges as nodes. The peer is P-GP 2, on the small ones."""
    for edges in bench.sized(200, 400, 10_000, 100_000):
        host = Host("edges", edges, bench.folder / "nodes.host")
        nodes = "".join(f"({number}, empty)\n" for number in range(edges // 2))
        host.path.write_text(f"[ {nodes} ({edges}, {edges} # red) | ]")
        systems = [*BUILDS, "York"] if edges <= 400 else BUILDS
        yield from bench.compare(EXAMPLES / "random-graph.gp2", host, systems, {"York": 30})
