"""Under the defaults, a job ends in the right answer or in a refusal that names the cause."""

import datetime
import json
import os
import runpy
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import gp2c
from tests.graphs.roads import program, road, skip

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
PAIR = "interface = {1, 2}"
PROGRAMS = {
    "skip": "Main = skip",
    "reach": "Main = r! r(x, y, z: list) [ (1, x # red) (2, y) | (e, 1, 2, z) ]"
    f" => [ (1, x # red) (2, y # red) | (e, 1, 2, z) ] {PAIR}",
    "paint": "Main = r! r(x, y, z: list) [ (1, x) (2, y) | (e(B), 1, 2, z) ]"
    f" => [ (1, x) (2, y) | (e(B), 1, 2, z:1 # red) ] {PAIR}",
    "sums": "Main = s; r! s() [ (1, empty # red) | ] => [ (1, 0 # red) | ] interface = {1}"
    " r(d, w: int) [ (1, d # red) (2, empty) | (e, 1, 2, w) ]"
    f" => [ (1, d # red) (2, d + w # red) | (e, 1, 2, w) ] {PAIR}",
    "cut": "Main = r r(x, y, z: list) [ (1, x) (2, y) | (e, 1, 2, z) ]"
    f" => [ (1, x) (2, y) | ] {PAIR}",
    "turn": "Main = r r(x, y, z: list) [ (1, x) (2, y) | (e, 1, 2, z) ]"
    f" => [ (1, x:1) (2, y) | (f, 2, 1, z) ] {PAIR}",
    "tag": "Main = r! r(x: list) [ (1, x) | ] => [ (1, x:0 # red) | ] interface = {1}",
    "prefix": "Main = r r(x: list) [ (1, x) | ] => [ (1, 0:x) | ] interface = {1}",
    "bare": "Main = r! r() [ (1, empty) (2, empty) | (e, 1, 2, empty) ]"
    f" => [ (1, empty) (2, empty) | (e, 1, 2, empty # red) ] {PAIR}",
}
PROGRAMS["mixed"] = PROGRAMS["reach"] + PROGRAMS["paint"].replace("Main = r! r", " unused")
PROGRAMS["later"] = PROGRAMS["paint"].replace("z:1", "z").replace("r!", "r!; s!") + (
    " s(w: int; x, y: list) [ (1, x) (2, y) | (e(B), 1, 2, w # red) ]"
    f" => [ (1, x) (2, y) | (e(B), 1, 2, w + 1 # blue) ] {PAIR}"
)
SUMS = "--mark red=a --node-result d"
GEPHI = "Source,Target,Type\na,b,Directed\nc,b,Undirected\nd,c,Directed\n"


@pytest.fixture
def run(cli):
    def call(name, file, text, options=""):
        Path("p.gp2").write_text(PROGRAMS[name])
        Path(file).write_text(text)
        return cli("run", "p.gp2", file, *options.split())

    return call


ANSWERS = {
    "names": ("skip", "g.csv", 'to,from\n"a ",New York\n', "", 'to,from\n"a ",New York\n'),
    "fractions": ("skip", "g.csv", "u;v;weight\n1;2;0,50\n", "", "u;v;weight\n1;2;0,50\n"),
    "two names": (
        "skip",
        "g.csv",
        "from,to\nMILL,Mill\n",
        "--ends from,to",
        "from,to\nMILL,Mill\n",
    ),
    "bare weights": ("skip", "g.edgelist", '1 "a b" 2.5\n', "", '1 "a b" 2.5\n'),
    "nodes": ("reach", "g.edgelist", "a b\nc b\n", "--mark red=a", "id,mark\na,red\nb,red\nc,\n"),
    "both ways": (
        "reach",
        "g.dot",
        "graph {a--b}",
        "--mark red=b --to csv",
        "id,mark\na,red\nb,red\n",
    ),
    "one way": (
        "reach",
        "g.dot",
        "graph {a--b}",
        "--mark red=b --no-both-ways --table nodes",
        "id,mark\na,\nb,red\n",
    ),
    "once": (
        "paint",
        "g.dot",
        "graph {a--b}",
        "--to csv",
        "source,target,label,mark,Type\na,b,1,red,Undirected\n",
    ),
    "mixed": ("reach", "g.csv", GEPHI, "--mark red=a", "id,mark\na,red\nb,red\nc,red\nd,\n"),
    "padded": (
        "sums",
        "g.csv",
        "from,to,weight\na,b,2.00\n",
        SUMS,
        "id,d,mark\na,0,red\nb,2,red\n",
    ),
    "label": (
        "tag",
        "g.dot",
        'digraph {a [label="A 1"] b}',
        "--to csv",
        "id,label,gp2_label,mark\na,A 1,0,red\nb,,0,red\n",
    ),
    "moved text": (
        "turn",
        "g.csv",
        'from,to,label\na,b,"6"" é"\n',
        "--table edges",
        'from,to,label\nb,a,"6"" é"\n',
    ),
    "on purpose": ("reach", "g.csv", "from,to\na,b\n", "--mark none", "from,to\na,b\n"),
    "hidden": (
        "bare",
        "g.csv",
        "from,to,weight\na,b,1\n",
        "--edge-label=",
        "from,to,weight,mark\na,b,1,red\n",
    ),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_answers(name, run):
    *job, wanted = ANSWERS[name]
    assert run(*job)[:2] == (0, wanted)


REFUSALS = {
    "both kinds of rule": (
        "mixed",
        "g.dot",
        "graph {a--b}",
        "--mark red=a",
        "--both-ways --no-both-ways",
    ),
    "half an edge": ("cut", "g.dot", "graph {a--b}", "", "one direction (B) --both-ways"),
    "two spellings": ("skip", "g.csv", "from,to\nFord,Mill\nMILL,Ford", "", "'Mill' 'MILL' --ends"),
    "failed export": ("skip", "g.csv", "", "", "empty --no-header"),
    "no mark": ("reach", "g.csv", "from,to\na,b", "", "red --mark"),
    "old marks": ("bare", "g.dot", "digraph {a [mark=red]}", "", "unmarked --ignore-marks"),
    "fraction": ("sums", "g.csv", "from,to,weight\na,b,1\nb,c,1.25", SUMS, "1.25 'c' weight=100"),
    "places": ("sums", "g.csv", "from,to,weight\na,b,1.5\nb,c,1.25\nc,d,1.5", SUMS, "weight=100"),
    "all marked": ("reach", "g.csv", "from,to\na,b", "--mark red", "unmarked red=NODE"),
    "gap, for later rules": ("later", "g.csv", "from,to,weight\na,b,1\nb,c,", "", "weight 'c'"),
    "unseen by later rules": ("later", "g.dot", "digraph {a->b [km=4]}", "", "km --edge-label"),
    "no weights": ("sums", "g.csv", "from,to\na,b", SUMS, "`empty` attributes"),
    "code": ("sums", "g.csv", "from,to,weight\na,b,7\nb,c,007", SUMS, "007 weight=1"),
    "gap": ("sums", "g.csv", "from,to,weight\na,b,1\nb,c,", SUMS, "weight 'c' `empty`"),
    "word": ("sums", "g.csv", "from,to,weight\na,b,1\nb,c,n/a", SUMS, "weight n/a"),
    "unseen": ("sums", "g.dot", "digraph {a->b [km=4]}", SUMS, "km --edge-label"),
    "in the way": (
        "sums",
        "g.dot",
        "digraph {a->b [label=1] b [label=B]}",
        SUMS,
        "'b' --node-label",
    ),
    "weights in the way": ("bare", "g.csv", "from,to,weight\na,b,1", "", "--edge-label"),
    "scaled": ("sums", "g.csv", "from,to,weight\na,b,1.5", f"{SUMS} --scale 10", "d=10 d=1"),
    "prefix": ("prefix", "g.dot", "digraph {a [label=A]}", "", "'a' --node-result"),
    "two tables": ("turn", "g.csv", "from,to\na,b", "", "--table graphml"),
    "no answer": ("tag", "g.dot", "digraph {a}", "-o out.edgelist", "nodes --table"),
    "other table": ("tag", "g.dot", "digraph {a}", "--node-result n --table edges", "nodes"),
    "over the input": ("tag", "g.csv", "from,to\na,b", "-o g.csv", "g.csv input"),
    "other format": ("skip", "g.dot", "digraph {a}", "-o g.dot --to json", "g.dot format"),
    "encoded": ("skip", "g.dot", "digraph {a}", "-o g.dot --no-plain", "g.dot"),
    "comments": ("skip", "g.dot", "digraph {a // mine\n}", "-o g.dot", "comments"),
    "host comments": ("skip", "g.host", "[ (a, 1) | ] // mine", "-o g.host", "comments"),
    "positions": ("skip", "g.host", "[ (a, 1 <1, 2>) | ]", "-o g.host --root a", "comments"),
    "title": ("skip", "g.csv", "Roads\nfrom,to\na,b", "-o g.csv", "title"),
    "graphics": (
        "skip",
        "g.graphml",
        '<graphml><graph><node id="a"><data key="k"><b/></data></node></graph></graphml>',
        "-o g.graphml",
        "graphics",
    ),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(name, run):
    *job, words = REFUSALS[name]
    done = run(*job)
    assert done[:2] == (2, "") and [it for it in words.split() if it not in done.err] == []
    assert sorted(os.listdir()) == [job[1], "p.gp2"] and Path(job[1]).read_text() == job[2]


@pytest.mark.parametrize("name", ["dijkstra", "dijkstra-fibonacci"])
def test_a_program_without_a_signature_is_not_run_on_nonsense(name, cli):
    job = "run", f"lib:{name}", "lib:town.graphml", "--ignore-signature", "--edge-label=length"
    done = cli(*job, "--mark=grey=home", "--to=json")
    assert done.status == 2 and "--scale length=100" in done.err
    done = cli(*job, "--mark=grey", "--scale=length=100", "--to=host")
    assert done.status == (2 if name == "dijkstra" else 1)  # The other one fails by itself.


@pytest.mark.parametrize("format", ["graphml", "json", "dot", "csv"])
def test_mixed_direction_survives(format, cli, run):
    Path("g.gr").write_text("p sp 3 2\na 1 2\ne 3 2\n")
    assert cli("convert", "g.gr", f"g.{format}") == (0, "", "")
    done = run(
        "reach", f"h.{format}", Path(f"g.{format}").read_text(), "--mark red=2 --table nodes"
    )
    assert done.out == "id,mark\n1,\n2,red\n3,red\n"
    assert [*gp2c.Graph.read(f"g.{format}").to_networkx().edges()] == [(1, 2), (2, 3), (3, 2)]


def test_direction_follows_each_program_of_a_chain():
    reach, paint = (gp2c.compile(PROGRAMS[name]) for name in ("reach", "paint"))
    reached = reach.run(gp2c.Graph.from_networkx(road(nx.Graph, km=1), marks={"b": "red"}))
    assert len(reached.edges) == 2 and type(reached.to_networkx()) is nx.Graph
    for key in "ab":
        reached.update_node(key, mark=None)
    found = paint.run(reached).to_networkx(plain=True)
    assert list(found.edges(data=True)) == [("a", "b", {"km": 1, "label": 1, "mark": "red"})]


def test_a_generated_module_refuses_what_it_would_follow_one_way(cli):
    for name in ("reach", "paint"):
        cli("compile", "-", "-o", f"{name}.py", stdin=PROGRAMS[name].encode())
    reach, paint = runpy.run_path("reach.py"), runpy.run_path("paint.py")
    for graph in (reach["Graph"], gp2c.Graph):
        with pytest.raises(reach["GraphError"], match="undirected"):
            reach["run"](graph.from_networkx(road(nx.Graph)))
        assert paint["run"](graph.from_networkx(road(nx.Graph))).edges[0].mark == "red"


def test_distinct_values_stay_distinct(cli):
    texts = [
        "007",
        "7",
        "7.0",
        "12E3",
        "12000",
        '6"',
        "6'",
        "6''",
        "a ",
        "a",
        "1.10",
        "1.1",
        "a\nb",
        "a b",
    ]
    pd.DataFrame({"from": "a", "to": "b", "code": texts}).to_csv("g.csv", index=False)
    graph = gp2c.Graph.read("g.csv", edge_label="code")
    assert len({edge.label for edge in graph.edges}) == len(texts)
    assert list(skip.run(graph).to_pandas()["code"]) == texts
    values = [True, "true", 1, "1", 0.5, "0.5", datetime.date(2020, 1, 2), "2020-01-02"]
    graph = gp2c.Graph.from_networkx(nx.MultiDiGraph([(0, 1, {"label": it}) for it in values]))
    assert len({edge.label for edge in graph.edges}) == len(values)


def test_a_truth_value_is_one_atom_from_every_source(cli):
    graph = road(open=True)
    nx.write_graphml_xml(graph, "g.graphml")
    Path("g.csv").write_text("from,to,open\na,b,TRUE\n")
    found = [gp2c.Graph.read(name, edge_label="open") for name in ("g.graphml", "g.csv")]
    found.append(gp2c.Graph.from_networkx(graph, edge_label="open"))
    assert [each.edges[0].label for each in found] == [("true",)] * 3


@pytest.mark.parametrize(
    ("name", "text", "format", "present", "absent"),
    [
        ("g.dot", "digraph { a:l:n -> b:r }", "dot", 'tailport="l:n", headport="r"', "a:"),
        ("g.dot", "digraph { charset=latin1; a }", "dot", '"a"', "charset"),
        ("g.dot", "digraph { subgraph cluster { x=1; a } }", "dot", 'x="1";\n    "a";', "\n  x="),
        ("g.csv", "from,to,cap\na,b,inf\nb,a,-inf", "graphml", ">-Infinity<", "inf<"),
        ("g.csv", "from,to,v\na,b,1.10\nb,a,1.2", "json", '"1.10"', "1.1,"),
        ("g.gml", 'graph [ node [ id 1 x "&#133;" ] ]', "json", r"\u0085", r"\u2026"),
        ("g.json", '{"nodes": [], "links": []}', "json", '"links"', '"edges"'),
        (
            "g.mtx",
            "%%MatrixMarket matrix array integer skew-symmetric\n2 2\n3",
            "csv",
            "1,2,-3",
            "Type",
        ),
    ],
)
def test_what_a_format_keeps(name, text, format, present, absent, cli):
    Path(name).write_text(text)
    done = cli("convert", name, "--to", format)
    assert done.err == "" and present in done.out and absent not in done.out


def test_tuple_keys_come_back_from_json(cli):
    graph = nx.MultiDiGraph([((0, 1), (1, 1), ("lane", 2), {})])
    Path("g.json").write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    assert list(gp2c.Graph.read("g.json").to_networkx(plain=True).edges) == list(graph.edges)


def test_python_replaces_an_input_only_with_all_that_it_held(cli):
    nx.write_graphml_xml(road(nx.Graph, km=2.5), "g.graphml")
    gp2c.Graph.read("g.graphml").write("g.graphml")
    assert nx.utils.graphs_equal(
        nx.read_graphml("g.graphml"), nx.Graph(road(km=2.5), node_default={}, edge_default={})
    )
    with pytest.raises(gp2c.GraphError, match="is the input"):
        skip.run(gp2c.Graph.read("g.graphml")).write("g.graphml", format="host")


def test_each_table_can_replace_its_own_file(cli, run):
    Path("n.csv").write_text("id,size\na,1\n")
    assert run("tag", "g.csv", "from,to\na,a\n", "--nodes n.csv -o n.csv") == (0, "", "")
    assert Path("n.csv").read_text() == "id,size,label,mark\na,1,0,red\n"
    assert run("skip", "g.csv", "from,to\na,a\n", "--nodes n.csv -o n.csv").status == 2


def test_files_that_are_not_replaced(cli):
    Path("mine.py").write_text("print('mine')")
    Path("kept.host").write_text("[ | ]")
    Path("kept.host").chmod(0o444)
    assert cli("library", "bridges", "-o", "b.gp2") == cli("library", "bridges", "-o", "b.gp2")
    Path("b.gp2").write_text(Path("b.gp2").read_text() + "// mine\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for command, words in {
        "compile lib:bfs -o mine.py": "did not generate mine.py",
        "library bridges -o b.gp2": "b.gp2 differs",
        "run lib:bfs lib:dag.host -o kept.host": "kept.host: the file is read-only",
        "generate list 4 -o kept.host": "read-only",
    }.items():
        done = cli(*command.split())
        assert done.status == 2 and words in done.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
    assert [cli("compile", it, "-o", "p.py").status for it in ("lib:bfs", "lib:prim")] == [0, 0]


def test_mark_names_an_attribute_only_if_there_is_one():
    with pytest.raises(
        gp2c.GraphError, match="attribute 'grey'; `marks='grey'` gives nodes a mark"
    ):
        gp2c.Graph.from_networkx(road(), mark="grey")


ENDS = "(1, empty) (2, empty) |"


def test_a_frame_keeps_its_row_numbers():
    frame = pd.DataFrame({"source": [*"abc"], "target": [*"bcd"], "w": [0, 5, 6]})
    move = program(f"{ENDS} (e, 1, 2, 0)", f"{ENDS} (f, 2, 1, 9)")
    result = move.run(gp2c.Graph.from_pandas(frame, edge_label="w")).to_pandas()
    assert result["w"].to_dict() == {1: 5, 2: 6, 3: 9}


def test_levels_that_are_named_by_numbers():
    frame = pd.DataFrame([[7, "a", "b"], [8, "b", "c"]]).set_index([1, 0])
    graph = gp2c.Graph.from_pandas(frame, ends=(1, 2))
    assert [edge[1:3] for edge in graph.edges] == [("a", "b"), ("b", "c")]
    pd.testing.assert_frame_equal(graph.to_pandas(), frame)


def test_values_of_a_frame_keep_their_types_beside_a_new_row():
    big, day = [2**63 + 1, 2**53 + 1, 2**70], datetime.date(2020, 1, 2)
    values = {"a": big[:1], "b": big[1:2], "c": big[2:], "day": [day], "cost": [Decimal("1.10")]}
    frame = pd.DataFrame({"source": ["a"], "target": ["b"], **values})
    host = gp2c.Graph.from_pandas(frame, edge_label=["cost", "day"], scale={"cost": 100})
    assert host.edges[0].label == (110, "2020-01-02")
    right = f"{ENDS} (e, 1, 2, 111:s) (f, 2, 1, 5:s)"
    result = program(f"{ENDS} (e, 1, 2, 110:s)", right, variables="s: string").run(host).to_pandas()
    assert [int(result[name][0]) for name in "abc"] == big
    assert result["cost"].tolist() == [Decimal("1.11"), Decimal("0.05")]
    assert result["day"].tolist() == [day, day]


def test_arrow_columns():
    arrow = pytest.importorskip("pyarrow")
    table = arrow.table({"source": ["a"], "target": ["b"], "none": [None]})
    table = table.append_column("view", arrow.array(["x"], arrow.string_view()))
    frame = table.to_pandas(types_mapper=pd.ArrowDtype)
    result = skip.run(gp2c.Graph.from_pandas(frame, edge_label="view")).to_pandas()
    assert result["view"].tolist() == ["x"] and result["none"].isna().all()
    assert list(result.dtypes) == list(frame.dtypes)


def test_the_ends_of_a_frame_are_not_guessed():
    frame = pd.DataFrame({"year": [2020], "exporter": ["x"], "importer": ["y"]})
    with pytest.raises(gp2c.GraphError, match="`ends="):
        gp2c.Graph.from_pandas(frame)
    assert list(gp2c.Graph.from_pandas(frame[["exporter", "importer", "year"]])) == ["x", "y"]
