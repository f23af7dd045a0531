"""For each optimisation, a program that a user might write does more work without it."""

import math
import random
from itertools import pairwise
from typing import get_args

import pytest

from benchmarks.workloads import source
from benchmarks.workloads.hosts import host_text
from benchmarks.workloads.shapes import SHAPES
from gp2_runtime._command.driver import drive
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Optimisation, Options
from gp2c._compiler.plan.analysis.effects import list_effects
from gp2c._compiler.plan.analysis.positions import only_tightens
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import compile_source
from gp2c._tools.generators import generate
from tests.support.counting import count_instructions
from tests.support.files import EXAMPLES, ROOT, TESTS
from tests.support.marks import mostly_slow

from .test_cliffs import numbered_host

pytestmark = pytest.mark.usefixtures("shared_parsing")
SIZE = 300
RULES = (TESTS / "programs" / "cliffs.gp2").read_text()
ALL_EQUAL = """Main = (pick; if differs then fail; done)!
differs(m, n: int) [ (1, n # red) (2, m) | ] => [ (1, n # red) (2, m) | ]
interface = {1, 2} where m != n"""
MACHINE = (
    "Main = {"
    + ", ".join(f"state{n}" for n in range(12))
    + "}!"
    + "".join(
        f"\nstate{n}(k: int) [ (1(R), {n}:k) | ] => [ (1(R), {(n + 5) % 12}:k - 1) | ]"
        " interface = {1} where k > 0"
        for n in range(12)
    )
)
PHASES = "Main = {red_, green_, blue_, grey_}!" + "".join(
    f"\n{old}_(k: int) [ (1, k # {old}) | ] => [ (1, k - 1 # {new}) | ]"
    " interface = {1} where k > 0"
    for old, new in pairwise(["red", "green", "blue", "grey", "red"])
)
DELTA_Y = """Main = triangle!
triangle(x, y, z: int; u, v, w: list)
[ (1, x) (2, y) (3, z) | (a(B), 1, 2, u) (b(B), 2, 3, v) (c(B), 3, 1, w) ] =>
[ (1, x) (2, y) (3, z) (4, 0) | (a, 1, 4, u) (b, 2, 4, v) (c, 3, 4, w) ] interface = {1, 2, 3}"""


def workload(name, shape):
    return source(name).read_text(), host_text(name, shape, SIZE)


def example(name, kind="tree"):
    return (EXAMPLES / f"{name}.gp2").read_text(), "".join(generate(kind, SIZE, "grey", 1))


def with_rules(main, shape, rooted=False):
    return f"Main = {main}\n{RULES}", numbered_host(shape, SIZE, rooted)


def host(labels, edges=()):
    nodes = " ".join(f"({n}, {label})" for n, label in enumerate(labels))
    return f"[ {nodes} | {' '.join(f'(0, {a}, {b}, {a + b})' for a, b in edges)} ]"


# For each, a program with a host, and how many times the work it must take without.
CASES = {
    "facts": (example("is-dag"), 1.5),
    "search-order": (workload("prim", "random"), 2),
    "joins": (workload("trilist", "wheel"), 2),
    "parts": (example("topological-order"), 1.25),
    "strata": (workload("fold", "terms"), 1.2),
    "branching": ((MACHINE, "[ (0(R), 0:300) | ]"), 1.5),
    "guards": ((PHASES, "[ (0, 300 # red) | ]"), 1.2),
    "new-nodes": (workload("inet", "square"), 1.03),
    "worklists": (workload("scc", "random"), 1.5),
    "twins": ((DELTA_Y, host(range(SIZE), SHAPES["hubs"](SIZE, random.Random(1)))), 1.2),
    "tightening": (workload("labelprop", "grid"), 1.3),
    "used-up-anchors": (example("prune"), 1.03),
    "best-first": (workload("labelprop", "grid"), 1.5),
    "topological-order": (with_rules("delay!", "path"), 2),
    "many-roots": (with_rules("{never, merge, retire}!", "path", rooted=True), 2),
    "indexes": (workload("hubtest", "two-hubs"), 2),
    "parking": ((f"{ALL_EQUAL}\n{RULES}", host([7] * SIZE)), 2),
    "ordered-indexes": (workload("selsort", "discrete"), 2),
    "hub-heaps": (
        (
            f"Main = (pick_edge; {{apart, sibling}}!; cut)!\n{RULES}".replace("v > w", "v < w"),
            host(range(SIZE), [(0, n) for n in range(1, SIZE)]),
        ),
        2,
    ),
    "pools": (("Main = [pick]!\n" + RULES, host(range(SIZE))), 2),
    "undo-analysis": (example("is-dag"), 1.5),
    "certain-calls": (example("is-dag"), 1.05),
    "liveness": (example("two-colour"), 1.03),
    "fusion": (example("bfs"), 1.05),
    "storage": (example("is-dag"), 1.1),
}


def work(text, graph, *without, limit=math.inf):
    compilation = compile_source(
        Sources.alone(Source.of(text, "p")), Options(without=frozenset(without))
    )
    machine = compilation.execute()["State"]()
    machine.read(graph.encode())
    return count_instructions(lambda: drive(machine, 0, None, None), limit)


# What long labels save is copying, which test_long_labels.py counts.
@pytest.mark.parametrize(
    "name", mostly_slow(sorted({*get_args(Optimisation)} - {"long-labels"}), quick=["branching"])
)
def test_a_program_needs_it(name):
    case, factor = CASES[name]
    least = factor * work(*case)
    assert work(*case, name, limit=least) > least


@pytest.mark.parametrize(
    ("new", "condition", "tightens"),
    [
        ("m", "m < n", True),
        ("m + w", "not n >= w + m", True),
        ("m + w", "m + w < n and w > 0", True),
        ("m + 1", "m < n", False),
        ("n + 1", "m < n", False),
        ("m", "m < n and n < 10", False),
        ("m", "m < n or w = 0", False),
        ("m", "m != n", False),
        ("m", "m < n and 1 / w > 0", False),
        ("m:0", "m < n", False),
        ("m # red", "m < n", False),
    ],
)
def test_a_change_tightens_only_if_it_can_enable_nothing(new, condition, tightens):
    text = f"""Main = r!
        r(m, n, w: int) [ (1, m) (2, n) | (e, 1, 2, w) ] => [ (1, m) (2, {new}) | (e, 1, 2, w) ]
        interface = {{1, 2}} where {condition}"""
    ((rule, matcher),) = compile_source(
        Sources.alone(Source.of(text, "p")), Options()
    ).plan.matchers.items()
    change = list_effects(rule, reflect_roots=False)[0].changes[rule.left.nodes[1]]
    assert only_tightens(matcher.pattern, change) == tightens


@pytest.mark.parametrize(
    ("condition", "is_bounded"),
    [
        ("outdeg(1) < 3", True),
        ("2 = indeg(1) + outdeg(1)", True),
        ("not outdeg(1) > 2", True),
        ("outdeg(1) > 2", False),
        ("outdeg(1) != 2", False),
        ("outdeg(1) - indeg(1) < 3", False),
        ("outdeg(1) < n", False),
    ],
)
def test_a_condition_can_bound_a_loop_over_edges(condition, is_bounded):
    text = f"""Main = r r(n: int) [ (1(R), n) (2, 0) | (e, 1, 2, 0) ] => [ (1(R), n) (2, 1) | ]
        interface = {{1, 2}} where {condition}"""
    plan = compile_source(Sources.alone(Source.of(text, "p")), Options()).plan
    (matcher,) = plan.matchers.values()
    assert (matcher.parts[0].plain[1].limit == "degree") == is_bounded


def test_the_manual_lists_them():
    manual = (ROOT / "docs" / "internals" / "incremental.md").read_text()
    assert [name for name in get_args(Optimisation) if f"| `{name}` |" not in manual] == []


def test_explain_shows_what_one_is_worth(cli):
    def cost(*flags):
        lines = cli("explain", source("selsort"), *flags).out.splitlines()
        return next(line for line in lines if " better " in line)

    assert "logarithmic" in cost()
    assert "no index decides" in cost("--without", "ordered-indexes")
    assert "leave out --without" in cost("--without", "indexes", "--without", "fusion")
    done = cli("explain", source("selsort"), "--without", "luck")
    assert done.status == 2 and "hub-heaps" in done.err
