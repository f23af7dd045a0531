"""Proves that each loop ends, by a lexicographic order of measures on its rounds."""

from collections.abc import Iterator

from gp2c._compiler.check.bounds.measures import Measure, Rank, Rounds, find_ranks, plain_sums
from gp2c._compiler.syntax import tree

from .patterns import Patterns
from .subject import Subject, named, names, spelt
from .symbolic.solver import Undecided
from .weights import find_weights


def prove_termination(subject: Subject) -> str:
    """The proof in words. It raises Undecided at the first loop without a measure."""
    solver, patterns = subject.solver, Patterns(subject)

    def at_once(rounds: Rounds) -> Iterator[Measure]:
        """A measure that every round lowers is the plainest proof, so it is tried first."""
        counts = subject.kinds.used_by(rounds.rules)
        yield from filter(rounds.all_lower, ({count: 1} for count in solver.timed(counts)))
        yield from find_weights(subject, rounds, for_all=True)

    def weighted(rounds: Rounds) -> Iterator[Measure]:
        yield from solver.timed(plain_sums(subject.kinds)(rounds))
        yield from find_weights(subject, rounds)
        yield from ({count: 1} for count in patterns.used_by(rounds.rules))
        yield from find_weights(subject, rounds, patterns.used_by(rounds.rules))

    lines = []
    for loop in solver.timed(subject.loops):
        rounds = Rounds(subject.program, subject.facts, [loop])
        ranks, rest = find_ranks(rounds, at_once, weighted)
        if rest.loops:
            raise Undecided(no_measure(loop, rest, "measure"))
        words = list(_in_words(ranks)) or ["no round succeeds"]
        lines.append(("\n  " if words[1:] else " ").join([f"{named(loop)}:", *words]))
    return "\n".join(dict.fromkeys(lines)) or "the program has no loop"


def no_measure(loop: tree.Loop, rest: Rounds, what: str) -> str:
    if rest.can_idle():
        return f"{named(loop)}: a round may succeed without keeping any change"
    return f"{named(loop)}: no {what} was found for the rounds that apply {names(rest.rules, 'or')}"


def _in_words(ranks: list[Rank]) -> Iterator[str]:
    for rank in ranks:
        (count, *others), left = rank.measure, "remaining " * (rank is not ranks[0])
        if count.unit and not others:
            lowers, raises = f"uses up {count.unit}", "adds one"
        else:
            lowers, raises = f"lowers {spelt(rank.measure)}", "raises it"
        if rank is ranks[-1]:
            yield f"each {left}round {lowers}"
        else:
            applying = f"round that applies {names(rank.rules, 'or')}"
            yield f"each {left}{applying} {lowers}, and no {left}round {raises}"
