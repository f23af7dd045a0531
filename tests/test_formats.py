import json
from pathlib import Path

import networkx as nx
import pytest

import gp2c

from .support.files import EXAMPLES, TESTS

AWKWARD = gp2c.Graph.read(TESTS / "stored" / "v1.host")
EXACT = ["graphml", "json", "dot"]


def convert(cli, name, text, *options):
    Path(name).write_text(text, "utf-8")
    done = cli("convert", name, *options)
    assert done.status == 0, done.err
    return gp2c.Graph.parse(done.out), done.err


@pytest.mark.parametrize("format", EXACT)
@pytest.mark.parametrize(
    "graph", [AWKWARD, gp2c.Graph(), gp2c.Graph.parse(f"[ (0, -{'7' * 5000}) | ]")], ids=repr
)
def test_round_trip(format, graph, cli):
    graph.write("a.host")
    assert cli("convert", "a.host", f"a.{format}") == (0, "", "")
    assert cli("convert", f"a.{format}") == (0, str(graph), "")


@pytest.mark.parametrize("format", EXACT)
def test_stored_files_still_open(format, cli):
    assert cli("convert", TESTS / "stored" / f"v1.{format}").out == str(AWKWARD)


def test_networkx_reads_what_is_written(cli):
    for name in ("a.graphml", "a.json"):
        cli("convert", TESTS / "stored" / "v1.host", name)
    from_json = nx.node_link_graph(json.loads(Path("a.json").read_text()), edges="edges")
    for graph in (nx.read_graphml("a.graphml"), from_json):
        assert (len(graph), graph.size()) == (len(AWKWARD), len(AWKWARD.edges))


def test_an_edge_list_says_what_it_drops(cli):
    done = cli("convert", TESTS / "stored" / "v1.host", "--to", "edgelist")
    assert all(
        word in done.err for word in ("isolated nodes", "node labels", "roots", "edge marks")
    )
    assert len(done.out.splitlines()) == len(AWKWARD.edges)


def test_files_from_networkx(cli):
    graph = nx.DiGraph([(1, 2, {"weight": 3, "note": "x"}), (2, 3, {"weight": 4})])
    texts = {
        "a.graphml": "\n".join(nx.generate_graphml(graph)),
        "a.json": json.dumps(nx.node_link_data(graph, edges="links")),
        "a.edgelist": "\n".join(nx.generate_edgelist(graph)),
        "a.dot": nx.nx_pydot.to_pydot(graph).to_string(),
    }
    for name, text in texts.items():
        found, notes = convert(cli, name, text, "--label", "weight", "--mark", "grey")
        assert [edge[1:4] for edge in found.edges] == [(1, 2, (3,)), (2, 3, (4,))]
        assert {node.mark for node in found.nodes.values()} == {"grey"}
        assert "dropped" in notes and "note" in notes.split("dropped")[1]


def test_dot_with_chains_defaults_and_subgraphs(cli):
    text = """graph { a [label="1:2"]; node [mark=red]; a:n -- b -- { c "New York" } [label=7]
              subgraph cluster { node [mark=blue] d } e }"""
    graph, notes = convert(cli, "a.gv", text)
    assert [(node.key, node.mark) for node in graph.nodes.values()] == [
        ("a", None), ("b", "red"), ("c", "red"), (0, "red"), ("d", "blue"), ("e", "red")
    ]  # fmt: skip
    assert graph.nodes["a"].label == ("1:2",)
    assert [edge[1:4] for edge in graph.edges] == [
        ("a", "b", (7,)),
        ("b", "c", (7,)),
        ("b", 0, (7,)),
    ]
    assert "undirected" in notes and "New York" in notes


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.json", "{", "a.json:1: this is not JSON"),
        ("a.json", "[1]", "node-link"),
        ("a.json", '{"nodes": [{"id": 1, "label": 1.5}], "edges": []}', "node 1"),
        ("a.json", '{"nodes": [], "edges": [{"source": 1, "target": 2}]}', "no node 1"),
        ("a.graphml", "<a", "not GraphML"),
        ("a.dot", "digraph { a -> }", "not DOT"),
        ("a.dot", "digraph { a } junk", "not DOT"),
        ("a.dot", "digraph { gp2=2 }", "newer"),
        ("a.edgelist", "1 2\n3\n", "a.edgelist:2"),
        ("a.edgelist", "Source,Target\n1,2", "header"),
        ("a.edgelist", "1 2 0.5", "line 1"),
    ],
)
def test_bad_files(name, text, words, cli):
    Path(name).write_text(text)
    done = cli("convert", name, "out.host")
    assert (done.status, done.out, Path("out.host").exists()) == (2, "", False)
    assert words in done.err


def test_run_goes_by_extension(cli):
    Path("a.edgelist").write_text("# two components\na b\nc,d\n")
    cli("run", EXAMPLES / "component-numbering.gp2", "a.edgelist", "--mark", "grey", "-o", "b.json")
    nodes = json.loads(Path("b.json").read_text())["nodes"]
    assert [(node["id"], *node["label"]) for node in nodes] == [
        ("a", 2),
        ("b", 2),
        ("c", 1),
        ("d", 1),
    ]


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    done = cli("convert", TESTS / "stored" / "v1.graphml")
    assert done.status == 2 and "gp2c[formats]" in done.err
