"""What the compiler proves from a signature, and proof that a false fact would be caught."""

from collections import Counter

import pytest

import gp2c
from gp2c._compiler.check.facts import census, certainty, commands, degrees
from gp2c._compiler.plan.analysis import supply
from gp2c._compiler.plan.lower import lone
from tests.support.files import EXAMPLES
from tests.support.invariants import Violation
from tests.support.marks import mostly_slow
from tests.support.signed import check_signed

pytestmark = pytest.mark.usefixtures("shared_parsing")
SAMPLE = range(400)
CHECKED = ["certain calls", "skipped rules", "rollbacks", "calls with single edges"]
CHECKED += [f"steps with a lone {it}" for it in ("root", "node", "edge")]


def test_a_few_random_signatures():
    assert sum(map(check_signed, range(12)), Counter())["certain calls"] > 10


@pytest.mark.slow
def test_random_signatures():
    counts = sum(map(check_signed, SAMPLE), Counter())
    assert [what for what in CHECKED if counts[what] < 20] == []


FAULTS = {
    "join": (commands, "join", lambda one, other: {**one, **other}),
    "removal": (census, "_remove", lambda old, group: {k: v for k, v in old.items() if k != group}),
    "shapes": (census, "_join", lambda one, other: one),
    "conditions": (commands, "is_plain", lambda rule: len(rule.left.items) < 4),
    "marks": (certainty, "_has_mark", lambda known, wanted: True),
    "tags": (certainty, "_may_be", lambda one, other: False),
    "degrees": (degrees, "_capped", lambda counts: counts & Counter(counts.keys())),
    "spare roots": (supply.Supply, "may_be_root", lambda supply, node, rule: node.root),
    "fields": (lone, "_stays", lambda item, field: item.keeps is not None),
}


@pytest.mark.parametrize("fault", mostly_slow(FAULTS, quick=["join"]))
def test_the_sample_catches_a_planted_fault(fault, monkeypatch):
    monkeypatch.setattr(*FAULTS[fault])
    with pytest.raises(Violation):
        for seed in SAMPLE:
            check_signed(seed)


@pytest.mark.parametrize(
    ("program", "root", "edge"),
    [
        (EXAMPLES / "is-dag.gp2", "red_root", "red_edge"),
        (EXAMPLES / "bfs.gp2", "red_root", "red_edge"),
        (EXAMPLES / "component-numbering.gp2", "blue_root", "red_edge"),
        ("lib:bridges", "red_root", "grey_edge"),
        ("lib:topological-sort", "red_root", "grey_edge"),
    ],
)
def test_a_search_has_its_root_and_its_edge_in_fields_and_needs_no_undo_log(program, root, edge):
    engine = gp2c.load(program)._engine
    kept = engine.compilation.plan.module.storage
    assert {root, edge} <= set(engine.loaded.machine.__slots__)
    assert "roots" not in kept.lists and not kept.undo_log


RULES = """
paint(x: list) [ (1, x) | ] => [ (1, x # red) | ] interface = {1}
fade(x: list) [ (1, x # red) | ] => [ (1, x # grey) | ] interface = {1}
pair(x, y: list) [ (1(R), x) (2(R), y) | ] => [ (1, x) (2, y) | ] interface = {1, 2}
"""


@pytest.mark.parametrize(
    ("head", "dead", "words"),
    [
        ("//@ input nodes\nMain = fade!; paint!", "fade", "never has what node 1 asks for"),
        ("//@ input nodes\nMain = paint!; fade!", None, ""),
        ("Main = fade!; paint!", None, ""),
        ("Main = fade!; try fade", None, ""),
        (
            "Main = paint!; try pair",
            "pair",
            "never has what node 1 asks for when the rule is called, unless",
        ),
        ("//@ input node a(R)\nMain = try pair", "pair", "enough such items"),
    ],
)
def test_a_rule_that_can_never_match_gets_a_warning_and_no_code(head, dead, words, cli, tmp_path):
    (tmp_path / "p.gp2").write_text(head + RULES)
    warnings = [it for it in gp2c.load("p.gp2").warnings if "never match" in it.message]
    assert [it.message for it in warnings] == [f"rule `{dead}` can never match"] * bool(dead)
    if dead:
        assert words in warnings[0].hint and f"apply_{dead}" not in cli("compile", "p.gp2").out
        assert "none, as it never matches" in cli("explain", "p.gp2").out


def test_no_way_of_running_skips_the_check_that_the_facts_rest_on(cli, tmp_path):
    (tmp_path / "two.host").write_text("[ (0(R), 1 # red) (1(R), 2 # red) | ]")
    for flags in [], ["--profile"], ["--time", "--csv", "t.csv"], ["--runs", 2], ["-o", "out/"]:
        done = cli("run", EXAMPLES / "is-dag.gp2", "two.host", *flags)
        assert done.status == 2 and "node 0 is a root" in done.err
