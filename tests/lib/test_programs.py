"""The library's programs against NetworkX, on random multigraphs with loops and any labels."""

import random

import networkx as nx
import pytest

import gp2c
from gp2c._compiler import shipped
from gp2c._compiler.diagnostics import Source
from tests.support.files import TESTS
from tests.support.marks import mostly_slow

from .scripts import BUILDS

pytestmark = pytest.mark.usefixtures("shared_parsing")
CASES = TESTS / "lib" / "cases"
LABELS = [(), (0,), (1,), (-3,), ("a",), (2, 0), ("entry", "finished"), ("count", 0), ("x", 1, "y")]
INTEGERS = [(number,) for number in range(-3, 6)]


def random_edges(rng, count):
    if not count:
        return []
    pairs = [rng.choices(range(count), k=2) for _ in range(rng.randint(0, 2 * count))]
    hub = [(0, tip) if rng.random() < 0.5 else (tip, 0) for tip in range(1, count)]
    pairs += rng.sample(hub, rng.choice([0, 0, len(hub) // 2]))
    pairs += rng.choices(pairs, k=rng.choice([0, 2])) if pairs else []
    walks = [rng.choices(range(count), k=rng.randint(1, 9)) for _ in range(rng.randint(1, 3))]
    # Besides any graph: one without cycles, one without odd cycles, and one of closed walks.
    return rng.choice(
        [
            pairs,
            [sorted(pair, key=lambda it: it * 7 % 31) for pair in pairs if pair[0] != pair[1]],
            [pair for pair in pairs if sum(pair) % 2],
            [pair for walk in walks for pair in nx.utils.pairwise(walk, cyclic=True)],
        ]
    )


def random_host(seed, name):
    rng, host = random.Random(seed), gp2c.Graph()
    count = rng.choice([0, 1, 2, 3, 5, 8, 13, 30])
    is_dijkstra = name.startswith(("dijkstra", "bellman"))
    count = max(count, is_dijkstra)
    source = rng.randrange(count or 1)
    for node in rng.sample(range(count), count):
        label = rng.choice(INTEGERS if name in ("heapsort", "avl-sort") else LABELS)
        host.add_node(node, label=label, mark=None if is_dijkstra and node != source else "grey")
    weights = INTEGERS[3:] if is_dijkstra else INTEGERS if name == "kruskal" else LABELS
    weights = INTEGERS if name == "bellman-ford" else weights
    for pair in random_edges(rng, count):
        host.add_edge(*pair, label=rng.choice(weights))
    return host


def multigraph(graph, kind=nx.MultiDiGraph):
    result = kind()
    result.add_nodes_from(graph)
    for at, edge in enumerate(graph.edges):
        result.add_edge(edge.source, edge.target, at, weight=edge.label and edge.label[0])
    return result


def changes(old_items, new_items):
    """The atom that each item has gained, and its new mark. Nothing else may differ."""
    appended, marked = {}, {}
    assert len(old_items) == len(new_items)
    for key, old in old_items.items():
        new = new_items[key]
        assert new._replace(label=new.label[: len(old.label)], mark=old.mark) == old
        if new.label != old.label:
            (appended[key],) = new.label[len(old.label) :]
        if new.mark != old.mark:
            marked[key] = new.mark
    return appended, marked


class Outcome:
    def __init__(self, host, result):
        self.values, self.marks = changes(host.nodes, result.nodes)
        edges = (dict(enumerate(graph.edges)) for graph in (host, result))
        self.edge_values, self.edge_marks = changes(*edges)

    def only(self, *fields):
        assert not any(value for field, value in vars(self).items() if field not in fields)
        return getattr(self, fields[0])


def strong_components(host, outcome):
    graph, numbers = multigraph(host), outcome.only("values")
    wanted = list(nx.strongly_connected_components(graph))
    found = [{node for node in host if numbers[node] == at} for at in range(len(wanted))]
    assert sorted(map(sorted, found)) == sorted(map(sorted, wanted))
    assert all(numbers[a] <= numbers[b] for a, b in graph.edges())


def topological_sort(host, outcome):
    assert bool(outcome) == nx.is_directed_acyclic_graph(multigraph(host))
    if outcome:
        positions = outcome.only("values")
        assert sorted(positions.values()) == list(range(len(host)))
        assert all(positions[edge.source] < positions[edge.target] for edge in host.edges)


def bridges(host, outcome):
    graph = multigraph(host, nx.MultiGraph)
    assert outcome.only("edge_marks") == {
        at: "red" for a, b in nx.bridges(graph) for at in graph[a][b]
    }


def cut_nodes(host, outcome):
    wanted = nx.articulation_points(multigraph(host, nx.MultiGraph))
    assert outcome.only("marks") == dict.fromkeys(wanted, "red")


def bipartite(host, outcome):
    assert bool(outcome) == nx.is_bipartite(multigraph(host, nx.MultiGraph))
    if outcome:
        marks = outcome.only("marks")
        assert all(marks[node] in ("red", "blue") for node in host)
        assert all(marks[edge.source] != marks[edge.target] for edge in host.edges)


def euler_tour(host, outcome):
    graph, edges = multigraph(host), list(host.edges)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    assert bool(outcome) == (not graph or nx.is_eulerian(graph))
    if outcome:
        by_position = {at: edges[key] for key, at in outcome.only("edge_values").items()}
        tour = [by_position[at] for at in range(len(edges))]
        assert all(tour[at - 1].target == edge.source for at, edge in enumerate(tour))


def sort(host, outcome):
    keys = {node: it.label for node, it in host.nodes.items() if it.label in INTEGERS}
    by_rank = {rank: keys[node] for node, rank in outcome.only("values").items()}
    assert by_rank == dict(enumerate(sorted(keys.values())))


def kruskal(host, outcome):
    graph, chosen = multigraph(host, nx.MultiGraph), outcome.only("edge_marks")
    forest = graph.copy()
    forest.remove_edges_from([edge for edge in graph.edges if chosen.get(edge[2]) != "red"])
    best = nx.minimum_spanning_tree(graph)
    assert (len(chosen), forest.size("weight")) == (best.size(), best.size("weight"))
    assert nx.number_connected_components(forest) == nx.number_connected_components(graph)


def dijkstra(host, outcome):
    sources = [node for node, it in host.nodes.items() if it.mark == "grey"]
    wanted = nx.multi_source_dijkstra_path_length(multigraph(host), sources) if sources else {}
    assert outcome.only("values", "marks") == wanted
    assert outcome.marks == dict.fromkeys(wanted, "blue")


def bellman_ford(host, outcome):
    (source,) = (node for node, it in host.nodes.items() if it.mark == "grey")
    try:
        graph = multigraph(host)
        graph = graph.subgraph({source} | nx.descendants(graph, source))
        wanted = nx.single_source_bellman_ford_path_length(graph, source)
    except nx.NetworkXUnbounded:
        assert outcome is None
    else:
        assert outcome and outcome.only("values", "marks") == wanted
        assert outcome.marks == dict.fromkeys(wanted, "blue")


CHECKS = {
    "strong-components": strong_components,
    "topological-sort": topological_sort,
    "bridges": bridges,
    "cut-nodes": cut_nodes,
    "bipartite": bipartite,
    "euler-tour": euler_tour,
    "heapsort": sort,
    "avl-sort": sort,
    "kruskal": kruskal,
    "dijkstra-fibonacci": dijkstra,
    "bellman-ford": bellman_ford,
}
CAN_FAIL = "topological-sort", "bipartite", "euler-tour", "bellman-ford"


@pytest.mark.parametrize("build", mostly_slow(BUILDS, quick=["O1"]))
@pytest.mark.parametrize("name", CHECKS)
def test_against_networkx(name, build):
    program, failures = BUILDS[build](Source.read(f"lib:{name}").text), 0
    for seed in range(300):
        host = random_host(seed, name)
        try:
            outcome = Outcome(host, program.run(host, max_steps=100_000))
        except gp2c.ProgramFailed:
            outcome, failures = None, failures + 1
        CHECKS[name](host, outcome)
    assert 50 < failures < 250 if name in CAN_FAIL else failures == 0


@pytest.mark.parametrize("name", CHECKS)
@pytest.mark.slow
def test_every_choice_of_matches_is_right(name):
    """`explore` follows all runs, so no result hangs on the order of a list."""
    program = gp2c.load(f"lib:{name}")
    hosts = (random_host(seed, name) for seed in range(120))
    small = [host for host in hosts if 1 < len(host) < 4 and len(host.edges) < 5]
    assert len(small) > 10
    for host in small:
        for key in host:  # Results come up to isomorphism, so make each node recognisable.
            if not name.endswith(("heapsort", "avl-sort")):
                host.update_node(key, label=(key,))
        found = program.explore(host)
        assert found.complete and not (found.can_diverge or found.errors)
        for result in found.results:
            CHECKS[name](host, Outcome(host, result))
        if found.can_fail:
            CHECKS[name](host, None)


def test_every_program_is_checked_and_every_file_has_cases():
    files = shipped.programs_in(shipped.LIBRARY)
    assert {name for name, it in files.items() if "\nMain =" in it.read_text()} == set(CHECKS)
    assert {path.stem for path in CASES.iterdir()} == set(files)


@pytest.mark.slow
def test_the_cases_pass_and_no_file_has_a_warning(cli):
    assert cli("test", CASES).status == 0
    checked = cli("check", shipped.LIBRARY)
    assert (checked.status, checked.err) == (0, "")
