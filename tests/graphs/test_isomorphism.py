import random
from collections import Counter
from itertools import permutations

import networkx as nx
import pytest

import gp2c
from tests.support.counting import count_calls


def shuffled(size, edges, seed, labels=None):
    """A graph on the nodes below `size`, under other keys and in another order."""
    rng, graph = random.Random(seed), gp2c.Graph()
    keys = rng.sample(range(size), size)
    for node in rng.sample(range(size), size):
        graph.add_node(keys[node], labels[node] if labels else ())
    for source, target, *label in rng.sample(edges, len(edges)):
        graph.add_edge(keys[source], keys[target], label)
    return graph


def by_brute_force(one, other):
    wanted = Counter(edge[1:] for edge in other.edges)
    return any(
        all(one.nodes[key][1:] == other.nodes[image[key]][1:] for key in one)
        and Counter((image[it[1]], image[it[2]], *it[3:]) for it in one.edges) == wanted
        for image in permutations(other)
    )


def test_regular_graphs_against_brute_force():
    """Each node has the same degrees, so colours alone tell little."""
    rng, answers = random.Random(0), Counter()
    for seed in range(400):
        size, kinds = rng.randint(1, 5), rng.choices([0, 0, 1], k=rng.randint(0, 3))
        labels = rng.choices([-1, -1, -1, -2], k=size)
        one, other = (
            shuffled(
                size,
                [(*it, kind) for kind in kinds for it in enumerate(rng.sample(range(size), size))],
                2 * seed + side,
                labels,
            )
            for side in range(2)
        )
        answers[answer := by_brute_force(one, other)] += 1
        assert one.is_isomorphic(other) == answer
    assert min(answers[True], answers[False]) > 100


def undirected(graph, seed):
    graph = nx.convert_node_labels_to_integers(graph).to_directed()
    return shuffled(len(graph), list(graph.edges), seed)


def cycles(*sizes):
    return nx.disjoint_union_all(map(nx.cycle_graph, sizes))


def test_graphs_that_colours_cannot_tell_apart():
    cube, twisted = nx.cubical_graph(), nx.circulant_graph(8, [1, 4])
    for one, other, answer in [
        (cycles(3, 5, 4), cycles(4, 3, 5), True),
        (cycles(*[3] * 40), cycles(6, *[3] * 38), False),
        (cube, twisted, False),
        (nx.frucht_graph(), nx.frucht_graph(), True),
        (nx.disjoint_union(cube, twisted), nx.disjoint_union(twisted, cube), True),
        (nx.disjoint_union(cube, cube), nx.disjoint_union(twisted, cube), False),
    ]:
        assert undirected(one, 1).is_isomorphic(undirected(other, 2)) == answer


@pytest.mark.parametrize(
    "shape",
    [nx.path_graph, nx.cycle_graph, nx.star_graph, lambda size: cycles(*[4] * (size // 4))],
    ids=["path", "cycle", "star", "squares"],
)
def test_work_is_about_linear(shape):
    def calls(size):
        one, other = undirected(shape(size), 1), undirected(shape(size), 2)
        count, answer = count_calls(lambda: one.is_isomorphic(other))
        assert answer
        return count

    assert calls(800) < 6 * calls(200)
