import copy
import gc
import importlib.util
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import gp2c
from gp2c._tools.generators import generate
from tests.support.files import EXAMPLES, HOSTS, TESTS

COUNT = "Main = r!\nr(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1} where n < 10"
ZERO = gp2c.Graph.parse("[ (0, 0) | ]")
DAG, CYCLE = gp2c.Graph.read(HOSTS / "dag.host"), gp2c.Graph.read(HOSTS / "cycle-with-tail.host")


@pytest.fixture(scope="module")
def is_dag():
    return gp2c.load(EXAMPLES / "is-dag.gp2")


def test_a_run_leaves_its_argument_and_the_collector_alone(is_dag):
    before = copy.deepcopy(DAG)
    assert is_dag.run(DAG) != before
    assert before == DAG
    assert gc.isenabled() and gc.get_freeze_count() == 0


def test_build_and_read_a_graph():
    graph = gp2c.Graph()
    graph.add_node("a", [1, "x"], "red", root=True)
    graph.add_node((1, 2), "b")
    graph.add_edge("a", (1, 2), 3, "dashed")
    assert list(graph) == ["a", (1, 2)] and "a" in graph and len(graph) == 2
    assert graph.nodes["a"] == ("a", (1, "x"), "red", True)
    assert graph.edges == [(0, "a", (1, 2), (3,), "dashed")]
    assert str(graph) == '[\n  (a(R), 1:"x" # red)\n  (0, "b")\n|\n  (0, a, 0, 3 # dashed)\n]\n'
    with pytest.raises(gp2c.GraphError, match="no node 'b'"):
        graph.add_edge("a", "b")
    with pytest.raises(gp2c.GraphError, match="already"):
        graph.add_node("a")


def test_limits():
    program = gp2c.compile(COUNT)
    assert program.run(ZERO, max_steps=10).nodes[0].label == (10,)
    with pytest.raises(gp2c.LimitExceeded, match="rule r: the limit of 9 steps"):
        program.run(ZERO, max_steps=9)


@pytest.mark.parametrize("limit", [{"max_steps": 1000}, {"timeout": 0.01}])
@pytest.mark.parametrize("main", ["(skip)!", "(try r)!", "(if r then skip)!", "((r)!)!"])
def test_limits_stop_loops_that_apply_no_rule(main, limit):
    with pytest.raises(gp2c.LimitExceeded):
        gp2c.compile(COUNT.replace("r!", main)).run(ZERO, **limit)


def test_timeout_stops_a_single_search():
    nodes = " ".join(f"({name}, {name})" for name in "abcdef")
    rule = f"r(a, b, c, d, e, f: int) [ {nodes} | ] => [ | ] interface = {{}}"
    text = f"Main = r\n{rule} where a * b * c * d * e * f < 0"
    graph = gp2c.Graph.parse(f"[ {' '.join(f'({n}, {n})' for n in range(200))} | ]")
    with pytest.raises(gp2c.LimitExceeded, match="time limit"):
        gp2c.compile(text).run(graph, timeout=0.05)


def test_seed():
    program = gp2c.compile(COUNT.replace("r!", "; ".join(["r or skip"] * 9)))
    results = [[str(program.run(ZERO, seed=seed)) for seed in range(9)] for _ in range(2)]
    assert results[0] == results[1] and len(set(results[0])) > 2


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_keeps_keys_and_attributes(kind):
    keys = [("a", 1), frozenset([1]), "7", 1.0, -3]
    graph = nx.path_graph(keys, kind)
    graph.graph["name"] = "path"
    nx.set_node_attributes(graph, "grey", "colour")
    nx.set_node_attributes(graph, {"7": [1.5]}, "payload")
    nx.set_edge_attributes(graph, 2.5, "weight")
    program = gp2c.load(EXAMPLES / "component-numbering.gp2")
    result = program.run(gp2c.Graph.from_networkx(graph, mark="colour")).to_networkx(label="n")
    assert type(result) is kind and result.graph == graph.graph
    assert list(result) == keys and list(result.edges) == list(graph.edges)
    assert result.nodes["7"] == {"payload": [1.5], "n": (1,), "mark": "blue", "root": False}
    assert {weight for *_, weight in result.edges(data="weight")} == {2.5}


def test_plain_values_go_back_under_their_names(tmp_path):
    roads = nx.DiGraph([("a", "b", {"km": 2.0}), ("b", "c", {"km": np.float32(3), "toll": 0.5})])
    roads.add_nodes_from([("a", {"colour": "grey", "km": "x"}), ("d", {"root": True})])
    program = gp2c.load(EXAMPLES / "shortest-paths.gp2", ignore_signature=True)
    result = program.run(gp2c.Graph.from_networkx(roads, label="km", mark="colour"))
    found = result.to_networkx(plain=True)
    assert dict(found.nodes(data="label")) == {"a": 0, "b": 2, "c": 5, "d": None}
    assert found.nodes["a"]["km"] == "x"
    assert found.nodes["d"] == {"root": True} and "colour" in found.nodes["c"]
    assert found.edges["b", "c"] == {"km": 3, "toll": 0.5}
    assert nx.path_weight(found, "abc", "km") == 5
    nx.write_graphml(found, tmp_path / "written")
    assert result.to_networkx(plain=True, label="d").nodes["c"]["d"] == 5
    assert result.to_networkx().edges["a", "b"] == {"km": 2.0, "label": (2,), "mark": None}


def test_numpy_keys_keep_their_numbers():
    graph = gp2c.Graph.from_networkx(nx.DiGraph([(np.int64(7), np.uint8(3))]))
    assert str(graph) == "[\n  (7, empty)\n  (3, empty)\n|\n  (0, 7, 3, empty)\n]\n"


def test_a_misspelt_attribute_is_refused():
    with pytest.raises(gp2c.GraphError, match="'wieght'; did you mean 'weight'"):
        gp2c.Graph.from_networkx(nx.Graph([(0, 1, {"weight": 1})]), label="wieght")


def test_new_nodes_never_take_a_key_or_its_attributes():
    graph = nx.DiGraph()
    graph.add_nodes_from([0, 1.0, 2.0], note="old")
    text = "Main = r\nr() [ (1, empty) | ] => [ (2, 1) | (a, 2, 2, 1) (b, 2, 2, 2) ] interface = {}"
    result = gp2c.compile(text).run(gp2c.Graph.from_networkx(graph))
    assert result.to_networkx().nodes[3] == {"label": (1,), "mark": None, "root": False}
    assert type(result.to_networkx()) is nx.MultiDiGraph
    with pytest.raises(gp2c.GraphError, match="parallel"):
        result.to_networkx(nx.DiGraph)


@pytest.mark.parametrize("value", [1.5, float("inf"), True, 'a"b', "a\nb", [[1]]])
def test_values_that_gp2_cannot_hold_become_text_and_come_back(value):
    graph = gp2c.Graph.from_networkx(nx.Graph([(0, 1, {"label": value})]))
    assert list(map(type, gp2c.Graph.parse(str(graph)).edges[0].label)) == [str]
    assert graph.to_networkx(plain=True).edges[0, 1]["label"] is value


@pytest.mark.parametrize("mark", ["dashed", "gray"])
def test_a_mistaken_mark_is_refused(mark):
    graph = nx.Graph()
    graph.add_node(0, mark=mark)
    with pytest.raises(gp2c.GraphError, match=f"{mark}.*ignore_marks=True"):
        gp2c.Graph.from_networkx(graph)


def test_a_networkx_graph_is_not_a_graph(is_dag):
    with pytest.raises(TypeError, match="from_networkx"):
        is_dag.run(nx.Graph())


def test_pickles(is_dag):
    large = gp2c.Graph.parse("".join(generate("list", 100_000)))
    assert pickle.loads(pickle.dumps(large)) == large
    assert pickle.loads(pickle.dumps(is_dag)).run(DAG) == is_dag.run(DAG)
    with pytest.raises(gp2c.CompileError) as caught:
        gp2c.compile("Main = a; b")
    assert pickle.loads(pickle.dumps(caught.value)).diagnostics == caught.value.diagnostics


def check_map(program, executor):
    results = program.map(iter([DAG, CYCLE, DAG] * 3), executor=executor)
    assert results[::3] == results[2::3] == [program.run(DAG)] * 3
    assert all(isinstance(each, gp2c.ProgramFailed) for each in results[1::3])


def test_map(is_dag):
    check_map(is_dag, None)
    with ProcessPoolExecutor(2) as pool:
        check_map(is_dag, pool)


@pytest.mark.slow
def test_map_on_a_dask_cluster(is_dag):
    from distributed import Client, LocalCluster

    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **settings) as cluster, Client(cluster) as client:
        check_map(is_dag, client.get_executor())


def test_threads_do_not_meet():
    def work(size):
        program = gp2c.load(EXAMPLES / "prune.gp2") if size % 400 else shared
        return len(program.run(gp2c.Graph.parse("".join(generate("k-stars", size, seed=size)))))

    shared = gp2c.load(EXAMPLES / "prune.gp2")
    sizes = range(1000, 4200, 200)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(work, sizes)) == [round((size / 2) ** 0.5) for size in sizes]
    finally:
        sys.setswitchinterval(interval)


def import_file(path):
    spec = importlib.util.spec_from_file_location("program", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize("link", ["static", "shared"])
def test_a_generated_module_is_a_library(link, cli, is_dag):
    cli("compile", EXAMPLES / "is-dag.gp2", "-o", "prog.py", "--link", link)
    module = import_file("prog.py")
    assert str(module.run(module.Graph.parse(str(DAG)))) == str(is_dag.run(DAG))
    assert module.run(DAG) == is_dag.run(DAG)
    with pytest.raises(module.ProgramFailed):
        module.run(CYCLE)
    graph = nx.MultiDiGraph([(0, 1, {"weight": 3})])
    with pytest.raises(module.GraphError, match=r"node 0 is unmarked .* `nodes # grey`"):
        module.run(module.Graph.from_networkx(graph))
    nx.set_node_attributes(graph, "grey", "mark")
    assert module.run(gp2c.Graph.from_networkx(graph)).to_networkx().edges[0, 1, 0]["weight"] == 3
    assert is_dag.run(module.Graph.from_networkx(graph)).to_networkx().edges[0, 1, 0]["weight"] == 3


def test_stored_files_still_open():
    """These were written by the first release. They are never refreshed."""
    stored = TESTS / "stored"
    program, graph = pickle.loads((stored / "v1.pickle").read_bytes())
    wanted = program.run(graph)
    assert [node.label for node in wanted.nodes.values()] == [("a", 1), ("b", 2)]
    assert wanted.to_networkx(plain=True).nodes["x"]["label"] == '"a":1'
    assert wanted.to_networkx().edges["x", "y"]["weight"] == 0.5
