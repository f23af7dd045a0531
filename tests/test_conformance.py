import re

import pytest

import gp2c
from gp2c._reference import isomorphic

from .support.files import CASES

KINDS = {gp2c.ProgramFailed: "fail", gp2c.GraphError: "bad-host", gp2c.RunError: "run-error"}


def cases(refused):
    chosen = [case for case in CASES if (case.refusal is not None) == refused]
    return pytest.mark.parametrize("case", chosen, ids=[case.name for case in chosen])


def mentions(error, words):
    return all(word in str(error) for word in words.split())


def graphs_among(outcomes):
    return [gp2c.Graph.parse(text) for kind, text in outcomes if kind == "graph"]


@cases(refused=True)
def test_refused(case):
    with pytest.raises(gp2c.CompileError) as caught:
        gp2c.compile(case.program, name="prog.gp2")
    assert mentions(caught.value, case.refusal)


@cases(refused=False)
@pytest.mark.parametrize("optimize", [True, False], ids=["O1", "O0"])
def test_run(case, optimize):
    program = gp2c.compile(case.program, reflect_roots=case.reflect_roots, optimize=optimize)
    for host, outcomes in case.runs:
        try:
            result = program.run(gp2c.Graph.parse(host, "host.txt"))
        except gp2c.Error as error:
            assert any(
                kind == KINDS[type(error)] and mentions(error, text) for kind, text in outcomes
            )
        else:
            written = gp2c.Graph.parse(str(result))
            assert any(isomorphic(written, graph) for graph in graphs_among(outcomes)), str(result)


@cases(refused=False)
def test_explore(case):
    """The cases list what sets give in written order, so explore may find more for those."""
    program = gp2c.compile(case.program, reflect_roots=case.reflect_roots)
    has_set = re.search(r"\{[^}]*,", re.sub(r"interface\s*=\s*\{[^}]*\}", "", case.program))
    for host, outcomes in case.runs:
        kinds = {kind for kind, _ in outcomes}
        if "bad-host" in kinds:
            continue
        found = program.explore(gp2c.Graph.parse(host))
        listed = graphs_among(outcomes)
        assert all(any(isomorphic(one, other) for other in found.results) for one in listed)
        assert found.can_fail >= ("fail" in kinds)
        if not has_set:
            assert found.complete
            assert len(found.results) == len(listed)
            assert (found.can_fail, bool(found.errors)) == ("fail" in kinds, "run-error" in kinds)
