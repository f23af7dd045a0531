"""Verdicts on random programs, and proof that a fault in any prover would be caught."""

from collections import Counter

import pytest
import z3

from gp2c._compiler.check.bounds import kinds, paths
from gp2c._compiler.plan.costs import rules
from gp2c._prover import linearity, patterns, refutation, termination, uniqueness
from gp2c._prover.symbolic import graphs
from tests.support.invariants import Violation
from tests.support.marks import mostly_slow
from tests.support.proved import check_proved

pytestmark = pytest.mark.usefixtures("shared_parsing")


@pytest.mark.parametrize("first", mostly_slow(range(0, 240, 40), quick=[0]))
def test_no_verdict_is_contradicted(first):
    counts = sum(map(check_proved, range(first, first + 40)), Counter())
    assert counts["terminates: proved"] > 15 and counts["linear: proved"] > 3


FAULTS = {
    "rollbacks": (paths.Path, "rolled_back", lambda path: path),
    "kinds": (kinds, "may_equal", lambda one, other: one == other),
    "contexts of patterns": (patterns.Patterns, "_outside_parts", lambda *_: ()),
    "rounds that are undone": (linearity, "undone_in", lambda *_: set()),
    "limits of searches": (rules, "limit_of", lambda *_: "first"),
    "conflicts": (uniqueness, "conflict", lambda one, other: None),
    "strong joins": (graphs, "is_isolated", lambda item: z3.BoolVal(True)),
    "recurrence": (refutation.EndlessRuns, "_recurs", lambda *_: True),
}
# Some faults show in few programs. For each, a seed at which the long mode has caught it.
SEEDS = {"rollbacks": 1434, "kinds": 17, "contexts of patterns": 502, "conflicts": 6}
SEEDS |= {"rounds that are undone": 1434, "limits of searches": 35, "strong joins": 2770}
SEEDS |= {"recurrence": 25}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(fault, monkeypatch):
    check_proved(SEEDS[fault])
    monkeypatch.setattr(*FAULTS[fault])
    with pytest.raises(Violation):
        check_proved(SEEDS[fault])


def test_wrong_weights_from_the_solver_prove_nothing(monkeypatch):
    def any_weights(subject, rounds, more=(), **_):
        counts = [*subject.kinds.used_by(rounds.rules), *more]
        yield from (dict.fromkeys(counts, weight) for weight in (1, -1))

    for module in termination, linearity:
        monkeypatch.setattr(module, "find_weights", any_weights)
    counts = sum(map(check_proved, range(30)), Counter())
    assert counts["terminates: refuted"] > 2 and counts["terminates: proved"] > 10
