"""`Main = skip` gives any attributed graph back as it was, wherever a format can hold it.

NetworkX and pandas write the input and read the output, where they know the format.
"""

import json
import random
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import gp2c
from gp2c._graphs.readers import graphml
from tests.support.attributed import ATTRIBUTES, CLASSES, VALUES, contents, random_graph

pytestmark = pytest.mark.filterwarnings("ignore")
classes = pytest.mark.parametrize("kind", CLASSES)
SKIP = gp2c.compile("Main = skip")
SCALARS = [int, float, bool, str]
SEEDS = range(25)


def mapping(rng, graph):
    """Keywords that show rules some of the attributes."""
    records = [[it for _, it in graph.nodes(data=True)], [it for *_, it in graph.edges(data=True)]]
    names = [sorted(set().union(*each)) for each in records]
    labels = [rng.sample(each, rng.randrange(len(each) + 1)) for each in names]
    return {
        "node_label": labels[0],
        "edge_label": labels[1],
        "scale": {name: rng.choice([1, 7, 1000]) for each in labels for name in each},
        "both_ways": rng.random() < 0.5,
    }


def options(keywords):
    return [
        *(f"--{kind}-label={','.join(keywords[f'{kind}_label'])}" for kind in ("node", "edge")),
        *(f"--scale={name}={factor}" for name, factor in keywords["scale"].items()),
        *["--both-ways"] * keywords["both_ways"],
    ]


def skip(cli, seed, graph, source, target, *more):
    """For half of the seeds, rules see attributes."""
    Path("skip.gp2").write_text("Main = skip")
    chosen = options(mapping(random.Random(seed), graph)) if seed % 2 else []
    done = cli("run", "skip.gp2", source, "--plain", "-o", target, *chosen, *more)
    assert done.status == 0, (seed, done.err)


@classes
def test_networkx(kind):
    for seed in range(200):
        rng = random.Random(seed)
        graph = random_graph(rng, kind, list(VALUES), names=["a", 1, (0, 1), 2.5, frozenset()])
        host = gp2c.Graph.from_networkx(graph, **mapping(rng, graph))
        found = SKIP.run(host).to_networkx(plain=True)
        assert type(found) is kind and contents(found) == contents(graph), seed


@classes
@pytest.mark.parametrize("max_keys", [40, -1], ids=["in runs", "item by item"])
def test_graphml(kind, max_keys, cli, monkeypatch):
    monkeypatch.setattr(graphml, "_MAX_KEYS", max_keys)
    for seed in SEEDS:
        graph = random_graph(random.Random(seed), kind, [*SCALARS, "digits", "mixed"])
        graph.graph["edge_default"] = {"toll": 0.5} if seed % 3 else {}
        nx.write_graphml_xml(graph, "in.graphml")
        skip(cli, seed, graph, "in.graphml", "out.graphml")
        found, wanted = (
            nx.read_graphml(name, force_multigraph=graph.is_multigraph())
            for name in ("out.graphml", "in.graphml")
        )
        assert type(found) is kind and contents(found) == contents(wanted), seed


@classes
def test_json(kind, cli):
    for seed in SEEDS:
        graph = random_graph(random.Random(seed), kind, list(VALUES), names=["a", "1", 1, (0, "b")])
        Path("in.json").write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
        skip(cli, seed, graph, "in.json", "out.json")
        found = nx.node_link_graph(json.loads(Path("out.json").read_text()), edges="edges")
        assert type(found) is kind and contents(found) == contents(graph), seed


@classes
def test_gml(kind, cli):
    """gp2c does not write GML. NetworkX has each node's name in the attribute `label` there."""
    names = [name for name in ATTRIBUTES if name.isascii() and name.isalpha() and name != "label"]
    for seed in SEEDS:
        graph = random_graph(random.Random(seed), kind, [float, str, "digits"], attributes=names)
        graph.graph.pop("name", None)
        nx.write_gml(graph, "in.gml")
        skip(cli, seed, graph, "in.gml", "out.json")
        found = nx.node_link_graph(json.loads(Path("out.json").read_text()), edges="edges")
        assert type(found) is kind, seed
        assert contents(found) == contents(nx.read_gml("in.gml", label=None)), seed


@classes
def test_dot(kind, cli):
    """DOT has no types, so each attribute has one, and gp2c tells it from the text."""
    for seed in SEEDS:
        graph = random_graph(random.Random(seed), kind, SCALARS)
        graph.graph.update({name: str(value) for name, value in graph.graph.items()})
        gp2c.Graph.from_networkx(graph, node_label=[], edge_label=[]).write("in.dot", plain=True)
        skip(cli, seed, graph, "in.dot", "out.dot")
        found = gp2c.Graph.read("out.dot", node_label=[], edge_label=[]).to_networkx(plain=True)
        assert contents(found, keys=False) == contents(graph, keys=False), seed


@classes
def test_edge_lists(kind, cli):
    for seed in SEEDS:
        graph = random_graph(random.Random(seed), kind, list(VALUES), names="abcde", whole=False)
        nx.write_edgelist(graph, "in.edgelist")
        skip(cli, seed, graph, "in.edgelist", "out.edgelist")
        found, wanted = (
            nx.read_edgelist(name, comments=None, delimiter=" ", create_using=kind)
            for name in ("out.edgelist", "in.edgelist")
        )
        assert contents(found) == contents(wanted), seed


def frames(graph):
    nodes = pd.DataFrame([{"id": name, **record} for name, record in graph.nodes(data=True)])
    return nx.to_pandas_edgelist(graph), nodes


@classes
@pytest.mark.parametrize(("format", "separator"), [("csv", ","), ("csv", ";"), ("tsv", "\t")])
def test_tables(kind, format, separator, cli):
    """Every cell comes back as the same text, but for the `'` in front of a formula."""

    def cells(name):
        table = pd.read_csv(f"{name}.{format}", sep=separator, dtype=str, keep_default_na=False)
        return table.replace(r"^'+(\s*[-=+@])", r"\1", regex=True)

    for seed in SEEDS[:10]:
        graph = random_graph(random.Random(seed), kind, SCALARS)
        for name, frame in zip(("edges", "nodes"), frames(graph), strict=True):
            frame.to_csv(f"{name}.{format}", sep=separator, index=False, quoting=2)
        for name in ("edges", "nodes"):
            more = "--nodes", f"nodes.{format}", "--table", name
            skip(cli, seed, graph, f"edges.{format}", f"out.{format}", *more)
            pd.testing.assert_frame_equal(cells("out"), cells(name), obj=f"{name}, seed {seed}")


@classes
def test_pandas(kind):
    for seed in range(40):
        rng = random.Random(seed)
        graph = random_graph(rng, kind, list(VALUES))
        edges, nodes = frames(graph)
        edges["when"] = pd.date_range("2020-01-01", periods=len(edges), tz="UTC")
        edges["kind"] = pd.Categorical(rng.choices(["a", "b", None], k=len(edges)), ["b", "a", "z"])
        nodes["count"] = pd.array(rng.choices([1, None], k=len(nodes)), "Int32")
        if seed % 3 == 1:
            edges, nodes = edges.set_index(["source", "target"]), nodes.set_index("id")
        elif seed % 3 == 2:
            edges.index = edges.index * 2 + 5
        found = SKIP.run(gp2c.Graph.from_pandas(edges, nodes, **mapping(rng, graph)))
        pd.testing.assert_frame_equal(found.to_pandas(), edges, obj=f"edges, seed {seed}")
        pd.testing.assert_frame_equal(found.to_pandas("nodes"), nodes, obj=f"nodes, seed {seed}")


@classes
@pytest.mark.parametrize("format", ["graphml", "json"])
def test_from_networkx_through_a_file(kind, format, tmp_path):
    for seed in SEEDS:
        rng, path = random.Random(seed), tmp_path / f"a.{format}"
        graph = random_graph(rng, kind, [*SCALARS, "digits", "mixed"])
        gp2c.Graph.from_networkx(graph, **mapping(rng, graph)).write(path, plain=True)
        found = gp2c.Graph.read(path, node_label=[], edge_label=[]).to_networkx(kind, plain=True)
        assert contents(found) == contents(graph), seed
