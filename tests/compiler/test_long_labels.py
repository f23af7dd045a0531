"""Long lists and strings give the results of plain ones, in linear work."""

import random
from functools import reduce

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gp2c
from gp2_runtime._long import rope, values
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import compile_source
from gp2c._tools.observe.profiler import Profiler
from tests.support.counting import measure
from tests.support.differential import long_from
from tests.support.files import TESTS

pytestmark = pytest.mark.usefixtures("shared_parsing")
RULES = (TESTS / "programs" / "long.gp2").read_text()
MAINS = [
    "push!; pop!",
    "enqueue!; dequeue!",
    "enqueue!; (if (trim; trim) then trim else break)!",
    "enqueue!; (try (rotate; rotate; fail); count_down; rotate)!",
    "(copy; push)!; merge!",
    "write!; read!",
    "write!; (if (read; unwrite) then unwrite else break)!",
    "(copy_text; write)!; merge_text!",
    "enqueue!; write!; measure",
]
BROUGHT = ["pop!", "(if (trim; trim) then trim else break)!", "read!", "measure"]


def host(size, brought=False):
    graph = gp2c.Graph()
    graph.add_node("counter", size, "red", root=True)
    graph.add_node("list", list(range(size * brought)), "green", root=True)
    graph.add_node("text", "abc" * size * brought, "blue", root=True)
    return graph


def machine_of(main, *without):
    source = Source.of(f"Main = {main}\n{RULES}", "long.gp2")
    return compile_source(Sources.alone(source), Options(without=frozenset(without))).execute()[
        "State"
    ]


def result(machine_class, graph):
    machine = machine_class()
    machine.load(graph._nodes.values(), graph._edges)
    assert machine.execute(lambda _: 256, print, bool) is None
    return machine.dump()


CASES = [(main, False) for main in MAINS] + [(main, True) for main in BROUGHT]


@pytest.mark.parametrize(("main", "brought"), CASES)
@pytest.mark.parametrize(("end", "size"), [(3, 60), (values.LIST_END, 500)])
def test_results_are_those_of_plain_labels(main, brought, end, size):
    with long_from(end):
        nodes, _ = found = result(machine_of(main), host(size, brought))
    assert found == result(machine_of(main, "long-labels"), host(size, brought))
    labels = [label for _, label, _, _ in nodes.values()]
    assert {type(it) for it in [*labels, *sum(labels, ())]} <= {tuple, int, str}


@pytest.mark.parametrize(("main", "brought"), [it for it in CASES if "merge" not in it[0]])
@pytest.mark.slow
def test_calls_and_copying_are_about_linear(main, brought):
    def work(size, *without):
        text = f"Main = {main}\n{RULES}"
        profiler = Profiler(
            compile_source(
                Sources.alone(Source.of(text, "p")),
                Options(without=frozenset(without)),
                observed=True,
            )
        )
        result(lambda: profiler.machine, host(size, brought))
        copied = sum(cost.atoms + cost.characters for cost in profiler.costs.values())
        return measure(gp2c.compile(text), str(host(size, brought))).calls, copied + 1

    with long_from(8):
        assert all(large < 9 * small for small, large in zip(work(200), work(1200), strict=True))
        if "!" in main:
            assert work(600, "long-labels")[1] > 4 * work(600)[1]


def test_a_pattern_that_reads_past_the_ends_keeps_plain_lists():
    names = [f"a{n}" for n in range(values.LIST_END + 1)]
    text = f"""Main = r r({", ".join(names)}: int; x: list) [ (1, {":".join(names)}:x) | ]
        => [ (1, {names[-1]}:x) | ] interface = {{1}}"""
    graph = gp2c.Graph()
    graph.add_node(0, list(range(500)))
    assert gp2c.compile(text).run(graph).nodes[0].label == tuple(range(values.LIST_END, 500))


def test_a_long_literal_equals_the_same_value_built_in_steps():
    literal, atoms = "x" * 3000, ":".join(["7"] * 200)
    text = f"""Main = grow!; same
        grow(s: string; x: list) [ (1, s:x) | ] => [ (1, s . "{literal[:15]}":7:x) | ]
        interface = {{1}} where length(x) < 200
        same() [ (1, "{literal}":{atoms}) | ] => [ (1, "same") | ] interface = {{1}}"""
    assert gp2c.compile(text).run(gp2c.Graph.parse('[ (0, "") | ]')).nodes[0].label == ("same",)


def is_balanced(tree):
    if tree is None or tree[0] == 0:
        return True
    height, size, left, right = tree
    own = (height, size) == (max(left[0], right[0]) + 1, left[1] + right[1])
    return own and abs(left[0] - right[0]) < 2 and is_balanced(left) and is_balanced(right)


@given(st.lists(st.integers(0, 200), max_size=12))
def test_ropes_stay_balanced(sizes):
    texts = ["".join(random.Random(size).choices("abc", k=size)) for size in sizes]
    joined = reduce(rope.join_ropes, (rope.rope_of(text, 2) for text in texts), None)
    assert is_balanced(joined) and "".join(rope.leaves_of(joined)) == "".join(texts)


@pytest.mark.parametrize("join", [values.join_lists, values.join_strings])
def test_values_agree_with_plain_ones_after_any_cuts_and_joins(join):
    rng, make = random.Random(1), tuple if join is values.join_lists else "".join
    with long_from(3):
        pairs = [(make(""), make(""))]
        for _ in range(3000):
            (a, plain_a), (b, plain_b) = rng.choices(pairs[-5:], k=2)
            few, start, stop = (
                make(rng.choices("ab", k=rng.randrange(4))),
                rng.randrange(4),
                -rng.randrange(4) or None,
            )
            options = [(a[start:stop], plain_a[start:stop])] * 2
            options += [(join(few, a), few + plain_a), (join(a, few), plain_a + few)]
            options += [(join(a, few, b), plain_a + few + plain_b)] * (len(plain_a + plain_b) < 99)
            value, plain = rng.choice(options)
            again = join(plain)
            assert (
                value == again
                and hash(value) == hash(again)
                and values.size_of(value) == len(plain)
            )
            assert (value != b) == (plain != plain_b) and (value[:2], value[-2:]) == (
                plain[:2],
                plain[-2:],
            )
            pairs.append((value, plain))
    assert max(len(plain) for _, plain in pairs) > 80


@pytest.mark.parametrize(("kind", "twice"), [("list", "x:x"), ("string", "x . x")])
def test_a_label_that_doubles_for_ever_runs_out_of_memory(kind, twice, cli, tmp_path):
    rule = f"r(x: {kind}) [ (1, x) | ] => [ (1, {twice}) | ] interface = {{1}}"
    (tmp_path / "p.gp2").write_text(f"Main = r!\n{rule}")
    done = cli("run", "p.gp2", "-", stdin=b'[ (0, "a") | ]')
    assert (done.status, done.err.splitlines()[-1]) == (3, "error: out of memory")
