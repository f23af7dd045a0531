"""What users stored with earlier releases still opens. The files in stored/ are never refreshed."""

import json
import pickle
import runpy

import pytest

import gp2c
from gp2_runtime import shared
from tests.support.files import TESTS

STORED = TESTS / "stored"


@pytest.fixture(scope="module")
def pickled():
    return pickle.loads((STORED / "v1-errors.pickle").read_bytes())


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("Error", "the base class"),
        ("CompileError", "bad.gp2:1:8: error: "),
        ("GraphError", "bad.host:1:10: error: "),
        ("ProgramFailed", "rule arrive does not apply in Main, on line 3"),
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
    assert isinstance(host, shared.Graph)
    assert host == gp2c.Graph.parse(text) == gp2c.Graph.parse(str(host))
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
def test_graph_files_of_version_2(format, tmp_path):
    graph = gp2c.Graph.read(STORED / f"v2.{format}")
    assert graph == gp2c.Graph.read(STORED / "v1.host")
    graph.write(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == (STORED / f"v2.{format}").read_bytes()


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


def test_a_shared_module_of_version_3():
    """The module adds 2 to a label. It is compiled again from the source that it carries."""
    run = runpy.run_path(STORED / "shared_v3.py")["run"]
    assert run(gp2c.Graph.parse("[ (0, 1) | ]")) == gp2c.Graph.parse("[ (0, 3) | ]")


V3 = STORED / "v3"
V3_GRAPHS = json.loads((V3 / "graphs.json").read_text())


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", V3_GRAPHS)
@pytest.mark.parametrize("version", ["v3", "v4"])
def test_pickled_graphs_of_versions_3_and_4(version, name, tmp_path):
    """graphs.json has each graph's items, and its plain result, as version 3 gave them."""
    stored = pickle.loads(pickle.loads((STORED / version / "graphs.pickle").read_bytes())[name])
    results = {"node_result": "d", "scale": {"d": 100}} if name.startswith("distances") else {}
    wanted = V3_GRAPHS[name]
    for graph in (stored, pickle.loads(pickle.dumps(stored))):
        assert repr(list(map(tuple, graph.nodes.values()))) == wanted["nodes"]
        assert repr(list(map(tuple, graph.edges))) == wanted["edges"]
        graph.write(tmp_path / "a.json", plain=True, **results)
        found = json.loads((tmp_path / "a.json").read_text())
        if name.startswith(("host, picked", "own")):  # That release dropped these edges' names.
            assert [edge.pop("key") for edge in found["edges"][:2]] == ["e", "e"]
            found["multigraph"] = wanted["plain"]["multigraph"]
        assert found == wanted["plain"]


def test_a_pickled_answer_of_version_4():
    """It is that of lib:dijkstra, whose signature names the attribute and gives its unit."""
    graph = pickle.loads(pickle.loads((STORED / "v4" / "graphs.pickle").read_bytes())["called"])
    assert dict(graph.to_networkx().nodes(data="distance")) == {"home": 0, "mill": 5.5, "ford": 2.5}


def test_a_pickled_frame_of_version_3():
    graph = pickle.loads(pickle.loads((V3 / "graphs.pickle").read_bytes())["pandas, nodes"])
    edges, nodes = graph.to_pandas("edges"), graph.to_pandas("nodes")
    assert (list(edges.index), list(edges)) == (
        [10, 20, 30],
        ["from", "to", "km", "kind", "when", "cost"],
    )
    assert (edges["kind"].dtype, nodes["size"].dtype, nodes.index.name) == (
        "category",
        "Int32",
        "town",
    )


def test_a_new_pickle_names_no_private_class_of_gp2c():
    data = pickle.dumps(gp2c.Graph.read(V3 / "plain.graphml", edge_label="km"))
    assert b"gp2c" in data and b"gp2c." not in data


@pytest.mark.parametrize("format", ["graphml", "json", "dot", "csv", "edgelist"])
def test_plain_files_of_version_3(format):
    edges = gp2c.Graph.read(V3 / f"plain.{format}").to_pandas()
    assert sorted(zip(edges["street"], edges["km"], strict=True)) == [
        ("A & B", 2.5), ("High", 7), ("Lane", 0.75), ("Wet", 9.5)
    ]  # fmt: skip
