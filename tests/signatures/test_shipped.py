"""Every shipped program, called on untidy NetworkX graphs: it is right, or it refuses."""

import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

import gp2c
from gp2c._compiler import shipped
from tests.support.marks import mostly_slow

pytestmark = [
    pytest.mark.filterwarnings("error::UserWarning"),
    pytest.mark.usefixtures("shared_parsing"),
]
CLASSES = nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph
FILES = shipped.programs_in(shipped.LIBRARY) | shipped.programs_in(shipped.EXAMPLES)
NAMES = [name for name, path in FILES.items() if "\nMain =" in path.read_text()]
SETTINGS = {"random-graph": {"counter": 0}, "sierpinski": {"start": 0}}


def random_graph(rng):
    graph, size = rng.choice(CLASSES)(), rng.choice([1, 1, 2, 3, 4, 6, 9])
    low, has_gaps, is_stray = rng.choice([0, 0, -2]), rng.random() < 0.15, rng.random() < 0.4

    def attributes(name, marks):
        digits = rng.choice([0, 1, 2, 17])
        found = {name: round(rng.uniform(low, 9), digits or None), "label": rng.choice(["x", 3])}
        found |= {"mark": rng.choice(marks)} if is_stray else {}
        return {} if has_gaps and rng.random() < 0.3 else found

    for node in range(size):
        graph.add_node(node, **attributes("key", ["grey", "red", "blue"]), m=2, n=1)
        graph.nodes[node].update({"root": True} if is_stray and rng.random() < 0.3 else {})
    pairs = [rng.choices(range(size), k=2) for _ in range(rng.randint(0, 2 * size))]
    walk = rng.choices(range(size), k=size + 1)
    shapes = [pairs, [sorted(it) for it in pairs if it[0] != it[1]], nx.utils.pairwise(walk, True)]
    for pair in rng.choice([*shapes, [it for it in pairs if sum(it) % 2]]):
        graph.add_edge(*pair, **attributes("weight", ["red", "dashed"]))
    return graph


def exact(graph, kind=None):
    """A multigraph in which each weight is the decimal that it prints as."""
    result = (kind or (nx.MultiDiGraph if graph.is_directed() else nx.MultiGraph))()
    result.add_nodes_from(graph)
    for u, v, weight in graph.edges(data="weight"):
        result.add_edge(u, v, weight=None if weight is None else Fraction(repr(weight)))
    return result


def blind(graph):
    return exact(graph, nx.MultiGraph)


def values(graph, found, name, on="nodes"):
    """The new attribute's values. Nothing else may differ from the input."""
    items = found.nodes(data=True) if on == "nodes" else found.edges(data=True)
    taken = [data.pop(name, None) for *_, data in items]
    if all(mark == "grey" for _, mark in graph.nodes(data="mark")):  # These may be read as marks.
        graph = graph.copy()
        for each in graph, found:
            for *_, data in [*each.nodes(data=True), *each.edges(data=True)]:
                data.pop("mark", None)
    assert type(found) is type(graph) and nx.utils.graphs_equal(found, graph)
    return dict(zip(found.nodes if on == "nodes" else found.edges, taken, strict=True))


def parts(numbers):
    return {frozenset(it for it in numbers if numbers[it] == each) for each in numbers.values()}


def distances(graph, found):
    reached = exact(graph).subgraph({0} | nx.descendants(graph, 0))
    assert (found is None) == nx.negative_edge_cycle(nx.MultiDiGraph(reached))
    if found is not None:
        wanted = nx.single_source_bellman_ford_path_length(reached, 0)
        assert values(graph, found, "distance") == {
            node: float(wanted[node]) if node in wanted else None for node in graph
        }


def spanning(part):
    def check(graph, found):
        chosen = [edge for edge, it in values(graph, found, "tree", "edges").items() if it]
        tree, best = nx.MultiGraph([it[:2] for it in chosen]), nx.minimum_spanning_tree(part(graph))
        weight = sum(Fraction(repr(graph.edges[edge]["weight"])) for edge in chosen)
        assert (len(chosen), weight) == (best.size(), sum(w for *_, w in best.edges(data="weight")))
        assert not chosen or nx.is_forest(tree)

    return check


def order(graph, found):
    assert (found is not None) == nx.is_directed_acyclic_graph(graph)
    if found is not None:
        at = values(graph, found, "position")
        assert len(set(at.values())) == len(graph) and all(at[u] < at[v] for u, v in graph.edges())


def sides(graph, found):
    assert (found is not None) == nx.is_bipartite(blind(graph))
    if found is not None:
        side = values(graph, found, "side")
        assert all(side[u] is not side[v] for u, v in graph.edges())


def ranks(graph, found):
    rank = values(graph, found, "rank")
    assert sorted(rank.values()) == list(range(len(graph)))
    keys = [graph.nodes[node]["key"] for node in sorted(graph, key=rank.get)]
    assert keys == sorted(keys)


def euler_tour(graph, found):
    used = graph.subgraph(node for node in graph if graph.degree(node))
    assert (found is not None) == (not used or nx.is_eulerian(used))
    if found is not None:
        at = values(graph, found, "position", "edges")
        tour = sorted(at, key=at.get)
        assert sorted(at.values()) == list(range(len(tour)))
        assert all(tour[step - 1][1] == edge[0] for step, edge in enumerate(tour))


def bridges(graph, found):
    chosen = values(graph, found, "bridge", "edges")
    wanted = set(map(frozenset, nx.bridges(blind(graph))))
    assert chosen == {edge: frozenset(edge[:2]) in wanted for edge in graph.edges}


def cut_nodes(graph, found):
    wanted = set(nx.articulation_points(blind(graph)))
    assert values(graph, found, "cut_node") == {node: node in wanted for node in graph}


def components(find):
    def check(graph, found):
        assert parts(values(graph, found, "component")) == set(map(frozenset, find(graph)))

    return check


def verdict(holds):
    def check(graph, found):
        assert (found is not None) == holds(graph)

    return check


def closure(graph, found):
    assert all(set(found[node]) - {node} == nx.descendants(graph, node) for node in graph)


def triangles(graph, found):
    simple = nx.Graph(blind(graph))
    count = sum(it for _, it in found.nodes(data="triangle"))
    assert count == sum(nx.triangles(simple).values()) // 3


def prune(graph, found):
    rest = blind(graph)
    while leaves := [node for node in rest if rest.degree(node) == 1]:
        rest.remove_node(leaves[0])
    assert (len(found), found.size()) == (len(rest), rest.size())


def karger(graph, found):
    count = nx.number_connected_components(blind(graph))
    assert len(found) == max(count, min(2, len(graph)))
    is_cut = count == 1 and len(graph) > 1
    assert (
        found.size() >= nx.edge_connectivity(nx.Graph(blind(graph))) if is_cut else not found.size()
    )


def random_edges(graph, found):
    rest = nx.Graph(blind(graph).subgraph(set(graph) - {0}))
    room = nx.complement(rest).size()
    assert (found is not None) == (room >= 2 and not graph.degree(0))
    assert found is None or nx.Graph(blind(found)).size() == rest.size() + 2


def countdown(graph, found):
    assert graph.size() or [[*data.values()] for _, data in found.nodes(data=True)] == [
        [len(graph) + 1, True]
    ]


def visited(graph, found):
    marks = [data.get("gp2_mark") or data["mark"] for _, data in found.nodes(data=True)]
    assert set(marks) == {"blue"}


def sierpinski(graph, found):
    assert (len(found), found.size()) == (6, 9)


def mutate(graph, found):
    assert found is None  # Its rules need labels such as "and", and these graphs show none.


CHECKS = {
    **dict.fromkeys(
        ["dijkstra", "dijkstra-fibonacci", "shortest-paths", "bellman-ford"], distances
    ),
    **dict.fromkeys(["topological-sort", "topological-order"], order),
    **dict.fromkeys(["bipartite", "two-colour"], sides),
    **dict.fromkeys(["heapsort", "avl-sort"], ranks),
    **dict.fromkeys(["is-dag", "peel"], verdict(nx.is_directed_acyclic_graph)),
    "kruskal": spanning(blind),
    "prim": spanning(lambda it: blind(it).subgraph(nx.node_connected_component(blind(it), 0))),
    "strong-components": components(nx.strongly_connected_components),
    "component-numbering": components(lambda it: nx.connected_components(blind(it))),
    "is-connected": verdict(lambda it: nx.is_connected(blind(it))),
    "is-discrete": verdict(nx.is_empty),
    "euler-tour": euler_tour,
    "bridges": bridges,
    "cut-nodes": cut_nodes,
    "transitive-closure": closure,
    "triangles": triangles,
    "prune": prune,
    "karger": karger,
    "random-graph": random_edges,
    "countdown": countdown,
    "bfs": visited,
    "sierpinski": sierpinski,
    "mutate": mutate,
}


@pytest.mark.parametrize(
    "seeds", mostly_slow([range(120), range(120, 1200)], quick=[range(120)], id=str)
)
@pytest.mark.parametrize("name", NAMES)
def test_right_or_refused(name, seeds):
    program, endings = gp2c.load(f"lib:{name}"), Counter()
    assert "takes: " in str(program)
    settings = {"source": 0} if "node source" in str(program) else SETTINGS.get(name, {})
    for seed in seeds:
        graph = random_graph(random.Random(seed))
        before = graph.copy()
        try:
            found = program(graph, **settings, max_steps=1_000_000)
        except gp2c.GraphError:
            continue
        except gp2c.ProgramFailed:
            found = None
        assert nx.utils.graphs_equal(graph, before)
        CHECKS[name](graph, found)
        endings[type(graph)] += 1
    assert len(endings) >= 2 and endings.total() > len(seeds) / 20
