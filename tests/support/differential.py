"""Holds compiled random programs against the reference interpreter.

The long mode:  python -m tests.support.differential FIRST_SEED COUNT
"""

import random
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from unittest import mock

from gp2_runtime._errors import LimitExceeded, ProgramFailed, RunError
from gp2_runtime._graph import Graph, run_graph
from gp2_runtime._host.labels import DELETED
from gp2_runtime._run.driver import drive
from gp2_runtime._undo import tidy
from gp2c import _reference
from gp2c._compiler import Options, compile_source
from gp2c._diagnostics import Source
from gp2c._observe.observer import Observer
from gp2c._reference.rewriting import _apply

from .generators import random_host, random_program
from .invariants import check_invariants
from .structure import check_structure


def check_seed(seed):
    """Try one program on several hosts, and count what was checked."""
    rng = random.Random(seed)
    large = seed % 10 == 0
    dense = rng.random() < 0.5
    text = random_program(
        rng, max_nodes=rng.choice([2, 2, 3] if large else [2, 2, 3, 4]), dense=dense
    )
    options = Options(optimise=large or rng.random() < 0.9, reflect_roots=rng.random() < 0.2)
    counts = Counter(programs=1)
    host = ""
    # Now and then, take the paths that are meant for huge programs.
    cramped = rng.random() < 0.1
    try:
        with (
            mock.patch("gp2c._plan.matchers._MAX_LOOPS", 0 if cramped else 200),
            mock.patch("gp2c._plan.wakes._MAX_LISTED", 1 if cramped else 60),
        ):
            compilation = compile_source(Source.of(text, "random.gp2"), options, observed=True)
        if large:
            host = random_host(rng, 70, 170, dense)
            Auditor(compilation, options, rng, counts, "large").run(Graph.parse(host), 300)
        for _ in range(2):
            host = random_host(rng, rng.randint(1, 4), rng.randint(0, 6), dense)
            _check_result(compilation, options, Graph.parse(host), counts)
        hub = rng.choice([0, 1, 3])  # Treat ordinary nodes as hubs.
        with (
            mock.patch("gp2_runtime._watchers.HUB_DEGREE", hub),
            mock.patch("gp2_runtime._primitives.HUB_DEGREE", hub),
        ):
            for _ in range(2):
                host = random_host(rng, rng.randint(3, 9), rng.randint(3, 24), dense)
                Auditor(compilation, options, rng, counts, "small").run(Graph.parse(host), 80)
    except Exception as error:
        error.add_note(f"seed {seed}, {options}\n{text}\n{host}")
        raise
    return counts


def _check_result(compilation, options, graph, counts):
    """The compiled outcome must be one of the interpreter's."""
    try:
        outcome = run_graph(Bounded(compilation).machine, graph, 0, 60, None)
    except LimitExceeded:
        return
    except (ProgramFailed, RunError) as error:
        outcome = error
    found = _reference.explore(
        compilation.plan.program,
        graph,
        reflect_roots=options.reflect_roots,
        max_states=80,
        in_order=True,
    )
    if isinstance(outcome, Graph):
        known = any(_reference.isomorphic(outcome, result) for result in found.results)
    else:
        known = (
            found.can_fail if isinstance(outcome, ProgramFailed) else str(outcome) in found.errors
        )
    assert known or not found.complete, outcome
    counts["results among the interpreter's"] += known


class Bounded(Observer):
    """Stops a run whose labels explode."""

    def apply(self, rule, apply, g):
        if any(len(str(label)) > 100 for label in {item.label for item in g.nodes + g.edges}):
            raise LimitExceeded("labels grow too fast")
        return apply(g)


class Auditor(Bounded):
    """Checks every call, rewrite and rollback of a run by brute force."""

    def __init__(self, compilation, options, rng, counts, size):
        super().__init__(compilation)
        self.compilation = compilation
        self.reflect_roots = options.reflect_roots
        self.rng = rng
        self.counts = counts
        self.size = size
        self.scopes = []
        self.expected = None
        self.seen = {}
        for name in ("begin", "commit", "renew", "rollback"):
            self.wrap(name, self.scope)

    def run(self, graph, steps):
        self.machine.load(graph._nodes.values(), graph._edges)
        with suppress(ProgramFailed, RunError):
            drive(self.machine, 0, steps, None)
            assert not self.machine.scopes and not self.machine.log
        check_structure(self.machine)

    def snapshot(self):
        return Graph()._derive(*self.machine.dump())

    def scope(self, operation, g):
        operation(g)
        before = None if operation.__name__ == "begin" else self.scopes.pop()
        if operation.__name__ == "rollback":
            assert g.dump() == before
            self.counts["rollbacks"] += 1
        elif operation.__name__ != "commit":
            self.scopes.append(g.dump())

    def match(self, rule, match, g):
        state, self.expected = g.dump(), None
        if self.seen.get(rule, (None,))[0] == state:  # Nothing has changed since its last call.
            found = match(g)
            assert (found is None) == self.seen[rule][1], rule.name
            return found
        graph = Graph()._derive(*state)
        matches = _reference.matches(rule, graph, self.reflect_roots)
        if self.size == "small":
            matches = list(matches)
            valid = [each for each in matches if not isinstance(each, RunError)]
            for each in valid[:: 1 + len(valid) // 20]:
                check_invariants(self.compilation, rule, g, graph, each)
        found = match(g)
        self.seen[rule] = state, found is None
        if found is None:
            assert next(iter(matches), None) is None, rule.name
            self.counts[f"failed calls on {self.size} hosts"] += 1
        elif self.size == "small":
            items = found if isinstance(found, tuple) else [found]
            hosts = dict(zip(rule.left.items, items, strict=True))
            edges = [edge for edge in g.edges if edge.mark != DELETED]
            nodes = {node: hosts[node].id for node in rule.left.nodes}
            places = {edge: edges.index(hosts[edge]) for edge in rule.left.edges}
            (same,) = (each for each in valid if each[:2] == (nodes, places))
            self.expected = lambda: _apply(rule, graph, same)
        return found

    def apply(self, rule, apply, g):
        if self.size == "small" and len(g.nodes) + len(g.edges) > 70:
            raise LimitExceeded("the graph grows too fast")
        if self.rng.random() < 0.1:
            tidy(g)
        if g.watchers and self.rng.random() < 0.02:
            self.rng.choice(g.watchers).reset()
        applied = super().apply(rule, apply, g)
        if applied and self.expected:
            assert _reference.isomorphic(self.snapshot(), self.expected()), rule.name
            self.counts["applications"] += 1
        return applied


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    with ProcessPoolExecutor() as pool:
        total = sum(pool.map(check_seed, range(first, first + count), chunksize=20), Counter())
    print(*(f"{number:,} {what}" for what, number in total.items()), sep="\n")
