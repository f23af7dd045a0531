"""Pickles of results: stored ones open whole, and new ones hold plain data."""

import copy
import io
import json
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest

import gp2c
from gp2c._verifier.traces import trail
from tests.support.files import TESTS

FOLDERS = {version: TESTS / "stored" / f"v{version}" for version in (3, 4)}
PICKLES = {it: pickle.loads((FOLDERS[it] / "results.pickle").read_bytes()) for it in FOLDERS}
TEXTS = {it: json.loads((FOLDERS[it] / "results.json").read_text()) for it in FOLDERS}


def stored(name, version=3):
    return pickle.loads(PICKLES[version][name])


def again(value):
    return pickle.loads(pickle.dumps(value))


def host():
    return stored("Explanation").graph


def contents(run):
    steps = [(step, step.graph) for step in run.steps]
    return run.ending, run.message, run.graph, run.cycle, steps, str(run)


@pytest.mark.parametrize(("version", "name"), [(it, name) for it in TEXTS for name in TEXTS[it]])
def test_they_have_the_text_that_they_had(version, name):
    for copied in (lambda it: it), again, copy.deepcopy:
        value = copied(stored(name, version))
        assert type(value) is getattr(gp2c, name.split()[0].rstrip(","))
        text = list(map(str, value.runs)) if isinstance(value, gp2c.Exploration) else str(value)
        assert text == TEXTS[version][name]


def test_runs_equal_those_found_today(tmp_path):
    program, old = stored("Program"), stored("Exploration")
    new = program.explore(host())
    assert old == new and list(map(contents, old.runs)) == list(map(contents, new.runs))
    assert contents(stored("Run")) == contents(new.runs[0])
    for pair in zip(old.runs, new.runs, strict=True):
        for name, run in zip(("old.jsonl", "new.jsonl"), pair, strict=True):
            program.trace(run).write(tmp_path / name)
        assert (tmp_path / "old.jsonl").read_text() == (tmp_path / "new.jsonl").read_text()


@pytest.mark.parametrize("name", ["Step", "Step of a run"])
def test_a_step_has_its_match_and_its_graph(name):
    today = [
        next(stored("Program").steps(host())),
        *stored("Program").explore(host()).runs[0].steps,
    ]
    for step in stored(name), again(stored(name)):
        assert step.variables == {"n": 1, "x": ()} and step.graph != host()
        assert (step, step.graph) in [(each, each.graph) for each in today]


def test_attributes_reach_the_graphs_of_steps():
    for graph in stored("Step").graph, stored("Run").steps[-1].graph:
        assert graph.to_networkx(plain=True).nodes["a"]["size"] == 2.5


def test_distributions_and_the_list_of_map():
    exact, counted = stored("probabilities"), stored("tally")
    assert sum(share for _, share in exact.results) + exact.failure == Fraction(1)
    assert {type(graph) for graph, _ in exact.results + counted.results} == {gp2c.Graph}
    assert {type(each) for each in stored("map")} == {gp2c.Graph, gp2c.ProgramFailed}


def test_a_process_that_has_not_imported_gp2c_can_load_them():
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer), end='')"
    done = subprocess.run(
        [sys.executable, "-c", script], input=PICKLES[3]["Run"], capture_output=True
    )
    assert done.stdout.decode().splitlines() == TEXTS[3]["Run"].splitlines(), done.stderr


PROGRAM = """Main = turn; try (turn; fail); turn; stop
turn(n: int; s: string; x, y: list) [ (1, n:s) (2(R), x) | (e(B), 1, 2, y # any) ]
=> [ (1, -n:s.":1") (2, x) (3(R), x:n) | (f, 1, 3, n # dashed) ] interface = {1, 2}
stop() [ (1, "stop") | ] => [ | ] interface = {}
"""
HOST = f'[ (a, {10**30}:"") (b(R), 7) | (ba, b, a, empty # red) ]'


def new_values():
    program, graph = gp2c.compile(PROGRAM), gp2c.Graph.parse(HOST)
    return program.explore(graph).runs[0], next(program.steps(graph)), program.trace(graph)


def test_new_pickles_keep_every_value(tmp_path):
    run, step, trace = new_values()
    assert [each.rule for each in run.steps] == ["turn", "turn", None, "turn"]
    assert contents(again(run)) == contents(run)
    assert (again(step), again(step).graph) == (step, step.graph)
    trace.write(tmp_path / "a.jsonl")
    again(trace).write(tmp_path / "b.jsonl")
    assert (tmp_path / "a.jsonl").read_text() == (tmp_path / "b.jsonl").read_text()


def test_new_pickles_name_no_private_class_of_the_verifier():
    names = set()

    class Listing(pickle.Unpickler):
        def find_class(self, module, name):
            names.update([name] if module.startswith(("gp2c._verifier", "gp2c._stored")) else [])
            return super().find_class(module, name)

    Listing(io.BytesIO(pickle.dumps([*new_values(), stored("Run"), stored("Step")]))).load()
    assert names == {"Run", "Step", "load_trail"}


def test_a_pickle_of_a_later_version_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(trail, "VERSION", 2)
        data = pickle.dumps(new_values()[0])
    with pytest.raises(ValueError, match="needs a later gp2c"):
        pickle.loads(data)
