"""Proves that each loop ends, by a lexicographic order of measures on its rounds."""

from __future__ import annotations

from collections.abc import Iterator

from gp2c._compiler.check.bounds.measures import Measure, Rank, Rounds, find_ranks, plain_sums
from gp2c._compiler.syntax import tree

from .patterns import Patterns
from .subject import Subject, named, names, spelt
from .symbolic.solver import Solver, Undecided
from .weights import find_weights


def prove_termination(subject: Subject, solver: Solver) -> str:
    """The proof in words. It raises Undecided at the first loop without a measure."""
    patterns = Patterns(solver, subject.reflect_roots)

    def weighted(rounds: Rounds) -> Iterator[Measure]:
        counts = subject.kinds.used_by(rounds.rules)
        yield from find_weights(solver, rounds, counts)
        for count in patterns.used_by(rounds.rules):
            counts.append(count)
            yield {count: 1}
        yield from find_weights(solver, rounds, counts)

    lines = []
    for loop in subject.loops:
        solver.check_clock()
        rounds = Rounds(subject.program, subject.facts, [loop])
        ranks, rest = find_ranks(rounds, plain_sums(subject.kinds), weighted)
        if rest.loops:
            raise Undecided(no_measure(loop, rest, "measure"))
        lines.append(f"{named(loop)}: {'; '.join(_in_words(ranks)) or 'no round succeeds'}")
    return "\n".join(lines) or "the program has no loop"


def no_measure(loop: tree.Loop, rest: Rounds, what: str) -> str:
    if rest.can_idle():
        return f"{named(loop)}: a round may succeed without keeping any change"
    return f"{named(loop)}: no {what} was found for the rounds that apply {names(rest.rules, 'or')}"


def _in_words(ranks: list[Rank]) -> Iterator[str]:
    for rank in ranks:
        (count, *others), other = rank.measure, "other " * (rank is not ranks[0])
        if count.unit and not others:
            lowers, raises = f"uses up {count.unit}", "adds one"
        else:
            lowers, raises = f"lowers {spelt(rank.measure)}", "raises it"
        if rank is ranks[-1]:
            yield f"each {other}round {lowers}"
        else:
            applying = f"round that applies {names(rank.rules, 'or')}"
            yield f"each {other}{applying} {lowers}, and no {other}round {raises}"
