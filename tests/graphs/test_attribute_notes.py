"""The notes on what an output lacks, and the errors for options that are misused."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest

from tests.graphs.roads import road

# Each test says which warnings it expects.
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*was rounded:UserWarning")


def test_every_dropped_attribute_is_named(cli):
    names = [f"a{number:02}" for number in range(40)]
    Path("a.dot").write_text(f"digraph {{ size=1; a [km=1 {'=1 '.join(names)}=1]; a -> a [km=2] }}")
    (note,) = cli("convert", "a.dot", "--edge-label", "km").err.splitlines()
    assert f"(km, {', '.join(names)})" in note and "(size)" in note and "--node-label" in note
    assert "a00" in cli("convert", "a.dot", "--label", "none").err


GRAPHICS = '<graphml><graph><node id="a"><data key="k"><b/></data></node></graph></graphml>'


@pytest.mark.parametrize(
    ("name", "text", "format", "words"),
    [
        ("a.dot", "digraph { subgraph cluster { a } }", "json", "subgraphs"),
        ("a.dot", "graph { a -- b }", "edgelist", "undirected"),
        ("a.csv", "Roads\nfrom,to\na,b", "csv", "title"),
        ("a.dot", "graph { x=1; a [y=1]; b; a -- a }", "csv", "isolated.*node.*y.*x"),
        ("a.xml", GRAPHICS, "json", "other XML"),
        ("a.json", '{"nodes": [{"id": 1, "a": [1]}], "edges": []}', "graphml", "text: a"),
        ("a.json", '{"nodes": [{"id": 1, "a": null}], "edges": []}', "graphml", "None.*: a"),
        ("a.json", '{"nodes": [{"id": 1, "a": "\\u0001\\\\"}], "edges": []}', "graphml", "FFFD: a"),
        ("a.json", '{"nodes": [{"id": 1, "a": "\\\\"}], "edges": []}', "dot", "backslash.*: a"),
        ("a.dot", "digraph { a -> b [source=survey] }", "json", "`_`: source"),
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
        ("--edge-result=", "a name for each atom"),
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
