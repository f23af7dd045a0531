"""Finds the weights of a measure by linear programming. The caller checks them without z3."""

import math
from collections.abc import Iterable, Iterator

import z3

from gp2c._compiler.check.bounds.kinds import Count
from gp2c._compiler.check.bounds.measures import Measure, Rounds

from .subject import Subject
from .symbolic.solver import Term


def find_weights(
    subject: Subject, rounds: Rounds, more: Iterable[Count] = (), *, for_all: bool = False
) -> Iterator[Measure]:
    """Yield a measure, if there is one, that no round raises and some lower; or that all lower.

    Its counts are among the kinds of item that the rules use up, and `more`.
    """
    columns: dict[tuple[int, ...], Count] = {}  # Of counts that change alike, the first will do.
    for count in subject.solver.timed([*subject.kinds.used_by(rounds.rules), *more]):
        if gains := rounds.gains_of({count: 1}):
            columns.setdefault(tuple(gains.values()), count)
    weights = {column: z3.FreshReal() for column in columns if min(column) < 0}
    # A rule with a charge counts for more than it adds, so its rounds must lower the measure.
    charges = {rule: 0 if for_all else z3.FreshReal() for rule in rounds.rules}
    totals = {
        rule: z3.Sum([charge, *(it[at] * weight for it, weight in weights.items() if it[at])])
        for at, (rule, charge) in enumerate(charges.items())
    }
    problem = z3.Optimize()

    def most(one: Term, other: Term) -> Term:
        problem.add((bound := z3.FreshReal()) >= one, bound >= other)
        return bound

    problem.add([it >= 0 for it in (*weights.values(), *charges.values())])
    problem.add([gain <= -for_all for gain in rounds.gains(totals.__getitem__, most)])
    problem.add(for_all or z3.Sum(list(charges.values())) >= 1)
    if weights:  # Earlier counts are a little cheaper, as they are plainer to say.
        problem.minimize(z3.Sum([(100 + at) * it for at, it in enumerate(weights.values())]))
    if subject.solver.check(problem) == z3.sat:
        model = problem.model()
        found = {columns[it]: model.eval(weights[it], True).as_fraction() for it in weights}
        scale = math.lcm(*(weight.denominator for weight in found.values()))
        yield {count: int(weight * scale) for count, weight in found.items() if weight}
