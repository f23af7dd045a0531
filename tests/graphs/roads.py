"""Road networks and small programs, which the tests of attributes share."""

import random

import networkx as nx

import gp2c
from tests.support.files import EXAMPLES

DIJKSTRA = EXAMPLES / "dijkstra.gp2"
dijkstra, skip = gp2c.load(DIJKSTRA, ignore_signature=True), gp2c.compile("Main = skip")
JOB = "--edge-label length --scale length=1000 --scale distance=1000 --both-ways --mark grey=home"


def town(seed, kind):
    """Some places cannot be reached, and lengths have more digits than the scale keeps."""
    rng, graph = random.Random(seed), kind(crs="epsg:4326", year=2026)
    places = ["home", *(f"place {number}" for number in range(25))]
    graph.add_nodes_from(
        (it, {"x": rng.random(), "label": it.title(), "lit": True}) for it in places
    )
    for ends in [("place 1", "home"), *(rng.choices(places, k=2) for _ in range(30))]:
        graph.add_edge(*ends, length=rng.uniform(1, 900), lanes=rng.randrange(3), name="A & B")
    return graph


def program(left, right, interface="1, 2", variables="", where=""):
    rule = f"r({variables}) [ {left} ] => [ {right} ] interface = {{{interface}}} {where}"
    return gp2c.compile(f"Main = r!\n{rule}")


def road(kind=nx.DiGraph, **attributes):
    return kind([("a", "b", attributes)])
