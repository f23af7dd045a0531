"""The verifier against the reference interpreter on random programs, and faults that this finds."""

from collections import Counter

import pytest

from gp2c._verifier import exploration
from gp2c._verifier.matching import canonical, view
from gp2c._verifier.space import control, states
from tests.compiler.test_differential import around
from tests.support.exploring import check_seed


def test_a_few_programs():
    assert sum(map(check_seed, range(8)), Counter())["searches"] > 20


@pytest.mark.slow
def test_many_programs():
    counts = sum(map(check_seed, range(100, 200)), Counter())
    reasons = "mark root label where dangling direction edge same node"
    wanted = [f"reasons: {it}" for it in reasons.split()]
    wanted += [f"runs: {it}" for it in ("result", "failure", "loop", "forbidden")]
    wanted += ["rollbacks", "systems", "warned loops"]
    assert [what for what in wanted if counts[what] < 5] == []


def one_role(roles, view, state):
    return {slot: (part, 0) for slot, (part, _) in roles(view, state).items()}


FAULTS = {
    "ties in written order": around(canonical, "_order", lambda _, kinds, a: [*range(len(kinds))]),
    "false symmetries": around(states, "roles", one_role),
    "no rollbacks": around(control._Walk, "_restore", lambda *_: None),
    "no endless loops": around(exploration, "endless_loops", lambda *_: []),
    "a loop that does not dangle": around(view.Node, "all_edges", lambda _, it: it.out_edges),
    "a false direction": around(view.Node, "edges_to", lambda real, a, b: real(b, a)),
}


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(fault, monkeypatch):
    FAULTS[fault](monkeypatch)
    with pytest.raises(AssertionError):
        for seed in range(200):
            check_seed(seed)
    monkeypatch.undo()
    check_seed(seed)  # Without the fault the same seed passes, so it was the fault that was caught.
