"""`gp2c why`, reasons in traces, the warning of endless loops, and matches and steps in Python."""

import itertools
import json
from pathlib import Path

import pytest

import gp2c
from gp2c._tools.generators import generate
from tests.support.counting import count_calls
from tests.support.files import EXAMPLES, HOSTS

RULE = """Main = r
r(n, m: int; s: string)
[ (1(R), n) (2, m:s # red) | (e, 1, 2, n # dashed) ] => [ (1(R), n) | ]
interface = {1} where n < m and indeg(1) = 0
"""
MATCHED = '[ (a(R), 1) (b, 2:"x" # red) (c, 0) | (ab, a, b, 1 # dashed) ]'
# Each changes the host in one way.
MISSES = [
    ("# red", "# blue", "node b is blue, but the rule's node 2 must be red"),
    (" # dashed", "", "edge ab (a -> b) is unmarked, but the rule's edge e must be dashed"),
    ("(R)", "", "node a is not a root, but the rule's node 1 must be one"),
    (
        '"x"',
        "3",
        "node b has the label 2:3, but the rule's node 2 needs m:s, where s is a string;"
        " 3 is an int",
    ),
    (
        "b, 1",
        "b, 0",
        "edge ab (a -> b) has the label 0, but the rule's edge e needs n, and the rest of the"
        " match has n = 1",
    ),
    ("ab, a, b", "ab, b, a", None),
    ("(ab, a, b, 1 # dashed)", "", "there is no edge from node a to node b for the rule's edge e"),
    ("2:", "1:", "`where n < m` is false: n = 1, m = 1"),
    (") ]", ") (ca, c, a, 0) ]", "`where indeg(1) = 0` is false: indeg(1) = 1"),
    (") ]", ") (cb, c, b, 0) ]", "deleting node b would leave edge cb (c -> b) dangling"),
]


@pytest.mark.parametrize(("old", "new", "reason"), MISSES)
def test_why_and_a_trace_give_the_one_reason(old, new, reason, cli):
    Path("p.gp2").write_text(RULE if reason else RULE.replace("indeg(1) = 0", "n > 0"))
    reason = reason or "edge ab (b -> a) goes the wrong way for the rule's edge e"
    Path("h.host").write_text(MATCHED.replace(old, new))
    done = cli("why", "p.gp2", "h.host")
    failure, miss, *obstacles = done.out.splitlines()
    assert (done.status, failure) == (1, "rule r does not apply in Main, on line 1")
    assert miss.startswith("nearest miss of r: node 1 -> a, node 2 -> b")
    assert obstacles == [f"  {reason}"]
    assert f"1 no-match r (line 1) as {reason}\n" in cli("trace", "p.gp2", "h.host").out


def test_items_that_would_have_to_be_the_same():
    rule = "r() [ (1, 0) (2, 0) | (e, 1, 2, 0) ] => [ (1, 0) (2, 0) | ] interface = {1, 2}"
    found = gp2c.compile(f"Main = r\n{rule}").why(gp2c.Graph.parse("[ (a, 0) | (0, a, a, 0) ]"))
    assert [(kind, item) for kind, item, _ in found.misses[0].obstacles] == [("same", "2")]
    assert "nodes 1 and 2 would have to be the same, node a" in str(found)


def test_the_matches_of_a_rule(cli):
    arguments = "why", EXAMPLES / "peel.gp2", HOSTS / "dag.host", "--rule", "cut"
    done = cli(*arguments, "--max-matches", 2)
    assert done.status == 0 and done.out.startswith("rule cut has more than 2 matches\n")
    matches = json.loads(cli(*arguments, "--json").out)["matches"]
    assert sorted(match["edges"]["e"] for match in matches) == ["0", "1", "2"]
    assert cli(*arguments[:-1], "loop").status == 1
    assert "the rules are cut, link, loop" in cli(*arguments[:-1], "cat").err


def test_fail_is_explained_in_the_graph_before_the_rollback():
    rules = "red(x: list) [ (1, x) | ] => [ (1, x # red) | ] interface = {1}"
    program = gp2c.compile(f"Main = if (red; red) then skip else fail\n{rules}")
    found = program.why(gp2c.Graph.parse("[ (a, 0) | ]"))
    assert found.message.endswith("after the call `red` on line 1")
    assert found.misses[0].reason == "node a is red, but the rule's node 1 must be unmarked"
    assert str(program.why(gp2c.Graph.parse("[ (a, 0) (b, 0) | ]"))) == "the program succeeds"


def test_a_users_own_names(cli):
    Path("p.gp2").write_text("Main = r\nr(x: list) [ (1, x) | ] => [ | ] interface = {}")
    Path("towns.csv").write_text("from,to\nNew York,St. Ives\n")
    assert "(New York -> St. Ives) dangling" in cli("why", "p.gp2", "towns.csv").out


@pytest.mark.parametrize("kind", ["star", "grid", "discrete"])
@pytest.mark.slow
def test_a_reason_takes_linear_work(kind):
    path = "(1, x # grey) (2, y # grey) (3, z # grey) | (e, 1, 2, empty) (f, 2, 3, empty)"
    cycle = f"[ {path} (g, 3, 1, empty) (h, 2, 2, empty) ]"
    program = gp2c.compile(f"Main = r\nr(x, y, z: list) {cycle} => [ | ] interface = {{}}")

    def calls(size):
        graph = gp2c.Graph.parse("".join(generate(kind, size, "grey", None)))
        return count_calls(lambda: program.why(graph, "r"))[0]

    calls(10)  # The first call also compiles the lister.
    assert calls(2000) < 5 * calls(500)


LOOPS = """
same(x: list) [ (1, x) | ] => [ (1, x) | ] interface = {1}
up(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1}
up_to_9(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1} where n < 9
red(x: list) [ (1, x) | ] => [ (1, x # red) | ] interface = {1}
link(x, y: list) [ (1, x) (2, y) | ] => [ (1, x) (2, y) | (e, 1, 2, 0) ] interface = {1, 2}
once(x, y: list) [ (1, x) (2, y) | ] => [ (1, x) (2, y) | (e, 1, 2, 0) ] interface = {1, 2}
where not edge(1, 2)
Try = try red
"""
ENDLESS = ["same!", "up!", "link!", "{same, same}!", "Try!", "(red!)!", "(skip)!", "(same; same)!"]
ENDING = ["red!", "up_to_9!", "once!", "(up; red)!", "(try red else break)!", "(same or fail)!"]
ENDING += ["{red, same}!", "{same, red}!"]


@pytest.mark.parametrize("loop", ENDLESS + ENDING)
def test_the_warning_of_an_endless_loop(loop):
    program = gp2c.compile(f"Main = {loop}{LOOPS}")
    warnings = [it for it in program.warnings if "this loop never ends" in it.message]
    assert len(warnings) == (loop in ENDLESS)
    if warnings and "{" not in loop:
        assert not program.explore(gp2c.Graph.parse("[ (0, 1) (1, 1) | ]"), max_states=20).results


def test_an_idle_rule_in_a_set_is_blamed_only_for_the_runs_that_apply_it():
    program = gp2c.compile(f"Main = {{red, same}}!{LOOPS}")
    (warning,) = (it for it in program.warnings if "loop" in it.message)
    assert warning.message == "once this loop applies rule `same`, it does so for ever"
    assert program.run(gp2c.Graph.parse("[ (0, 1) | ]")).nodes[0].mark == "red"


def test_a_loop_and_a_lone_node_do_not_lack_an_edge():
    program = gp2c.compile("Main = r\nr() [ (1, 0) (2, 0) | (e, 1, 2, 0) ] => [ | ] interface = {}")
    (miss,) = program.why(gp2c.Graph.parse("[ (a, 0) (b, 0) | (e, a, a, 0) ]")).misses
    assert [it.kind for it in miss.obstacles] == ["same"] and miss.nodes == {"1": "a", "2": "a"}


def alike_nodes(count):
    nodes = " ".join(f"({n}, x{n})" for n in range(count))
    names, kept = ", ".join(f"x{n}" for n in range(count)), ", ".join(map(str, range(count)))
    rule = f"r({names}: int) [ {nodes} | ] => [ {nodes} | ] interface = {{{kept}}}"
    return gp2c.compile(f"Main = r\n{rule}")


def test_too_few_nodes_for_many_alike_ones_are_seen_at_once():
    program, nodes = alike_nodes(12), " ".join(f"({n}, 0)" for n in range(11))
    graph = gp2c.Graph.parse(f"[ {nodes} | ]")
    assert [it.kind for it in program.why(graph).misses[0].obstacles] == ["same"]
    assert program.explore(graph).can_fail


@pytest.mark.parametrize("tool", ["why", "explore"])
def test_a_factorial_search_stops_at_a_limit(tool, monkeypatch):
    monkeypatch.setattr("gp2c._verifier.matching.listers.MAX_CANDIDATES", 10_000)
    program, nodes = alike_nodes(12), " ".join(f"({n}, 0)" for n in range(11))
    with pytest.raises(gp2c.LimitExceeded, match="rule r: the search for a match was stopped"):
        getattr(program, tool)(gp2c.Graph.parse(f"[ {nodes} (11, empty) | ]"))
    assert alike_nodes(6).explore(gp2c.Graph.parse(f"[ {' '.join(nodes.split()[:14])} | ]")).results


def test_matches_in_python():
    program, graph = gp2c.compile(RULE), gp2c.Graph.parse(MATCHED)
    (match,) = program.matches("r", graph)
    assert isinstance(match, gp2c.Match) and match.nodes == {"1": "a", "2": "b"}
    assert match.edges == {"e": graph.edges[0]} and match.variables == {"n": 1, "m": 2, "s": "x"}
    assert match.apply() == program.run(graph) != graph


def test_steps_of_an_endless_run():
    program = gp2c.compile(f"Main = (up; try (red; fail))!{LOOPS}")
    steps = program.steps(gp2c.Graph.parse("[ (a, 0) | ]"))
    *_, up, red, rollback = itertools.islice(steps, 3000)
    assert (up.rule, up.nodes, up.variables, up.line) == ("up", {"1": "a"}, {"n": 999}, 1)
    assert red.graph.nodes["a"].mark == "red"
    assert rollback.rule is None and rollback.graph == up.graph


def test_steps_end_as_the_run_does():
    steps = gp2c.compile(f"Main = red; red{LOOPS}").steps(gp2c.Graph.parse("[ (a, 0) | ]"))
    assert next(steps).rule == "red"
    with pytest.raises(gp2c.ProgramFailed):
        next(steps)
