"""A user's own graph is made to fit a signature, and the answer comes back in their terms."""

import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import gp2c

pytestmark = [
    pytest.mark.filterwarnings("error::UserWarning"),
    pytest.mark.usefixtures("shared_parsing"),
]
PAIR = "interface = {1, 2}"
PROGRAMS = {
    "spread": "//@ input nodes\n//@ input nodes seed # red\n//@ input edges\n"
    "//@ input edges closed # dashed\n//@ output nodes wet # red\n"
    "Main = r! r(x, y: list) [ (1, x # red) (2, y) | (e, 1, 2, empty) ]"
    f" => [ (1, x # red) (2, y # red) | (e, 1, 2, empty) ] {PAIR}",
    "budget": "//@ input nodes\n//@ input node home (cash: number) # red\n"
    "//@ input edges (cost: number; road: string)\n//@ output nodes (left: number)\n"
    'Main = r! r(n, w: int) [ (1, n # red) (2, empty) | (e, 1, 2, w:"7") ]'
    f' => [ (1, n # red) (2, n - w # red) | (e, 1, 2, w + w:"7") ] {PAIR}',
    "count": "//@ input edges (lanes: int)\n//@ input undirected\nMain = skip",
    "paint": "//@ input nodes # grey\nMain = r r(x: list) [ (1, x # grey) | ]"
    " => [ (1, x # red) | ] interface = {1}",
}
AB, SOURCE = "from,to,weight\na,b,1.5\n", "--set source=a"
DISTANCES = "id,distance\na,0.0\nb,1.5\n"


@pytest.fixture
def run(cli):
    def call(name, text, options, nodes=None):
        Path("p.gp2").write_text(PROGRAMS.get(name, ""))
        Path("g.txt").write_text(text)
        Path("n.csv").write_text(nodes or "")
        more = ["--nodes", "n.csv"] if nodes else []
        return cli(
            "run", "p.gp2" if name in PROGRAMS else f"lib:{name}", "g.txt", *options.split(), *more
        )

    return call


ANSWERS = {
    "a spreadsheet": ("dijkstra", "From;To;WEIGHT\na;b;1,50\n", SOURCE, DISTANCES),
    "the label option": ("dijkstra", "from,to,km\na,b,1.5", f"{SOURCE} --edge-label km", DISTANCES),
    "the result option": ("dijkstra", AB, f"{SOURCE} --node-result distance", DISTANCES),
    "the scale option": ("dijkstra", AB, f"{SOURCE} --scale 1000", DISTANCES),
    "the mark option": (
        "dijkstra",
        AB,
        "--mark grey=a",
        "id,distance,mark\na,0.0,blue\nb,1.5,blue\n",
    ),
    "marks that fit": (
        "dijkstra",
        AB,
        "",
        "id,mark\na,grey\nb,",
        "id,mark,distance\na,blue,0.0\nb,blue,1.5\n",
    ),
    "marks that are data": (
        "dijkstra",
        AB,
        SOURCE,
        "id,mark\na,red\nb,grey",
        "id,mark,distance\na,red,0.0\nb,grey,1.5\n",
    ),
    "a replaced answer": (
        "dijkstra",
        AB,
        "--set source=b --set distance=distance",
        "id,distance\na,0\nb,9",
        "id,distance\na,\nb,0.0\n",
    ),
    "many digits": (
        "dijkstra",
        "a b 0.1000000000000000000000001",
        SOURCE,
        "id,distance\na,0\nb,0.1000000000000000000000001\n",
    ),
    "as rules see it": (
        "dijkstra",
        AB,
        f"{SOURCE} --to host",
        "[\n  (a, 0 # blue)\n  (b, 15 # blue)\n|\n  (0, a, b, 15)\n]\n",
    ),
    "a host's source": ("dijkstra", "[ (a, 1) | ]", SOURCE, "[\n  (a, 1:0 # blue)\n|\n]\n"),
    "no answer but success": ("is-connected", AB, "", AB),
    "named kinds": (
        "spread",
        "from,to,shut\na,b,no\nb,c,yes\nd,e,no",
        "--set seed=a,d --set closed=shut",
        "id,wet\na,True\nb,True\nc,False\nd,True\ne,True\n",
    ),
    "variables of one node": (
        "budget",
        "from,to,cost,road\na,b,0.25,7",
        "--set home=a",
        "id,cash\na,2\nb,100",
        "id,cash,left\na,2,\nb,100,1.75\n",
    ),
    "marks are the only answer": ("paint", "from,to\na,a", "--table nodes", "id,mark\na,red\n"),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_answers(name, run):
    *job, wanted = ANSWERS[name]
    assert run(*job) == (0, wanted, "")


REFUSALS = {
    "a negative length": ("dijkstra", "a b 1\nb c -0.25", SOURCE, "'b' 'c' -0.25 lib:bellman-ford"),
    "a word": ("dijkstra-fibonacci", "from,to,weight\na,b,1\nb,c,n/a", SOURCE, "'c' 'n/a' number"),
    "infinity": ("kruskal", "a b inf", "", "inf"),
    "a fraction": ("count", "from,to,lanes\na,b,1.5", "", "lanes '1.5' int"),
    "a missing string": (
        "budget",
        "from,to,cost,road\na,b,1,x\nb,c,1,",
        "--set home=a",
        "id,cash\na,1\nb,\nc,",
        "'c' no road",
    ),
    "an unknown name": ("dijkstra", AB, "--set start=a", "'start' source, weight, distance"),
    "no nodes": ("dijkstra", "digraph {}", "--no-ignore-marks", "no node `source`"),
    "an unknown node": ("dijkstra", AB, "--set source=z", "'z'"),
    "two sources": ("dijkstra", AB, f"{SOURCE} --set source=b", "both `source`"),
    "an attribute of a host": ("dijkstra", "[ | ]", "--set weight=km", "'weight'"),
    "an attribute in the way": (
        "dijkstra",
        AB,
        SOURCE,
        "id,distance\na,7\nb,7",
        "already distance=NAME",
    ),
    "the other table": ("dijkstra", AB, f"{SOURCE} --table edges", "answer nodes"),
    "no flags": ("spread", AB, "--set seed=a", "'closed' truth"),
    "both ways": ("count", "from,to,lanes\na,b,1", "--both-ways", "ignores --both-ways"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(name, run):
    *job, words = REFUSALS[name]
    done = run(*job)
    assert done[:2] == (2, "") and [it for it in words.split() if it not in done.err] == []


def roads(*weights):
    return nx.Graph([(at, at + 1, {"km": weight}) for at, weight in enumerate(weights)])


def test_numbers_are_never_rounded():
    dijkstra = gp2c.load("lib:dijkstra")
    for weights, wanted in [
        ((0.1, 0.2), 0.3),
        ((1e-30, 2), 2.0),
        ((2**70, 1), 2**70 + 1),
        ((Decimal("0.10"), Fraction(1, 8)), Decimal("0.225")),
    ]:
        found = dijkstra(roads(*weights), source=0, weight="km").nodes[2]["distance"]
        assert (found, type(found)) == (wanted, type(wanted))
    for weight in Fraction(1, 3), float("nan"), True, [1], None:
        with pytest.raises(gp2c.GraphError, match=r"from 1 to 2 has (no )?km"):
            dijkstra(roads(1, weight), source=0, weight="km")
    with pytest.raises(gp2c.GraphError, match="`source='NODE'`"):
        dijkstra(roads(1))
    with pytest.raises(gp2c.GraphError, match="name of an attribute"):
        dijkstra(roads(1), source=0, weight=[1.5])


def test_changed_inputs_go_back_to_their_attributes():
    graph = nx.DiGraph([("a", "b", {"cost": 0.25, "road": 7})])
    graph.nodes["a"]["cash"] = 2
    found = gp2c.compile(PROGRAMS["budget"])(graph, home="a")
    assert found.edges["a", "b"] == {"cost": 0.5, "road": 7}


def test_a_name_of_the_signature_wins_over_a_keyword_of_run():
    graph, spread = nx.DiGraph([(0, 1, {"closed": False}), (2, 3)]), gp2c.compile(
        PROGRAMS["spread"]
    )
    assert [it for _, it in spread(graph, seed=[0]).nodes(data="wet")] == [True, True, False, False]
    with pytest.raises(gp2c.LimitExceeded):
        spread(graph, seed=0, max_steps=0)


def test_a_string_comes_back_where_kinds_have_labels_of_two_lengths():
    program = gp2c.compile(
        "//@ input nodes (town: string)\n//@ input node home (town: string; cash: int) # red\n"
        "//@ output nodes (role: string)\nMain = r r(s: string) [ (1, s) | ]"
        ' => [ (1, s:"shop") | ] interface = {1}'
    )
    graph = nx.DiGraph()
    graph.add_nodes_from([(0, {"town": "Ely", "cash": 5}), (1, {"town": "York"})])
    assert program(graph, home=0).nodes[1] == {"town": "York", "role": "shop"}


def test_a_graph_gives_a_graph_that_the_next_program_can_take():
    graph = gp2c.Graph.from_networkx(roads(1.5, 2), edge_label="km")
    found = gp2c.load("lib:dijkstra")(graph, source=0)
    found = gp2c.load("lib:bridges")(pickle.loads(pickle.dumps(found))).to_networkx()
    assert found.nodes[2] == {"distance": 3.5} and found.edges[0, 1] == {"km": 1.5, "bridge": True}
    with pytest.raises(gp2c.GraphError, match="call the program on the graph"):
        gp2c.load("lib:bridges").run(graph)
    with pytest.raises(gp2c.ProgramFailed):
        gp2c.load("lib:is-dag")(gp2c.Graph.parse("[ (0, 1) | (0, 0, 0, 1) ]"))


def test_a_frame_gives_the_table_that_holds_the_answer():
    edges = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "km": [0.1, 0.2]}, index=[7, 9])
    found = gp2c.load("lib:dijkstra")(edges, source="a", weight="km")
    assert found.to_dict("list") == {"id": [*"abc"], "distance": [0, 0.1, 0.3]}
    pd.testing.assert_frame_equal(
        gp2c.load("lib:kruskal")(edges, weight="km"), edges.assign(tree=True)
    )
