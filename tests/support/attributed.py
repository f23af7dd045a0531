"""Seeded random NetworkX graphs with attributes, and a strict comparison of them."""

from collections import Counter

import networkx as nx

CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
NAMES = [
    "home",
    "New York",
    "@bob",
    "#tag",
    "é图",
    "a,b;c",
    'say "x"',
    "007",
    "<&>",
    "(0, 1)",
    "=1",
]
ATTRIBUTES = ["weight", "label", "mark", "root", "name", "Type", "a b", "é", "from", "data", "x.y"]
TEXTS = [*NAMES, "two\nlines", " padded ", "a\tb", "&amp;", "c:\\dir", "{1}", "'=1", "-", "% off"]
VALUES = {
    int: lambda rng: rng.choice([rng.randrange(-9, 9), rng.randrange(10**25)]),
    float: lambda rng: rng.choice([rng.random(), 2.0, -1e-9, 1.5e300, 0.1 + 0.2]),
    bool: lambda rng: rng.random() < 0.5,
    str: lambda rng: rng.choice(TEXTS).replace("007", "x007"),
    "digits": lambda rng: rng.choice(["12", "1.50", "", "true"]),  # Only types tell it is text.
    "mixed": lambda rng: rng.choice([1, 1.0, "1", True]),
    "nested": lambda rng: rng.choice([[], [1, "a", [2.5]], {"k": {"label": 1}}, None]),
}


def random_graph(rng, kind, types, *, attributes=ATTRIBUTES, names=NAMES, whole=True):
    """Unless it is `whole`, only its edges have attributes, and no node is isolated."""

    def record(schema):
        return {name: VALUES[type](rng) for name, type in schema.items() if rng.random() < 0.8}

    own, of_nodes, of_edges = (
        {name: rng.choice(types) for name in rng.sample(attributes, rng.randrange(5))}
        for _ in range(3)
    )
    graph, nodes = kind(), rng.sample(names, rng.randrange(1, min(8, len(names))))
    if whole:
        graph.graph.update(record(own))
        graph.add_nodes_from((name, record(of_nodes)) for name in nodes)
    for _ in range(rng.randrange(1, 12)):
        key = [rng.choice([None, None, 5, "lane"])] if graph.is_multigraph() else []
        graph.add_edges_from([(*rng.choices(nodes, k=2), *key, record(of_edges))])
    return graph


def contents(graph, keys=True):
    """What must be equal, down to the types of values: 1 is not 1.0, and neither is True."""

    def spelt(record):
        return repr(sorted(record.items()))

    def ends(*pair):
        return pair if graph.is_directed() else frozenset(pair)

    with_keys = keys and graph.is_multigraph()
    edges = graph.edges(keys=True, data=True) if with_keys else graph.edges(data=True)
    return (
        graph.is_directed(),
        spelt(graph.graph),
        {name: spelt(record) for name, record in graph.nodes(data=True)},
        Counter((ends(u, v), *key, spelt(record)) for u, v, *key, record in edges),
    )
