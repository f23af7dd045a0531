"""Refutes a claim by a host. Whatever has suggested the host, the verifier runs it to confirm."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import z3

from gp2c._compiler.check.bounds.paths import Paths
from gp2c._compiler.check.model import Rule
from gp2c._compiler.syntax import tree
from gp2c._graph import Graph
from gp2c._graphs.rows import rows_of, with_rows
from gp2c._verifier.exploration import Explorer
from gp2c._verifier.runs.replay import Replay
from gp2c._verifier.runs.results import Run
from gp2c._verifier.space.control import End, Place
from gp2c._verifier.space.search import Reached

from .subject import Subject, is_regular, named
from .symbolic.solver import Solver
from .symbolic.steps import Pattern, derivations, graphs_of, match_at
from .verdicts import Verdict

_MOST_DERIVATIONS = 40  # Tried in search of a rule's next match.

Test = Callable[
    [Explorer], tuple[str, list[Run]] | None
]  # Why a claim fails, if a search shows it.


def refute(hosts: Iterable[Graph], check: Callable[[Graph], Verdict | None]) -> Verdict | None:
    """The verdict for the first host that has one, made as small as deleting items can make it."""
    seen = set()
    for host in hosts:
        if str(host) not in seen and (found := check(host)) is not None:
            while smaller := [
                *islice((it for it in map(check, _parts(found)) if it is not None), 1)
            ]:
                (found,) = smaller
            return found
        seen.add(str(host))
    return None


def _parts(verdict: Verdict) -> Iterator[Graph]:
    """The witness without each of its nodes, each of its edges and each of its roots."""
    assert verdict.witness is not None
    nodes, edges = rows_of(verdict.witness)
    for key in nodes if len(nodes) > 1 else ():
        others = {it: row for it, row in nodes.items() if it != key}
        yield with_rows(Graph(), others, [edge for edge in edges if key not in edge[1:3]])
    for at in range(len(edges)):
        yield with_rows(Graph(), dict(nodes), edges[:at] + edges[at + 1 :])
    for key, label, mark, root in nodes.values():
        if root:
            yield with_rows(Graph(), {**nodes, key: (key, label, mark, False)}, list(edges))


def two_endings(explorer: Explorer) -> tuple[str, list[Run]] | None:
    runs = [run for run in explorer.explore().runs if run.ending != "loop"]
    if not (runs[1:] and runs[0].ending == "result"):
        return None
    other = {"result": "another", "failure": "failure"}.get(runs[1].ending, "an error")
    return f"on this host, one run ends in a result and one in {other}", runs[:2]


def endless_run(subject: Subject, solver: Solver) -> Test:
    """The test for a run that comes back to a graph, or gets into a loop that it need not leave."""
    traps = list(_traps(subject, solver))

    def test(explorer: Explorer) -> tuple[str, list[Run]] | None:
        if run := next((it for it in explorer.explore().runs if it.ending == "loop"), None):
            return f"{run.message}: it comes back to the same graph", [run]
        search = explorer.search
        for point in search.edges if traps else ():
            if isinstance(place := search.points[point][1], Place):
                moves = search.moves(search.points[point])
                applied = {lister.rule for lister, _, to in moves if lister and max(to) >= 0}
                for loop, rule, why in traps:
                    if place.is_within(loop) and (rule is None or rule in applied):
                        end = End("loop", f"{named(loop)} can go on for ever: {why}", loop.span)
                        run = Replay(search, explorer.stage).run_to(Reached(end, point))
                        return end.message, [run] if run.steps else []
        return None

    return test


def _traps(subject: Subject, solver: Solver) -> Iterator[tuple[tree.Loop, Rule | None, str]]:
    """Loops that need never end once a run is in them, or can apply a certain rule there."""
    paths = Paths(subject.program, subject.facts)
    for loop in (it for it in subject.loops if all(map(is_regular, subject.rules_in(it)))):
        if paths.of(loop.body).keys() == {"ok"}:
            yield loop, None, "its body can neither fail nor break"
        rules = subject.set_of(loop.body) or []
        for rule in (it for it in rules if _recurs(subject, solver, it, rules)):
            yield loop, rule, f"after each application of {rule.name}, a run can apply it again"


def _recurs(subject: Subject, solver: Solver, rule: Rule, rules: list[Rule]) -> bool:
    """Do these rules lead from any match of a rule to another, whatever the labels and context?"""
    pattern, reflect_roots = Pattern.of(rule), subject.reflect_roots
    for left in graphs_of(pattern, "first"):
        match = match_at(pattern, "first", left)
        premise = match.condition(reflect_roots)
        found = derivations(solver, match.result("first result"), premise, rules, reflect_roots)
        again = [it.condition for it in islice(found, _MOST_DERIVATIONS) if rule in it.rules]
        if not solver.is_impossible(premise, z3.Not(z3.Or(again))):
            return False
    return True
