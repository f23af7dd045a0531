"""Linear time and memory, shown by counting calls and entries, not by the clock."""

import functools
import gc
import sys
from unittest import mock

import pytest

import gp2c
from gp2c._tools.generators import CLASSES, generate
from tests.support.counting import measure
from tests.support.files import EXAMPLES, TESTS
from tests.support.marks import mostly_slow

pytestmark = pytest.mark.usefixtures("shared_parsing")
kinds = pytest.mark.parametrize("kind", mostly_slow(CLASSES, quick=["k-stars"]))
PAPER = ["is-dag", "component-numbering", "bfs"]
SCANNING = ["peel", "two-colour", "prune", "is-connected", "topological-order"]
TRAPS = [
    "weigh!; pair_equals!",
    "pair_leaves!",
    "weigh!; count_edges!",
    "start; number!; take_by_equation!",
    "start; number!; try point; {visit_by_number, skip_number}!",
    "{triangle, contract}!",
    "mirror!",
    "start; (open; flood!)!",
    "(root; spread!)!",
    "start; number_edge!; take_edge!",
    "(seed; {never, forward, back}!; finish)!",
    "(seed; (if (forward; back) then skip; {forward, back})!; finish)!",
    "(try (contract; mirror; fail); seed)!",
]


# The classes on which a program has nothing, or next to nothing, to rewrite.
IDLE = {
    "peel": ["cycle", "discrete"],
    "prune": ["cycle", "discrete", "grid"],
    "is-connected": ["discrete"],
    "pair_leaves!": ["list", "cycle", "grid"],
    "{triangle, contract}!": ["tree", "star", "discrete", "grid", "k-stars"],
    "mirror!": ["discrete"],
    "start; number_edge!; take_edge!": ["discrete"],
}


@functools.cache
def example(name, optimize=True):
    return gp2c.load(EXAMPLES / f"{name}.gp2", optimize=optimize)


@functools.cache
def trap(main, optimize=True):
    rules = (TESTS / "programs" / "scanning.gp2").read_text()
    return gp2c.compile(f"Main = {main}\n{rules}", optimize=optimize)


@functools.cache
def host(kind, size, mark, seed):
    return "".join(generate(kind, size, mark, seed))


def is_linear(program, kind, seed=1, mark="grey", idle=False, size=1500):
    """Unless the program is known to be `idle` here, its steps must grow with the host."""
    small, large = (measure(program, host(kind, n, mark, seed)) for n in (size, 6 * size))
    assert (large.steps < 2 * max(small.steps, 1)) == idle, (small.steps, large.steps)
    return large.calls < 6 * 1.5 * max(small.calls, 6 * size)  # Small hosts may need no index.


@kinds
@pytest.mark.parametrize("seed", [None, 1], ids=["ordered", "shuffled"])
@pytest.mark.parametrize("name", PAPER + SCANNING)
def test_examples(name, kind, seed):
    assert is_linear(example(name), kind, seed, idle=kind in IDLE.get(name, ()))


@kinds
@pytest.mark.parametrize("name", PAPER)
def test_the_papers_programs_need_no_indexes(name, kind):
    assert is_linear(example(name, optimize=False), kind, idle=kind in IDLE.get(name, ()))


def test_discrete_graphs():
    assert is_linear(example("countdown"), "discrete")
    assert is_linear(example("is-discrete"), "discrete", mark="none")


@kinds
@pytest.mark.parametrize("main", TRAPS)
def test_traps(main, kind):
    # As shipped, hubs this small are left without an index, and their waste grows up to that point.
    with mock.patch("gp2_runtime._search.machine._STEP_COST", 1):
        assert is_linear(trap(main), kind, idle=kind in IDLE.get(main, ()))


def test_the_count_tells_quadratic_runs():
    assert is_linear(example("prune"), "tree", size=500)
    assert not is_linear(example("prune", optimize=False), "tree", size=500)


CHURN = """
tick(n: int) [ (1(R), n) | ] => [ (1(R), n + 1) (2, n # red) | (e, 1, 2, n) ]
interface = {1} where n < 30000
take(n, m: int) [ (1(R), n) (2, m # red) | (e, 1, 2, m) ] => [ (1(R), n) | ]
interface = {1} where m = n - 1
renumber(n, m: int) [ (1(R), n) (2, m # blue) | ] => [ (1(R), n) (2, n # blue) | ]
interface = {1, 2} where m = n - 1
rare(n: int) [ (1, n # red) (2, n # red) | ] => [ | ] interface = {}
expire(n, m: int) [ (1(R), n) (2, m # red) | (e, 1, 2, m) ] => [ (1(R), n) | ]
interface = {1} where m = n - 300
keep(n: int) [ (1, n # red) | ] => [ (1, n # red) | ] interface = {1}
"""


CHURNING = [
    "try rare; (tick; renumber; take)!; try rare",
    "try (try rare; (tick; renumber; take)!; fail); try rare",
    "(try (tick; try rare; fail); tick; renumber; take)!",
    # An index and a pool that are never asked again, while nodes live long enough to enter.
    "(tick; try expire then break)!; try rare; (tick; expire)!; try rare",
    "(tick; try expire then break)!; [keep]; (tick; expire)!; [keep]",
]


@pytest.mark.parametrize("main", mostly_slow(CHURNING, quick=CHURNING[1:2]))
def test_memory_does_not_grow_with_the_run(main):
    machine = gp2c.compile(f"Main = {main}\n{CHURN}")._engine.loaded.machine()
    machine.read(b"[ (0(R), 0) (1, 0 # blue) | ]")
    sizes = []
    gc.collect()  # Garbage that went during the run would hide growth.

    def grant(place):
        sizes.append(sys.getallocatedblocks())
        return 256

    machine.execute(grant, lambda place: None, lambda: True)
    assert len(sizes) > 200
    assert max(sizes[130:]) - max(sizes[:130]) < 2000
