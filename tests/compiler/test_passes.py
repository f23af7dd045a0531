"""The IR: what each pass does to it, and what the verifier refuses."""

import difflib
from dataclasses import replace
from typing import get_args

import pytest

import gp2c
from gp2c._compiler.check import check_program
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.emit import expressions, render_program
from gp2c._compiler.emit.render import template
from gp2c._compiler.options import Options
from gp2c._compiler.plan import pipeline
from gp2c._compiler.plan.ir import nodes as ir
from gp2c._compiler.plan.ir.build import FALSE, NOTHING, TRUE, G, apply, do, member, number
from gp2c._compiler.plan.ir.ops import Op
from gp2c._compiler.plan.ir.printer import print_module
from gp2c._compiler.plan.ir.walk import expressions as evaluated
from gp2c._compiler.plan.ir.walk import statements, terms_in
from gp2c._compiler.plan.lower.names import Names
from gp2c._compiler.plan.passes import journals
from gp2c._compiler.sources import Sources
from tests.support.files import TESTS
from tests.support.ir_verifier import MalformedIR, verify

FOLDER = TESTS / "passes"
PASSES = list(pipeline.list_passes(None, Options(), observed=False))


def stages(path, monkeypatch, observed=False):
    """The module before and after each pass."""
    seen, list_passes = {}, pipeline.list_passes

    def watched(name, run_pass):
        def run(module):
            seen[name] = module, run_pass(module)
            return seen[name][1]

        return run

    with monkeypatch.context() as patch:
        patch.setattr(
            pipeline,
            "list_passes",
            lambda *arguments: {n: watched(n, p) for n, p in list_passes(*arguments).items()},
        )
        program = check_program(Sources.alone(Source.read(path)))
        pipeline.plan_program(program, Options(), observed=observed)
    return seen


def check_golden(path, text, request):
    if request.config.getoption("--update-snapshots"):
        path.write_text(text)
    assert text == path.read_text()


def test_lowering(monkeypatch, request):
    lowered, _ = stages(FOLDER / "lowering.gp2", monkeypatch)[PASSES[0]]
    check_golden(FOLDER / "lowering.ir", print_module(lowered), request)


@pytest.mark.parametrize("name", PASSES)
def test_pass(name, monkeypatch, request):
    modules = stages(FOLDER / f"{name}.gp2", monkeypatch, observed=name == "observing")[name]
    before, after = (print_module(each).splitlines(keepends=True) for each in modules)
    assert before != after
    diff = "".join(difflib.unified_diff(before, after, "before", "after", n=4))
    check_golden(FOLDER / f"{name}.diff", diff, request)


def test_every_stage_is_well_formed_and_a_few_programs_have_every_kind(monkeypatch):
    kinds = set()
    for name, observed in [
        ("kinds", False),
        ("kinds", True),
        ("chance", False),
        ("machine", True),
        ("lone", False),
        ("../../benchmarks/workloads/walk", False),
        ("../../benchmarks/workloads/vm", False),
        ("../passes/long-labels", False),
    ]:
        for modules in stages(TESTS / "programs" / f"{name}.gp2", monkeypatch, observed).values():
            for module in modules:
                verify(module)
                code = tuple(each for function in module.functions for each in function.body)
                kinds.update(map(type, [*statements(code), *module.members]))
                kinds.update(type(s.source) for s in statements(code) if isinstance(s, ir.For))
                kinds.update(term.op for term in terms_in(code) if isinstance(term, ir.Apply))
    every = {*get_args(ir.Statement), *get_args(ir.Candidates), *get_args(ir.Member), *Op}
    assert every - kinds == {Op.STORE_MARK, Op.STORE_ROOT}  # It keeps every list.


def test_a_crowded_writer_gets_few_journals(monkeypatch):
    monkeypatch.setattr(journals, "RECORDS", 0)
    writers = [("r n1", *(f"s{k} n1" for k in range(count))) for count in range(30)]
    wanted = (ir.Subscription(frozenset(each), frozenset(["node"])) for each in writers)
    worklists = tuple(ir.Worklist(f"w{at}", each) for at, each in enumerate(wanted))
    changes = [do(Op.CHANGED, ir.Const(each, "text"), NODE) for each in writers[-1]]
    module = ir.Module(
        (ir.Function("f", "apply", "r", "", (NODE,), "bool", tuple(changes)),), worklists
    )
    chosen = journals.choose_journals(module, Names().new)
    assert sum(isinstance(each, ir.Journal) for each in chosen.members) == journals.MAX_JOURNALS
    narrowest = [each.changes.journal for each in chosen.members if isinstance(each, ir.Worklist)][
        :4
    ]
    assert len(set(narrowest)) == 4


NODE, EDGE, N = ir.Var("n1", "node"), ir.Var("e", "edge"), ir.Var("v_n", "int")
ROOTS = ir.Walk(ir.ItemList("roots", 1), G)
UNPACKED = ir.Unpack((N,), apply(Op.LABEL, NODE))
SEARCH = ir.Function("search", "search", "r", "", (G,), "match", (NOTHING,), match=(NODE,))
CALL = ir.Call("search", (G,), "match")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ([do(Op.SAVE, EDGE)], "e is not bound"),
        ([ir.For(EDGE, ROOTS, ())], "e is no node"),
        ([ir.If(TRUE, (ir.Let(N, number(1)),)), do(Op.NEGATE, N)], "v_n is not bound"),
        ([UNPACKED, do(Op.NEGATE, N)], "v_n has type atom, not int"),
        ([UNPACKED, ir.If(apply(Op.IS_INT, N), (), (do(Op.NEGATE, N),))], "has type atom"),
        ([ir.Let(EDGE, NODE)], "e is bound to type node"),
        ([do(Op.TURN, NODE)], "n1 has type node, not edge"),
        ([do(Op.SAVE)], "wrong number of operands"),
        ([ir.Break()], "outside a `while`"),
        ([ir.For(NODE, ir.Walk(ir.ItemList("nodes", 1), G), ())], "keeps no list for n1"),
        ([ir.For(NODE, ir.Drain("w"), ())], "no Worklist w"),
        ([do(Op.PARK, member("i"))], "no Index i"),
        ([ir.Do(ir.Call("missing", (), "bool"))], "no function missing"),
        ([ir.Do(replace(CALL, operands=()))], "does not fit"),
        ([ir.Receive((), CALL, (ir.Return(FALSE),))], "another kind of match"),
        ([ir.Receive((NODE,), CALL, ())], "control goes on"),
        ([ir.Forward(CALL)], "another kind of match"),
        ([ir.Return(number(0))], "has type int, not bool"),
    ],
)
def test_the_verifier_refuses(body, words):
    def module(*body):
        function = ir.Function("f", "apply", "r", "", (G, NODE), "bool", (*body, ir.Return(TRUE)))
        return ir.Module((function, SEARCH), storage=ir.Storage({"roots": range(5)}, (), False, {}))

    verify(
        module(UNPACKED, ir.If(apply(Op.IS_INT, N), (do(Op.NEGATE, N),)), ir.For(NODE, ROOTS, ()))
    )
    with pytest.raises(MalformedIR, match=words):
        verify(module(*body))


def test_the_verifier_checks_declarations():
    with pytest.raises(MalformedIR, match="without a result"):
        verify(ir.Module((replace(SEARCH, body=()),)))
    with pytest.raises(MalformedIR, match="twice"):
        verify(ir.Module((SEARCH, SEARCH)))
    with pytest.raises(MalformedIR, match="names no Journal j"):
        verify(ir.Module((), (ir.Worklist("w", ir.Subscription(journal="j")),)))


def test_an_unknown_kind_is_an_error_and_never_a_default():
    class Novel:
        pass

    module = ir.Module((replace(SEARCH, body=(Novel(),)),), storage=ir.Storage({}, (), False, {}))
    for reader in (verify, print_module):
        with pytest.raises(AssertionError, match="unreachable"):
            reader(module)
    for reader in (render_program, lambda _: evaluated(Novel())):
        with pytest.raises(Exception, match="Novel"):
            reader(module)
    with pytest.raises(TypeError, match="no spelling"):
        expressions.spell(apply(Op.CHANGED))
    macros = template("functions.py.j2").make_module({"module": ir.Module(())}).macros
    assert set(macros) == {each.__name__ for each in get_args(ir.Statement | ir.Candidates)}


def test_a_part_shares_no_loop_with_the_search_for_the_whole():
    """Both return just node 1 and the edge, but only the whole is a match of the rule."""
    program = gp2c.compile("""Main = r!
        r(k, j: int; b: atom; z: list)
        [ (1, k # any) (2, b:z:b # blue) (3, j # red) | (e, 2, 1, z # any) ] =>
        [ (1(R), k # any) (2, b:z:b # blue) (3, j # red) | ] interface = {1, 2, 3} where j < 0""")
    host = "[ (1, 0 # red) (2, 7:7 # blue) (3, {} # red) | (0, 2, 1, empty # red) ]"
    assert [len(program.run(gp2c.Graph.parse(host.format(j))).edges) for j in (-1, 1)] == [0, 1]
