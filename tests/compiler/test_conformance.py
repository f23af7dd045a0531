import re

import pytest

import gp2c
from gp2c._cases.checking import check_case
from gp2c._graphs.isomorphism import isomorphic
from tests.support.files import CASES
from tests.support.marks import mostly_slow

pytestmark = pytest.mark.usefixtures("shared_parsing")


def cases(refused, quick_every=1):
    chosen = [case for case in CASES if (case.refusal is not None) == refused]
    named = mostly_slow(chosen, chosen[::quick_every], id=lambda case: case.name)
    return pytest.mark.parametrize("case", named)


@cases(refused=True)
def test_refused(case):
    assert list(check_case(case)) == []


@cases(refused=False)
def test_run(case):
    assert [list(check_case(case, optimize=it)) for it in (True, False)] == [[], []]


@cases(refused=False, quick_every=10)
def test_explore(case):
    """The cases list what sets give in written order, so explore may find more for those."""
    program = gp2c.compile(case.program.text, reflect_roots=case.reflect_roots)
    has_set = re.search(r"\{[^}]*,", re.sub(r"interface\s*=\s*\{[^}]*\}", "", case.program.text))
    for host, outcomes in case.runs:
        kinds = {each.kind for each in outcomes}
        if "bad-host" in kinds:
            continue
        found = program.explore(gp2c.Graph.parse(host.text), max_states=500)
        listed = [gp2c.Graph.parse(each.text) for each in outcomes if each.kind == "graph"]
        assert all(any(isomorphic(one, other) for other in found.results) for one in listed)
        assert found.can_fail >= ("fail" in kinds)
        if not has_set:
            assert found.complete
            assert len(found.results) == len(listed)
            assert (found.can_fail, bool(found.errors)) == ("fail" in kinds, "run-error" in kinds)
