"""What gp2c writes, where it writes it, and that it reads that back."""

import gzip
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import gp2c
from tests.support.files import EXAMPLES, HOSTS, TESTS

AWKWARD = gp2c.Graph.read(TESTS / "stored" / "v1.host")
IS_DAG, DAG = EXAMPLES / "is-dag.gp2", HOSTS / "dag.host"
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
        assert "drops the edge attributes (note)" in notes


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
        ("a.json", '{"nodes": [{"id": 1, "label": 1.5}], "edges": []}', "a.json: 1.5"),
        ("a.json", '{"nodes": [], "edges": [{"source": 1, "target": 2}]}', "no node 1"),
        ("a.graphml", "<a", "not GraphML"),
        ("a.dot", "digraph { a -> }", "not DOT"),
        ("a.dot", "digraph { a } junk", "not DOT"),
        ("a.dot", "digraph { gp2=2 }", "newer"),
        ("a.edgelist", "1 2\n3\n", "a.edgelist:2"),
        ("a.edgelist", "1 2 0.5", "a.edgelist: 0.5"),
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
    assert [(node["id"], node["component"]) for node in nodes] == [
        ("a", 2),
        ("b", 2),
        ("c", 1),
        ("d", 1),
    ]


def test_no_format_needs_an_extra(cli, monkeypatch):
    for module in ("networkx", "pydot"):
        monkeypatch.setitem(sys.modules, module, None)
    for format in EXACT:
        assert cli("convert", TESTS / "stored" / f"v1.{format}", "--to", format).status == 0


ROADS = '[ (a, empty) (b, empty) | (0, a, b, 7) (1, b, a, "x, y;\tz" # red) (2, a, a, empty) ]'


@pytest.mark.parametrize("name", ["a.csv", "a.TSV", "a.csv.gz", "a.xml", "a.gz", "a.txt"])
def test_the_extension_chooses_what_is_written(name, cli):
    assert cli("convert", "-", name, stdin=ROADS.encode()) == (0, "", "")
    data = Path(name).read_bytes()
    start = {"csv": b"source,", "TSV": b"source\t", "xml": b"<?xml"}.get(name[2:5], b"[")
    assert (gzip.decompress(data) if name.endswith("gz") else data).startswith(start)
    assert cli("convert", name) == (0, str(gp2c.Graph.parse(ROADS)), "")


def test_a_table_says_what_it_drops(cli):
    done = cli("convert", "-", "--to", "csv", stdin=b'[ (a, 1) | (0, a, a, "1") ]')
    assert done.err.startswith("note: a table drops node labels, the types of some edge labels;")


@pytest.mark.parametrize(
    "command", [["convert", DAG], ["run", IS_DAG, DAG], ["generate", "list", 4]]
)
@pytest.mark.parametrize("name", ["a.gml", "a.mtx.gz", "a.gexf"])
def test_a_format_that_is_not_written_is_refused(command, name, cli):
    done = cli(*command, "-o", name)
    assert (done.status, os.listdir()) == (2, []) and "--to" in done.err
    assert cli(*command, "-o", name, "--to", "host").status == 0 == cli("check", name).status


def test_results_go_to_a_folder(cli):
    Path("a.gr").write_text("p sp 2 1\na 1 2 5")
    assert cli("run", IS_DAG, DAG, "-o", "one/") == (0, "", "")
    assert cli("run", IS_DAG, DAG, "a.gr", "-o", "two", "--mark", "grey").status == 0
    assert cli("run", IS_DAG, DAG, "-o", "two", "--to", "json").status == 0
    assert os.listdir("one") == ["dag.host"]
    assert sorted(os.listdir("two")) == ["a.gr.graphml", "dag.host", "dag.host.json"]
    for command in (["convert", DAG], ["compile", IS_DAG]):
        done = cli(*command, "-o", "three/")
        assert done.status == 2 and "directory" in done.err and not os.path.exists("three")


@pytest.mark.parametrize("output", ["/dev/stdout", "/dev/fd/3", "link"])
@pytest.mark.slow
def test_an_open_stream_is_written_to_and_not_replaced(output, cli):
    cli("compile", IS_DAG, "-o", "prog.py")
    os.symlink("/dev/stdout", "link")
    for command in ("prog.py", f"-m gp2c run '{IS_DAG}'"):
        Path("log").write_text("before\n")
        line = f"('{sys.executable}' {command} '{DAG}' -o {output} 3>&1; echo after) >> log"
        subprocess.run(line, shell=True, check=True)
        assert Path("log").read_text() == f"before\n{cli('run', IS_DAG, DAG).out}after\n"


def test_a_generated_program_refuses_a_code_page(cli):
    cli("compile", IS_DAG, "-o", "prog.py")
    host = '[ (0, "é") | ]'.encode("cp1252")
    done = subprocess.run([sys.executable, "prog.py", "-"], input=host, capture_output=True)
    assert (done.returncode, done.stdout) == (2, b"") and b"save the file as UTF-8" in done.stderr


@pytest.mark.parametrize("format", [*EXACT, "host", "dot.gz"])
def test_the_library_writes_and_reads(format, cli):
    with warnings.catch_warnings(action="error"):
        AWKWARD.write(Path(f"a.{format}"))
        found = gp2c.Graph.read(Path(f"a.{format}"))
    assert type(found) is gp2c.Graph and found == AWKWARD
    assert cli("convert", f"a.{format}", "--from", format.removesuffix(".gz")).status == 0


def test_the_library_takes_the_options_and_warns(cli):
    Path("a.data").write_text("home mill km kind\nhome mill 0.25 road\n")
    graph = gp2c.Graph.read(
        "a.data", format="csv", mark="red", label="km", scale=4, header=True, ends=("1", "2")
    )
    assert graph == gp2c.Graph.parse(
        "[ (home, empty # red) (mill, empty # red) | (0, home, mill, 1) ]"
    )
    assert graph.to_networkx(plain=True).size("km") == 0.25
    with pytest.warns(UserWarning, match="drops the node attributes.*table='nodes'") as caught:
        graph.write("b.data")
    assert caught[0].filename == __file__
    assert Path("b.data").read_text() == "home,mill,km,kind\nhome,mill,0.25,road\n"
    for options in ({"format": "xls"}, {"scale": 0.5}, {"mark": "pink"}):
        with pytest.raises(gp2c.GraphError, match=str(*options.values())):
            gp2c.Graph.read("a.data", **options)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("format", [*EXACT, "csv", "edgelist"])
def test_any_keys_can_be_written(format, cli):
    keys = [(1, "a"), frozenset([2]), np.int64(7), "7", 'a "b"\\', "<&\n", -1, 0.5, "", "#"]
    for size in (2, 3, len(keys)):
        for start in range(len(keys) - size + 1):
            path = nx.path_graph(keys[start : start + size], nx.DiGraph)
            nx.set_edge_attributes(path, 1.5, "luggage")
            gp2c.Graph.from_networkx(path).write(f"a.{format}")
            assert nx.is_isomorphic(nx.DiGraph(gp2c.Graph.read(f"a.{format}").to_networkx()), path)


def test_json_ids_that_spell_numbers_run_as_they_convert(cli):
    nodes = '"nodes": [{"id": "7"}, {"id": "07"}, {"id": "a"}]'
    Path("a.json").write_text(
        f'{{{nodes}, "links": [{{"id": "3", "source": "7", "target": "07"}}]}}'
    )
    done = cli("run", "-", "a.json", "--to", "host", stdin=b"Main = skip")
    assert done.out == cli("convert", "a.json").out and "(3, 7, 07, empty)" in done.out
    assert '"id": "7"' in cli("run", "-", "a.json", stdin=b"Main = skip").out


def test_no_edge_of_an_edge_list_passes_for_its_header(cli):
    host = "[ (from, empty) (to, empty) | (0, from, to, empty) ]"
    cli("convert", "-", "a.edgelist", stdin=host.encode())
    assert gp2c.Graph.read("a.edgelist") == gp2c.Graph.parse(host)
