"""The optimiser never loses to -O0 by more than a constant factor."""

from collections import Counter

import pytest

import gp2c
from benchmarks.workloads import PLANNING, source
from benchmarks.workloads.hosts import host_text
from gp2_runtime._search.machine import IncrementalMachine
from tests.support.counting import measure
from tests.support.growth import check_growth
from tests.support.invariants import Violation

pytestmark = pytest.mark.usefixtures("shared_parsing")
SAMPLE = range(140)


@pytest.mark.parametrize("name", [it.program for it in PLANNING])
def test_an_automaton_starts_from_its_state(name):
    host = host_text(name, "path", 1000)
    default, plain = (measure(gp2c.load(source(name), optimize=it), host) for it in (True, False))
    assert default.steps == 1000 and default.calls < 1.5 * plain.calls


@pytest.mark.slow
def test_random_programs_grow_no_faster_than_with_O0():
    counts = sum(map(check_growth, SAMPLE), Counter())
    assert counts["long runs"] > 20 and counts["gains"] > 20


@pytest.mark.slow
def test_the_sample_catches_a_search_with_a_fixed_start(monkeypatch):
    monkeypatch.setattr("gp2c._compiler.plan.search.joins._other_start", lambda *_: [])
    with pytest.raises(Violation, match="grows faster"):
        for seed in SAMPLE[1::2]:
            check_growth(seed)


# The first calls pass over all edges, which builds an index. After that the first edge always
# fits, but each `turn` changes the hub at the far end, so the index files all its edges again.
FLICKER = """
Main = try look; try look; try look; (turn; look)!
look(n: int) [ (1(R), 0) (2, n) | (e, 1, 2, 0) ] => [ (1(R), 0) (2, n) | (e, 1, 2, 0) ]
interface = {1, 2} where n > 0
turn(k, n: int) [ (c, k # green) (2, n) | (e, c, 2, 0) ] =>
[ (c, k - 1 # green) (2, n + 1) | (e, c, 2, 0) ] interface = {c, 2} where k > 0
"""


def test_an_index_that_does_not_pay_is_switched_off(monkeypatch):
    def cost(size):
        edges = "(0, 0, 1, 0)" * size
        host = f"[ (0(R), 0) (1, 0) (2, {size} # green) | {edges} (1, 2, 1, 0) ]"
        run = measure(gp2c.compile(FLICKER), host)
        assert run.steps == 2 * size
        return run.calls, run.machine.recording

    (small, _), (large, is_recording) = cost(300), cost(900)
    assert large < 4 * small and not is_recording
    monkeypatch.setattr(IncrementalMachine, "switch_off", lambda g: None)
    assert cost(900)[0] > 5 * large
