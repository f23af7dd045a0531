"""Holds compiled random programs against the reference interpreter.

The long mode:  python -m tests.support.differential FIRST_SEED COUNT
"""

import random
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import get_args
from unittest import mock

from gp2_runtime import shared
from gp2_runtime._command.driver import drive
from gp2_runtime._core.labels import DELETED
from gp2_runtime._errors import LimitExceeded, ProgramFailed, RunError
from gp2_runtime._graph import Graph, run_graph
from gp2_runtime._long.values import LongList, LongString, plain_label
from gp2c._compiler.check import check_program
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Optimisation, Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import compile_checked
from gp2c._graphs.isomorphism import isomorphic
from gp2c._tools.observe.observer import Observer, host_items
from tests import reference
from tests.reference.rewriting import results_of

from . import branching, generators, long_labels, weaving
from .invariants import (
    check_indexes,
    check_ordered_search,
    check_orders,
    check_rounds,
    check_worklists,
    indexes_in_use,
    members,
    require,
)
from .stirring import FOCI, stirring_program
from .structure import check_structure

NEVER = 10**9


def thresholds(short, pass_share, waste_per_step, sorting_share=0):
    """Move the points at which a run switches from plain search, and to rescans."""
    stack = ExitStack()
    users = "machine", "agenda", "index.cursor", "index.policy", "index.ordered"
    for module in ("shared", *(f"_search.{each}" for each in users)):
        stack.enter_context(mock.patch(f"gp2_runtime.{module}.FREE_TRIES", short))
    for share in ("_SWITCH_ON_SHARE", "_RESCAN_SHARE"):
        stack.enter_context(mock.patch(f"gp2_runtime._search.agenda.{share}", pass_share))
    for name in ("agenda._WASTE_PER_STEP", "machine._STEP_COST"):
        stack.enter_context(mock.patch(f"gp2_runtime._search.{name}", waste_per_step))
    stack.enter_context(
        mock.patch("gp2_runtime._search.index.policy._FUTILE_ROUNDS", min(short, 8))
    )
    stack.enter_context(mock.patch("gp2_runtime._search.ranked._SORTING_SHARE", sorting_share))
    stack.enter_context(
        mock.patch("gp2_runtime._search.index.ranks._BLOCK", 1 if short < 8 else 512)
    )
    return stack


def some_thresholds(rng):
    """Mostly low, so that small hosts cross every switch; also as shipped, and out of reach."""
    lowest = [(0, NEVER, 0), (0, NEVER, 0), (0, NEVER, 0, NEVER)]
    low = [(0, 8, 0, NEVER), (1, NEVER, 0), (1, 4, 0, NEVER), (3, 8, 2, 4)]
    return thresholds(*rng.choice([*lowest, *low, (shared.FREE_TRIES, 8, 2, 4), (NEVER, 1, NEVER)]))


def long_from(end):
    """Make lists and strings long from twice this length on, so that small hosts have long ones."""
    stack = ExitStack()
    for name, value in {"LIST_END": end, "STRING_END": end, "_HASHED": 3 * end}.items():
        stack.enter_context(mock.patch(f"gp2_runtime._long.values.{name}", value))
    return stack


def focus_of(seed):
    """What a stirring program is about. Even seeds give other programs."""
    return FOCI[seed // 2 % len(FOCI)] if seed % 2 else None


def check_seed(seed):
    """Try one program on several hosts, and count what was checked."""
    with long_from(2) if has_long_labels(seed) else nullcontext():
        return _check_seed(seed)


def has_long_labels(seed):
    return seed % 8 == 6


def has_branching(seed):
    return seed % 16 == 2


def has_weaving(seed):
    return seed % 16 == 10


def _check_seed(seed):
    rng = random.Random(seed)
    large, stirring = seed % 10 < 2, focus_of(seed)
    dense = bool(stirring) or rng.random() < 0.5
    max_nodes = rng.choice([2, 2, 3] if large else [2, 2, 3, 4])
    text = (
        stirring_program(rng, stirring)
        if stirring
        else generators.random_program(rng, max_nodes, dense)
    )
    random_host = generators.random_host
    if has_long_labels(seed):
        text, random_host = long_labels.random_program(rng), long_labels.random_host
    if has_branching(seed):
        text, random_host = branching.random_program(rng), branching.random_host
    if has_weaving(seed):
        text, random_host = weaving.random_program(rng), weaving.random_host
    options = Options(optimise=large or rng.random() < 0.9, reflect_roots=rng.random() < 0.2)
    if seed % 8 == 4:
        options = replace(options, without=frozenset(rng.sample(get_args(Optimisation), 5)))
    counts = Counter(programs=1)
    host = ""
    # Now and then, take the paths that are meant for huge programs.
    cramped = rng.random() < 0.15
    try:
        with (
            mock.patch("gp2c._compiler.plan.search.matchers._MAX_LOOPS", 0 if cramped else 200),
            mock.patch("gp2c._compiler.plan.analysis.triggers.MAX_OWN", 0 if cramped else 64),
            mock.patch("gp2c._compiler.plan.passes.journals.MAX_JOURNALS", 1 if cramped else 4),
            mock.patch("gp2c._compiler.plan.passes.journals.RECORDS", 0 if cramped else 1000),
            mock.patch("gp2c._compiler.plan.passes.splitting.MAX_LOOPS", 1 if cramped else 3),
        ):
            program = check_program(Sources.alone(Source.of(text, "random.gp2")))
            observed = compile_checked(program, options, observed=True)
            ordinary = compile_checked(program, options)
        check_orders(ordinary.plan, rng)
        if large:
            host = random_host(rng, *((20, 50) if stirring else (70, 170)), dense)
            with some_thresholds(rng):
                Auditor(observed, options, rng, counts, "large").run(Graph.parse(host), 150)
        for _ in range(0 if stirring else 2):  # Those never end.
            host = random_host(rng, rng.randint(1, 4), rng.randint(0, 6), dense)
            with some_thresholds(rng):
                check_result(observed, options, Graph.parse(host), counts)
        for last in (False, False, True):
            acyclic = stirring == "spread" and not last
            host = random_host(rng, rng.randint(3, 9), rng.randint(3, 24), dense, acyclic)
            with some_thresholds(rng):
                Auditor(observed, options, rng, counts, "small").run(Graph.parse(host), 60)
                if last:
                    check_same_run(observed, ordinary, Graph.parse(host), counts)
    except Exception as error:
        error.add_note(f"seed {seed}, {options}\n{text}\n{host}")
        raise
    return counts


def check_same_run(observed, ordinary, graph, counts):
    """The audits watch an observed build. An ordinary one must go through the same graphs."""
    ends = []
    for machine in (Bounded(observed).machine, ordinary.execute()["State"]()):
        machine.load(graph._nodes.values(), graph._edges)
        outcome = None
        try:
            drive(machine, 0, 40, None)
        except Explosion:
            return
        except (ProgramFailed, RunError) as error:
            outcome = repr(error)
        ends.append((outcome, dump(machine)))
    assert ends[0] == ends[1]
    counts["ordinary runs like the observed"] += 1


def check_result(compilation, options, graph, counts):
    """The compiled outcome must be one of the interpreter's."""
    try:
        outcome = run_graph(Bounded(compilation).machine, graph, 0, 60, None)
    except LimitExceeded:
        return
    except (ProgramFailed, RunError) as error:
        outcome = error
    found = reference.explore(
        compilation.plan.program,
        graph,
        reflect_roots=options.reflect_roots,
        max_states=80,
        in_order=True,
    )
    if isinstance(outcome, Graph):
        known = any(isomorphic(outcome, result) for result in found.results)
    else:
        known = (
            found.can_fail if isinstance(outcome, ProgramFailed) else str(outcome) in found.errors
        )
    assert known or not found.complete, outcome
    counts["results among the interpreter's"] += known


def dump(g):
    """A machine's graph in the middle of a run, when its long labels are still ropes."""
    nodes, edges = g.dump()
    nodes = {key: (key, plain_label(label), *rest) for key, label, *rest in nodes.values()}
    return nodes, [(*row[:3], plain_label(row[3]), row[4]) for row in edges]


class Explosion(LimitExceeded):
    pass


class Bounded(Observer):
    """Stops a run whose labels explode."""

    def apply(self, rule, apply, g):
        if any(
            len(str(plain_label(it))) > 100 for it in {item.label for item in g.nodes + g.edges}
        ):
            raise Explosion("labels grow too fast")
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
        self.hurried = shared.FREE_TRIES < 8 and self.rng.random() < 0.7
        with suppress(ProgramFailed, RunError):
            drive(self.machine, 0, steps, None)
            assert not self.machine.scopes
        check_structure(self.machine, self.compilation.plan.module.storage, self.namespace)
        self._count_switches()

    def _count_switches(self):
        agendas, indexes = (members(self.machine, kind) for kind in (shared.Agenda, shared.Cursor))
        ranked = members(self.machine, shared.RankedWorklist)
        built = [index for index in indexes if index.table.buckets]
        self.counts.update(
            {
                "agendas left plain": sum(not each.active for each in agendas),
                "agendas in use": sum(each.active for each in agendas),
                "agendas that only rescan": sum(a.active and not a.complete for a in agendas),
                "indexes left unbuilt": len(indexes) - len(built),
                "indexes of the graph": sum(self.machine in each.table.buckets for each in built),
                "indexes at hubs": sum(self.machine not in each.table.buckets for each in built),
                "indexes that parked": sum(bool(each.table.parked) for each in built),
                "ordered indexes": sum(bool(getattr(each.table, "ranks", 0)) for each in built),
                "ordered indexes with hubs": sum(bool(getattr(it, "heaps", 0)) for it in built),
                "ranked worklists": sum(bool(each.items or each.waiting) for each in ranked),
                "ranked worklists in topological order": sum(bool(it.places) for it in ranked),
            }
        )

    def snapshot(self):
        return Graph()._derive(*dump(self.machine))

    def scope(self, operation, g):
        operation(g)
        before = None if operation.__name__ == "begin" else self.scopes.pop()
        if operation.__name__ == "rollback":
            require(dump(g) == before, "a rollback left a change")
            self.counts["rollbacks"] += 1
        elif operation.__name__ != "commit":
            self.scopes.append(dump(g))

    def match(self, rule, match, g):
        state, self.expected = dump(g), None
        if self.seen.get(rule, (None,))[0] == state:  # Nothing has changed since its last call.
            found = match(g)
            require((found is None) == self.seen[rule][1], "a match was missed")
            return found
        graph = Graph()._derive(*state)
        matches = reference.matches(rule, graph, self.reflect_roots)
        if self.size == "small":
            matches = list(matches)
            valid = [each for each in matches if not isinstance(each, RunError)]
            for each in valid[:: 1 + len(valid) // 20]:
                check_worklists(self.compilation.plan, rule, g, each)
        check_indexes(rule, g)
        check_rounds(g)
        for index in indexes_in_use(rule, g, shared.OrderedCursor):
            if self.rng.random() < 0.3:
                check_ordered_search(index, g, self.rng)
        found = match(g)
        self.seen[rule] = state, found is None
        if found is None:
            require(next(iter(matches), None) is None, "a match was missed")
            self.counts[f"failed calls on {self.size} hosts"] += 1
        elif self.size == "small":
            self.expect(rule, graph, found, valid)
        return found

    def skip(self, *rules):
        for rule in rules:
            self.check_skipped(rule)
        return False

    def check_skipped(self, rule):
        found = reference.matches(self.program.rules[rule], self.snapshot(), self.reflect_roots)
        require(next(iter(found), None) is None, "a rule with a match was skipped")
        self.counts["skipped rules"] += 1

    def expect(self, rule, graph, found, matches):
        """What is found must be one of the matches, and its rewrite give one of its results."""
        hosts = host_items(rule, found)
        edges = [edge for edge in self.machine.edges if edge.mark != DELETED]
        nodes = {node: hosts[node].id for node in rule.left.nodes}
        places = {edge: edges.index(hosts[edge]) for edge in rule.left.edges}
        same = next((each for each in matches if each[:2] == (nodes, places)), None)
        require(same, "what was found is no match")
        self.expected = results_of(rule, graph, same)

    def apply(self, rule, apply, g):
        if self.size == "small" and len(g.nodes) + len(g.edges) > 70:
            raise LimitExceeded("the graph grows too fast")
        if self.hurried and self.rng.random() < 0.5:  # As if every list had wasted enough.
            for index in members(g, shared.Cursor):
                index.owners.update([g, *g.nodes])
                index.active = True
            for agenda in members(g, shared.Agenda):
                if not agenda.active:
                    agenda.charge()
        if self.rng.random() < 0.1:
            g.collect_garbage()
        if (chance := self.rng.random()) < 0.05 and isinstance(g, shared.IncrementalMachine):
            if chance < 0.015 and g.is_on:
                g.switch_off()
                self.counts["switches off"] += 1
            else:
                g.empty_journals()
        if (indexes := members(g, shared.Cursor)) and self.rng.random() < 0.02:
            self.rng.choice(indexes).clear()
        applied = super().apply(rule, apply, g)
        if applied and self.expected:
            results = (each for each, _ in self.expected if isinstance(each, Graph))
            require(any(isomorphic(self.snapshot(), it) for it in results), "a rewrite is wrong")
            self.counts["applications"] += 1
            values = [it for item in g.nodes + g.edges for it in (item.label, *item.label)]
            self.counts["applications with long lists"] += LongList in map(type, values)
            self.counts["applications with long strings"] += LongString in map(type, values)
        return applied


def _go_on_after(check, seed):
    try:
        return check(seed)
    except Exception:
        traceback.print_exc()
        return Counter(FAILURES=1)


def run_long(check):
    first, count = map(int, sys.argv[1:])
    with ProcessPoolExecutor() as pool:
        counts = pool.map(partial(_go_on_after, check), range(first, first + count), chunksize=20)
        total = sum(counts, Counter())
    print(*(f"{number:,} {what}" for what, number in total.items()), sep="\n")
    sys.exit(total["FAILURES"] > 0)


if __name__ == "__main__":
    run_long(check_seed)
