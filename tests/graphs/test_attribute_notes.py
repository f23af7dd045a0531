"""The notes and errors for a graph or an option that would give a misleading answer."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest

import gp2c
from tests.graphs.roads import DIJKSTRA, dijkstra, road
from tests.support.files import EXAMPLES

# Each test says which warnings it expects.
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*was rounded:UserWarning")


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
    marked = cli("run", order, "cycle.csv", "--mark", "grey")
    assert marked.status == 1 and marked.err.startswith("note: `gp2c why")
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


def test_a_run_that_can_reach_nothing_gets_a_note(cli):
    job = "run", DIJKSTRA, EXAMPLES / "hosts" / "town.graphml", "--both-ways", "--plain"
    assert "--edge-label can take length, street" in cli(*job, "--mark", "grey=home").err
    lengths = "--edge-label", "length", "--scale", "length=100", "--scale", "label=100"
    assert "`--mark grey=NODE` marks just one" in cli(*job, *lengths, "--mark", "grey").err
    assert cli(*job, *lengths, "--mark", "grey=home").err == ""
    with pytest.warns(match="no edge labels.*weight.*edge_label="):
        dijkstra.run(gp2c.Graph.from_networkx(road(weight=1), marks={"a": "grey"}))
