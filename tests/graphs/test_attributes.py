"""A user's own graph goes in, and the answer comes back in its terms."""

import copy
import json
import pickle
import random
import re
import shutil
import subprocess
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gp2c
from tests.support.attributed import CLASSES, contents
from tests.support.files import EXAMPLES, TESTS

# Each test says which warnings it expects.
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*was rounded:UserWarning")
DIJKSTRA = EXAMPLES / "dijkstra.gp2"
dijkstra, skip = gp2c.load(DIJKSTRA), gp2c.compile("Main = skip")
JOB = "--edge-label length --scale length=1000 --scale distance=1000 --both-ways --mark grey=home"
KEYWORDS = {
    "edge_label": ["length"],
    "scale": {"length": 1000, "distance": 1000},
    "both_ways": True,
    "marks": {"home": "grey"},
}


def town(seed, kind):
    """Some places cannot be reached, and lengths have more digits than the scale keeps."""
    rng, graph = random.Random(seed), kind(crs="epsg:4326", year=2026)
    places = ["home", *(f"place {number}" for number in range(25))]
    graph.add_nodes_from(
        (it, {"x": rng.random(), "label": it.title(), "lit": True}) for it in places
    )
    for ends in [("place 1", "home"), *(rng.choices(places, k=2) for _ in range(30))]:
        graph.add_edge(*ends, length=rng.uniform(1, 900), lanes=rng.randrange(3), name="A & B")
    return graph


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


def program(left, right, interface="1, 2", variables="", where=""):
    rule = f"r({variables}) [ {left} ] => [ {right} ] interface = {{{interface}}} {where}"
    return gp2c.compile(f"Main = r!\n{rule}")


def relabel(old, new, variables):
    ends = "(1, empty) (2, empty) |"
    return program(f"{ends} (e, 1, 2, {old})", f"{ends} (e, 1, 2, {new} # red)", "1, 2", variables)


def road(kind=nx.DiGraph, **attributes):
    return kind([("a", "b", attributes)])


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
    with pytest.warns(match="became text"):
        host = gp2c.Graph.from_networkx(road(open=True), edge_label="open")
    result = relabel('"true"', '"false"', "").run(host).to_networkx(plain=True)
    assert result.edges["a", "b"]["open"] is False


def test_a_bare_scale_is_undone_in_a_plain_file(cli):
    Path("a.csv").write_text("from;to;km;toll\na;b;0,75;1,5\nb;c;2;\n")
    Path("p.gp2").write_text(
        "Main = r r(n: int) [ (1, empty) (2, empty) | (e, 1, 2, 20) ]"
        " => [ (1, empty) (2, empty) | (e, 1, 2, 25) ] interface = {1, 2}"
    )
    done = cli("run", "p.gp2", "a.csv", "--label", "km", "--scale", 10, "--plain")
    assert done.out == "from;to;km;toll\na;b;0,75;1,5\nb;c;2,5;\n"


def test_a_missing_value_shifts_nothing():
    graph = nx.DiGraph([("a", "b", {"length": 1}), ("b", "c", {"length": 2})])
    graph.add_nodes_from([("a", {"size": 5}), ("b", {"name": "B", "size": np.nan})])
    with pytest.warns(match="missing|NaN") as caught:
        host = gp2c.Graph.from_networkx(
            graph, node_label=["name", "size"], edge_label=["length"], marks={"a": "grey"}
        )
    assert "NaN" in str(caught[-1].message)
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
    with pytest.warns(match="only the atoms that rules appended to nodes go to d"):
        found = named_places().to_networkx(node_result=["d"])
    assert take_marks(found) == {
        "a": {"name": "A", "d": 0},
        "b": {"name": "B", "d": 2},
        "c": {"name": "C"},
    }
    with pytest.warns(match="further atoms go to the attribute `label`.*node_result"):
        assert take_marks(named_places().to_networkx(plain=True))["b"] == {"name": "B", "label": 2}
    with pytest.raises(gp2c.GraphError, match=r"names 1 atom, but the node 'a' has .*\"A\":0"):
        named_places().to_networkx(node_result=["name"])


def test_a_result_of_scaled_numbers_needs_a_scale():
    keywords = {"edge_label": ["km"], "scale": {"km": 10}, "marks": {"a": "grey"}}
    result = dijkstra.run(gp2c.Graph.from_networkx(road(km=0.5), **keywords))
    with pytest.warns(match="--scale d=10"):
        assert result.to_networkx(node_result="d").nodes["b"]["d"] == 5
    assert result.to_networkx(node_result="d", scale={"d": 10}).nodes["b"]["d"] == 0.5
    with pytest.warns(match="--scale label=10"):
        result.to_networkx(plain=True)
    with pytest.warns() as caught:
        result.to_networkx(node_result="d", scale={"dd": 10})
    assert "'dd' is for no label and no result; did you mean 'd'" in str(caught[-1].message)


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
    with pytest.warns(match="only one direction of 1 edge"):
        assert edges(run(program(f"{root} (e, 1, 2, 1)", root))) == [
            ("a", "b", {"km": 1, "name": "x"})
        ]
    differ = program(f"{root} (e, 1, 2, 1) (f, 2, 1, 1)", f"{root} (e, 1, 2, 5) (f, 2, 1, 6)")
    with pytest.warns(match="different labels or marks"):
        assert edges(run(differ))[0][2]["km"] == 6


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
    with pytest.warns(match="ordinary attribute"):
        host = gp2c.Graph.from_networkx(graph, edge_label="length", marks={"a": "grey"}, roots="b")
    found = dijkstra.run(host).to_networkx(node_result="d")
    assert found.nodes["b"] == {"mark": "B", "d": 1, "gp2_mark": "blue", "gp2_root": True}
    with pytest.warns(match="replace the node attribute mark, root"):
        host.to_networkx()


def test_a_result_can_be_the_next_input(cli):
    Path("a.json").write_text(json.dumps(nx.node_link_data(road(length=2), edges="edges")))
    job = "run", DIJKSTRA, "a.json", "--edge-label", "length", "--node-result", "d", "--both-ways"
    assert cli(*job, "--mark", "grey=a", "-o", "a.json") == (0, "", "")
    assert "already marks 2 nodes; --ignore-marks" in cli(*job, "--mark", "grey=b").err
    nodes = json.loads(cli(*job, "--mark", "grey=b", "--ignore-marks").out)["nodes"]
    assert [node["d"] for node in nodes] == [2, 0]


def test_a_default_does_not_come_back_where_a_rule_took_a_value_away(cli):
    Path("a.graphml").write_text(
        '<graphml><key id="k" for="node" attr.name="label" attr.type="int"><default>1</default>'
        '</key><graph><node id="a"/><node id="b"><data key="k">2</data></node></graph></graphml>'
    )
    program("(1, 2) |", "(1, empty) |", "1").run(gp2c.Graph.read("a.graphml")).write(
        "b.xml", plain=True
    )
    assert gp2c.Graph.read("b.xml") == gp2c.Graph.parse("[ (a, 1) (b, empty) | ]")


def test_a_file_that_was_read_without_keywords_still_has_all_its_attributes(cli):
    nx.write_graphml_xml(graph := town(3, nx.MultiDiGraph), "a.graphml")
    result = skip.run(gp2c.Graph.read("a.graphml"))
    Path("a.graphml").unlink()
    for each in (result, pickle.loads(pickle.dumps(result))):
        assert contents(each.to_networkx(plain=True)) == contents(graph)
    assert result.to_networkx().nodes["home"]["x"] == graph.nodes["home"]["x"]
    with pytest.warns(match="dropped: crs, lanes, length, lit, name, x, year;.*plain=True"):
        result.write("a.host")


@pytest.mark.parametrize("format", ["host", "graphml", "json", "dot"])
def test_a_plain_result_of_gp2c_own_files_has_atoms(format, cli):
    cli("convert", "-", f"a.{format}", stdin=b'[ (a(R), 1:"x" # red) (b, 2) | (0, a, b, "y") ]')
    done = cli("convert", f"a.{format}", "--plain", "--table", "nodes")
    assert done.out == 'id,label,mark,root\na,"1:""x""",red,True\nb,2,,\n'
    done = cli("convert", f"a.{format}", "--node-result", "n,s", "--to", "json")
    assert json.loads(done.out)["nodes"][0] == {
        "id": "a",
        "n": 1,
        "s": "x",
        "mark": "red",
        "root": True,
    }


def test_what_rules_append_to_a_host_can_be_named(cli):
    host = b'[ (a, "A":1 # grey) (b, empty) | (0, a, b, 3) ]'
    done = cli("run", DIJKSTRA, "-", "--node-result", "d", "--table", "nodes", stdin=host)
    assert done.out == "id,d,mark\na,0,blue\nb,3,blue\n"


def test_a_pickle_of_version_2_has_a_plain_result():
    graph = pickle.loads((TESTS / "stored" / "v2.pickle").read_bytes())["from_networkx"]
    assert graph.to_pandas().iloc[0].tolist() == ["home", "mill", "lane", 0.5, 7]


def test_undirected_edges_get_a_note_unless_rules_match_either_way(cli):
    Path("a.dot").write_text("graph { a -- b [label=1] }")
    start = "a.dot", "--mark", "grey=b"
    assert "--both-ways" in cli("run", DIJKSTRA, *start, "--plain").err
    assert cli("run", DIJKSTRA, *start, "--both-ways").err == ""
    assert cli("run", EXAMPLES / "prim.gp2", *start).err == ""
    assert cli("convert", "a.dot", "--plain").err == ""
    host = gp2c.Graph.read("a.dot", marks={"b": "grey"})
    gp2c.load(EXAMPLES / "prim.gp2").run(host)
    with pytest.warns(match="undirected.*both_ways=True") as caught:
        dijkstra.run(host)
    assert caught[0].filename == __file__
    with pytest.warns(match="undirected.*plain=True"):
        host.write("a.graphml")


def test_the_hint_on_marks_comes_though_a_helper_rule_applies(cli):
    order = EXAMPLES / "topological-order.gp2"
    Path("cycle.csv").write_text("from,to\na,b\nb,a\n")
    assert cli("run", order, "cycle.csv").err.endswith("try `--mark grey`\n")
    assert cli("run", order, "cycle.csv", "--mark", "grey")[::2] == (1, "")
    with pytest.warns(match="--mark grey.*marks="):
        gp2c.load(order).run(gp2c.Graph.read("cycle.csv"))
    with pytest.raises(gp2c.ProgramFailed):
        gp2c.load(order).run(gp2c.Graph.read("cycle.csv", marks="grey"))


def test_every_dropped_attribute_is_named(cli):
    names = [f"a{number:02}" for number in range(40)]
    Path("a.dot").write_text(f"digraph {{ size=1; a [km=1 {'=1 '.join(names)}=1]; a -> a [km=2] }}")
    (note,) = cli("convert", "a.dot", "--edge-label", "km").err.splitlines()
    assert ", ".join([*names, "km", "size"]) in note and "--plain" in note
    assert "a00" in cli("convert", "a.dot", "--label", "none").err


GRAPHICS = '<graphml><graph><node id="a"><data key="k"><b/></data></node></graph></graphml>'


@pytest.mark.parametrize(
    ("name", "text", "format", "words"),
    [
        ("a.dot", "digraph { subgraph cluster { a } }", "dot", "subgraphs"),
        ("a.dot", "graph { x=1; a [y=1]; b; a -- a }", "csv", "isolated.*node.*y.*x.*undirected"),
        ("a.csv", "Source,Target,Type\na,b,Directed\nb,a,Undirected", "graphml", "mixture"),
        ("a.xml", GRAPHICS, "json", "XML in 'k'"),
        ("a.json", '{"nodes": [{"id": 1, "a": [1]}], "edges": []}', "graphml", "text: a"),
        ("a.json", '{"nodes": [{"id": 1, "a": null}], "edges": []}', "graphml", "None.*: a"),
        ("a.json", '{"nodes": [{"id": 1, "a": "\\u0001\\\\"}], "edges": []}', "graphml", "FFFD: a"),
        ("a.json", '{"nodes": [{"id": 1, "a": "\\\\"}], "edges": []}', "dot", "backslash.*: a"),
        ("a.dot", "digraph { a -> b [source=survey] }", "json", "`_`: source"),
        ("a.csv", "from,to,weight\na,b,0.5", "csv", "do not see the attribute 'weight'.*--scale"),
    ],
)
def test_a_plain_result_says_what_it_lacks(name, text, format, words, cli):
    Path(name).write_text(text)
    done = cli("convert", name, "--plain", "-o", f"out.{format}")
    assert done.status == 0 and re.search(words, done.err), done.err
    assert cli("check", f"out.{format}", "--label", "none").status == 0


def test_a_table_of_nodes(cli):
    Path("edges.csv").write_text("from,to\nMill,Ford\nFord,Farm\n")
    Path("nodes.csv").write_text("Places\nnumber,town,size\n1,Ford,3\n2,Mill,5\n3,Alone,7\n")
    done = cli("convert", "edges.csv", "--nodes", "nodes.csv", "--node-label", "size")
    nodes = [node[:2] for node in gp2c.Graph.parse(done.out).nodes.values()]
    assert nodes == [("Ford", (3,)), ("Mill", (5,)), ("Alone", (7,)), ("Farm", ())]
    named = cli("convert", "edges.csv", "--nodes", "nodes.csv", "--node-label", "town,number")
    assert '(Mill, "Mill":2)' in named.out
    assert "lacks 1 node that edges name, such as 'Farm'" in done.err
    Path("nodes.csv").write_text("id,size\nMill,1\nTotal,1\n")
    assert (
        "'Total', was taken for a node" in cli("convert", "edges.csv", "--nodes", "nodes.csv").err
    )
    for text, words in {
        "id,size\nMill,1\nMill,2\n": "nodes.csv:3: node 'Mill': it is declared twice",
        "id,size\nMill,0.5\n": "nodes.csv:2: node 'Mill': in 'size', the label 0.5 has a fraction",
        "Mill,1\nFord,2\n": "nodes.csv:1: a table of nodes needs a header",
        "id,size\nMill,1\n,2\n": "nodes.csv:3: this row has no 'id'",
        "id,size\nMill,1,2\n": "nodes.csv:2: this row has more cells",
    }.items():
        Path("nodes.csv").write_text(text)
        done = cli("convert", "edges.csv", "--nodes", "nodes.csv", "--node-label", "size")
        assert done.status == 2 and words in done.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--plain --to host", "no attributes"),
        ("--table nodes -o out.json", "csv and tsv"),
        ("--nodes a.json", "goes with a table"),
        ("--mark home", "MARK=NODE"),
        ("--mark home=grey", "MARK=NODE"),
        ("--scale km=0", "above 0"),
        ("--edge-label a,,b", "comma"),
        ("--node-result a,a", "twice"),
        ("--root c", "no node 'c' to make a root; the nodes are a, b"),
        ("--edge-result=", "give a name to each atom"),
    ],
)
def test_misuse_is_refused_and_writes_nothing(options, words, cli):
    Path("a.json").write_text(json.dumps(nx.node_link_data(road(label=1), edges="edges")))
    Path("p.gp2").write_text(
        "Main = r r() [ (1, empty) (2, empty) | (e, 1, 2, 1) ]"
        " => [ (1, empty) (2, empty) | (e, 1, 2, 2) ] interface = {1, 2}"
    )
    done = cli("run", "p.gp2", "a.json", "-o", "out.json", *options.split())
    assert done.status == 2 and words in done.err and not Path("out.json").exists()


def test_several_hosts_keep_their_formats(cli):
    Path("a.csv").write_text("from,to,length\nhome,b,2\n")
    Path("b.gml").write_text(
        'graph [ node [ id "home" ] edge [ source "home" target "home" length 1 ] ]'
    )
    job = "run", DIJKSTRA, "a.csv", "b.gml", *JOB.split(), "--node-result", "distance", "-j", 2
    assert cli(*job, "-o", "one").status == cli(*job, "-o", "two", "--table", "nodes").status == 0
    assert Path("one/a.csv").read_text() == Path("a.csv").read_text()
    assert nx.read_graphml("one/b.gml.graphml").nodes["home"]["distance"] == 0
    assert Path("two/a.csv").read_text() == "id,distance,mark\nhome,0.0,blue\nb,2.0,blue\n"


def test_formulas_stay_text_and_read_back(cli):
    texts = ["=1+1", "+a", "-b", "@c", "'=d", " =e", "-", "-1", "a=b"]
    graph = nx.DiGraph([("@bob", "New York", {"=name": 1})])
    graph.add_edges_from((text, "@bob", {"label": text}) for text in map(str.strip, texts))
    graph.add_edge("x", "x", note=texts[5])
    with warnings.catch_warnings(record=True, action="always") as caught:
        gp2c.Graph.from_networkx(graph).write("a.csv", plain=True)
        gp2c.Graph.from_networkx(graph).write("b.csv")
        found = [gp2c.Graph.read(name) for name in ("a.csv", "b.csv")]
    assert sum("as a formula" in str(each.message) for each in caught) == 2
    for name in ("a.csv", "b.csv"):
        cells = pd.read_csv(name, header=None, dtype=str).stack().dropna().str.strip()
        assert {cell for cell in cells if cell[0] in "=+-@"} == {"-", "-1"}
    labels = [(), *((-1 if text == "-1" else text.strip(),) for text in texts), ()]
    assert (
        [edge.label for edge in found[0].edges] == [edge.label for edge in found[1].edges] == labels
    )
    assert {"@bob", "New York", "=1+1"} <= set(found[1])
    assert found[0].to_networkx(plain=True).edges["x", "x", 10] == {"note": " =e"}


def test_networkx_reads_no_header_as_an_edge(cli):
    cli("convert", "-", "a.edgelist", stdin=b"[ (from, empty) (to, empty) | (0, from, to, empty) ]")
    assert list(nx.read_edgelist("a.edgelist").edges) == [("from", "to")]


@pytest.mark.skipif(not shutil.which("nop"), reason="needs Graphviz")
@pytest.mark.parametrize("plain", [False, True])
def test_graphviz_takes_long_labels_and_names(plain, cli):
    graph = gp2c.Graph()
    graph.add_node("图" * 20_000, ["é图\\x" * 9_000, 10**20_000])
    graph.add_node("b", 10**20_000)
    graph.write("a.dot", plain=plain)
    subprocess.run(["nop", "a.dot"], check=True, capture_output=True)
    if not plain:
        assert gp2c.Graph.read("a.dot") == graph


@pytest.mark.skipif(not shutil.which("nop"), reason="needs Graphviz")
def test_graphviz_takes_the_picture_of_a_long_program(cli):
    rule = f'r(s: string) [ (1, s) | ] => [ | ] interface = {{}} where s != "{"x" * 20_000}"'
    done = cli("draw", "-", stdin=f"Main = {'r' + ' ' * 20_000}!\n{rule}".encode())
    assert len(done.out) > 20_000
    subprocess.run(["nop"], input=done.out.encode(), check=True, capture_output=True)


def test_the_names_of_nodes_are_not_taken_from_a_column_that_only_looks_right(cli):
    edges = pd.DataFrame({"source": [0, 1], "target": [1, 2]})
    with pytest.warns(match="'index' was taken for the names"):
        graph = gp2c.Graph.from_pandas(edges, pd.DataFrame({"rank": [2, 0, 1]}), node_label="rank")
    assert graph.nodes[0].label == (2,)
    Path("e.csv").write_text("source,target\nann,bob\nbob,cy\n")
    Path("n.csv").write_text("id,boss,age\nann,bob,30\nbob,ann,40\ndan,cy,50\n")
    assert "(ann, 30)" in cli("convert", "e.csv", "--nodes", "n.csv", "--node-label", "age").out
    Path("e.csv").write_text(":START_ID(Person),:END_ID(Movie)\n1,1\n")
    Path("n.csv").write_text("id:ID(Person),age\n1,30\n")
    assert (
        "(Person_1, 30)" in cli("convert", "e.csv", "--nodes", "n.csv", "--node-label", "age").out
    )


@pytest.mark.parametrize(
    ("nodes", "options", "wanted"),
    [
        (
            "id,label\na,\nb,\nc,42",
            "--node-result d",
            "id,label,d,mark\na,,0,blue\nb,,2,blue\nc,42,,\n",
        ),
        ("id,n\na,5\nb,", "--node-label n --plain", "id,n,label,mark\na,5,0,blue\nb,,2,blue\n"),
    ],
    ids=["a label is no distance", "a distance is no missing value"],
)
def test_appended_atoms_stay_apart_from_those_that_were_read(nodes, options, wanted, cli):
    Path("e.csv").write_text("from,to,weight\na,b,2\n")
    Path("n.csv").write_text(nodes)
    job = "run", DIJKSTRA, "e.csv", "--nodes", "n.csv", "--mark", "grey=a", "--table", "nodes"
    assert cli(*job, *options.split()).out == wanted


def test_a_run_that_can_reach_nothing_gets_a_note(cli):
    job = "run", DIJKSTRA, EXAMPLES / "hosts" / "town.graphml", "--both-ways", "--plain"
    assert "--edge-label can take length, street" in cli(*job, "--mark", "grey=home").err
    lengths = "--edge-label", "length", "--scale", "length=100", "--scale", "label=100"
    assert "`--mark grey=NODE` marks just one" in cli(*job, *lengths, "--mark", "grey").err
    assert cli(*job, *lengths, "--mark", "grey=home").err == ""
    with pytest.warns(match="no edge labels.*weight.*edge_label="):
        dijkstra.run(gp2c.Graph.from_networkx(road(weight=1), marks={"a": "grey"}))


def test_cells_beyond_the_header_are_kept(cli):
    done = cli("convert", "-", "--from", "csv", "--plain", stdin=b"from,to,km\na,b,1,toll\n")
    assert done.out == "from,to,km,column4\na,b,1,toll\n"


def test_basic_calls_give_networkx_what_they_gave_in_version_2(cli):
    def read(name, text, **keywords):
        Path(name).write_text(text)
        with warnings.catch_warnings(action="ignore"):
            return gp2c.Graph.read(name, **keywords).to_networkx(plain=True)

    assert read("a.csv", "a,b,1\nb,c,2").edges["b", "c", 1]["label"] == 2
    assert read("a.csv", "from,to,KM\na,b,0.5", label="km", scale=10).edges["a", "b", 0]["km"] == 5
    assert read("a.csv", "from,to\na,b", label="id").nodes["a"] == {"label": "a"}
    found = read("a.dot", r'digraph { a [label="one\ntwo"]; b [label="\N"] }')
    assert dict(found.nodes(data=True)) == {"a": {"label": "one two"}, "b": {}}
    assert gp2c.Graph.from_networkx(road(label=1), label=None).edges[0].label == ()
