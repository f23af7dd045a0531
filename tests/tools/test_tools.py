"""draw, trace as text, --profile and explore."""

import json
import re
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import gp2c
from tests.support.files import EXAMPLES, HOSTS, TESTS

IS_DAG, DAG, CYCLE = EXAMPLES / "is-dag.gp2", HOSTS / "dag.host", HOSTS / "cycle-with-tail.host"
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
DOUBLE = "double(x: list) [ (1, x) | ] => [ (1, x:x) | ] interface = {1}"
MARK = "r(x: list) [ (1, x) | ] => [ (1, x # red) | ] interface = {1}"


def texts(svg):
    return [each.text for each in ElementTree.fromstring(svg).findall(".//{*}text")]


@needs_graphviz
def test_rules_in_the_papers_notation(cli):
    dot = cli("draw", EXAMPLES / "bfs.gp2").out
    assert "peripheries=2" in dot and "dir=none" in dot and "#ff77ee" in dot
    places = {
        name: (float(x), float(y))
        for name, x, y in re.findall(r'  (r4[lr]_\d) \[.*pos="(.*),(.*)"', dot)
    }
    shifts = [
        (
            places[f"r4r_{n}"][0] - places[f"r4l_{n}"][0],
            places[f"r4r_{n}"][1] - places[f"r4l_{n}"][1],
        )
        for n in (0, 1)
    ]
    assert shifts[0] == pytest.approx(shifts[1], abs=0.2)
    assert "where not edge(1, 3)" in texts(
        gp2c.load(EXAMPLES / "transitive-closure.gp2")._repr_svg_()
    )


@needs_graphviz
@pytest.mark.parametrize(
    ("suffix", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
@pytest.mark.parametrize(
    "file", [EXAMPLES / "countdown.gp2", TESTS / "stored" / "v1.host"], ids=["rules", "host"]
)
def test_picture_formats(file, suffix, start, cli):
    assert cli("draw", file, "-o", f"a.{suffix}") == (0, "", "")
    assert Path(f"a.{suffix}").read_bytes().startswith(start)


@needs_graphviz
def test_labels_stay_text_in_pictures():
    graph = gp2c.Graph()
    graph.add_node("<b>&\\N", r"</text>\N&amp;\l")
    assert set(texts(graph._repr_svg_())) == {r'"</text>\N&amp;\l"', "<b>&\\N"}


@pytest.mark.filterwarnings("ignore:pictures need Graphviz")
def test_without_graphviz(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    assert "cluster_r0l" in cli("draw", IS_DAG).out
    done = cli("draw", IS_DAG, "-o", "a.svg")
    assert done.status == 2 and "install" in done.err and not Path("a.svg").exists()
    assert gp2c.Graph()._repr_svg_() is None
    assert cli("trace", IS_DAG, DAG, "-o", "a.html").status == 0


def trace(cli, program, host, *options):
    Path("p.gp2").write_text(program)
    done = cli("trace", "p.gp2", "-", "--format", "jsonl", *options, stdin=host.encode())
    return done.status, [json.loads(line) for line in done.out.splitlines()]


def test_events(cli):
    program = f"Main = if r then (try (r; {{r}})); r\n{MARK}"
    status, events = trace(cli, program, '[ (7, 1:"a") | ]')
    assert status == 0
    assert [event["event"] for event in events] == [
        "start",
        "match",
        "apply",
        "no-match",
        "rollback",
        "apply",
        "end",
    ]
    assert events[2]["variables"] == {"x": '1:"a"'} and events[2]["nodes"] == {"1": "n0"}
    assert events[4]["changes"] == events[0]["changes"] != events[2]["changes"]
    assert program[slice(*events[4]["span"])] == "r; {r}"
    assert events[-1]["graph"] == cli("run", "p.gp2", "-", stdin=b'[ (7, 1:"a") | ]').out


@pytest.mark.parametrize(
    ("main", "option", "words"),
    [
        ("add!", "--max-steps", "5 steps"),
        ("add!", "--max-items", "5 nodes and edges"),
        ("(skip)!", "--max-steps", "went round"),
    ],
)
def test_caps_are_reported(main, option, words, cli):
    status, events = trace(
        cli, f"Main = {main}\nadd() [ | ] => [ (1, 1) | ] interface = {{}}", "[|]", option, 5
    )
    assert (status, events[-1]["outcome"]) == (3, "limit") and words in events[-1]["message"]


def test_a_page_stops_at_a_label_that_keeps_growing(cli):
    program = "Main = r!\nr(s: string) [ (1, s) | ] => [ (1, s . s) | ] interface = {1}"
    host, steps = '[ (0, "a") | ]', ["--max-steps", 23]
    status, events = trace(cli, program, host, *steps, "--max-items", 9)
    assert (status, len(events)) == (3, 22) and "4000000 characters" in events[-1]["message"]
    assert len(trace(cli, program, host, *steps)[1]) == 23  # A stream is capped step by step.


def test_a_trace_stops_at_a_number_that_keeps_doubling_its_digits(cli):
    program = "Main = r!\nr(n: int) [ (1, n) | ] => [ (1, n * n) | ] interface = {1}"
    status, events = trace(cli, program, "[ (0, 2) | ]")
    assert (status, len(events)) == (3, 21) and "characters in labels" in events[-1]["message"]


def test_a_failed_run_as_text(cli):
    done = cli("trace", IS_DAG, CYCLE)
    assert done.status == 1
    assert (
        done.out.splitlines()[1]
        == "1 apply init (line 4) at 1->3 with x=empty => (3(R), empty # red)"
    )
    assert done.out.endswith("end, failure: `fail` was reached in Check, on line 7\n")


def test_profile(cli):
    cli("generate", "tree", 1000, "--seed", 1, "-o", "tree.host")
    done = cli("run", EXAMPLES / "prune.gp2", "tree.host", "--profile")
    assert done.out == cli("run", EXAMPLES / "prune.gp2", "tree.host").out
    assert done.err.splitlines()[1].split()[:4] == ["leaf", "7", "500", "499"]
    assert "note" not in done.err
    assert (
        "note: rule leaf (line 7)"
        in cli("run", "-O0", EXAMPLES / "prune.gp2", "tree.host", "--profile").err
    )


def test_ordinary_builds_have_no_observer(cli):
    done = cli("compile", IS_DAG)
    assert done.status == 0 and "def apply_init" in done.out
    assert "observer" not in done.out


@pytest.mark.parametrize(
    ("main", "results", "can_fail", "can_diverge", "complete"),
    [
        ("(skip)!", 0, False, True, True),
        ("r", 2, False, False, True),
        ("{r, add}", 3, False, False, True),
        ("r! or fail", 1, True, False, True),
        ("(r or skip)!", 1, False, True, True),
        ("if (skip)! then fail", 0, False, True, True),
        ("add!", 0, False, False, False),
        ("double!", 0, False, False, False),
    ],
)
def test_explore(main, results, can_fail, can_diverge, complete, cli):
    Path("p.gp2").write_text(
        f"Main = {main}\n{MARK}\n{DOUBLE}\nadd() [ | ] => [ (1, 1) | ] interface = {{}}"
    )
    done = cli(
        "explore", "p.gp2", "-", "--json", "--max-states", 50, stdin=b"[ (0, 1) (1, 1) (2, 2) | ]"
    )
    found = json.loads(done.out)
    assert len([gp2c.Graph.parse(text) for text in found.pop("results")]) == results
    del found["states"], found["transitions"], found["runs"]
    assert found == {"can_fail": can_fail, "can_diverge": can_diverge, "complete": complete}
    assert ("cut off" in done.err) != complete


def test_rewrites():
    program, graph = gp2c.compile(f"Main = r\n{MARK}"), gp2c.Graph.parse(
        "[ (0, 1) (1, 1) (2, 2) | ]"
    )
    assert len(program.rewrites("r", graph)) == 2
    marked = [
        [n.key for n in each.nodes.values() if n.mark]
        for each in program.rewrites("r", graph, every_match=True)
    ]
    assert marked == [[0], [1], [2]]
    with pytest.raises(ValueError, match="the rules are r"):
        program.rewrites("s", graph)


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_rules_are_framed_and_lone_nodes_stand_in_written_order(cli):
    drawn = cli("draw", EXAMPLES / "karger.gp2").out
    heights = [float(y) for y in re.findall(r'r0l_\d \[.*pos="[^,]*,([^"]*)"', drawn)]
    assert len(set(heights)) == 3 and heights == sorted(heights, reverse=True)
    assert drawn.count("_frame") == 5
