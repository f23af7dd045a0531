"""`gp2c verify`: the graphs of a scope, planted faults, and the programs that ship with gp2c."""

import json
import shlex
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import networkx as nx
import pytest

import gp2c
from gp2c._graphs.isomorphism import Classes
from gp2c._verifier.scope.hosts import Scope
from tests.lib.test_programs import CAN_FAIL, CHECKS, Outcome, multigraph
from tests.support.files import EXAMPLES

IS_DAG, PEEL = EXAMPLES / "is-dag.gp2", EXAMPLES / "peel.gp2"


def scope(nodes, **changes):
    of_nodes = {"marks": [None], "labels": [()], "roots": False}
    of_edges = {"edge_marks": [None], "edge_labels": [()], "loops": True, "parallel": 1}
    return Scope(nodes, **(of_nodes | of_edges | {"max_edges": None} | changes))


def test_the_numbers_of_digraphs():
    """OEIS A000595 with loops, and A000273 without."""
    assert [scope(6).count(size) for size in range(1, 7)] == [2, 10, 104, 3044, 291968, 96928992]
    assert [scope(5, loops=False).count(size) for size in range(1, 6)] == [1, 3, 16, 218, 9608]


@pytest.mark.parametrize(
    "options",
    [
        {"nodes": 3},
        {"nodes": 2, "marks": ["red", None], "roots": True, "parallel": 2},
        {"nodes": 5, "max_edges": 3, "loops": False},
        {"nodes": 3, "labels": [1, "a"], "edge_marks": [None, "dashed"], "max_edges": 2},
        {"nodes": 2, "edge_labels": [1, 2], "parallel": 3, "max_edges": 4},
    ],
    ids=str,
)
def test_each_class_comes_once_and_the_smallest_first(options):
    chosen, classes = scope(**options), Classes()
    hosts = list(chosen.hosts())
    assert list(map(classes.number, hosts)) == [*range(len(hosts))]
    assert len(hosts) == sum(chosen.count(size + 1) for size in range(chosen.nodes))
    sizes = [(len(host), len(host.edges)) for host in hosts]
    assert sizes == sorted(sizes)


@pytest.mark.parametrize(
    ("nodes", "hosts", "acyclic"), [(3, 116, 9), pytest.param(4, 3160, 40, marks=pytest.mark.slow)]
)
def test_a_pass_says_what_it_covered(nodes, hosts, acyclic, cli):
    options = "--nodes", nodes, "--mark", "grey", "--same-verdict", PEEL, "--json", "-j", 2
    done = cli("verify", IS_DAG, *options)
    found = json.loads(done.out)
    assert (done.status, found["hosts"], found["counterexample"]) == (0, hosts, None)
    assert f"1 to {nodes} nodes, with loops, no parallel edges\n  nodes: grey," in found["message"]
    assert f"can succeed on {acyclic}, and fail on {hosts - acyclic:,}" in found["message"]


GREY = "--mark", "grey"
SAME, SAME_DAG = (*GREY, "--same-verdict", PEEL), ("--same-verdict", IS_DAG)
# An example, a change to it, the options, and the nodes and edges of a smallest counterexample.
PLANTED = {
    "no loops": ("is-dag", "try loop; ", "", SAME, (1, 1)),
    "no flag": ("is-dag", "(set_flag; break)", "break", SAME, (2, 2)),
    "no finished node": ("is-dag", "{move, ignore}", "move", SAME, (2, 1)),
    "no way back": ("is-dag", "try back else break", "break", SAME, (2, 2)),
    "cuts too much": ("peel", "where indeg(1) = 0", "", (*GREY, *SAME_DAG), (2, 2)),
    "endless": ("is-dag", "[ (1, x # blue) | ]", "[ (1, x # grey) | ]", GREY, (1, 0)),
    "by zero": ("peel", "indeg(1) = 0", "1 / indeg(1) > 5", GREY, (2, 1)),
    "cuts once": ("peel", "cut!", "try cut", (*GREY, "--assume", IS_DAG, *SAME_DAG), (3, 2)),
    "links once": ("transitive-closure", "shortcut!", "try shortcut", ("--unique",), (3, 4)),
    "keeps cycles": ("peel", "then fail", "then skip", (*GREY, "--ensure", IS_DAG), (1, 1)),
}


def endings(text, host):
    found = gp2c.compile(text).explore(host)
    return len(found.results), found.can_fail, found.can_diverge, bool(found.errors)


@pytest.mark.parametrize("fault", PLANTED)
def test_planted_faults(fault, cli):
    name, old, new, options, size = PLANTED[fault]
    right = (EXAMPLES / f"{name}.gp2").read_text()
    assert right.count(old) == 1
    Path("p.gp2").write_text(right.replace(old, new))
    done = cli("verify", "p.gp2", "--nodes", 3, *options, "--json", "--trace", "run.txt")
    found = json.loads(done.out)
    assert done.status == 1 and Path("run.txt").read_text().startswith("0 start")
    host = gp2c.Graph.parse(found["counterexample"])
    assert (len(host), len(host.edges)) == size
    assert endings(right.replace(old, new), host) != endings(right, host)
    Path("p.cases").write_text(found["case"])
    with_fault = cli("test", "p.cases", "--timeout", 0.2).status
    Path("p.gp2").write_text(right)
    assert (with_fault, cli("test", "p.cases").status) == (1, 0)


def test_workers_stop_quietly_at_a_counterexample():
    options = "--nodes", "4", "--mark", "grey", "--unique", "-j2"
    command = [sys.executable, "-m", "gp2c", "verify", EXAMPLES / "prune.gp2", *options]
    command += ["--same-verdict", EXAMPLES / "two-colour.gp2"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")


def test_a_search_that_is_cut_off_is_no_pass(cli):
    Path("p.gp2").write_text(
        "Main = r!\nr(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1}"
    )
    options = "--nodes", 2, "--label", "empty", "--label", 1, "--max-states", 50, "--json"
    options += ("--ignore-signature",)
    for arguments in ["p.gp2"], [PEEL, "--ensure", "p.gp2"], [PEEL, "--assume", "p.gp2"]:
        done = cli("verify", *arguments, *options)
        found = json.loads(done.out)
        assert (done.status, found["passed"], found["counterexample"]) == (3, False, None)
        assert found["undecided"] == "[\n  (0, 1)\n|\n]\n"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--nodes", 6], "the scope has 97,224,120 graphs"),
        (["--nodes", 1000], "the scope has over 10^"),
        (["--nodes", 1000, "--max-edges", 0], "up to 20 nodes"),
        (["--nodes", 2, "--label", "1 # red"], "expected a label"),
        (["--nodes", 2, "--mark", "dashed"], "invalid choice"),
    ],
)
def test_refusals(options, words, cli):
    done = cli("verify", IS_DAG, *options)
    assert (done.status, done.out) == (2, "") and words in done.err


def is_acyclic(host):
    return nx.is_directed_acyclic_graph(multigraph(host))


def test_predicates_and_an_executor():
    program, wrong = gp2c.load(IS_DAG), gp2c.compile(PEEL.read_text().replace("cut!", "try cut"))
    with ProcessPoolExecutor(2) as pool:
        assert program.verify(3, pool, marks=["grey"], same_verdict=is_acyclic).hosts == 116
        found = wrong.verify(3, pool, marks=["grey"], same_verdict=is_acyclic)
    assert not found and found == wrong.verify(3, marks=["grey"], same_verdict=is_acyclic)
    assert len(found.counterexample.edges) == 2 and found.runs[0].ending == "failure"
    assumed = wrong.verify(
        3, marks=["grey"], assume=lambda it: len(it.edges) < 2, ensure=has_no_edges
    )
    assert assumed and (assumed.hosts, assumed.skipped) == (8, 108)


def has_no_edges(host, result):
    return not result.edges


def components(graph):
    return sorted(map(sorted, nx.weakly_connected_components(multigraph(graph))))


def is_numbered(host, result):
    numbers = {key: result.nodes[key].label[-1] for key in host}
    groups = ([key for key in host if numbers[key] == it] for it in set(numbers.values()))
    return sorted(groups) == components(host)


def is_searched(host, result):
    edges = (edge for edge in result.edges if edge.source != edge.target)
    return {item.mark for item in (*result.nodes.values(), *edges)} == {"blue"}


PAPER = {
    "is-dag": {"same_verdict": is_acyclic},
    "is-connected": {"same_verdict": lambda host: len(components(host)) == 1},
    "is-discrete": {"same_verdict": lambda host: not host.edges, "marks": [None]},
    "component-numbering": {"same_verdict": bool, "ensure": is_numbered},
    "bfs": {"same_verdict": bool, "ensure": is_searched},
}


@pytest.mark.parametrize(
    "options",
    [
        {"nodes": 3},
        pytest.param({"nodes": 4, "parallel": 2, "max_edges": 4}, marks=pytest.mark.slow),
    ],
    ids=["3 nodes", "4 nodes"],
)
@pytest.mark.parametrize("name", PAPER)
def test_the_papers_programs(name, options):
    found = gp2c.load(EXAMPLES / f"{name}.gp2").verify(
        **{"marks": ["grey"]} | PAPER[name] | options
    )
    assert found and found.hosts >= 116, str(found)


LIBRARY_SCOPES = {
    "heapsort": {"nodes": 4, "labels": [1, 2, 3, -1], "max_edges": 0},
    "avl-sort": {"nodes": 4, "labels": [1, 2, 3, -1], "max_edges": 0},
    "kruskal": {"edge_labels": [1, 2], "max_edges": 3},
    "dijkstra-fibonacci": {"marks": None, "edge_labels": [1, 3], "max_edges": 3},
    "bellman-ford": {"marks": None, "edge_labels": [2, -1], "max_edges": 3},
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CHECKS)
def test_the_librarys_programs(name):
    def is_right(host, result):
        CHECKS[name](host, Outcome(host, result))
        return True

    def must_succeed(host):
        with suppress(AssertionError):
            if name in CAN_FAIL:
                CHECKS[name](host, None)  # It passes if failure is the right answer.
                return False
        return True

    options = {"nodes": 3, "marks": ["grey"], "parallel": 2, "max_edges": 4}
    options |= LIBRARY_SCOPES.get(name, {})
    found = gp2c.load(f"lib:{name}").verify(ensure=is_right, same_verdict=must_succeed, **options)
    assert found and found.hosts > 60, str(found)


SWAP = """Main = {a, b}!
a() [ (1, "x") | ] => [ (1, "y") | ] interface = {1}
b() [ (1, "y") | ] => [ (1, "x") | ] interface = {1}
"""


def test_a_check_that_applies_no_rule_does_not_pass_and_says_what_would(cli):
    Path("p.gp2").write_text(SWAP)
    done = cli("verify", "p.gp2", "--nodes", 2)
    assert done.status == 3 and done.out.startswith("not passed: no rule has matched on 12 hosts")
    assert 'b: a match could have an unmarked node labelled "y"' in done.out
    assert (
        cli("verify", "p.gp2", "--nodes", 2, *shlex.split(done.err.split(" try ")[1])).status == 1
    )
    found = gp2c.compile(SWAP).verify(2)
    assert not found and found.unapplied == ("a", "b") and found.counterexample is None


def test_the_advice_reaches_a_rule_with_a_root_and_a_condition(cli):
    Path("p.gp2").write_text(
        """Main = try mark; try big
    mark() [ (1, empty) | ] => [ (1, empty # red) | ] interface = {1}
    big(n: int) [ (1(R), n # blue) | (e, 1, 1, n # dashed) ] => [ | ] interface = {} where n > 10"""
    )
    done = cli("verify", "p.gp2", "--nodes", 1, "--json")
    assert done.status == 0 and json.loads(done.out)["unapplied"] == ["big"]
    more = cli("verify", "p.gp2", "--nodes", 1, "--json", *shlex.split(done.err.split(" try ")[1]))
    assert json.loads(more.out)["unapplied"] == [] and not more.err


def test_the_users_own_hosts(cli):
    Path("p.gp2").write_text(SWAP)
    Path("fine.host").write_text("[ (0, 1) | ]")
    Path("own.json").write_text('{"nodes": [{"id": "n", "label": "x"}], "edges": []}')
    done = cli("verify", "p.gp2", "--hosts", "fine.host", "own.json", "fine.host")
    assert done.status == 1 and "that host is own.json" in done.err and '(n, "x")' in done.out
    dag, path = (EXAMPLES / "hosts" / f"{it}.host" for it in ("dag", "path"))
    assert cli("verify", IS_DAG, "--hosts", dag, path, "--mark", "grey", "--unique").status == 0
    misfit = cli("verify", IS_DAG, "--hosts", dag, path)
    assert misfit.status == 2 and "path.host: node 0 is unmarked" in misfit.err
    assert cli("verify", IS_DAG, "--hosts", dag, "--roots").status == 2
    program = gp2c.load(IS_DAG)
    found = program.verify(hosts=[gp2c.Graph.read(dag)])
    assert found and found.hosts == 1 and "loop" in found.unapplied
    with pytest.raises(TypeError, match="either"):
        program.verify()


@pytest.mark.parametrize(("flag", "status"), [("", 0), ("--all-runs", 1)])
def test_a_case_can_demand_its_result_of_all_runs(flag, status, cli):
    Path("p.cases").write_text(f"""=== first {flag}
--- program
Main = {{a, b}}
a() [ | ] => [ (1, 1) | ] interface = {{}}
b() [ | ] => [ (1, 2) | ] interface = {{}}
--- host
[ | ]
--- graph
[ (0, 1) | ]
""")
    done = cli("test", "p.cases")
    assert done.status == status and ("1 apply b" in done.out) == bool(status)
