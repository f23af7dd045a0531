"""Canonical forms, above all of regular graphs, whose nodes colour refinement cannot tell apart."""

import itertools
import random

import networkx as nx
import pytest

import gp2c
from gp2c._graphs.isomorphism import isomorphic
from gp2c._verifier.matching import canonical
from gp2c._verifier.matching.view import View
from tests.support.counting import count_calls


def host(graph, seed=0):
    """A NetworkX graph in a shuffled order. An undirected edge goes both ways."""
    rng, result, graph = random.Random(seed), gp2c.Graph(), graph.to_directed()
    for key, label in rng.sample(list(graph.nodes(data="label", default=())), len(graph)):
        result.add_node(key, label)
    for edge in rng.sample(list(graph.edges(data="label", default=())), graph.size()):
        result.add_edge(*edge)
    return result


def form(view, graph):
    return canonical.canonical_form(view, view.read(graph)[0])


def torus(steps):
    """The Cayley graph of Z4 x Z4."""
    cells = itertools.product(range(4), repeat=2)
    return nx.Graph(((x, y), ((x + a) % 4, (y + b) % 4)) for x, y in cells for a, b in steps)


def switched(edges):
    """A Chang graph: the line graph of K8, with Seidel's switching at these edges of K8."""
    graph = nx.line_graph(nx.complete_graph(8))
    chosen = {tuple(sorted(edge)) for edge in edges}
    across = nx.Graph(itertools.product(chosen, set(graph) - chosen))
    return nx.symmetric_difference(graph, across)


def cfi(twists):
    """Cai, Fürer and Immerman's graph over K4. Only the parity of the twists matters."""
    base, graph = nx.complete_graph(4), nx.Graph()
    for node in base:
        for bits in itertools.product((0, 1), repeat=3):
            if sum(bits) % 2 == 0:
                ends = zip(base[node], bits, strict=True)
                graph.add_edges_from(((node, bits), (node, other, bit)) for other, bit in ends)
    for at, (a, b) in enumerate(base.edges):
        graph.add_edges_from(((a, b, bit), (b, a, bit ^ (at < twists))) for bit in (0, 1))
    return graph


def cycles(*lengths):
    return nx.disjoint_union_all([nx.cycle_graph(length, nx.DiGraph) for length in lengths])


def ring_of(*parts):
    """Each part's nodes are joined to those of the next, so that the whole is connected."""
    graph = nx.DiGraph(nx.union_all(parts, rename=[f"{at}-" for at in range(len(parts))]))
    step = ((a, b) for a in graph for b in graph if (int(a[0]) + 1) % len(parts) == int(b[0]))
    graph.add_edges_from(list(step), label=1)
    return graph


ROOK, SHRIKHANDE = torus([(0, 1), (0, 2), (1, 0), (2, 0)]), torus([(0, 1), (1, 0), (1, 1)])
ROUND = nx.utils.pairwise
# The graphs of a family have the same size and degrees, and no two are isomorphic.
FAMILIES = {
    "cycles": [cycles(12), cycles(6, 6), cycles(4, 8), cycles(3, 4, 5), cycles(4, 4, 4)],
    "long cycles": [cycles(300), cycles(150, 150), cycles(149, 151)],
    "cubic": [nx.petersen_graph(), nx.circular_ladder_graph(5), nx.circulant_graph(10, [1, 5])],
    "strongly regular, 16": [ROOK, SHRIKHANDE],
    "strongly regular, 28": [
        nx.line_graph(nx.complete_graph(8)),
        switched([(0, 1), (2, 3), (4, 5), (6, 7)]),
        switched(ROUND(range(8), cyclic=True)),
        switched([*ROUND(range(3), cyclic=True), *ROUND(range(3, 8), cyclic=True)]),
    ],
    "unions": [nx.disjoint_union(*it) for it in [(ROOK, ROOK), (ROOK, SHRIKHANDE)]],
    "complements": [nx.complement(cycles(*it)) for it in [(9,), (3, 6), (3, 3, 3)]],
    "joined": [
        ring_of(cycles(6), cycles(6), cycles(3, 3), cycles(3, 3)),
        ring_of(cycles(6), cycles(3, 3), cycles(6), cycles(3, 3)),
    ],
    "twisted": [cfi(0), cfi(1)],
}


@pytest.mark.parametrize("family", FAMILIES)
def test_regular_graphs(family):
    view, graphs = View(), FAMILIES[family]
    forms = [{form(view, host(graph, seed)) for seed in range(3)} for graph in graphs]
    assert [len(each) for each in forms] == [1] * len(graphs)
    assert len(set.union(*forms)) == len(graphs)


def test_two_twists_cancel():
    view = View()
    assert form(view, host(cfi(0))) == form(view, host(cfi(2), 1))


@pytest.mark.parametrize("prime", [canonical._SMALL_PRIME, 3], ids=["as it is", "colours clash"])
def test_random_multigraphs(prime, monkeypatch):
    """The edges are those of a few permutations, so that the graphs are regular."""
    monkeypatch.setattr(canonical, "_SMALL_PRIME", prime)
    rng, view, by_form = random.Random(1), View(), {}
    for seed in range(400):
        graph = nx.MultiDiGraph()
        for label in rng.choice([[0, 0], [0, 1], [0, 0, 0]]):
            graph.add_edges_from(enumerate(rng.sample(range(5), 5)), label=label)
        nx.set_node_attributes(graph, {it: int(it < seed % 3) for it in graph}, "label")
        one, other = host(graph), host(graph, seed + 1)
        assert form(view, one) == form(view, other)
        assert isomorphic(by_form.setdefault(form(view, one), one), one)
    assert 200 < len(by_form) < 400


SYMMETRIC = {
    "star": nx.star_graph,
    "clique": nx.complete_graph,
    "alike triangles": lambda size: cycles(*[3] * size),
    "binary tree": lambda size: nx.full_rary_tree(2, 4 * size - 1),
    "cycle": lambda size: nx.cycle_graph(4 * size),
}


@pytest.mark.parametrize("shape", SYMMETRIC)
def test_symmetries_keep_the_search_small(shape):
    def calls(size):
        graph = host(SYMMETRIC[shape](size))
        return count_calls(lambda: form(View(), graph))[0]

    assert calls(32) < (5 if shape == "clique" else 3) * calls(16)
