"""`gp2c explore`: counts, shortest runs, --never, the state space, and the limits."""

import json
import pickle
import shutil
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import gp2c
from benchmarks import models
from gp2c._verifier.space import states
from tests.support.counting import count_calls
from tests.support.exploring import Replayer


def model(name, size):
    return gp2c.load(models.source(name)), gp2c.Graph.parse(models.start_graph(name, size))


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


# GROOVE gives the counts of philosophers and leader. The states of the largest are published, by
# Rensink (GraBaTs 2006) and by Ghamarian et al. (STTT 2012). Rooted trees are OEIS A000081.
@pytest.mark.parametrize(
    ("name", "size", "count", "transitions"),
    [
        ("philosophers", 5, 117, 481),
        ("philosophers", 8, 3_261, 21_536),
        slow("philosophers", 10, 32_903, 271_634),
        long("philosophers", 12, 347_337, None),
        ("leader", 4, 677, 1_706),
        slow("leader", 5, 9_358, 29_449),
        long("leader", 6, 168_422, None),
        ("mutex", 8, 2**8 + 8 * 2**7, 6_656),
        ("mutex-alike", 30, 61, 1_395),
        ("trees", 7, 1 + 1 + 2 + 4 + 9 + 20 + 48 + 115, None),
    ],
)
def test_known_counts(name, size, count, transitions):
    program, start = model(name, size)
    found = program.explore(start, max_states=400_000)
    assert found.complete and found.states == count and transitions in (None, found.transitions)


def test_alike_nodes_are_rewritten_once_for_all(monkeypatch):
    forms = []
    real = states.canonical_form
    monkeypatch.setattr(states, "canonical_form", lambda *a: forms.append(1) or real(*a))
    program, start = model("mutex-alike", 100)
    found = program.explore(start)
    assert (found.states, found.transitions) == (201, 15_150) and len(forms) < 10 * 201


def test_the_shortest_way_to_the_deadlock():
    program, start = model("philosophers", 5)
    found = pickle.loads(pickle.dumps(program.explore(start)))
    deadlock, endless = found.runs
    assert sorted(step.rule for step in deadlock.steps) == ["get_left"] * 5 + ["go_hungry"] * 5
    assert deadlock.graph == deadlock.steps[-1].graph == found.results[0]
    assert (endless.ending, endless.cycle, len(endless.steps)) == ("loop", 0, 4)
    for run in found.runs:
        Replayer(program, start, run).check()


COUNTER = """
up(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1} where n < 9
leap(n: int) [ (1, n) | ] => [ (1, n + 3) | ] interface = {1} where n < 7
at_7() [ (1, 7) | ] => [ (1, 7) | ] interface = {1}
at_12() [ (1, 12) | ] => [ (1, 12) | ] interface = {1}
divide(n: int) [ (1, n) | ] => [ (1, 9 / (n - 4)) | ] interface = {1} where n = 4
"""
EVERY_ENDING = "({up, leap, divide} or break)!; if at_12 then skip else (at_7 or skip); at_7!"


@pytest.fixture
def explore(cli):
    def call(main, *options):
        Path("p.gp2").write_text(f"Main = {main}{COUNTER}")
        return cli("explore", "p.gp2", "-", *options, stdin=b"[ (a, 0) | ]")

    return call


def test_each_ending_has_a_shortest_run(explore):
    found = json.loads(explore(EVERY_ENDING, "--json").out)
    lengths = [(run["ending"], len(run["steps"])) for run in found["runs"]]
    assert len(found["results"]) == 9 and (found["states"], found["transitions"]) == (10, 17)
    assert [length for _, length in lengths[:9]] == [0, 1, 1, 2, 2, 2, 3, 3, 4]
    assert lengths[9:] == [("failure", 0), ("error", 2), ("loop", 4)]
    assert found["runs"][-1]["cycle"] == 3


@pytest.mark.parametrize(
    ("ending", "outcome", "applied"),
    [("error", "error", 2), ("failure", "failure", 0), ("loop", "loop", 4), ("9", "graph", 4)],
)
def test_a_run_as_a_trace(ending, outcome, applied, explore):
    assert explore(EVERY_ENDING, "--trace", "run.jsonl", "--ending", ending).status == 0
    events = list(map(json.loads, Path("run.jsonl").read_text().splitlines()))
    assert [event["step"] for event in events] == [*range(len(events))]
    assert events[-1]["outcome"] == outcome
    assert sum(event["event"] == "apply" for event in events) == applied


def test_a_failure_comes_with_its_reason(explore):
    assert "node a has the label 3, but the rule's node 1 needs 7" in explore("leap; at_7").out
    done = explore("leap", "--trace", "run.txt", "--ending", "loop")
    assert "found no loop" in done.err and not Path("run.txt").exists()


def test_never(explore):
    done = explore("{up, leap}!", "--never", "at_7")
    assert done.status == 1 and done.out.startswith("can match at_7: yes\n")
    assert "of 3 steps" in done.out and "match of at_7: node 1 -> a" in done.out
    assert "`at_7`" not in done.err and "`at_12` is not used" in done.err
    holds = explore("{up, leap}!", "--never", "at_12", "--json")
    assert (holds.status, json.loads(holds.out)["never"]) == (0, True)
    cut_off = explore("{up, leap}!", "--never", "at_12", "--json", "--max-states", 4)
    assert (cut_off.status, json.loads(cut_off.out)["never"]) == (3, None)
    # A graph counts though a rollback follows.
    assert explore("if (leap; leap; up) then skip", "--never", "at_7").status == 1
    assert explore("up", "--never", "nothing").status == 2


def test_the_space_as_a_graph_file(explore):
    explore("leap!", "--space", "space.graphml")
    space = nx.read_graphml("space.graphml")
    assert list(space.edges(data="label")) == [(str(n), str(n + 1), "leap") for n in range(3)]
    assert space.nodes["0"]["root"] and space.nodes["3"]["mark"] == "green"
    assert space.nodes["3"]["graph"] == "[ (0, 9) | ]"
    for name in "space.host", "space.json", "space.csv":
        explore("{up, leap}!", "--space", name)
        assert len(gp2c.Graph.read(name).edges) == 16


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_a_picture_shows_what_sets_each_state_apart(cli):
    Path("p.gp2").write_text('Main = r!\nr() [ (1, 0) | ] => [ (1, "<&\\") | ] interface = {1}')
    cli("explore", "p.gp2", "-", "--space", "a.svg", stdin=b"[ (0, 0) (1, 0) (2, 5) | ]")
    texts = [it.text for it in ElementTree.parse("a.svg").findall(".//{*}text")]
    assert {"state 2", "r x2", '0: "<&\\"'} < set(texts) and "2: 5" not in texts


GROWING = {
    "nodes": "(1, x) (2, x) |",
    "parallel edges": "(1, x) | (e, 1, 1, 0)",
    "a list": "(1, x:x) |",
    "an integer": "(1, x * x + 1) |",
}


@pytest.mark.parametrize("what", GROWING)
def test_endless_growth_is_cut_off_after_work_in_proportion_to_the_limit(what):
    kind = "list" if what == "a list" else "int"
    rule = f"r(x: {kind}) [ (1, x) | ] => [ {GROWING[what]} ] interface = {{1}}"
    program, start = gp2c.compile(f"Main = r!\n{rule}"), gp2c.Graph.parse("[ (0, 1) | ]")
    calls, found = count_calls(lambda: program.explore(start, max_states=300))
    assert not (found.complete or found.can_diverge) and calls < 300 * 10_000


@pytest.mark.slow
def test_a_walk_of_many_states_has_exact_probabilities():
    program, start = model("walk", 3)
    results = program.probabilities(start).results
    assert len(results) == 4 * 29 and sum(chance for _, chance in results) == 1
    # The walk is a martingale, so it ends where it began in the mean.
    mean = [sum(it.nodes[0].label[axis] * chance for it, chance in results) for axis in (0, 1)]
    assert mean == [Fraction(3), Fraction(4)]


def test_the_solvers_limit_is_named(cli):
    options = "--probabilities", "--max-work", 1000
    done = cli("explore", models.source("walk"), "-", *options, stdin=b"[ (0, 3:4) | ]")
    assert "957 states takes more than 1,000 operations; raise `--max-work" in done.out
    assert "cut off" not in done.out + done.err


def test_procedures_that_double_are_followed_up_to_a_limit():
    def explore(levels):
        calls = "".join(f"P{n} = P{n + 1}; P{n + 1}\n" for n in range(levels))
        return gp2c.compile(f"Main = P0\n{calls}P{levels} = skip").explore(gp2c.Graph())

    assert len(explore(15).results) == 1
    with pytest.raises(gp2c.LimitExceeded, match="with its procedures written out"):
        explore(40)


def test_failures_in_two_places_have_one_probability():
    program = gp2c.compile("""Main = pick; try one then fail else fail
    pick(n: int) [ (1, n) | ] => [ (1, n # red) | ] interface = {1}
    one() [ (1, 1 # red) | ] => [ | ] interface = {}""")
    assert program.probabilities(gp2c.Graph.parse("[ (a, 1) (b, 2) | ]")).failure == 1
