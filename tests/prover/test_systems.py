"""`gp2c prove` on rule systems from the literature, and on the programs that ship with gp2c."""

import json
from pathlib import Path

import pytest

import gp2c
from tests.support.files import EXAMPLES, TESTS
from tests.support.marks import mostly_slow
from tests.support.proved import check_witnesses

SYSTEMS = TESTS / "prover" / "systems"
P, R, U = "proved", "refuted", "unknown"
VERDICTS = {  # On `terminates` and on `unique`.
    "c-closure": (P, P),
    "c-distances": (P, P),
    "c-prune": (P, P),
    "c-series-parallel": (P, R),
    "g-labelled-series-parallel": (P, R),
    "g-rooted-tree": (P, R),
    "n-ab-ba": (R, U),
    "n-count-up": (R, U),
    "n-flip-flop": (R, U),
    "n-grow": (R, U),
    "n-tokens": (R, U),
    "p-client-server": (R, R),
    "t-aa-aba": (P, P),
    "t-binary-counter": (U, U),
    "t-countdown": (P, P),
    "t-edges-to-nodes": (P, P),
    "t-lexicographic": (P, P),
    "t-routing": (P, R),
    "t-sweep": (U, R),
    "t-tokens": (P, P),
    "t-unfold-loop": (P, R),
    "t-unshare": (P, R),
    "x-colouring": (U, R),
    "x-dangling": (P, R),
    "x-matching": (P, R),
    "x-newman": (R, R),
}
QUICK = set(VERDICTS) - {"n-tokens", "t-binary-counter", "t-sweep", "t-tokens"}
# Delete-use conflicts, as AGG 2.1 counts them.
CONFLICTS = {
    "p-client-server": "2 0 0 1 / 0 3 0 0 / 0 2 6 0 / 1 0 0 1",
    "c-prune": "1",
    "c-series-parallel": "5 0 / 0 4",
    "t-aa-aba": "5",
    "t-unfold-loop": "2",
    "t-unshare": "12",
    "t-sweep": "1 0 0 0 / 0 1 0 0 / 0 0 1 2 / 0 0 2 1",
    "x-newman": "1 1 0 0 / 1 1 0 0 / 0 0 1 1 / 0 0 1 1",
    "x-dangling": "1 1 / 0 2",
}
PAPER = [EXAMPLES / f"{it}.gp2" for it in ("is-dag", "is-discrete", "bfs", "component-numbering")]
LIBRARY = [
    "bipartite",
    "bridges",
    "cut-nodes",
    "euler-tour",
    "strong-components",
    "topological-sort",
]
NO_LIMIT = 600  # So that no verdict depends on the machine.


@pytest.mark.parametrize("name", mostly_slow(VERDICTS, QUICK))
def test_the_verdicts_on_known_systems(name):
    program = gp2c.load(SYSTEMS / f"{name}.gp2")
    proof = program.prove(timeout=NO_LIMIT)
    assert (proof.terminates.verdict, proof.unique.verdict) == VERDICTS[name]
    check_witnesses(program, proof, reflect_roots=False)


def test_series_parallel_reduction_has_one_result_just_without_roots():
    text = (SYSTEMS / "c-series-parallel.gp2").read_text()
    refuted = gp2c.compile(text).prove().unique
    assert len(refuted.witness) == 3 and "`//@ input nodes` leaves such hosts out" in refuted.reason
    assert gp2c.compile(f"//@ input nodes\n{text}").prove().unique.verdict == "proved"


def test_a_witness_has_a_root_only_if_it_needs_one():
    witness = gp2c.load(SYSTEMS / "g-labelled-series-parallel.gp2").prove().unique.witness
    assert len(witness) == 3 and not any(node.root for node in witness.nodes.values())


def conflicts(name):
    return gp2c.load(SYSTEMS / f"{name}.gp2")._engine.conflicts(NO_LIMIT).counts


@pytest.mark.parametrize("name", CONFLICTS)
def test_the_published_numbers_of_conflicts(name):
    rows = conflicts(name)["delete-use"]
    assert " / ".join(" ".join(map(str, row)) for row in rows) == CONFLICTS[name]


def test_the_other_kinds_of_conflict():
    assert sum(map(sum, conflicts("g-labelled-series-parallel")["delete-use"])) == 53
    assert conflicts("x-dangling")["produce-dangling"] == [[0, 0], [1, 0]]
    assert conflicts("t-countdown")["change-use"] == [[1]]
    assert conflicts("c-closure")["edge-condition"][0][0] > 0


@pytest.mark.parametrize("level", ["-O0", "-O1"])
@pytest.mark.parametrize(
    "program", [*PAPER, *(f"lib:{it}" for it in LIBRARY)], ids=lambda it: Path(it).stem
)
def test_the_linear_programs_are_proved(program, level, cli):
    done = cli("prove", program, level, "--require", "terminates,linear", "--timeout", NO_LIMIT)
    assert done.status == 0, done.out


def test_is_connected_is_linear_only_with_an_index(cli):
    arguments = EXAMPLES / "is-connected.gp2", "--require", "linear", "--json"
    plain, indexed = (cli("prove", level, *arguments) for level in ("-O0", "-O1"))
    assert (plain.status, indexed.status) == (3, 0)
    reason = json.loads(plain.out)["linear"]["reason"]
    assert reason.startswith("a call of rule forward: can try all unmarked edges at node 1")
