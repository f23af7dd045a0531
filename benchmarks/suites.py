"""What is measured."""

from __future__ import annotations

import json
import math
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path
from statistics import median

from . import library_hosts, models
from .interpreters import INSTALLED_ONLY
from .many_rules import large_rule, many_rules
from .measure import EXAMPLES, GP2C, HERE, Bench, Host, Sample
from .workloads import APPLICATIONS, CLIFFS, GROWING, PLANNING, STEADY, Workload, source
from .york_hosts import YORK_HOSTS

CLASSES = ["list", "cycle", "tree", "star", "discrete", "grid", "k-stars"]
CASE_STUDIES = ["is-dag", "component-numbering", "bfs"]
SCANNING = ["peel", "two-colour", "prune", "is-connected"]
FORMATS = ["host", "edgelist", "csv", "dot", "json", "graphml"]
_GP2C = ["plain", "native"]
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
                systems = [*_GP2C, "York", "NetworkX", *(["-O0"] if size == sizes[-1] else [])]
                yield from bench.compare(EXAMPLES / f"{name}.gp2", host, systems)


def million(bench: Bench) -> Iterator[Sample]:
    """The largest runs of the paper's case studies, and nothing else."""
    (size,) = bench.sized(1_000_000)
    for name in CASE_STUDIES:
        for kind in CLASSES:
            host = bench.host(kind, size)
            yield from bench.compare(EXAMPLES / f"{name}.gp2", host, [*_GP2C, "York"])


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
                    program, bench.host(kind, size, shuffled=True), [*_GP2C, "NetworkX"]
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
        yield from bench.compare(EXAMPLES / f"{name}.gp2", host, [*_GP2C, "York", "NetworkX"])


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
        if system in _GP2C and subprocess.run(command, cwd=EXAMPLES.parent).returncode:
            sys.exit(f"{name}, {shape}, {size:,}: the {system} result is wrong")

    limits = {"-O0": limit, "York": limit}
    return bench.compare(source(name), host, systems, limits, long=math.inf, check=check)


def steady(bench: Bench) -> Iterator[Sample]:
    for workload in STEADY:
        yield from _workload(bench, workload, ["plain", "earlier", "native"])


def cliffs(bench: Bench) -> Iterator[Sample]:
    for workload in CLIFFS:
        systems = [*_GP2C, "NetworkX"] if workload.program == "dijkstra" else _GP2C
        for sized in (workload.scaled(0.1), workload):
            yield from _workload(bench, sized, systems)


def applications(bench: Bench) -> Iterator[Sample]:
    for workload in APPLICATIONS:
        yield from _workload(bench, workload, ["plain", "earlier", "-O0", "native", "York"])


def growing(bench: Bench) -> Iterator[Sample]:
    for workload in GROWING:
        for sized in (workload.scaled(0.1), workload):
            yield from _workload(bench, sized, _GP2C)


def second(bench: Bench) -> Iterator[Sample]:
    """Every workload, at a size where the peer takes about a second."""
    for workload in STEADY + CLIFFS:
        yield from _workload(bench, workload._replace(size=workload.peer_size), [*_GP2C, "York"])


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
    yield from _by_turns(bench, commands, "turing", "busy-beaver", steps, fresh_cache=True)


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
            yield from _by_turns(bench, commands, "is-dag", kind, size)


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
        yield from _by_turns(bench, commands, "skip", style, size)


def calling(bench: Bench) -> Iterator[Sample]:
    """A program with a signature is called on a NetworkX graph with float weights."""
    (nodes,) = bench.sized(100_000)
    script = [sys.executable, "-m", "benchmarks.calling", str(nodes)]
    for host, times in json.loads(subprocess.check_output(script, cwd=EXAMPLES.parent)).items():
        yield from (Sample("dijkstra", host, nodes, *each) for each in times.items())


def _by_turns(
    bench: Bench,
    commands: dict[str, list[str]],
    program: str,
    host: str,
    size: int,
    fresh_cache: bool = False,
) -> Iterator[Sample]:
    turns = []
    for _ in range(bench.repeat):
        env = {**os.environ, "XDG_CACHE_HOME": tempfile.mkdtemp(dir=bench.folder)}
        turns.append(
            {
                name: bench.time(it, env=env if fresh_cache else None)
                for name, it in commands.items()
            }
        )
    for name in commands:
        yield Sample(program, host, size, name, *min(turn[name] for turn in turns))


def chance(bench: Bench) -> Iterator[Sample]:
    """A random graph with twice as many edges as nodes. The peer is P-GP 2, on the small ones."""
    for edges in bench.sized(200, 400, 10_000, 100_000):
        host = Host("edges", edges, bench.folder / "nodes.host")
        nodes = "".join(f"({number}, empty)\n" for number in range(edges // 2))
        host.path.write_text(f"[ {nodes} ({edges}, {edges} # red) | ]")
        systems = [*_GP2C, "York"] if edges <= 400 else _GP2C
        yield from bench.compare(EXAMPLES / "random-graph.gp2", host, systems, {"York": 30})


def spaces(bench: Bench) -> Iterator[Sample]:
    """`gp2c explore`. An earlier release is left out where it would take many minutes."""
    compared = {"philosophers": 10, "leader": 5, "mutex": 12, "mutex-alike": 100}
    compared |= {"gossip": 6, "ring": 5, "trees": 11, "lights": 4}
    for model, size in [*compared.items(), ("philosophers", 12), ("leader", 6), ("walk", 3)]:
        (bench.folder / "start.host").write_text(models.start_graph(model, size))
        explore = ["-m", "gp2c", "explore", str(models.source(model)), "start.host"]
        explore += ["--probabilities"] if model == "walk" else ["--max-states", "400000"]
        commands = {"plain": [bench.python, *explore]}
        if bench.earlier and compared.get(model) == size:
            commands["earlier"] = [bench.earlier, *INSTALLED_ONLY, *explore]
        yield from _by_turns(bench, commands, model, "start", size)


def verifying(bench: Bench) -> Iterator[Sample]:
    """`verify` on all graphs of up to four nodes, `why` on large ones, and the solver's limit."""
    gp2c, is_dag = [bench.python, "-m", "gp2c"], str(EXAMPLES / "is-dag.gp2")
    verify = [*gp2c, "verify", is_dag, "--nodes", "4", "--mark", "grey"]
    verify += ["--same-verdict", str(EXAMPLES / "peel.gp2")]
    for jobs in "12":
        yield from _by_turns(bench, {"plain": [*verify, "-j", jobs]}, "verify", f"-j {jobs}", 4)
    for kind, nodes_per_item in {"cycle": 1 / 2, "star": 1 / 2, "grid": 1 / 3}.items():
        (nodes,) = bench.sized(100_000)
        host = str(bench.host(kind, round(nodes / nodes_per_item)).path)
        for options in [], ["--rule", "move"], ["--rule", "loop"]:
            why = {"plain": [*gp2c, "why", is_dag, host, *options]}
            yield from _by_turns(bench, why, " ".join(["why", *options]), kind, nodes)
    (bench.folder / "start.host").write_text(models.start_graph("walk", 3))
    for side in bench.sized(60, 100):
        walk = models.source("walk").read_text().replace("< 30", f"< {side}")
        (bench.folder / "walk.gp2").write_text(walk)
        refused = {"plain": [*gp2c, "explore", "walk.gp2", "start.host", "--probabilities"]}
        yield from _by_turns(bench, refused, "too many equations", "square", side)


def proving(bench: Bench) -> Iterator[Sample]:
    """`prove -O0` on the rule systems of the tests, and on the paper's programs."""
    systems = sorted((EXAMPLES.parent / "tests" / "prover" / "systems").glob("*.gp2"))
    paper = ["is-dag", "is-discrete", "is-connected", "bfs", "component-numbering"]
    for kind, paths in {
        "system": systems,
        "paper": [EXAMPLES / f"{it}.gp2" for it in paper],
    }.items():
        for path in paths:
            prove = {"plain": [bench.python, "-m", "gp2c", "prove", "-O0", str(path)]}
            yield from _by_turns(bench, prove, path.stem, kind, 1)


def editing(bench: Bench) -> Iterator[Sample]:
    """From an edit to its diagnostics in the language server: the median, and the worst."""
    (rules,) = bench.sized(50)
    script = [sys.executable, "-m", "benchmarks.typing_latency", str(rules), str(5 * bench.repeat)]
    for kind, times in json.loads(subprocess.check_output(script, cwd=EXAMPLES.parent)).items():
        yield Sample(kind, "median", rules, "plain", median(times))
        yield Sample(kind, "worst", rules, "plain", max(times))


def playground(bench: Bench) -> Iterator[Sample]:
    """Visits in fresh browsers. The size is that of the site's files after gzip, in bytes."""
    site, source = bench.folder / "site", EXAMPLES.parent / "editors" / "playground"
    subprocess.run(["npm", "--prefix", source, "run", "build", "--", site], check=True)
    script = [sys.executable, "-m", "benchmarks.browser", str(site), "5"]
    times = defaultdict(list)
    for _ in range(bench.repeat):
        visit = json.loads(subprocess.check_output(script, cwd=EXAMPLES.parent))
        for kind, seconds in visit["waits"]:
            times[kind].append(seconds)
    for kind, each in times.items():
        yield Sample(kind, "median", visit["bytes"], "plain", median(each))
        yield Sample(kind, "worst", visit["bytes"], "plain", max(each))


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
        yield from _by_turns(bench, commands, shape, "one node", size, fresh_cache=True)


def small(bench: Bench) -> Iterator[Sample]:
    """Compile times, and the time for each of many small hosts."""
    for system in _GP2C[: 1 + bench.native]:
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


SUITES: dict[str, Callable[[Bench], Iterator[Sample]]] = {
    suite.__name__: suite
    for suite in (
        paper,
        million,
        huge,
        scanning,
        versus,
        york,
        steady,
        cliffs,
        applications,
        growing,
        second,
        overhead,
        library,
        bounds,
        switching,
        formats,
        attributes,
        calling,
        chance,
        spaces,
        verifying,
        proving,
        editing,
        playground,
        start,
        compiling,
        small,
    )
}
