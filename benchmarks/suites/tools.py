"""The verifier, the prover, the language server and the playground."""

from __future__ import annotations

import json
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from .. import models
from ..interpreters import INSTALLED_ONLY
from ..measure import EXAMPLES, Bench, Sample


def spaces(bench: Bench) -> Iterator[Sample]:
    """`gp2c explore` on models of concurrent systems."""
    runs = [("philosophers", 10), ("philosophers", 12), ("leader", 5), ("leader", 6), ("mutex", 12)]
    runs += [("mutex-alike", 100), ("gossip", 6), ("ring", 5), ("trees", 11), ("lights", 4)]
    for model, size in [*runs, ("walk", 3)]:
        (bench.folder / "start.host").write_text(models.start_graph(model, size))
        explore = ["-m", "gp2c", "explore", str(models.source(model)), "start.host"]
        explore += ["--probabilities"] if model == "walk" else ["--max-states", "400000"]
        commands = {"plain": [bench.python, *explore]}
        if bench.earlier:
            commands["earlier"] = [bench.earlier, *INSTALLED_ONLY, *explore]
        yield from bench.by_turns(commands, model, "start", size)


def verifying(bench: Bench) -> Iterator[Sample]:
    """`verify` on all graphs of up to four nodes, `why` on large ones, and the solver's limit."""
    gp2c, is_dag = [bench.python, "-m", "gp2c"], str(EXAMPLES / "is-dag.gp2")
    verify = [*gp2c, "verify", is_dag, "--nodes", "4", "--mark", "grey"]
    verify += ["--same-verdict", str(EXAMPLES / "peel.gp2")]
    for jobs in "12":
        yield from bench.by_turns({"plain": [*verify, "-j", jobs]}, "verify", f"-j {jobs}", 4)
    for kind, nodes_per_item in {"cycle": 1 / 2, "star": 1 / 2, "grid": 1 / 3}.items():
        (nodes,) = bench.sized(100_000)
        host = str(bench.host(kind, round(nodes / nodes_per_item)).path)
        for options in [], ["--rule", "move"], ["--rule", "loop"]:
            why = {"plain": [*gp2c, "why", is_dag, host, *options]}
            yield from bench.by_turns(why, " ".join(["why", *options]), kind, nodes)
    (bench.folder / "start.host").write_text(models.start_graph("walk", 3))
    for side in bench.sized(60, 100):
        walk = models.source("walk").read_text().replace("< 30", f"< {side}")
        (bench.folder / "walk.gp2").write_text(walk)
        refused = {"plain": [*gp2c, "explore", "walk.gp2", "start.host", "--probabilities"]}
        yield from bench.by_turns(refused, "too many equations", "square", side)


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
            yield from bench.by_turns(prove, path.stem, kind, 1)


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
