"""Probabilistic GP 2. Runs are seeded, so a test that passes once always does."""

import json
import math
import re
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import pytest

import gp2c
from gp2_runtime._search import sampler
from gp2_runtime._search.dice import Dice
from gp2_runtime._search.pool import Pool
from gp2_runtime._search.sampler import Sampler
from gp2c._compiler.plan.ir import nodes as ir
from gp2c._tools.generators import generate
from tests.compiler.test_differential import around, deaf
from tests.support.counting import measure
from tests.support.files import EXAMPLES, HOSTS, TESTS
from tests.support.marks import mostly_slow
from tests.support.sampling import audit_seed, compare_seed, stray_outcomes

RULES = """
red(n: int) [3] [ (1, n) | ] => [ (1, n # red) | ] interface = {1}
blue() [0.5] [ (1, 1) | ] => [ (1, 1 # blue) | ] interface = {1}
never() [100] [ (1, "no") | ] => [ | ] interface = {}
cut(x, y, z: list) [ (1, x) (2, y) | (e, 1, 2, z) ] => [ (1, x) (2, y) | ] interface = {1, 2}
end(x, y, z: list) [ (1, x) (2, y) | (e(B), 1, 2, z) ] => [ (1, x # red) (2, y) | (e(B), 1, 2, z) ]
interface = {1, 2}
two(a, b, c, y, z: list) [ (1, a) (2, b) (3, c) | (e, 1, 2, y) (f, 1, 3, z) ] =>
[ (1, a) (2, b # red) (3, c) | (e, 1, 2, y) (f, 1, 3, z) ] interface = {1, 2, 3}
rare(m, n: int) [ (1, m) (2, n) | ] => [ (1, m # red) (2, n) | ] interface = {1, 2} where m * m = n
link(x, y: list) [ (1, x) (2, y) | ] => [ (1, x) (2, y) | (e, 1, 2, empty) ] interface = {1, 2}
where not path(1, 2) and path(1, 1)
roll(n: int) [ (1, n) | ] => [ (1, bound(rand_int(0, n), 1, 2)) | ] interface = {1}
up(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1} where n > 0 and n < 3
down(n: int) [2] [ (1, n) | ] => [ (1, n - 1) | ] interface = {1} where n > 0 and n < 3
flip(n: int) [ (1, n) | ] => [ (1, 1 - n) | ] interface = {1}
turn(m, n: int) [ (1, m) (2, n) | ] => [ (1, m * n) (2, n) | ] interface = {1, 2} where m + n = 1
invert(n: int) [ (1, n) | ] => [ (1, n) | ] interface = {1} where 1 / n > 0
Twice = [up, down]; try [up, down]
"""
THREE = "[ (0, 1) (1, 2) (2, 2) | ]"
PARALLEL = "[ (0, 0) (1, 1) (2, 2) | (0, 0, 1, 0) (1, 0, 1, 0) (2, 0, 2, 0) ]"
NUMBERS = f"[ {' '.join(f'({n}, {n})' for n in range(2, 17))} | ]"
# Worked out by hand: the probabilities of the results, of failure, of errors and of no end.
WRITTEN = {
    "[red]": (THREE, "2/3 1/3", 0, 0, 0),
    "[red, blue, never]": (THREE, "4/7 2/7 1/7", 0, 0, 0),
    "g_uniform:[red, blue, never, red]": (THREE, "12/19 6/19 1/19", 0, 0, 0),
    "[cut]": (PARALLEL, "2/3 1/3", 0, 0, 0),
    "[end]": (PARALLEL, "1/2 1/3 1/6", 0, 0, 0),
    "[two]": (PARALLEL, "1/2 1/2", 0, 0, 0),
    "g_uniform:[two, cut]": (PARALLEL, "2/7 2/7 2/7 1/7", 0, 0, 0),
    "try ([cut]; [cut]; [cut]; fail); [cut]": (PARALLEL, "2/3 1/3", 0, 0, 0),
    "[red]; if [red] then blue": (THREE, "2/3", F(1, 3), 0, 0),
    "[rare]": (NUMBERS, "1/3 1/3 1/3", 0, 0, 0),
    "[link]": (PARALLEL, "1/4 1/4 1/4 1/4", 0, 0, 0),
    "[roll]": ("[ (0, 4) | ]", "3/5 2/5", 0, 0, 0),
    "[roll]; skip or fail": ("[ (0, -1) (1, 0) | ]", "1/4", F(1, 4), F(1, 2), 0),
    "[up, down]!": ("[ (0, 1) | ]", "6/7 1/7", 0, 0, 0),
    "Twice": ("[ (0, 1) | ]", "2/3 2/9 1/9", 0, 0, 0),
    "[red]; red!": (THREE, "1", 0, 0, 0),
    "[blue, invert]": ("[ (0, 1) (1, 0) | ]", "", 0, 1, 0),
    "skip or (flip!)": ("[ (0, 1) | ]", "1/2", 0, 0, F(1, 2)),
}


def written(main, **options):
    return gp2c.compile(f"Main = {main}{RULES}", **options), gp2c.Graph.parse(WRITTEN[main][0])


@pytest.mark.parametrize("main", WRITTEN)
def test_exact_probabilities(main):
    program, graph = written(main)
    found = program.probabilities(graph)
    chances = " ".join(str(chance) for _, chance in found.results)
    assert (chances, found.failure, sum(found.errors.values()), found.divergence) == WRITTEN[main][
        1:
    ]
    explored = program.explore(graph)
    assert (len(explored.results), explored.can_fail) == (len(found.results), found.failure > 0)
    assert explored.errors == [*found.errors]


def strays(main, **options):
    program, graph = written(main, **options)
    return stray_outcomes(program.probabilities(graph), program.tally(graph, 2000))


ENDING = [main for main in WRITTEN if not WRITTEN[main][-1]]


@pytest.mark.parametrize("optimize", mostly_slow([True, False], quick=[True]))
@pytest.mark.parametrize("main", mostly_slow(ENDING, quick=ENDING[::4]))
def test_frequencies_fit_the_probabilities(main, optimize):
    assert strays(main, optimize=optimize) == []


@pytest.mark.slow
def test_random_programs():
    counts = sum(map(compare_seed, range(120)), Counter())
    assert counts["distributions"] > 30 and counts["with (B)"] > 10


@pytest.mark.slow
def test_each_call_of_random_programs():
    counts = sum(map(audit_seed, range(90)), Counter())
    kinds = ["choices", "failed choices", "listed matches", "drawable matches", "rollbacks"]
    assert [what for what in kinds if counts[what] < 100] == []


def one_way(size, pool):
    pool.sides = min(pool.sides, 1)
    return size(pool)


def keep_half(offer, self, items):
    self.matches = min(self.matches, 1)
    offer(self, items)


BIASES = {
    "a remainder": around(Dice, "below", lambda below, dice, n: below(dice, n + 1) % n),
    "rounded ends": around(
        Dice, "between", lambda _, dice, a, b, rule: a + (dice.below(2 * abs(b - a) or 1) + 1) // 2
    ),
    "equal weights": around(Dice, "pick", lambda pick, dice, w: pick(dice, [min(x, 1) for x in w])),
    "one way round": around(Pool, "size", one_way),
    "the reservoir": around(Sampler, "offer", keep_half),
    "rules for matches": lambda patch: patch.setattr(
        "gp2_runtime.shared.choose_match", sampler.choose_rule
    ),
}


@pytest.mark.parametrize("bias", BIASES)
@pytest.mark.slow
def test_a_planted_bias_is_caught(bias, monkeypatch):
    # The exact side comes first, since the verifier's dice share code with those of a run.
    exact = {main: program.probabilities(it) for main in ENDING for program, it in [written(main)]}
    BIASES[bias](monkeypatch)
    tallies = (program.tally(graph, 2000) for program, graph in map(written, ENDING))
    assert any(map(stray_outcomes, exact.values(), tallies))


def is_pool(member):
    return isinstance(member, ir.Pool)


@pytest.mark.slow
@pytest.mark.parametrize(
    "plant",
    [
        deaf(is_pool),
        deaf(is_pool, "far_ends"),
        deaf(is_pool, to="undone node"),
        deaf(is_pool, to="undone edge"),
    ],
    ids=["changes", "far ends", "undone node", "undone edge"],
)
def test_a_pool_that_misses_changes_is_caught(plant, monkeypatch):
    plant(monkeypatch)
    with pytest.raises(AssertionError):
        for seed in range(90):
            audit_seed(seed)
    monkeypatch.undo()
    audit_seed(seed)  # Without the fault the same seed passes, so it was the fault that was caught.


@pytest.mark.parametrize(
    ("main", "host", "call"),
    [
        ("[red]; red", THREE, "`red`, on line 1"),
        ("{never, red}", THREE, "`{never, red}`"),
        # Each choice can end in the same way, but one can also be made for ever.
        ("turn!", "[ (0, 0) (1, 1) | ]", "`turn`"),
        ("turn!", "[ (0, 1) (1, 0) | ]", "`turn`"),
    ],
)
def test_no_number_where_an_ordinary_choice_matters(main, host, call):
    with pytest.raises(gp2c.Error, match=re.escape(call)):
        gp2c.compile(f"Main = {main}{RULES}").probabilities(gp2c.Graph.parse(host))


def test_no_number_for_endless_results():
    program = gp2c.compile(f"Main = (up; skip or break)!{RULES.replace(' and n < 3', '')}")
    with pytest.raises(gp2c.LimitExceeded, match="cut off"):
        program.probabilities(gp2c.Graph.parse("[ (0, 1) | ]"), max_states=50)


def test_a_long_random_walk_is_solved_exactly():
    program = gp2c.compile(f"Main = [up, down]!{RULES.replace('n < 3', 'n < 300')}")
    found = program.probabilities(gp2c.Graph.parse("[ (0, 299) | ]"))
    assert found.results[1][1] == F(2**299 - 1, 2**300 - 1)


def test_a_path_is_seen_when_a_far_edge_completes_it():
    text = """Main = {reach, grow}!
    reach() [ (1, 0) (2, 40) | ] => [ (1, "done") (2, 40) | ] interface = {1, 2} where path(1, 2)
    grow(m, n: int) [ (1, m) (2, n) | ] => [ (1, m) (2, n) | (e, 1, 2, empty) ] interface = {1, 2}
    where n = m + 1 and outdeg(1) = 0"""
    host = gp2c.Graph.parse(f"[ {' '.join(f'({n}, {n})' for n in range(60))} | ]")
    assert gp2c.compile(text).run(host).nodes[0].label == ("done",)


def test_the_new_words_are_not_reserved():
    text = """Main = g_uniform; [g_uniform]; rand_int
    g_uniform(bound, path: int) [ (path, bound:path) | ] => [ (path, path:bound(bound, 0, 1)) | ]
    interface = {path} where bound < path or path(path, path) and 0 < path
    rand_int(rand_int: list) [ (1, rand_int) | ] => [ (1, rand_int:rand_int) | ] interface = {1}"""
    assert gp2c.compile(text).run(gp2c.Graph.parse("[ (0, 5:7) | ]")).nodes[0].label == (1,) * 4


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("r() [0] [ | ] => [ | ] interface = {}", "2:5: error: a weight must be greater"),
        ("r() [-1.5] [ | ] => [ | ] interface = {}", "greater than zero"),
        ("r() [1e999999999] [ | ] => [ | ] interface = {}", "exponent"),
        ("r() [ (1, rand_int(1, 2)) | ] => [ | ] interface = {}", "computed"),
        ("r() [ | ] => [ | ] interface = {} where rand_int(1, 2) = 1", "in a condition"),
        ("r() [ | ] => [ (1, bound(1, 2)) | ] interface = {}", "takes 3 values"),
        ('r() [ | ] => [ (1, rand_int("a", 2)) | ] interface = {}', "needs type int"),
        ("r() [ | ] => [ | ] interface = {} where path(1, 2)", "no node `1`"),
        ("P = [r, Main]\nr() [ | ] => [ | ] interface = {}", "only rules"),
    ],
)
def test_what_is_refused(rule, words):
    with pytest.raises(gp2c.CompileError, match=words):
        gp2c.compile(f"Main = [r]\n{rule}")


def test_a_plain_program_pays_nothing(cli):
    code = cli("compile", TESTS / "programs" / "kinds.gp2").out
    assert "Index" in code and not re.search("Dice|Pool|Sampler|PathFinder|clamp", code)


LOOPS = {
    "[red]!": "discrete",
    "[cut]!": "star",
    "[end]!": "grid",
    "g_uniform:[cut, red]!": "star",
    "([blue] or [cut]; try ([red]; fail))!": "list",
}


@pytest.mark.parametrize("main", [*LOOPS, "random-graph"])
def test_a_loop_does_linear_work(main):
    def host(size):
        if main in LOOPS:
            return re.sub(
                r"(?m)^(\(\d+), empty", r"\1, 1", "".join(generate(LOOPS[main], size, "none"))
            )
        return "".join(generate("discrete", size, "none")).replace("|", f"(m, {size} # red) |")

    program = gp2c.compile(f"Main = {main}{RULES}") if main in LOOPS else load(main)
    small, large = (measure(program, host(size)) for size in (500, 4000))
    assert large.steps > 1000 and large.calls < 8 * 1.3 * small.calls


def test_one_match_among_many_items_is_drawn_at_once():
    program = gp2c.compile(f"Main = [up]!{RULES.replace('n < 3', 'n < 2000')}")
    run = measure(program, "".join(generate("discrete", 2000, "none")).replace("|", "(m, 1) |"))
    assert run.steps == 1999 and run.calls < 40 * 2000


def test_a_time_limit_holds_in_trials_and_listings():
    graph = gp2c.Graph.parse(f"[ {' '.join(f'({n}, {-1 - n})' for n in range(30_000))} | ]")
    for optimize in (True, False):
        with pytest.raises(gp2c.LimitExceeded, match="rule rare"):
            written("[rare]", optimize=optimize)[0].run(graph, timeout=0.05)


def load(name):
    return gp2c.load(EXAMPLES / f"{name}.gp2")


def test_every_random_graph_is_equally_likely():
    nodes = " ".join(f"({n}, {n})" for n in range(4))
    found = load("random-graph").probabilities(gp2c.Graph.parse(f"[ {nodes} (m, 2 # red) | ]"))
    assert [chance for _, chance in found.results] == [F(1, 60)] * (math.comb(6, 2) * 2**2)
    crowded = gp2c.Graph.parse(f"[ {nodes} (m, 7 # red) | ]")
    assert load("random-graph").tally(crowded, 5).failure == 5


def test_karger_finds_a_minimum_cut():
    graph = nx.barbell_graph(4, 0)
    nx.set_node_attributes(graph, {node: node for node in graph}, "label")
    found = load("karger").tally(gp2c.Graph.from_networkx(graph, both_ways=False), 200)
    for result, _ in found.results:
        side, _ = (node.label for node in result.nodes.values())
        assert len(result.edges) == nx.cut_size(graph, side)
    assert sum(count for result, count in found.results if len(result.edges) == 1) > 200 / 28


def test_evolution_finds_a_circuit(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    import evolve

    circuit, generations = evolve.evolve()
    assert generations > 0 and nx.is_directed_acyclic_graph(circuit.to_networkx())
    assert [evolve.output(circuit, (a, b)) for a in (0, 1) for b in (0, 1)] == [0, 1, 1, 0]


def test_a_tally_is_the_same_on_any_executor():
    program, graph = written("[roll]; skip or fail")
    with ProcessPoolExecutor(2) as pool:
        assert program.tally(graph, 500, pool) == program.tally(graph, 500)
    assert program.tally(graph, 500) != program.tally(graph, 500, seed=1)
    assert program.tally(graph, 0) == gp2c.Distribution([], 0, {}, 0)


def test_the_commands(cli):
    Path("p.gp2").write_text(f"Main = [roll]; skip or fail{RULES}")
    Path("a.host").write_text("[ (0, -1) (1, 0) | ]")
    done = cli("run", "p.gp2", "a.host", "--runs", 400)
    assert done == cli("run", "p.gp2", "a.host", "--runs", 400, "-j", 2)
    counts = re.findall(r"(?m)^(// result 1|failure|error): (\d+) of 400 runs", done.out)
    assert done.status == 3 and len(counts) == 3 and sum(int(n) for _, n in counts) == 400
    assert "rule roll: the range of rand_int(0, -1) is empty" in done.out
    assert cli("run", "p.gp2", "a.host", "a.host", "--runs", 2).status == 2
    assert "failure: probability 1/4" in cli("explore", "p.gp2", "a.host", "--probabilities").out
    report = json.loads(cli("explore", "p.gp2", "a.host", "--probabilities", "--json").out)
    assert len(report["results"]) == len(report["errors"]) == 1
    assert [*report["probabilities"].values()] == [["1/4"], "1/4", "0", ["1/2"]]
    Path("p.gp2").write_text(f"Main = red{RULES}")
    out = cli("explore", "p.gp2", "a.host", "--probabilities").out
    assert "results: 2" in out and "no exact answer" in out and "probability " not in out


def test_the_tools(cli):
    files = EXAMPLES / "random-graph.gp2", HOSTS / "two-edges.host"
    lines = cli("trace", *files, "--format", "jsonl", "--seed", 5).out.splitlines()
    events = [json.loads(line) for line in lines]
    assert [it["rule"] for it in events if it["event"] == "apply"].count("join") == 2
    assert events[-1]["graph"] == cli("run", *files, "--seed", 5).out
    assert re.search(r"join +15 +2 +2 +[1-9]", cli("run", *files, "--profile").err)
    Path("p.gp2").write_text(f"Main = [never, blue]{RULES}")
    assert cli("trace", "p.gp2", files[1]).out.count("no-match") == 2
    assert "never() [100]" in cli("draw", "p.gp2").out
    said = cli("explain", TESTS / "programs" / "chance.gp2", "--plans").out
    costs = dict(re.findall(r"(?m)^ +\d+  \[(\w+)\]  +(.*)", said))
    assert costs["fork"].startswith("lists all matches, as two") and "zero" in costs["share"]
    assert "path" in costs["bridge"] and costs["curl"] == "expected constant, amortised"
    assert "edge e, node 1, node 2 from a pool of unmarked edges" in said


def test_a_seed_gives_one_long_run_however_it_is_watched(cli):
    """Each way hands out steps at its own pace, which must not move the tidying of pools."""
    Path("p.gp2").write_text("""Main = (count; [any, some])!
    count(m: int) [ (1, m # grey) | ] => [ (1, m - 1 # grey) | ] interface = {1} where m > 0
    any(x: int) [ (1, x) | ] => [ (1, rand_int(0, 3)) | ] interface = {1}
    some(x: int) [ (1, x) | ] => [ (1, rand_int(0, 3)) | ] interface = {1} where x > 0""")
    Path("a.host").write_text(f"[ {' '.join(f'({n}, 1)' for n in range(30))} (m, 2500 # grey) | ]")
    plain = cli("run", "p.gp2", "a.host").out
    for options in (["--timeout", 600], ["--max-steps", 5001], ["--profile"]):
        assert cli("run", "p.gp2", "a.host", *options).out == plain, options
    events = cli("trace", "p.gp2", "a.host", "--format", "jsonl").out.splitlines()
    assert json.loads(events[-1])["graph"] == plain


def test_the_profile_charges_each_rule_of_a_call_for_its_own_trials(cli):
    Path("p.gp2").write_text(f"Main = [red, rare]!{RULES}")
    Path("a.host").write_text(f"[ {' '.join(f'({n}, {-1 - n})' for n in range(60))} | ]")
    table = cli("run", "p.gp2", "a.host", "--profile").err.replace(",", "")
    rows = re.findall(r"(?m)^(\w+) +\d+ +\d+ +\d+ +(\d+)", table)
    candidates = {name: int(count) for name, count in rows}
    assert candidates["red"] < 300 and candidates["rare"] > 1000


def test_a_set_takes_its_first_rule_that_matches():
    program = gp2c.compile(f"Main = {{never, blue, red}}{RULES}")
    ((result, chance),) = program.probabilities(gp2c.Graph.parse("[ (0, 1) | ]")).results
    assert (result.nodes[0].mark, chance) == ("blue", 1)
