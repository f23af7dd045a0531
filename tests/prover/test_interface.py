"""The command `gp2c prove`, and `Program.prove`."""

import json
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import gp2c
from gp2c._pictures.graphviz import has_graphviz
from tests.support.traps import with_rules

from .test_systems import SYSTEMS

DANGLING, GROW = SYSTEMS / "x-dangling.gp2", SYSTEMS / "n-grow.gp2"


@pytest.mark.parametrize(
    ("claims", "status"),
    [([], 0), (["terminates"], 1), (["linear"], 3), (["Linear, terminates"], 1), (["ends"], 2)],
)
def test_required_claims_decide_the_status(claims, status, cli):
    assert cli("prove", GROW, *(f"--require={it}" for it in claims)).status == status


def test_the_command_and_python_agree(cli):
    proof, found = gp2c.load(DANGLING).prove(), json.loads(cli("prove", DANGLING, "--json").out)
    assert isinstance(proof, gp2c.Proof) and isinstance(proof.unique, gp2c.Verdict)
    assert cli("prove", DANGLING).out == f"{proof}\n"
    assert found["terminates"] == {
        "verdict": "proved",
        "reason": proof.terminates.reason,
        "witness": None,
    }
    assert gp2c.Graph.parse(found["unique"]["witness"]) == proof.unique.witness
    assert list(found) == ["terminates", "linear", "unique"]


def test_a_measure_is_given_in_words():
    proof = gp2c.compile(with_rules("done!")).prove()
    assert (
        proof
        and proof.terminates.reason
        == '`done!` (line 1): each round uses up an unmarked node labelled "todo"'
    )


def test_a_claim_is_unknown_at_its_time_limit(cli):
    done = cli("prove", DANGLING, "--timeout", 0, "--require", "terminates")
    assert done.status == 3 and "within the time limit" in done.out
    assert cli("prove", DANGLING, "--timeout", 0, "--pairs").status == 3


def test_the_table_of_conflicts(cli):
    assert (
        "\n        drop  tie\n  drop     1    1\n   tie     0    2\n"
        in cli("prove", DANGLING, "--pairs").out
    )
    pairs = json.loads(cli("prove", DANGLING, "--pairs", "--json").out)["pairs"]
    assert (pairs["rules"], pairs["produce-dangling"]) == (["drop", "tie"], [[0, 0], [1, 0]])
    assert cli("prove", DANGLING, "-o", "p.svg").status == 2
    assert cli("prove", DANGLING, "--pairs", "-o", "p.txt").status == 2


@pytest.mark.skipif(not has_graphviz(), reason="needs Graphviz")
def test_the_pairs_are_drawn(cli):
    assert cli("prove", DANGLING, "--pairs", "-o", "p.tex").status == 0
    figure = Path("p.tex").read_text()
    assert figure.count(r"$\Leftarrow$") == figure.count(r"$\Rightarrow$") == 5
    Path("idle.gp2").write_text(with_rules("make"))
    assert cli("prove", "idle.gp2", "--pairs", "-o", "none.svg").status == 0
    assert "0 of 0 critical pairs" in Path("none.svg").read_text()


@pytest.mark.parametrize("text", ["<b>&", r"é\u{41}\\", "😀 {0}"])
def test_a_users_text_stays_text(text):
    rule = f'r() [ (1, "{text}") | ] => [ (1, "{text}") (2, 0) | ] interface = {{1}}'
    proof = gp2c.compile(f"Main = r!\n{rule}").prove()
    assert [node.label for node in proof.terminates.witness.nodes.values()] == [(text,)]
    assert "<b>&" not in proof._repr_html_() and "<b>refuted</b>" in proof._repr_html_()


def test_huge_numbers_are_exact():
    rule = f"r(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {{1}} where n > {'9' * 5000}"
    witness = gp2c.compile(f"Main = r!\n{rule}").prove(timeout=60).terminates.witness
    assert next(iter(witness.nodes.values())).label[0] >= 10**5000


def test_threads_may_prove_at_once():
    programs = [gp2c.compile(with_rules(it)) for it in ("down!", "link!", "pop!", "fill!")]
    with ThreadPoolExecutor(4) as pool:
        assert all(it.terminates for it in pool.map(gp2c.Program.prove, programs))


def test_without_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    done = cli("prove", DANGLING)
    assert done.status == 2 and "gp2c[prove]" in done.err
    Path("p.gp2").write_text(with_rules("done!"))
    assert "at most linear in the whole run" in cli("explain", "p.gp2").out


def test_ctrl_c_is_left_to_the_system_while_the_solver_runs(cli, monkeypatch):
    seen, prove = [], gp2c._core.engine.Engine.prove
    spy = lambda *it: seen.append(signal.getsignal(signal.SIGINT)) or prove(*it)  # noqa: E731
    monkeypatch.setattr("gp2c._core.engine.Engine.prove", spy)
    assert cli("prove", DANGLING).status == 0 and seen == [signal.SIG_DFL]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
