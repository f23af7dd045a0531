"""The benchmarks' workloads give right results, and their checks can tell."""

import pytest

import gp2c
from benchmarks.workloads import APPLICATIONS, CLIFFS, GROWING, PLANNING, STEADY, source
from benchmarks.workloads.checks import is_right
from benchmarks.workloads.hosts import HOSTS, host_text
from tests.support.marks import mostly_slow

pytestmark = pytest.mark.usefixtures("shared_parsing")
SIZES = {"sierpinski": 3, "turing": 200, "cse": 120}
# Here there is no triangle, or no common subexpression, so the host is a right result.
NOTHING_TO_DO = {
    ("cse", "onevar"),
    *((name, shape) for name in ("triremove", "trilist") for shape in ("grid", "path", "book")),
}


def small_host(name, shape):
    return gp2c.Graph.parse(host_text(name, shape, SIZES.get(name, 45)))


@pytest.mark.parametrize("optimize", mostly_slow([True, False], quick=[True]))
@pytest.mark.parametrize("name", HOSTS)
def test_results_are_right(name, optimize):
    program = gp2c.load(source(name), optimize=optimize)
    for shape in HOSTS[name]:
        host = small_host(name, shape)
        assert is_right(name, host, program.run(host)), shape


@pytest.mark.parametrize("name", HOSTS)
def test_wrong_results_are_rejected(name):
    for shape in HOSTS[name]:
        host = small_host(name, shape)
        assert is_right(name, host, host) == ((name, shape) in NOTHING_TO_DO), shape
        assert not is_right(name, host, gp2c.Graph()), shape


def test_every_program_is_measured_on_a_shape_that_it_has():
    programs = {path.stem for path in source("turing").parent.glob("*.gp2")}
    workloads = STEADY + CLIFFS + APPLICATIONS + GROWING + PLANNING
    assert {workload.program for workload in workloads} == set(HOSTS) == programs
    assert all(workload.shape in HOSTS[workload.program] for workload in workloads)
