"""Refutes a claim by a host. Whatever has suggested the host, the verifier runs it to confirm."""

import functools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import z3

from gp2_runtime._errors import GraphError, RunError
from gp2c._compiler.check.bounds.paths import Paths
from gp2c._compiler.check.model import Rule
from gp2c._compiler.syntax import tree
from gp2c._graph import Graph
from gp2c._graphs.rows import rows_of, with_rows
from gp2c._verifier.exploration import Explorer
from gp2c._verifier.runs.replay import Replay
from gp2c._verifier.space.control import End, Place
from gp2c._verifier.space.search import Reached

from .hosts import suggested_hosts
from .subject import Subject, is_regular, named
from .symbolic.solver import Undecided
from .symbolic.steps import derivations, general_matches
from .verdicts import Verdict

_STATES, _STATES_PER_RULE = 30, 15  # How far the runs on a host are followed.
_MOST_DERIVATIONS = 40  # Tried in search of a rule's next match.
_ROOTS = "\nthe host has a root; a signature such as `//@ input nodes` leaves such hosts out"

# The verdict on a claim, if the runs on a host refute it.
Test = Callable[[Graph, Explorer], Verdict | None]


def refute(subject: Subject, test: Test, suspects: Iterable[Graph]) -> Verdict | None:
    """Find a small witness. If the program never speaks of roots, prefer one that has none."""
    nodes = (node for rule in subject.rules for node in rule.left.nodes + rule.right.nodes)
    has_roots = subject.program.signature or any(node.root for node in nodes)
    states = _STATES + _STATES_PER_RULE * len(subject.rules)
    seen: set[str] = set()
    found: list[Verdict] = []  # The best is last, whenever the time runs out.

    def shrink(hosts: Iterable[Graph]) -> None:
        """Find the first of the hosts that refutes the claim, and then ever smaller parts of it."""
        for host in subject.solver.timed(it for it in hosts if str(it) not in seen):
            seen.add(str(host))
            with suppress(GraphError, RunError):
                if (verdict := test(host, subject.explorer(host, states))) is not None:
                    found.append(verdict)
                    shrink(_parts(host))
                    return

    with suppress(Undecided):
        shrink(hosts := chain(suspects, suggested_hosts(subject)))
        if found and not has_roots and (witness := found[-1].witness) and _has_root(witness):
            found[-1] = replace(found[-1], reason=found[-1].reason + _ROOTS)
            shrink(host for host in hosts if not _has_root(host))
    return found[-1] if found else None


def _has_root(graph: Graph) -> bool:
    return any(node.root for node in graph.nodes.values())


def _parts(graph: Graph) -> Iterator[Graph]:
    """A graph without each of its nodes, each of its edges and each of its roots."""
    nodes, edges = rows_of(graph)
    for key in nodes if len(nodes) > 1 else ():
        others = {it: row for it, row in nodes.items() if it != key}
        yield with_rows(Graph(), others, [edge for edge in edges if key not in edge[1:3]])
    for at in range(len(edges)):
        yield with_rows(Graph(), dict(nodes), edges[:at] + edges[at + 1 :])
    for key, label, mark, _ in (row for row in nodes.values() if row[3]):
        yield with_rows(Graph(), {**nodes, key: (key, label, mark, False)}, list(edges))


def two_endings(host: Graph, explorer: Explorer) -> Verdict | None:
    runs = [run for run in explorer.explore().runs if run.ending != "loop"]
    if not (runs[1:] and runs[0].ending == "result"):
        return None
    other = {"result": "another", "failure": "failure"}.get(runs[1].ending, "an error")
    reason = f"on this host, one run ends in a result and one in {other}"
    return Verdict("refuted", reason, host, tuple(runs[:2]))


class EndlessRuns:
    """Looks for a run that comes back to a graph, or gets into a loop that it need not leave."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject

    def test(self, host: Graph, explorer: Explorer) -> Verdict | None:
        if run := next((it for it in explorer.explore().runs if it.ending == "loop"), None):
            reason = f"{run.message}: it comes back to the same graph"
            return Verdict("refuted", reason, host, (run,))
        search = explorer.search
        for point in search.edges if self._traps else ():
            if isinstance(place := search.points[point][1], Place):
                moves = search.moves(search.points[point])
                applied = {lister.rule for lister, _, to in moves if lister and max(to) >= 0}
                for loop, rule, why in self._traps:
                    if place.is_within(loop) and (rule is None or rule in applied):
                        end = End("loop", f"{named(loop)} can go on for ever: {why}", loop.span)
                        run = Replay(search, explorer.stage).run_to(Reached(end, point))
                        return Verdict("refuted", end.message, host, (run,) if run.steps else ())
        return None

    @functools.cached_property
    def _traps(self) -> list[tuple[tree.Loop, Rule | None, str]]:
        """Loops that need never end once a run is in them, or can apply a certain rule there."""
        subject, paths = self.subject, Paths(self.subject.program, self.subject.facts)
        traps: list[tuple[tree.Loop, Rule | None, str]] = []
        for loop in (it for it in subject.loops if all(map(is_regular, subject.rules_in(it)))):
            if paths.of(loop.body).keys() == {"ok"}:
                traps.append((loop, None, "its body can neither fail nor break"))
            rules = subject.set_of(loop.body) or []
            for rule in (it for it in rules if self._recurs(it, rules)):
                traps.append((loop, rule, f"each application of {rule.name} can lead to another"))
        return traps

    def _recurs(self, rule: Rule, rules: list[Rule]) -> bool:
        """Do these rules lead from any match of a rule to another, in every context?"""
        solver, patterns = self.subject.solver, list(map(self.subject.pattern, rules))
        for match in general_matches(self.subject.pattern(rule), "first"):
            found = derivations(solver, match.result("first result"), match.condition, patterns)
            again = [it.condition for it in islice(found, _MOST_DERIVATIONS) if rule in it.rules]
            if not solver.is_impossible(match.condition, z3.Not(z3.Or(again))):
                return False
        return True
