"""A user's own graph goes in, and the answer comes back in its terms."""

import copy
import json
import pickle
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gp2c
from tests.graphs.roads import DIJKSTRA, JOB, dijkstra, program, road, town
from tests.support.attributed import CLASSES, contents
from tests.support.files import TESTS

# Each test says which warnings it expects.
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*was rounded:UserWarning")
KEYWORDS = {
    "edge_label": ["length"],
    "scale": {"length": 1000, "distance": 1000},
    "both_ways": True,
    "marks": {"home": "grey"},
}


def check_distances(found, graph):
    both_ways = nx.MultiGraph([(u, v, data) for u, v, data in graph.edges(data=True)])
    wanted = nx.single_source_dijkstra_path_length(both_ways, "home", weight="length")
    assert len(wanted) > 1 and found == pytest.approx(wanted, abs=0.01)


def take_distances(graph):
    """Dijkstra's program also leaves the nodes that it reaches blue."""
    reached = [(node, data) for node, data in graph.nodes(data=True) if "distance" in data]
    assert {data.pop("mark") for _, data in reached} == {"blue"}
    return {node: data.pop("distance") for node, data in reached}


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("as_text", [False, True], ids=["NetworkX", "OSMnx"])
def test_distances_from_the_command_line(kind, as_text, cli):
    graph = town(1, kind)
    written = copy.deepcopy(graph)
    for *_, data in [*written.nodes(data=True), *written.edges(data=True)] * as_text:
        data.update({name: str(value) for name, value in data.items()})
    nx.write_graphml_xml(written, "town.graphml")
    wanted = nx.read_graphml("town.graphml")
    job = "run", DIJKSTRA, "town.graphml", *JOB.split(), "--node-result", "distance"

    Path("nodes.csv").write_text(cli(*job, "--to", "csv", "--table", "nodes").out)
    table = pd.read_csv("nodes.csv", index_col="id")
    check_distances(table["distance"].dropna().to_dict(), graph)
    assert table[["x", "label", "lit"]].to_dict("index") == dict(graph.nodes(data=True))

    assert cli(*job, "-o", "town.graphml").status == 0
    found = nx.read_graphml("town.graphml")
    check_distances(take_distances(found), graph)
    assert contents(found) == contents(wanted)


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("seed", range(3))
def test_distances_from_networkx(kind, seed):
    graph = town(seed, kind)
    result = dijkstra.run(gp2c.Graph.from_networkx(graph, node_label=[], **KEYWORDS))
    found = pickle.loads(pickle.dumps(result)).to_networkx(node_result=["distance"])
    check_distances(take_distances(found), graph)
    assert type(found) is kind and contents(found) == contents(town(seed, kind))


def test_distances_from_pandas():
    graph = town(2, nx.MultiGraph)
    edges = nx.to_pandas_edgelist(graph, "from", "to")
    nodes = pd.DataFrame.from_dict(dict(graph.nodes(data=True)), orient="index")
    result = dijkstra.run(gp2c.Graph.from_pandas(edges, nodes, node_label=["label"], **KEYWORDS))
    found = result.to_pandas(node_result=["label", "distance"])
    check_distances(found["distance"].dropna().to_dict(), graph)
    pd.testing.assert_frame_equal(found.drop(columns=["distance", "mark"]), nodes)
    pd.testing.assert_frame_equal(result.to_pandas("edges"), edges)


def relabel(old, new, variables):
    ends = "(1, empty) (2, empty) |"
    return program(f"{ends} (e, 1, 2, {old})", f"{ends} (e, 1, 2, {new} # red)", "1, 2", variables)


@pytest.mark.parametrize(
    ("value", "scale", "wanted"),
    [
        (3, 1, 6),
        (3, 10, 6),
        (1.5, 10, 3.0),
        (3.0, 1, 6.0),
        ("1.25", 100, "2.5"),
        (np.float32(0.25), 4, 0.5),
        (10**30, 10, 2 * 10**30),
    ],
)
def test_a_changed_atom_keeps_its_unit_and_type(value, scale, wanted):
    graph = road(km=value, toll=0.123456, open=True)
    host = gp2c.Graph.from_networkx(
        graph, edge_label=["km", "toll"], scale={"km": scale, "toll": 1}
    )
    result = relabel("n:t", "2 * n:t", "n, t: int").run(host).to_networkx(plain=True)
    assert contents(result) == contents(road(km=wanted, toll=0.123456, open=True, mark="red"))


def test_a_truth_value_stays_one():
    host = gp2c.Graph.from_networkx(road(open=True), edge_label="open")
    result = relabel('"true"', '"false"', "").run(host).to_networkx(plain=True)
    assert result.edges["a", "b"]["open"] is False


def test_a_missing_value_shifts_nothing():
    graph = nx.DiGraph([("a", "b", {"length": 1}), ("b", "c", {"length": 2})])
    graph.add_nodes_from([("a", {"size": 5}), ("b", {"name": "B", "size": np.nan})])
    host = gp2c.Graph.from_networkx(
        graph, node_label=["name", "size"], edge_label=["length"], marks={"a": "grey"}
    )
    assert [node.label for node in host.nodes.values()] == [("", 5), ("B", ""), ()]
    found = dijkstra.run(host).to_networkx(node_result=["name", "size", "d"])
    assert take_marks(found) == {
        "a": {"size": 5, "d": 0},
        "b": {"name": "B", "size": graph.nodes["b"]["size"], "d": 1},
        "c": {"d": 3},
    }


def take_marks(graph):
    return {key: {k: v for k, v in it.items() if k != "mark"} for key, it in graph.nodes(data=True)}


def named_places():
    graph = road(length=2)
    graph.add_nodes_from([("a", {"name": "A"}), ("b", {"name": "B"}), ("c", {"name": "C", "d": 9})])
    keywords = {"node_label": ["name"], "edge_label": ["length"], "marks": {"a": "grey"}}
    return dijkstra.run(gp2c.Graph.from_networkx(graph, **keywords))


def test_more_atoms_than_names():
    found = named_places().to_networkx(node_result=["d"])
    assert take_marks(found) == {
        "a": {"name": "A", "d": 0},
        "b": {"name": "B", "d": 2},
        "c": {"name": "C"},
    }
    assert take_marks(named_places().to_networkx(plain=True))["b"] == {"name": "B", "label": 2}
    with pytest.raises(gp2c.GraphError, match=r"names 1 atom, but the node 'a' has .*\"A\":0"):
        named_places().to_networkx(node_result=["name"])


def test_a_result_of_scaled_numbers_needs_a_scale():
    keywords = {"edge_label": ["km"], "scale": {"km": 10}, "marks": {"a": "grey"}}
    result = dijkstra.run(gp2c.Graph.from_networkx(road(km=0.5), **keywords))
    assert result.to_networkx(node_result="d", scale={"d": 10}).nodes["b"]["d"] == 0.5
    assert result.to_networkx(node_result="d", scale={"d": 1}).nodes["b"]["d"] == 5
    for keywords in ({"node_result": "d"}, {"node_result": "d", "scale": {"dd": 10}}):
        with pytest.raises(gp2c.GraphError, match=re.escape("`scale={'d': 10}` divides it")):
            result.to_networkx(**keywords)
    with pytest.raises(gp2c.GraphError, match="'label' may be scaled"):
        result.to_networkx(plain=True)
    assert result.to_networkx().nodes["b"]["label"] == (5,)


def test_both_ways_and_back():
    def run(rule):
        host = gp2c.Graph.from_networkx(
            road(nx.Graph, km=1, name="x"), edge_label="km", both_ways=True, roots=["b"]
        )
        return rule.run(host)

    def edges(result):
        return list(result.to_networkx(plain=True).edges(data=True))

    ends, root = "(1, empty) (2, empty) |", "(1(R), empty) (2, empty) |"
    copy_only = program(f"{root} (e, 1, 2, 1)", f"{root} (e, 1, 2, 2 # red)")
    assert edges(run(copy_only)) == [("a", "b", {"km": 2, "name": "x", "mark": "red"})]
    assert run(copy_only).to_networkx().size() == 2
    replace = program(f"{ends} (e, 1, 2, 1)", f"{ends} (f, 1, 2, 7)")
    assert edges(run(replace)) == [("a", "b", {"km": 7})]
    one_left = run(program(f"{root} (e, 1, 2, 1)", root))
    assert edges(one_left) == [("a", "b", {"km": 1, "name": "x"})]
    differ = program(f"{root} (e, 1, 2, 1) (f, 2, 1, 1)", f"{root} (e, 1, 2, 5) (f, 2, 1, 6)")
    with pytest.raises(gp2c.GraphError, match="its reverse in another"):
        edges(run(differ))
    assert len(run(differ).to_pandas("nodes")) == 2


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_a_new_item_never_gets_the_attributes_of_a_deleted_one(kind):
    graph = kind([(0, 1, {"note": "old"})])
    graph.nodes[1].update(note="old", label=1)
    delete = program("(1, empty) (2, 1) | (e, 1, 2, empty)", "(1, empty) |", "1")
    grow = program("(1, empty) |", "(1, 5) (2, 6) | (e, 1, 2, empty)", "1")
    host = gp2c.Graph.from_networkx(graph)
    found = grow.run(delete.run(host)).to_networkx(plain=True)
    assert contents(found) == contents(nx.compose(kind([(0, 1)]), labelled(kind, {0: 5, 1: 6})))
    host.add_edge(1, 0, key=0)
    assert [data for *_, data in host.to_networkx(plain=True).edges(data=True)] == [
        {"note": "old"},
        {},
    ]


def labelled(kind, labels):
    graph = kind()
    graph.add_nodes_from((key, {"label": label}) for key, label in labels.items())
    return graph


def test_a_graph_can_be_changed_after_it_is_read():
    host = gp2c.Graph.from_networkx(road(km=1, name="x"), edge_label="km")
    host.update_node("a", mark="grey")
    host.update_node("b", label=[1, "z"], root=True)
    host.update_node("b", label=())
    host.update_edge(0, label=4)
    assert host == gp2c.Graph.parse("[ (a, empty # grey) (b(R), empty) | (0, a, b, 4) ]")
    found = dijkstra.run(host).to_networkx(node_result="d")
    assert found.nodes["b"] == {"d": 4, "mark": "blue", "root": True}
    assert found.edges["a", "b"] == {"km": 4, "name": "x"}
    with pytest.raises(gp2c.GraphError, match="no node 'A'; did you mean 'a'"):
        host.update_node("A", mark="red")
    with pytest.raises(gp2c.GraphError, match="node 'a': a node cannot be dashed"):
        host.update_node("a", mark="dashed")
    with pytest.raises(gp2c.GraphError, match="edge from node 'a'"):
        host.update_edge(0, label=0.5)


def test_own_marks_and_roots_are_kept_apart():
    graph = road(length=1)
    graph.add_nodes_from([("a", {"mark": "A+", "root": "walk"}), ("b", {"mark": "B"})])
    host = gp2c.Graph.from_networkx(graph, edge_label="length", marks={"a": "grey"}, roots="b")
    found = dijkstra.run(host).to_networkx(node_result="d")
    assert found.nodes["b"] == {"mark": "B", "d": 1, "gp2_mark": "blue", "gp2_root": True}
    with pytest.warns(match="is now called '(mark|root)_'"):
        assert host.to_networkx().nodes["a"].items() >= {("mark_", "A+"), ("mark", "grey")}


def test_a_renamed_attribute_replaces_no_other():
    graph = nx.DiGraph()
    graph.add_node("a", mark="A+", mark_="B-")
    with pytest.warns(match="'mark' is now called 'mark__'"):
        found = gp2c.Graph.from_networkx(graph).to_networkx().nodes["a"]
    assert (found["mark"], found["mark_"], found["mark__"]) == (None, "B-", "A+")


def test_marks_and_roots_cannot_share_an_attribute():
    graph = nx.DiGraph()
    graph.add_node("a", mark=None)
    with pytest.raises(gp2c.GraphError, match="cannot share the attribute 'mark'"):
        gp2c.Graph.from_networkx(graph, root="mark")


def test_a_result_can_be_the_next_input(cli):
    Path("a.json").write_text(json.dumps(nx.node_link_data(road(length=2), edges="edges")))
    job = "run", DIJKSTRA, "a.json", "--edge-label", "length", "--node-result", "d", "--both-ways"
    job += ("--ignore-signature",)
    assert cli(*job, "--mark", "grey=a", "-o", "a.json") == (0, "", "")
    done = cli(*job, "--mark", "grey=b")
    assert done.status == 2 and "already marks 2 nodes; `--ignore-marks`" in done.err
    assert cli(*job, "--mark", "grey=b", "--no-ignore-marks").status == 0
    nodes = json.loads(cli(*job, "--mark", "grey=b", "--ignore-marks").out)["nodes"]
    assert [node["d"] for node in nodes] == [2, 0]


def test_what_rules_append_to_a_host_can_be_named(cli):
    host = b'[ (a, "A":1 # grey) (b, empty) | (0, a, b, 3) ]'
    done = cli("run", DIJKSTRA, "-", "--node-result", "d", "--table", "nodes", stdin=host)
    assert done.out == "id,d,mark\na,0,blue\nb,3,blue\n"


def test_a_pickle_of_version_2_has_a_plain_result():
    graph = pickle.loads((TESTS / "stored" / "v2.pickle").read_bytes())["from_networkx"]
    assert graph.to_pandas().iloc[0].tolist() == ["home", "mill", "lane", 0.5, 7]
