"""What earlier versions wrote still works: modules linked with `--link shared`, pickles and traces.

The files are never refreshed. The first line of each program in `stored/modules_v1` is the
command that made the module beside it. `stored/modules_v2` has the same programs as version 2
wrote them (`restart` with a lower limit on loops), the workload `turing`, `orders` for ordered
indexes and ranked worklists, and `chance`. No expected result comes from today's compiler.
"""

import ast
import functools
import importlib.util
import json
import pickle
import random
import re
import runpy
import subprocess
import sys
from types import ModuleType

import pytest

import gp2c
from benchmarks.workloads.checks import is_right
from benchmarks.workloads.hosts import HOSTS, host_text
from gp2_runtime._compat import v1
from gp2_runtime._compat import v2 as v2_adapters
from gp2c._graphs.generators import generate
from gp2c._graphs.isomorphism import isomorphic
from tests.support.counting import count_calls
from tests.support.files import TESTS

STORED = TESTS / "stored"
MODULES = STORED / "modules_v1"

# For each module, a function from a size to a host and its only result.


def graph(nodes, edges=()):
    """Shuffled, so that whichever way a list is walked, most searches pass over something."""
    result, shuffle = gp2c.Graph(), random.Random(1).sample
    for node in shuffle(nodes, len(nodes)):
        result.add_node(*node)
    for edge in shuffle(edges, len(edges)):
        result.add_edge(*edge)
    return result


def lists(size):
    nodes = [("hub", "hub", None, True), *((f"root{i}", i, None, True) for i in range(size))]
    edges, wanted = [("sum", "atoms", 7, "red"), ("sum", "atoms", 8)], []
    for mark in (None, "red", "dashed"):
        for way in ("out", "in", "both", "loop"):
            for i in range(size // 4):
                key = f"{way}_{mark}_{i}"
                nodes.append((key, key, "red" if mark == "red" else None))
                ends = {"out": ("hub", key), "loop": ("hub", "hub")}.get(way, (key, "hub"))
                fits = i == 0 and mark != "red"
                (wanted if fits else edges).append((*ends, way if fits else i, mark))
    before = [("sum", ("divide", -7, 2)), ("atoms", ("measure", "four", 1234), "grey")]
    after = [("sum", (-3, 0, 2)), ("atoms", (4, 1, 10**600), "grey")]
    return graph(nodes + before, edges + wanted), graph(nodes + after, edges)


def control(size):
    steps = range(size)
    host = graph(
        [(0, 0, "grey", True), *((i, (), "grey") for i in steps[1:]), (size, (), "red")],
        [(i, i + 1) if i % 2 else (i + 1, i) for i in steps],
    )
    return host, graph(
        [*((i, i, "blue") for i in steps), (size, size, "green"), ("bud", "bud")],
        [*((i, i + 1, i, "dashed") for i in steps), (size, "bud", (), "green")],
    )


def stamp(number, size):
    """The first value of a doubling counter that is above four times the number."""
    return number, next(value for value in (size, 2 * size, 4 * size) if 4 * number < value)


def pools(size):
    ring, twins = range(size), [(f"twin{i}", "twin") for i in range(2 * (size // 4) + 1)]
    decoys = [("counter", i, *label) for i in ring for label in [(i,), (("tag", i), "dashed")]]
    host = graph(
        [("counter", 0, None, True), *((i, ("n", i), "grey") for i in ring), *twins],
        [(i, (i + 1) % size, i) for i in ring] + decoys,
    )
    return host, graph(
        [("counter", 4 * size, None, True), *((i, stamp(i, size), "blue") for i in ring), twins[0]],
        [(i, (i + 1) % size, i, "blue") for i in ring] + decoys,
    )


def hubs(size):
    tips, others = range(size), [(key, key, None, True) for key in ("from", "to")]
    idle = [("hub", "hub", (i, i)) for i in tips]
    idle += [ends for key in ("from", "to") for i in tips for ends in [(key, i), (i, key)]]
    host = graph(
        [("hub", 0, None, True), *others, *((i, (), "grey") for i in tips)],
        [*(("hub", i, i) for i in tips), ("from", "to", 0, "blue"), *idle],
    )
    return host, graph(
        [("hub", 4 * size, None, True), *others, *((i, i, "blue") for i in tips)],
        [
            *((i, "hub", stamp(i, size), "green") for i in tips),
            *(("hub", "hub", i, "red") for i in tips),
            ("from", "to", size, "blue"),
            *idle,
        ],
    )


def queues(size, kind="tree"):
    host = gp2c.Graph.parse("".join(generate(kind, 2 * size, "grey", 1)))
    return host, graph([(0, size, "red")])


def restart(size):
    """Of every three nodes, one fits at once, one when it is mended, and one never."""

    def loops(i, mark):
        return [(i, i, 1, mark), *((i, i, k) for k in range(2, 14)), (i, i, ("n", i + i % 3 // 2))]

    nodes = [(i, ("n", i)) for i in range(size // 2)]
    host = graph(nodes, [loop for i, _ in nodes for loop in loops(i, "dashed" if i % 3 else None)])
    return host, graph(nodes[2::3], [loop for i, _ in nodes[2::3] for loop in loops(i, None)])


def orders(size):
    """Two chains to number, and nodes and edges to take in ascending order."""
    steps = range(1, size + 1)
    chains = [(f"late{i - 1}", f"late{i}", 1) for i in steps[1:]]
    chains += [(f"early{i}", f"early{i - 1}", 1) for i in steps[1:]]
    nodes = [(f"{word}{i}", (word, 0)) for i in steps for word in ("late", "early")]
    nodes += [(i, i) for i in steps] + [(f"{end}{i}", "end") for i in steps for end in "ab"]
    done = [(f"late{i}", ("late", i - 1)) for i in steps]
    done += [(f"early{i}", ("early", 1 - i)) for i in steps]
    done += [(i, (i, i - 1), "blue") for i in steps]
    done += [(f"a{i}", (i, size + i - 1), "grey") for i in steps]
    return (
        graph(nodes, chains + [(f"a{i}", f"b{i}", i) for i in steps]),
        graph([*done, ("count", (2 * size, size), "green")], chains),
    )


CASES = {
    "lists": lists,
    "control": control,
    "pools": pools,
    "hubs": hubs,
    "queues-tree": queues,
    "queues-list": functools.partial(queues, kind="list"),
    "queues-star": functools.partial(queues, kind="star"),
    "restart": restart,
}
CASES |= {f"{name}-v2": case for name, case in CASES.items()} | {"orders-v2": orders}


def path_of(case):
    folder = STORED / "modules_v2" if case.endswith("-v2") else MODULES
    return folder / f"{case.partition('-')[0]}.py"


@functools.cache
def module(case):
    spec = importlib.util.spec_from_file_location("program", path_of(case))
    result = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(result)
    return result


def test_every_module_has_a_case():
    assert set(map(path_of, [*CASES, "turing-v2", "chance-v2"])) == set(
        STORED.glob("modules_v*/*.py")
    )


@pytest.mark.parametrize(
    ("folder", "interface"), [("modules_v1", v1), ("modules_v2", v2_adapters)], ids=["v1", "v2"]
)
def test_the_modules_import_all_that_is_kept_for_them(folder, interface):
    """So the runs below cover today's compatibility code, and none of it is kept for nothing."""
    trees = (ast.parse(path.read_bytes()) for path in STORED.glob(f"{folder}/*.py"))
    imported = {it.name for tree in trees for it in ast.walk(tree) if isinstance(it, ast.alias)}
    kept = {name for name, it in vars(interface).items() if not isinstance(it, ModuleType)}
    assert {name for name in kept - imported if name[0] != "_"} <= {"Any", "Callable"}


def test_chance():
    steps = range(30)
    others = [(f"b{i}", ("b", i)) for i in steps]
    done = [*((i, min(i, 2), "blue") for i in steps), *((*node, "blue") for node in others)]
    result = module("chance-v2").run(graph([*((i, i) for i in steps), *others]), seed=1)
    assert isomorphic(result, graph(done, [(i, f"b{i}", (), "red") for i in steps]))


def test_turing():
    host = gp2c.Graph.parse(host_text("turing", next(iter(HOSTS["turing"])), 2000))
    assert is_right("turing", host, module("turing-v2").run(host))


@pytest.mark.parametrize("size", [4, 30])
@pytest.mark.parametrize("case", CASES)
def test_results(case, size):
    host, wanted = CASES[case](size)
    own = module(case).Graph.parse(str(host))
    assert isomorphic(module(case).run(own, max_steps=100 * size), wanted)
    assert str(own) == str(host)


def calls(run, case, size):
    """How many functions a run calls. It must also get the right result."""
    host, wanted = CASES[case](size)
    count, result = count_calls(lambda: run(host, max_steps=100 * size))
    assert isomorphic(result, wanted)
    return count


@pytest.mark.parametrize("case", CASES)
def test_work_is_linear(case):
    run = module(case).run
    assert calls(run, case, 600) < 6 * 1.5 * calls(run, case, 100)


@pytest.mark.parametrize("case", [case for case in CASES if "v2" not in case and case != "lists"])
def test_the_same_programs_are_linear_when_compiled_today(case):
    run = gp2c.load(path_of(case).with_suffix(".gp2")).run
    assert calls(run, case, 600) < 6 * 1.5 * calls(run, case, 100)


ARRIVED = "(end(R), 5 # red)"
LOST = "[ (start(R), 0 # grey) | ]"
NO_ARRIVAL = "rule arrive does not apply in Main, on line 3"


def test_errors_are_the_librarys():
    program = module("control")
    for name in ["Error", "GraphError", "LimitExceeded", "ProgramFailed", "RunError"]:
        assert getattr(program, name) is getattr(gp2c, name)
    with pytest.raises(gp2c.ProgramFailed, match=NO_ARRIVAL):
        program.run(gp2c.Graph.parse(LOST))
    with pytest.raises(gp2c.LimitExceeded, match="rule step: the limit of 0 steps"):
        program.run(control(4)[0], max_steps=0)
    with pytest.raises(gp2c.LimitExceeded, match="time limit"):
        program.run(control(30)[0], timeout=0)
    host = gp2c.Graph.parse(str(lists(4)[0]).replace('"divide":-7:2', '"divide":-7:0'))
    with pytest.raises(gp2c.RunError, match="rule compute: division by zero"):
        module("lists").run(host)


def test_the_seed_decides_a_choice():
    host = gp2c.Graph.parse(f'[ {ARRIVED} (coin, "coin") | ]')
    first, again = (
        [module("control").run(host, seed=seed).nodes["coin"].label for seed in range(20)]
        for _ in range(2)
    )
    assert first == again
    assert set(first) == {("heads",), ("tails",)}


@pytest.fixture
def script(tmp_path):
    """Runs a stored module as a command, on a host's text."""

    def call(case, host, *options):
        (tmp_path / "in.host").write_text(str(host))
        command = [sys.executable, path_of(case), "in.host", *options]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        return done.returncode, done.stdout, done.stderr

    return call


@pytest.mark.parametrize("case", CASES)
def test_scripts(case, script):
    host, wanted = CASES[case](30)
    status, out, err = script(case, host, "--max-steps", "3000")
    assert (status, err) == (0, "")
    assert isomorphic(gp2c.Graph.parse(out), wanted)


def test_a_script_keeps_identifiers(script, tmp_path):
    host = "[ (start(R), 0 # grey) (7, empty # red) | (road, 7, start, empty) ]"
    status, out, err = script("control", host, "-o", "out.host", "--seed", "3", "--time")
    assert (status, out) == (0, "")
    assert re.fullmatch(r"read .* s, rules .* s, write .* s\n", err)
    result = gp2c.Graph.read(tmp_path / "out.host")
    start, end, bud = result.nodes.values()
    road, stalk = result.edges
    assert (start, end) == (("start", (0,), "blue", False), (7, (1,), "green", False))
    assert road == ("road", "start", 7, (0,), "dashed")
    assert (bud.label, stalk.source, stalk.target) == (("bud",), 7, bud.key)


def test_a_script_places_a_fault_in_the_host(script):
    status, out, err = script("control", "[ (a, 1) |\n  (e, a, b, empty) ]")
    assert (status, out) == (2, "")
    assert err.startswith("in.host:2:10: error: ")
    assert err.splitlines()[1:3] == ["      (e, a, b, empty) ]", " " * 13 + "^"]


def test_a_script_fails(script):
    assert script("control", LOST) == (1, f"No output graph: {NO_ARRIVAL}\n", "")


def test_a_script_counts_steps(script):
    """`lists` applies each of its three rules once."""
    host, _ = lists(4)
    assert script("lists", host, "--max-steps", "3")[0] == 0
    message = "error: rule compute: the limit of 2 steps was reached\n"
    assert script("lists", host, "--max-steps", "2") == (3, "", message)


@pytest.fixture(scope="module")
def pickled():
    return pickle.loads((STORED / "v1-errors.pickle").read_bytes())


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("Error", "the base class"),
        ("CompileError", "bad.gp2:1:8: error: "),
        ("GraphError", "bad.host:1:10: error: "),
        ("ProgramFailed", NO_ARRIVAL),
        ("RunError", "rule r: division by zero"),
        ("LimitExceeded", "rule step: the limit of 0 steps was reached"),
    ],
)
def test_pickled_errors(name, start, pickled):
    assert type(pickled[name]) is getattr(gp2c, name)
    assert str(pickled[name]).startswith(start)


def test_a_pickled_diagnostic(pickled):
    diagnostic = pickled["Diagnostic"]
    assert type(diagnostic) is gp2c.Diagnostic
    assert (diagnostic.file, diagnostic.line, diagnostic.column) == ("bad.gp2", 1, 8)
    assert (diagnostic.severity, diagnostic.source_line) == ("error", "Main = missing")
    assert pickled["CompileError"].diagnostics == (diagnostic,)


def test_a_pickled_graph_of_a_module(pickled):
    host = pickled["Graph"]
    text = '[ (a(R), 0 # grey) (1, "x":-2 # red) | (e, 1, a, empty) ]'
    assert isinstance(host, module("control").Graph)
    assert host == gp2c.Graph.parse(text) == gp2c.Graph.parse(str(host))
    assert isomorphic(module("control").run(host), control(1)[1])
    assert len(gp2c.compile("Main = skip").run(host)) == 2
    node, edge = pickled["GraphNode"], pickled["GraphEdge"]
    assert (node, edge) == (host.nodes[1], host.edges[0])
    assert (node.key, node.label, node.mark, node.root) == (1, ("x", -2), "red", False)
    assert (edge.key, edge.source, edge.target, edge.label, edge.mark) == ("e", 1, "a", (), None)


def test_a_pickled_exploration(pickled):
    found = pickled["Exploration"]  # Of `Main = skip or fail`.
    assert type(found) is gp2c.Exploration
    assert found.results == [gp2c.Graph.parse("[ (0, 1) | ]")]
    assert (found.can_fail, found.can_diverge, found.complete) == (True, False, True)
    assert found.errors == []


TRACED = """Main = if r then (r; try (r; fail); break)!; r!
r(n: int) [ (1, n) | ] => [ (1, n + 1) (2, "new") | (e, 1, 2, n) ] interface = {1} where n < 2
"""


def fields(lines):
    """Each kind of event with each of its fields, and those of the states in its changes."""
    found = set()
    for event in map(json.loads, lines.splitlines()):
        found |= {(event["event"], name, type(value)) for name, value in event.items()}
        for key, state in event.get("changes", {}).items():
            found |= {(key[0], name, type(value)) for name, value in (state or {}).items()}
    return found


def test_traces_keep_their_fields(cli, tmp_path):
    (tmp_path / "traced.gp2").write_text(TRACED)
    (tmp_path / "traced.host").write_text("[ (a, 0) | ]")
    today = cli("trace", "traced.gp2", "traced.host", "--format", "jsonl").out
    assert fields((STORED / "v1.trace.jsonl").read_text()) <= fields(today)


@pytest.mark.parametrize("format", ["graphml", "json", "dot"])
def test_graph_files_of_version_2(format):
    assert gp2c.Graph.read(STORED / f"v2.{format}") == gp2c.Graph.read(STORED / "v1.host")


TABLE = [
    (0, "from", "to", ("=1+1",), None),
    (1, "to", "New York", ("'=a, b",), "red"),
    (2, "New York", 7, (-3,), None),
    (3, 7, 7, ("'@x",), None),
    (4, 7, "to", (), None),
]


@pytest.mark.parametrize("format", ["csv", "tsv"])
def test_tables_of_version_2(format):
    assert gp2c.Graph.read(STORED / f"v2.{format}").edges == TABLE


@pytest.mark.filterwarnings("ignore:.*taken for a header")
def test_an_edge_list_of_version_2():
    edges = gp2c.Graph.read(STORED / "v2.edgelist").edges
    assert [edge[1:3] for edge in edges] == [("from", "to"), ("to", 3)]


@pytest.fixture(scope="module")
def pickled_v2():
    return pickle.loads((STORED / "v2.pickle").read_bytes())


def test_pickled_graphs_of_version_2(pickled_v2):
    assert pickled_v2["read"].edges == TABLE
    town = gp2c.compile("Main = skip").run(pickled_v2["from_networkx"]).to_networkx(plain=True)
    assert (town.is_directed(), town.graph) == (False, {"name": "town"})
    assert town.nodes["home"] == {"colour": "grey", "size": 2.5}
    assert town.edges["home", "mill", "lane"] == {"km": 7, "toll": 0.5}


def test_pickled_results_of_version_2(pickled_v2):
    """They are those of a program that adds 1 or 2 to a label."""
    results = [gp2c.Graph.parse(f"[ (0, {number}) | ]") for number in (1, 2)]
    assert pickled_v2["Program"].run(gp2c.Graph.parse("[ (0, 0) | ]")) in results
    assert pickled_v2["Exploration"] == gp2c.Exploration(results, True, False, True, [])
    assert pickled_v2["probabilities"].results == [(result, 0.5) for result in results]
    assert [count for _, count in pickled_v2["tally"].results] == [7, 3]


def test_a_pickled_program_with_imports():
    program = pickle.loads((STORED / "v3-imports.pickle").read_bytes())
    assert program.run(gp2c.Graph.parse("[ (0, 1) | ]")) == gp2c.Graph.parse("[ (0, 3) | ]")


@pytest.mark.parametrize("version", [gp2c.__version__, "later"])
def test_a_shared_module_of_version_3(version, monkeypatch):
    """The module adds 2 to a label. Under any release but its own, it is compiled again."""
    monkeypatch.setattr("gp2_runtime.__version__", version)
    run = runpy.run_path(STORED / "shared_v3.py")["run"]
    assert run(gp2c.Graph.parse("[ (0, 1) | ]")) == gp2c.Graph.parse("[ (0, 3) | ]")
