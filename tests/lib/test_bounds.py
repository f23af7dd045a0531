"""The library's bounds with -O0, by counting candidates and applications at two sizes."""

import functools
import math
import random
from contextlib import suppress

import pytest

import gp2c
from benchmarks.library_hosts import PROGRAMS, SHAPES, library_host
from gp2_runtime._command.driver import drive
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import compile_source
from gp2c._tools.observe.profiler import Profiler
from tests.support.marks import mostly_slow

from .scripts import add_script, client_text

pytestmark = pytest.mark.usefixtures("shared_parsing")
SIZES = 125, 1_000


@functools.cache
def observed(text, optimise):
    sources = Sources.gather(Source.of(text, "counted.gp2"))
    return compile_source(sources, Options(optimise), observed=True)


def work(text, host, optimise=False):
    profiler = Profiler(observed(text, optimise))
    profiler.machine.read(host.encode())
    with suppress(gp2c.ProgramFailed):
        drive(profiler.machine, 0, None, None)
    return sum(cost.candidates + cost.applications for cost in profiler.costs.values())


def linear(n, m):
    return n + m


BOUNDS = dict.fromkeys(PROGRAMS, linear) | {
    "heapsort": lambda n, m: n * math.log2(n),
    "avl-sort": lambda n, m: n * math.log2(n),
    "kruskal": lambda n, m: n + m * math.log2(m + 2),
    "dijkstra-fibonacci": lambda n, m: m + n * math.log2(n),
}


def main_of(name):
    return f'import "lib:{name}" as Program Main = Program.Main'


def work_per_unit(name, shape, nodes):
    host = library_host(name, shape, nodes)
    graph = gp2c.Graph.parse(host)
    return work(main_of(name), host) / BOUNDS[name](len(graph), len(graph.edges))


@pytest.mark.parametrize("shape", mostly_slow(SHAPES, quick=["hubs"]))
@pytest.mark.parametrize("name", PROGRAMS)
def test_programs(name, shape):
    """Anything quadratic would grow 8 times over its bound, and a stray logarithm 1.4 times."""
    small, large = (work_per_unit(name, shape, nodes) for nodes in SIZES)
    assert 0 < large < 1.25 * small


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.slow
def test_optimising_keeps_the_bounds(name):
    """The planner cannot prove that the roots stay few. It must still notice it at run time."""
    text, host = main_of(name), library_host(name, "hubs", 1_000)
    assert work(text, host, optimise=True) < 1.15 * work(text, host)


def test_bellman_ford_takes_nodes_times_edges():
    def work_per_unit(n):
        """In a complete graph of negative edges, every node is busy in every round."""
        pairs = [(a, b) for a in range(n) for b in range(n) if a != b]
        nodes = " ".join(f"({it}, 0{'' if it else ' # grey'})" for it in range(n))
        edges = " ".join(f"({at}, {a}, {b}, -1)" for at, (a, b) in enumerate(pairs))
        return work(main_of("bellman-ford"), f"[ {nodes} | {edges} ]") / (n * len(pairs))

    assert 1 < work_per_unit(32) < 1.25 * work_per_unit(8)


def filling(operation, keys, name="a"):
    return [((operation, name, key), []) for key in keys]


def asking(operation, count):
    return [((operation, "a"), [])] * count


def picking(operation, entries):
    return [((operation,), [entry]) for entry in entries]


def shuffled(count):
    return random.Random(count).sample(range(count), count)


def binomial_unions(n):
    """Joins sets of equal size, which makes the deepest trees, and then finds every entry."""
    widths = [2**power for power in range(n.bit_length())]
    pairs = [[at, at + width] for width in widths for at in range(0, n - width, 2 * width)]
    return [(("Union",), pair) for pair in pairs] + picking("Find", range(n))


def lowering(n):
    """Lowers every key but the first, from the greatest down. That cuts all trees apart."""
    return [(("DecreaseKey", "a", -key), [key]) for key in range(n - 1, 0, -1)]


def melding(n):
    """Melds to and fro, so that bundles nest n deep."""
    names = (("a", "b") if key % 2 else ("b", "a") for key in range(n))
    return [
        command
        for key, (name, other) in enumerate(names)
        for command in [(("Insert", name, key), []), (("Meld", name, other), [])]
    ]


def after_one_removal(n):
    return filling("Insert", range(n)) + asking("RemoveLeast", 1)


def filled(operation):
    return lambda n: filling(operation, shuffled(n))


def nothing(n):
    return []


# A module, the commands that prepare, those that are counted, and whether they may take log n each.
SCRIPTS = {
    "push": ("stack", nothing, filled("Push"), False),
    "pop": ("stack", filled("Push"), lambda n: asking("IsEmpty", n) + asking("Pop", n), False),
    "enqueue": ("queue", nothing, filled("Push"), False),
    "dequeue": ("queue", filled("Push"), lambda n: asking("IsEmpty", n) + asking("Pop", n), False),
    "make": ("union-find", nothing, filled("Make"), False),
    "binomial unions": ("union-find", filled("Make"), binomial_unions, False),
    "star of unions": (
        "union-find",
        filled("Make"),
        lambda n: [(("Union",), [0, at]) for at in range(1, n)] + asking("Clear", 1),
        False,
    ),
    "heap rising": ("priority-queue", nothing, lambda n: filling("Insert", range(n)), True),
    "heap falling": (
        "priority-queue",
        nothing,
        lambda n: filling("Insert", range(0, -n, -1)),
        True,
    ),
    "heap least": ("priority-queue", filled("Insert"), lambda n: asking("Least", n), False),
    "heap removal": ("priority-queue", filled("Insert"), lambda n: asking("RemoveLeast", n), True),
    "fibonacci insert": ("fibonacci-heap", nothing, filled("Insert"), False),
    "fibonacci least": ("fibonacci-heap", filled("Insert"), lambda n: asking("Least", n), False),
    "fibonacci meld": (
        "fibonacci-heap",
        nothing,
        lambda n: melding(n) + asking("RemoveLeast", 1),
        False,
    ),
    "fibonacci decrease": ("fibonacci-heap", after_one_removal, lowering, False),
    "fibonacci removal": (
        "fibonacci-heap",
        filled("Insert"),
        lambda n: asking("RemoveLeast", n),
        True,
    ),
    "fibonacci clear": ("fibonacci-heap", after_one_removal, lambda n: asking("Clear", 1), False),
    "avl rising": ("avl-tree", nothing, lambda n: filling("Insert", range(n)), True),
    "avl equal": ("avl-tree", nothing, lambda n: filling("Insert", [0] * n), True),
    "avl find": ("avl-tree", filled("Insert"), lambda n: filling("Find", range(n)), True),
    "avl least": ("avl-tree", filled("Insert"), lambda n: asking("Least", n), True),
    "avl walk": ("avl-tree", filled("Insert"), lambda n: picking("Next", range(n)), False),
    "avl delete": ("avl-tree", filled("Insert"), lambda n: filling("Delete", range(n)), True),
}


def work_per_operation(script, n):
    module, prepare, counted, is_logarithmic = SCRIPTS[script]
    scripts = prepare(n), prepare(n) + counted(n)
    before, after = (work(client_text(module), str(add_script(gp2c.Graph(), it))) for it in scripts)
    return (after - before) / n / (math.log2(n) if is_logarithmic else 1)


@pytest.mark.parametrize("script", mostly_slow(SCRIPTS, quick=["pop"]))
def test_structures(script):
    small, large = (work_per_operation(script, 2 * n) for n in SIZES)
    assert 0 < large < 1.15 * small
