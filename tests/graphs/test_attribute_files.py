"""Attributes in files: tables of nodes, plain results, and what other tools must read."""

import json
import pickle
import shutil
import subprocess
import warnings
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import gp2c
from tests.graphs.roads import DIJKSTRA, JOB, program, skip, town
from tests.support.attributed import contents

# Each test says which warnings it expects.
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*was rounded:UserWarning")


def test_a_bare_scale_is_undone_in_a_plain_file(cli):
    Path("a.csv").write_text("from;to;km;toll\na;b;0,75;1,5\nb;c;2;\n")
    Path("p.gp2").write_text(
        "Main = r r(n: int) [ (1, empty) (2, empty) | (e, 1, 2, 20) ]"
        " => [ (1, empty) (2, empty) | (e, 1, 2, 25) ] interface = {1, 2}"
    )
    done = cli("run", "p.gp2", "a.csv", "--label", "km", "--scale", 10, "--plain")
    assert done.out == "from;to;km;toll\na;b;0,75;1,5\nb;c;2,5;\n"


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
    with pytest.warns(match=r"drops.*\(lit, x\).*\(name, lanes, length\).*\(crs, year\)"):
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


def test_a_table_of_nodes(cli):
    Path("edges.csv").write_text("from,to\nMill,Ford\nFord,Farm\n")
    Path("nodes.csv").write_text("Places\nnumber,town,size\n1,Ford,3\n2,Mill,5\n3,Alone,7\n")
    done = cli("convert", "edges.csv", "--nodes", "nodes.csv", "--node-label", "size")
    nodes = [node[:2] for node in gp2c.Graph.parse(done.out).nodes.values()]
    assert nodes == [("Ford", (3,)), ("Mill", (5,)), ("Alone", (7,)), ("Farm", ())]
    named = cli("convert", "edges.csv", "--nodes", "nodes.csv", "--node-label", "town,number")
    assert '(Mill, "Mill":2)' in named.out
    assert "lacks 1 node that edges name, such as 'Farm'" in done.err
    for text, words in {
        "id,size\nMill,1\nMill,2\n": "the node 'Mill' is declared twice",
        "id,size\nMill,1\nTotal,1\n": "nodes.csv:3: the last row, 'Total', may be a sum",
        "id,size\nMill,0.5\n": "0.5 in 'size' has a fraction",
        "Mill,1\nFord,2\n": "nodes.csv:1: 'Mill' is a node, but a header is needed",
        "id,size\nMill,1\n,2\n": "nodes.csv:3: this row has no 'id'",
        "id,size\nMill,1,2\n": "nodes.csv:2: the header has 2 cells, and this row 3",
    }.items():
        Path("nodes.csv").write_text(text)
        done = cli("convert", "edges.csv", "--nodes", "nodes.csv", "--node-label", "size")
        assert done.status == 2 and words in done.err


def test_several_hosts_keep_their_formats(cli):
    Path("a.csv").write_text("from,to,length\nhome,b,2\n")
    Path("b.gml").write_text(
        'graph [ node [ id "home" ] edge [ source "home" target "home" length 1 ] ]'
    )
    job = "run", DIJKSTRA, "a.csv", "b.gml", *JOB.split(), "--node-result", "distance", "-j", 2
    assert cli(*job, "-o", "one").status == cli(*job, "-o", "two", "--table", "nodes").status == 0
    assert Path("one/a.csv").read_text() == Path("two/a.csv").read_text()
    assert nx.read_graphml("one/b.gml.graphml").nodes["home"]["distance"] == 0
    assert Path("two/a.csv").read_text() == "id,distance,mark\nhome,0.0,blue\nb,2.0,blue\n"


def test_formulas_stay_text_and_read_back(cli):
    texts = ["=1+1", "+a", "-b", "@c", "'=d", " =e", "-", "-1", "a=b"]
    graph = nx.DiGraph([("@bob", "New York", {"=name": 1})])
    graph.add_edges_from((text, "@bob", {"label": text}) for text in map(str.strip, texts))
    graph.add_edge("x", "x", note=texts[5])
    with warnings.catch_warnings(record=True, action="always") as caught:
        gp2c.Graph.from_networkx(graph).write("a.csv", plain=True)
        gp2c.Graph.from_networkx(graph).write("b.csv", plain=False)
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
    nodes = pd.DataFrame({"rank": [2, 0, 1]})
    with pytest.raises(gp2c.GraphError, match="which of the columns index, rank names the nodes"):
        gp2c.Graph.from_pandas(edges, nodes)
    graph = gp2c.Graph.from_pandas(edges, nodes.rename_axis("id"), node_label="rank")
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
        ("id,n\na,5\nb,", "--node-label n --plain", "id,n,distance,mark\na,5,0,blue\nb,,2,blue\n"),
    ],
    ids=["a label is no distance", "a distance is no missing value"],
)
def test_appended_atoms_stay_apart_from_those_that_were_read(nodes, options, wanted, cli):
    Path("e.csv").write_text("from,to,weight\na,b,2\n")
    Path("n.csv").write_text(nodes)
    job = "run", DIJKSTRA, "e.csv", "--nodes", "n.csv", "--mark", "grey=a", "--table", "nodes"
    assert cli(*job, *options.split()).out == wanted


def test_cells_beyond_the_header_are_kept(cli):
    job = "convert", "-", "--from", "csv", "--plain", "--ends", "from,to"
    done = cli(*job, stdin=b"from,to,km\na,b,1,toll\n")
    assert done.out == "from,to,km,column4\na,b,1,toll\n"
