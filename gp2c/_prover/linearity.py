"""Proves that the compiled program takes O(n + m) time, for n nodes and m edges.

Each outermost loop gets one weighted count of items, which every round lowers, be it of that loop
or of one in it. So the rounds are linear in the graph, as are the calls and the items that they
add. Each call in a loop must then take constant time, and any other call one pass over the graph.
"""

from __future__ import annotations

from collections.abc import Iterator

from gp2c._compiler.check.bounds.measures import Measure, Rounds, find_ranks
from gp2c._compiler.check.bounds.paths import loops_in, undone_in
from gp2c._compiler.plan import Plan
from gp2c._compiler.syntax import tree

from .calls import cheap_calls
from .subject import Subject, named, spelt
from .symbolic.solver import Undecided
from .termination import no_measure
from .weights import find_weights


def prove_linearity(subject: Subject, plan: Plan) -> str:
    """The proof in words. It raises Undecided at the first loop or rule that is in the way."""
    outermost = loops_in(subject.program, subject.main, inner=False)
    bounds = [f"{named(loop)}: {_bound(subject, loop)}" for loop in outermost]
    in_loops = {rule for loop in outermost for rule in subject.rules_in(loop)}
    calls = "so there are O(n + m) calls" if bounds else "there is no loop, so the calls are few"
    lines = (f"  {line}" for line in cheap_calls(plan, in_loops))
    return "\n".join(
        [*bounds, f"{calls}, each cheap if an operation on atoms is one step:", *lines]
    )


def _bound(subject: Subject, outer: tree.Loop) -> str:
    program, facts, solver = subject.program, subject.facts, subject.solver
    loops, undone = loops_in(program, outer), undone_in(program, facts, outer)
    if wasted := next((it for it in loops if id(it) in undone), None):
        raise Undecided(f"{named(wasted)}: its rounds can be rolled back, and then made again")
    rounds = Rounds(program, facts, loops)
    if not rounds.loops:
        return "no round succeeds"
    for measure in find_weights(solver, rounds, subject.kinds.used_by(rounds.rules), for_all=True):
        if rounds.all_lower(measure):
            inner = ", and each of a loop in it," * bool(loops[1:])
            return f"each round{inner} lowers {spelt(measure)}"

    def weighted(rest: Rounds) -> Iterator[Measure]:
        return find_weights(solver, rest, subject.kinds.used_by(rest.rules))

    rest = find_ranks(rounds, weighted)[1]
    loop = (rest.loops or loops)[-1]
    own = Rounds(program, facts, [loop], rest.banned)
    raise Undecided(no_measure(loop, own if own.loops else rounds, "count of nodes and edges"))
