"""What `explain` and `--profile` say about cost."""

import re

import pytest

from benchmarks.workloads import source
from benchmarks.workloads.hosts import host_text
from tests.support.files import EXAMPLES, TESTS

pytestmark = pytest.mark.usefixtures("shared_parsing")
IS_DAG = EXAMPLES / "is-dag.gp2"


def costs(cli, *arguments):
    """The summary's lines, by rule or loop."""
    done = cli("explain", *arguments)
    assert done.status == 0
    return dict(re.findall(r"(?m)^ *\d+  (\S.*?)  +(\S.*)$", done.out))


def test_one_line_for_each_rule_and_loop(cli):
    changes = ", plus the degree of node 1 or 2 when it changes"
    assert costs(cli, source("dijkstra")) == {
        "start": "one pass over the graph, as it is called once",
        "pick": "constant, amortised",
        "better": "logarithmic, amortised",
        "reach": "constant, amortised" + changes,
        "improve": "logarithmic, amortised" + changes,
        "settle": "constant",
        "(pick; better!; {reach, ...": "at most linear in the whole run",
        "better!": "depend on the labels; each takes the best candidate for its comparison",
        "{reach, improve}!": "no bound found from marks and constants; try gp2c prove",
    }
    assert len(cli("explain", source("dijkstra")).out.splitlines()) == 15


@pytest.mark.parametrize(
    ("program", "name", "words"),
    [
        (IS_DAG, "back", "constant"),
        (IS_DAG, "DFS!", "at most linear in the whole run"),
        (source("manyroots"), "walk", "constant, amortised"),
        (source("scc"), "forward!", "at most linear each time that it runs"),
        (source("labelprop"), "spread!", "depend on the labels; the least m spreads first"),
        (
            source("triremove"),
            "tri",
            "the lesser degree of nodes 1 and 2; slow only where hubs meet",
        ),
        (
            EXAMPLES / "transitive-closure.gp2",
            "shortcut",
            "the degree of node 2; at a hub, mark the edges that are done",
        ),
        (
            source("walk"),
            "step",
            "can try all unmarked edges with one c, or else all red nodes;"
            " slow only if both are many",
        ),
    ],
)
def test_costs_and_limits(program, name, words, cli):
    assert costs(cli, program)[name] == words


RULES = """
up(n: int) [ (1, n) | ] => [ (1, n # red) | ] interface = {1}
down(n: int) [ (1, n # red) | ] => [ (1, n) | ] interface = {1}
wash(n: int) [ (1, n # any) | ] => [ (1, n) | ] interface = {1}
split(n: int) [ (1, n) | ] => [ (1, n # red) (2, n) | ] interface = {1}
odd(m, n: int) [ (1, m # red) (2, n) | ] => [ (1, m) (2, n) | ] interface = {1, 2} where m * n = 7
"""


@pytest.mark.parametrize(
    ("main", "loop", "words"),
    [
        ("up!", "up!", "at most linear in the whole run"),
        ("{up, down}!", "{up, down}!", "no bound found"),
        ("{up, wash}!", "{up, wash}!", "no bound found"),
        ("split!", "split!", "no bound found"),
        ("(try up)!", "(try up)!", "no bound found"),
        ("(if up then skip else fail)!", "(if up then skip else fail)!", "no bound found"),
        ("(try up else break)!", "(try up else break)!", "at most linear in the whole run"),
        ("(up!; down)!", "up!", "at most linear each time that it runs"),
        ("(try (up!; fail))!", "up!", "at most linear each time that it runs"),
        ("odd!", "odd", "can try all unmarked nodes, as no index decides `m * n = 7`"),
    ],
)
def test_no_bound_is_claimed_without_proof(main, loop, words, cli, tmp_path):
    (tmp_path / "p.gp2").write_text(f"Main = {main}\n{RULES}")
    assert costs(cli, tmp_path / "p.gp2")[loop].startswith(words)


def test_without_optimisation(cli):
    found = costs(cli, "-O0", source("selsort"))
    assert found["better"] == "can try all red nodes and unmarked nodes; leave out -O0"
    assert "best" not in found["better!"]
    assert "index" not in cli("explain", "--plans", "-O0", source("selsort")).out.split("rule p")[1]


def test_plans(cli):
    def plans(program):
        assert "plan:" not in cli("explain", program).out
        return cli("explain", "--plans", program).out

    assert plans(IS_DAG).endswith("no command keeps an undo log\n")
    assert "\n  written by consume, produce," in plans(source("petrinet"))
    assert "node 1 from the red roots; they are proved to be few" in plans(IS_DAG)
    assert "node 2 from the blue nodes, indexed if long, by n" in plans(EXAMPLES / "countdown.gp2")
    assert "nodes, indexed if long, in order for `m < n`" in plans(source("selsort"))
    assert "from worklists: node 1 (best first)" in plans(source("labelprop"))
    assert "or, if they are fewer, node 2 from the blue nodes" in plans(source("trilist"))
    assert "first n1 in nodes(g, #grey):" in cli("explain", "--ir", IS_DAG).out


def test_every_kind_of_rule_can_be_explained(cli):
    found = costs(cli, "--plans", TESTS / "programs" / "kinds.gp2")
    assert len(found) > 10 and all(found.values())


def test_the_ir_shows_samplers_and_ordered_lookups(cli):
    chance = cli("explain", "--ir", TESTS / "programs" / "chance.gp2").out
    for member in ("dice: random", "paths: along out", "e: edges either way", "turn: weight 4"):
        assert member in chance
    prim = cli("explain", "--ir", EXAMPLES / "prim.gp2").out
    assert "below v_best apart from n1, n2:" in prim and "for n1, n2 in ends of e:" in prim


LIMITED = """
far(n: int) [ (1, n) (2, n) | ] => [ (1, n # red) (2, n) | ] interface = {1, 2} where path(1, 2)
make() [ | ] => [ (1, 0) | ] interface = {}
cut(n: int) [ (1, n) (2, n # red) | (e, 1, 2, n) ] => [ (1, n) (2, n) | ] interface = {1, 2}
"""


@pytest.mark.parametrize(
    ("main", "flags", "words"),
    [
        ("far!", [], "can search for a path from each match"),
        ("[make]", [], "[make]  constant\n"),
        ("[up]", ["-O0"], "lists all matches; leave out -O0"),
        ("[cut, up]!", [], "plus the degree of node 1 or 2 when it changes"),
    ],
)
def test_the_costs_of_paths_and_draws(main, flags, words, cli):
    program = f"Main = {main}{RULES}{LIMITED}".encode()
    assert words in cli("explain", "-", *flags, stdin=program).out


def test_a_rule_too_large_for_worklists(cli, monkeypatch):
    monkeypatch.setattr("gp2c._compiler.plan.search.matchers._MAX_LOOPS", 0)
    said = cli("explain", "-", "--plans", stdin=f"Main = {{cut, up}}!{RULES}{LIMITED}".encode()).out
    assert "split the rule" in said and "starts over after a change" in said


def notes(cli, tmp_path, program, host, *options):
    (tmp_path / "in.host").write_text(host)
    if isinstance(program, str):
        (tmp_path / "p.gp2").write_text(program)
        program = tmp_path / "p.gp2"
    done = cli("run", program, tmp_path / "in.host", "--profile", *options)
    assert done.status == 0 and "candidates" in done.err
    return [line for line in done.err.splitlines() if line.startswith("note")]


def test_the_profile_passes_over_single_passes(cli, tmp_path):
    for name, shape in [("dijkstra", "random"), ("cse", "onevar"), ("prim", "wheel")]:
        assert notes(cli, tmp_path, source(name), host_text(name, shape, 600)) == []


def test_the_profile_notes_waste_however_many_calls_share_it(cli, tmp_path):
    host = host_text("selsort", "discrete", 600)
    (note,) = notes(cli, tmp_path, source("selsort"), host, "-O0")
    assert re.fullmatch(
        r"note: rule better \(line 4\) tried [\d,]+ candidates for [\d,]+ applications"
        r" on 1,199 nodes and edges; `gp2c explain` gives the cause",
        note,
    )


PUSH = "push(n: int; s: list) [ (1, n:s) | ] => [ (1, n - 1:n:s) | ] interface = {1} where n > 0"
APPEND = """append(n: int; s: string) [ (1, n:s) | ] => [ (1, n - 1:s . "0123456789abcdef") | ]
interface = {1} where n > 0"""
WIDE_LIST = f"wide() [ (1, {':'.join('0' * 65)}:x) | ] => [ | ] interface = {{}}"
WIDE_LIST = WIDE_LIST.replace("wide()", "wide(x: list)")
WIDE_STRING = f'wide(s: string) [ (1, "{"x" * 1025}" . s) | ] => [ | ] interface = {{}}'


@pytest.mark.parametrize(
    ("rule", "wide", "host", "unit"),
    [(PUSH, WIDE_LIST, "5000", "atoms"), (APPEND, WIDE_STRING, '5000:""', "characters")],
    ids=["list", "string"],
)
def test_copying_is_reported_only_without_ropes(rule, wide, host, unit, cli, tmp_path):
    name, host = rule.partition("(")[0], f"[ (0, {host}) | ]"
    assert notes(cli, tmp_path, f"Main = {name}!\n{rule}", host) == []
    assert costs(cli, tmp_path / "p.gp2")[name] == "constant, amortised"
    assert (
        f"A long label adds logarithmic time to {name}." in cli("explain", tmp_path / "p.gp2").out
    )

    (note,) = notes(cli, tmp_path, f"Main = {name}!; try wide\n{rule}\n{wide}", host)
    assert re.match(rf"note: rule {name} \(line 2\) copied [\d,]{{10,}} {unit} for 5,000", note)
    assert costs(cli, tmp_path / "p.gp2")[name].endswith("plus the length of its labels")


def test_the_profile_counts_undone_applications(cli, tmp_path):
    program = """Main = (paint; if (paint!; clean) then skip)!; try (clean; clean)
        paint() [ (1, 0) | ] => [ (1, 0 # red) | ] interface = {1}
        clean() [ (1, 0 # red) | ] => [ (1, 1) | ] interface = {1}"""
    host = "[ " + " ".join(f"({n}, 0)" for n in range(200)) + " | ]"
    (note,) = notes(cli, tmp_path, program, host)
    assert note.startswith(
        "note: rule paint (line 2) was undone 19,900 times for 20,100 applications"
    )
    table = cli("run", tmp_path / "p.gp2", tmp_path / "in.host", "--profile").err
    assert "copied" not in table and re.search(r"clean +3 +202 +202 +200 ", table)


def test_the_profile_notes_a_hub_that_is_filed_again_and_again(cli, tmp_path):
    host = host_text("zx", "random", 3000)
    assert notes(cli, tmp_path, source("zx"), host) == []
    one_sided = source("zx").read_text().replace(" + outdeg(", " + 2 * outdeg(")
    (note,) = notes(cli, tmp_path, one_sided, host)
    assert "rule fuse" in note and "a hub that keeps changing" in note


def test_each_caveat_is_said_once_and_only_where_it_applies(cli):
    def caveats(program):
        return cli("explain", program).out.split("\n\n")[-1].splitlines()[1:-1]

    assert caveats(source("vm")) == [
        "A host that brings many green roots slows pop, dup, swap and 17 other rules.",
        "A signature may prove that there is at most one green root, which gives faster code.",
        "A long label adds logarithmic time to push, pop, dup and 18 other rules.",
    ]
    assert caveats(source("cse")) == [
        "Many parallel edges slow same1.",
        "Long lists that are alike at both ends add their length to same, same1, redirect and"
        " 2 other rules.",
    ]
    assert caveats(source("dijkstra")) == []
    assert cli("explain", IS_DAG).out.split("\n\n")[-1] == "--plans shows the searches.\n"
