"""Small programs on which a careless prover would be wrong, each beside one that it can prove."""

import pytest

import gp2c
from tests.support.traps import ONE_ROOT, with_rules

pytestmark = pytest.mark.usefixtures("shared_parsing")


def prove(main, signature="", **options):
    return gp2c.compile(signature + with_rules(main), **options).prove(timeout=600)


@pytest.mark.parametrize(
    "main",
    [
        "done!",
        "(red; wash; red)!",
        "(try red else break)!",
        "(red; if wash then skip)!",
        "(red; try (wash; fail))!",
        "(red; (wash; fail)!)!",
        "(down; (root; break)!)!",
        "unroot!",
        "halve!",
        "climb!",
        "pop!",
        "link!",
        "fill!",
    ],
)
def test_loops_that_end(main):
    assert prove(main).terminates.verdict == "proved"


@pytest.mark.parametrize(
    "main",
    [
        "{done, redo}!",
        "(red; wash)!",
        "(try red)!",
        "(if red then skip else break)!",
        "(try (red; fail) else skip)!",
        "(red; (wash; break)!)!",
        "(red; wash!)!",
        "(red or skip)!",
        "{red, make}!",
        "(make; drop)!",
        "if make! then skip",
        "blue!",
        "root!",
        "halve_all!",
        "chase!",
        "rotate!",
        "turn!",
        "relink!",
        "back!",
        "{link, cut}!",
        "sprout!",
        "fall!",
    ],
)
def test_loops_that_need_not_end(main):
    found = prove(main).terminates
    assert found.verdict == ("unknown" if main in ("chase!", "fall!") else "refuted")


def test_a_rule_that_a_compiled_set_never_reaches_still_counts():
    assert prove("{red, wash}!", "//@ input nodes\n").terminates.verdict == "refuted"
    assert prove("make; {make, wash}; red; wash!", "//@ input nodes\n").terminates


def test_reflected_roots_and_signatures_decide_termination():
    assert prove("root!", reflect_roots=True).terminates
    assert prove("push!", "//@ input nodes\n").terminates and not prove("push!").terminates


@pytest.mark.parametrize(
    ("main", "verdict"),
    [
        ("red!; wash!", "proved"),
        ("{red, cut}!", "refuted"),
        ("cut!; red!", "proved"),
        ("if red then cut! else fail", "proved"),
        ("red", "refuted"),
        ("try red", "refuted"),
        ("red! or skip", "refuted"),
        ("merge!", "refuted"),
        ("twin!", "refuted"),
        ("twin_0!", "proved"),
        ("pick!", "refuted"),
        ("count!", "refuted"),
        ("{drop, cut}!", "proved"),
        ("{lone, cut}!", "refuted"),
        ("{drop, fill}!", "refuted"),
        ("link!", "proved"),
        ("divide!", "unknown"),
    ],
)
def test_one_result(main, verdict):
    assert prove(main).unique.verdict == verdict


def test_a_call_with_one_match_makes_no_choice():
    assert prove("push; push", ONE_ROOT).unique and not prove("push; push").unique


@pytest.mark.parametrize(
    ("main", "level", "obstacle"),
    [
        ("red!; wash!", 0, ""),
        ("(red; wash!)!", 1, "no count of nodes and edges"),
        ("(seen; try (red!; fail))!", 1, "can be rolled back"),
        ("(red!; seen)!", 1, ""),
        ("down!", 1, "no count of nodes and edges"),
        ("done!", 0, "can try all unmarked nodes"),
        ("done!", 1, ""),
        ("visit!", 0, "can try all unmarked edges out of node 1"),
        ("visit!", 1, ""),
        ("twin!", 1, "a call of rule twin"),
        ("if twin then fail", 1, "a call of rule twin"),
        ("if cut then fail", 0, ""),
        ("seen!", 0, ""),
        ("copy!", 1, "compares, copies or joins whole lists"),
        ("[red]!", 1, "called at random"),
    ],
)
def test_linear_time(main, level, obstacle):
    found = prove(main, ONE_ROOT, optimize=level).linear
    assert found.verdict == ("unknown" if obstacle else "proved") and obstacle in found.reason


def test_a_host_without_a_signature_may_have_many_roots():
    assert prove("seen!", optimize=False).linear.verdict == "unknown"
