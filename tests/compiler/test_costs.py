"""A program pays only for what it uses. Operations are counted; nothing is timed."""

import pytest

import gp2c
from gp2_runtime import shared
from gp2c._tools.generators import generate
from tests.support.counting import measure
from tests.support.files import EXAMPLES
from tests.support.invariants import members

TABLE = """
Main = step!
step(q, p, k: int)
[ (1, q:k # green) (2, q:p # blue) | ] => [ (1, p:k-1 # green) (2, q:p # blue) | ]
interface = {1, 2} where k > 0
"""


def table(rows):
    states = " ".join(f"({q + 1}, {q}:{(q + 1) % rows} # blue)" for q in range(rows))
    return f"[ (0, 0:2000 # green) {states} | ]"


def in_use(machine):
    agendas = [each for each in members(machine, shared.Agenda) if each.active]
    return len(agendas), sum(bool(each.table.buckets) for each in members(machine, shared.Cursor))


def test_a_short_list_gets_no_index_and_a_long_one_no_worklist():
    program = gp2c.compile(TABLE)
    short, long = measure(program, table(6)), measure(program, table(500))
    assert short.steps == long.steps == 2000
    assert in_use(short.machine) == (0, 0) and not short.machine.recording
    assert short.calls <= 1.3 * measure(gp2c.compile(TABLE, optimize=False), table(6)).calls
    assert in_use(long.machine) == (0, 1) and long.calls < 2.5 * short.calls


@pytest.mark.parametrize("name", ["is-dag", "bfs", "component-numbering"])
def test_a_search_that_wastes_nothing_records_nothing(name):
    run = measure(gp2c.load(EXAMPLES / f"{name}.gp2"), "".join(generate("star", 2000)))
    assert run.steps > 1000 and in_use(run.machine) == (0, 0) and not run.machine.recording


def test_worklists_wait_until_they_are_paid_for():
    program = gp2c.load(EXAMPLES / "prune.gp2")
    small, large = (measure(program, "".join(generate("tree", n, seed=1))) for n in (20, 2000))
    assert small.steps and in_use(small.machine)[0] == 0
    assert in_use(large.machine)[0] == 1


def listeners(count):
    """Each `tick` may enable each of the other rules, which all use their worklists by then."""
    names = [f"r{k}" for k in range(count)]
    rules = [
        f"r{k}(n: int) [ (1, n) | ] => [ (1, n # red) | ] interface = {{1}} where n = -{k + 1}\n"
        f"s{k}() [ (1, {k} # blue) | ] => [ (1, -{k + 1}) | ] interface = {{1}}\n"
        for k in range(count)
    ]
    calls = "; ".join(f"try s{name[1:]}; try {name}" for name in names)
    tick = "tick(m, n: int) [ (1(R), n # green) (2, m) | ] => [ (1(R), n - 1 # green) (2, n) | ]"
    return f"Main = Ask; tick!; Ask\nAsk = {calls}\n{tick} interface = {{1, 2}} where n > 0\n" + (
        "".join(rules)
    )


@pytest.mark.slow
def test_the_cost_of_a_rewrite_does_not_grow_with_the_number_of_rules():
    def cost_of_a_tick(count):
        program = gp2c.compile(listeners(count))
        nodes = " ".join(f"({n}, {n})" for n in range(1, 2000))
        few, many = (measure(program, f"[ (0(R), {n} # green) {nodes} | ]") for n in (1000, 2000))
        assert in_use(many.machine)[0] >= count and many.steps - few.steps == 1000
        return (many.calls - few.calls) / 1000

    assert cost_of_a_tick(40) <= 1.1 * cost_of_a_tick(8)


def test_the_graph_keeps_only_what_the_program_reads():
    machine = gp2c.load(EXAMPLES / "is-dag.gp2")._engine.loaded.machine()
    machine.read(b"[ (0, 1) | ]")
    lists = {"out_unmarked", "in_dashed", "loop_unmarked"}
    links = {"prev", "next"}
    assert set(machine.nodes[0].__slots__) == {"id", "label", "mark", "root", *links, *lists}


def test_a_rollback_keeps_the_index_at_a_hub():
    text = """
    Main = (step; if (touch; probe) then skip)!
    step(x: list) [ (1, x # grey) | ] => [ (1, x) | ] interface = {1}
    touch(n: int) [ (1(R), n # red) | ] => [ (1(R), n + 1 # red) | ] interface = {1}
    probe(x, y: list) [ (1(R), x # red) (2(R), y # blue) | ] =>
    [ (1(R), x # red) (2(R), y # blue) | ] interface = {1, 2} where edge(1, 2)"""

    def run(size):
        nodes = " ".join(f"({n}, 0 # grey)" for n in range(2, size))
        edges = " ".join(f"({n}, 0, {n}, 0) ({n}, {n}, 1, 0)" for n in range(2, size))
        host = f"[ (0(R), 0 # red) (1(R), 0 # blue) {nodes} | (0, 0, 1, 0) {edges} ]"
        return measure(gp2c.compile(text), host)

    small, large = run(300), run(1800)
    assert large.steps > 5 * small.steps and large.calls < 7 * small.calls


ALIKE = " ".join(f"({n}, x{n})" for n in range(12))
STAR = "(1, w) (2, x) (3, y) (4, z) | (a, 1, 2, 0) (b, 1, 3, 0) (c, 1, 4, 1)"


@pytest.mark.parametrize("optimize", [True, False])
@pytest.mark.parametrize(
    ("rule", "host"),
    [
        (
            f"r({', '.join(f'x{n}' for n in range(12))}: int) [ {ALIKE} | ] => [ {ALIKE} | ]"
            f" interface = {{{', '.join(map(str, range(12)))}}}",
            f"[ {' '.join(f'({n}, 0)' for n in range(11))} (11, empty) | ]",
        ),
        (
            f"r(w, x, y, z: list) [ {STAR} ] => [ {STAR} ] interface = {{1, 2, 3, 4}}"
            " where outdeg(1) < 5000 and x:y = z",
            "[ {} | {} ]".format(
                " ".join(f"({n}, 0)" for n in range(3000)),
                " ".join(f"({n}, 0, {n}, {n % 2})" for n in range(1, 3000)),
            ),
        ),
    ],
    ids=["alike nodes", "bounded degree"],
)
def test_a_search_with_constant_limits_still_looks_at_the_clock(rule, host, optimize):
    machine = gp2c.compile(f"Main = r\n{rule}", optimize=optimize)._engine.loaded.machine()
    machine.read(host.encode())

    def check_clock(place):
        raise TimeoutError(place)

    with pytest.raises(TimeoutError, match="rule r"):
        machine.execute(lambda place: 1, check_clock, lambda: True)


def test_an_index_that_spares_nothing_gives_way_to_the_list():
    text = """
    Main = (pick; better!; done)!
    pick(n: int) [ (1, n) | ] => [ (1, n # red) | ] interface = {1}
    better(m, n: int) [ (1, n # red) (2, m) | ] => [ (1, n) (2, m # red) | ]
    interface = {1, 2} where m < n
    done(n: int) [ (1, n # red) | ] => [ (1, n # blue) | ] interface = {1}"""
    host = f"[ {' '.join(f'({n}, {n * 37 % 401})' for n in range(401))} | ]"
    plain, default = (measure(gp2c.compile(text, optimize=flag), host) for flag in (False, True))
    assert default.steps > 800 and default.calls < 2.5 * plain.calls
