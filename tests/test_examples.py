"""The examples against NetworkX, on seeded random graphs."""

import functools
import random
import re

import networkx as nx
import pytest

import gp2c
from tests.support.files import EXAMPLES, HOSTS


@functools.cache
def load(name):
    return gp2c.load(EXAMPLES / f"{name}.gp2")


def run(name, graph):
    try:
        return load(name).run(gp2c.Graph.from_networkx(graph, both_ways=False)).to_networkx()
    except gp2c.ProgramFailed:
        return None


@pytest.fixture(params=range(40))
def graph(request):
    """A multigraph with grey nodes. Some have hubs, loops, or no cycle."""
    rng = random.Random(request.param)
    size = rng.randint(1, 30)
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(size), mark="grey")
    for _ in range(rng.choice([0, size // 2, size, 3 * size])):
        ends = rng.choice([0, rng.randrange(size)]), rng.randrange(size)
        if request.param % 4 == 0 or ends[0] != ends[1]:
            graph.add_edge(*sorted(ends) if request.param % 2 else ends, label=rng.randrange(9))
    return graph


def unmarked(graph):
    nx.set_node_attributes(graph, None, "mark")
    return graph


@pytest.mark.parametrize("name", ["is-dag", "peel", "topological-order"])
def test_cycles(name, graph):
    assert (run(name, graph) is not None) == nx.is_directed_acyclic_graph(graph)


def test_topological_order(graph):
    acyclic = nx.MultiDiGraph(graph)
    acyclic.remove_edges_from([(u, v) for u, v in graph.edges() if u >= v])
    position = dict(run("topological-order", acyclic).nodes(data="label"))
    assert sorted(position.values()) == [(n + 1,) for n in range(len(graph))]
    assert all(position[u] < position[v] for u, v in acyclic.edges())


def test_is_connected(graph):
    assert (run("is-connected", graph) is not None) == nx.is_weakly_connected(graph)


def test_is_discrete(graph):
    assert (run("is-discrete", unmarked(graph)) is not None) == nx.is_empty(graph)


def test_component_numbering(graph):
    groups = nx.utils.groups(dict(run("component-numbering", graph).nodes(data="label")))
    assert set(map(frozenset, groups.values())) == set(
        map(frozenset, nx.weakly_connected_components(graph))
    )


def test_bfs(graph):
    result = run("bfs", graph)
    assert {mark for _, mark in result.nodes(data="mark")} == {"blue"}
    assert all((mark == "blue") == (u != v) for u, v, mark in result.edges(data="mark"))


def test_two_colour(graph):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    result = run("two-colour", graph)
    assert (result is not None) == nx.is_bipartite(graph)
    if result:
        assert all(result.nodes[u]["mark"] != result.nodes[v]["mark"] for u, v in graph.edges())


def test_prune(graph):
    simple = nx.Graph(graph)
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))
    trees = sum(nx.is_tree(simple.subgraph(part)) for part in nx.connected_components(simple))
    assert len(run("prune", simple)) == len(nx.k_core(simple, 2)) + trees


def test_countdown(graph):
    result = run("countdown", nx.create_empty_copy(graph))
    assert [label for _, label in result.nodes(data="label")] == [(len(graph) + 1,)]


def test_transitive_closure(graph):
    wanted = {(u, v) for u in graph for v in nx.descendants(graph, u)}
    assert {
        (u, v) for u, v in run("transitive-closure", unmarked(graph)).edges() if u != v
    } == wanted


@pytest.mark.parametrize("name", ["shortest-paths", "dijkstra"])
def test_shortest_paths(name, graph):
    unmarked(graph).nodes[0]["mark"] = "grey"
    found = {node: label[0] for node, label in run(name, graph).nodes(data="label") if label}
    assert found == nx.single_source_dijkstra_path_length(graph, 0, weight="label")


def simple(graph):
    result = nx.Graph(unmarked(graph))
    result.remove_edges_from(list(nx.selfloop_edges(result)))
    return result


def test_prim(graph):
    graph = simple(graph)
    graph.nodes[0]["mark"] = "grey"
    part = graph.subgraph(nx.node_connected_component(graph, 0))
    found = [data for *_, data in run("prim", graph).edges(data=True) if data["mark"] == "blue"]
    assert len(found) == len(part) - 1
    wanted = nx.minimum_spanning_tree(part, weight="label").size("label")
    assert sum(data["label"][0] for data in found) == wanted


def test_triangles(graph):
    graph = simple(graph)
    nx.set_node_attributes(graph, {node: node for node in graph}, "label")
    nodes = run("triangles", graph).nodes.values()
    found = [sorted(data["label"]) for data in nodes if data["mark"] == "green"]
    wanted = [sorted(each) for each in nx.enumerate_all_cliques(graph) if len(each) == 3]
    assert sorted(found) == sorted(wanted)


@pytest.mark.parametrize("generation", range(5))
def test_sierpinski(generation):
    result = load("sierpinski").run(gp2c.Graph.parse(f"[ (0, {generation}) | ]"))
    edges = 3 ** (generation + 1)
    assert (len(result), len(result.edges)) == ((edges + 3) // 2, edges)


def test_every_example_succeeds_on_its_listed_host():
    rows = re.findall(r"`(\S+)\.gp2` \| `(\S+)`", (EXAMPLES / "README.md").read_text())
    assert {name for name, _ in rows} == {path.stem for path in EXAMPLES.glob("*.gp2")}
    for name, host in rows:
        assert len(load(name).run(gp2c.Graph.read(HOSTS / host))) > 0
