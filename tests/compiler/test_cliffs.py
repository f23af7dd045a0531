"""Programs written the obvious way do near-linear work. Calls are counted; nothing is timed."""

import functools
import random

import pytest

import gp2c
from benchmarks.workloads import CLIFFS, source
from benchmarks.workloads.checks import is_right
from benchmarks.workloads.hosts import host_text
from benchmarks.workloads.shapes import SHAPES
from gp2c._tools.generators import generate
from tests.support.counting import measure
from tests.support.files import EXAMPLES, TESTS
from tests.support.marks import mostly_slow

pytestmark = pytest.mark.usefixtures("shared_parsing")
SIZES = (400, 2400)
GROWTH = 9  # For six times the size. Quadratic work would grow 36 times.
WORKLOADS = [
    *((each.program, each.shape) for each in CLIFFS),
    *(("prim", shape) for shape in ("wheel", "book", "hubs")),
    ("dijkstra", "wheel"),
    ("labelprop", "wheel"),
]
OTHERS = {
    "(pick; larger!; done)!": "path",
    "(pick; earlier!; done)!": "path",
    "(pick; other!; done)!": "path",
    "(pick; leaner!; done)!": "hubs",
    "group!; (pick_in_group; less_in_group!; done)!": "path",
    "(hold; try above then (nearer!; done); drop)!": "path",
    "hold; multiple!": "path",
    "(pick_edge; sibling!; cut)!": "book",
    "(pick_edge; apart!; cut)!": "wheel",
    "{backward, forward}!": "grid",
    "delay!": "path",
    "source; {shorten, reach}!": "grid",
    "square!": "wheel",
    "{never, merge, retire}!": "path",
}


def growth(program, hosts):
    small, large = (measure(program, host) for host in hosts)
    return large.calls / small.calls, large


@functools.cache
def workload(name):
    return gp2c.load(source(name))


@pytest.mark.parametrize("case", mostly_slow(WORKLOADS, quick=WORKLOADS[::6], id="-".join))
def test_workloads(case):
    name, shape = case
    hosts = [host_text(name, shape, size) for size in SIZES]
    factor, run = growth(workload(name), hosts)
    result = gp2c.Graph()._derive(*run.machine.dump())
    assert is_right(name, gp2c.Graph.parse(hosts[1]), result)
    assert factor < GROWTH


@pytest.mark.parametrize("shape", ["grid", "wheel"])
def test_shortest_paths_need_few_applications(shape):
    hosts = [host_text("dijkstra", shape, size) for size in SIZES]
    factor, run = growth(gp2c.load(EXAMPLES / "shortest-paths.gp2"), hosts)
    assert factor < GROWTH and SIZES[1] <= run.steps < run.machine.size()


def numbered_host(shape, size, rooted):
    rng = random.Random(1)
    nodes = [f"({n}{'(R)' * rooted}, {k})" for n, k in enumerate(rng.sample(range(size), size))]
    edges = [f"(0, {a}, {b}, {rng.randint(1, size)})" for a, b in SHAPES[shape](size, rng)]
    return f"[ {' '.join(rng.sample(nodes, size))} | {' '.join(rng.sample(edges, len(edges)))} ]"


def other(main, **options):
    rules = (TESTS / "programs" / "cliffs.gp2").read_text()
    hosts = [numbered_host(OTHERS[main], size, rooted="merge" in main) for size in SIZES]
    return gp2c.compile(f"Main = {main}\n{rules}", **options), hosts


@pytest.mark.parametrize("main", mostly_slow(OTHERS, quick=[*OTHERS][::5]))
def test_other_programs_of_the_same_kinds(main):
    factor, run = growth(*other(main))
    assert run.steps > SIZES[1] / 4 and factor < GROWTH


def test_a_comparison_of_degrees_costs_little():
    text, host = source("zx").read_text(), host_text("zx", "random", 1500)
    plain = text.replace("where indeg(1) + outdeg(1) >= indeg(2) + outdeg(2)", "")
    assert plain != text
    assert measure(gp2c.compile(text), host).calls < 1.5 * measure(gp2c.compile(plain), host).calls


TRIE = """Main = top; (take; (try step else (try sprout else break))!; count)!
top() [ | ] => [ (t, 0 # red) | ] interface = {}
take(w: string) [ (t, 0 # red) (1, w # grey) | ] => [ (t(R), 0 # red) (1(R), w # green) | ]
interface = {t, 1}
step(c: char; w: string) [ (t(R), 0 # any) (u, 0 # blue) (1(R), c . w # green) | (e, t, u, c) ]
=> [ (t, 0 # any) (u(R), 0 # blue) (1(R), w # green) | (e, t, u, c) ] interface = {t, u, 1}
sprout(c: char; w: string) [ (t(R), 0 # any) (1(R), c . w # green) | ]
=> [ (t, 0 # any) (u(R), 0 # blue) (1(R), w # green) | (e, t, u, c) ] interface = {t, 1}
count() [ (t(R), 0 # blue) (1(R), "" # green) | ] => [ (t, 0 # blue) | ] interface = {t}"""


def test_a_root_of_any_mark_is_a_better_start_than_all_edges_with_a_label():
    def words(count):
        return "[" + " ".join(f'({n}, "{n * 7919 % 10000:04}" # grey)' for n in range(count)) + "|]"

    factor, run = growth(gp2c.compile(TRIE), map(words, SIZES))
    assert run.steps > 6 * SIZES[1] and factor < GROWTH


def test_roots_of_other_marks_cost_nothing():
    hosts = ["".join(generate("discrete", size)).replace(",", "(R),") for size in SIZES]
    factor, run = growth(gp2c.load(EXAMPLES / "is-dag.gp2", ignore_signature=True), hosts)
    assert run.steps == 2 * SIZES[1] and factor < GROWTH


@pytest.mark.slow
def test_the_count_tells_quadratic_runs():
    assert growth(*other("hold; multiple!", optimize=False))[0] > 2 * GROWTH
