"""Each row of the operators' table is known to every stage. A failure names the file to change."""

import itertools
import json
import re

import pytest

import gp2c
from gp2_runtime import shared
from gp2c._compiler.operators import Operator
from gp2c._compiler.syntax.hints import _HINTS
from tests.support.files import ROOT

each_operator = pytest.mark.parametrize(
    "row", [it.value for it in Operator], ids=lambda it: it.symbol
)


def program_with(row, expression):
    right, where = ("0", f"where {expression}") if row.result == "bool" else (expression, "")
    rule = f"r(a, b: int) [ (1, a:b) | ] => [ (1, {right}) | ] interface = {{1}} {where}"
    return gp2c.compile(f"Main = try r\n{rule}")


@each_operator
@pytest.mark.parametrize("form", ["a @ b", "-a @ (b - 1)", "2 * a @ b * 3", "1 + a @ b - 1"])
def test_compiled_code_agrees_with_the_reference_interpreter(row, form):
    program = program_with(row, form.replace("@", row.symbol))
    for pair in itertools.product([-7, -1, 0, 1, 3], repeat=2):
        host = gp2c.Graph()
        host.add_node(0, pair)
        expected = program.explore(host)
        (result,) = program.map([host])
        assert [result] == expected.results or [str(result)] == expected.errors, pair


@each_operator
def test_the_table_says_when_it_raises(row):
    program = program_with(row, f"a {row.symbol} b")
    for right in range(-2, 3):
        (result,) = program.map([gp2c.Graph.parse(f"[ (0, 5:{right}) | ]")])
        assert isinstance(result, gp2c.RunError) == bool(row.raises and row.raises(right))


@each_operator
def test_its_function_exists(row):
    known = not row.python.isidentifier() or row.python in vars(shared)
    assert known, f"gp2_runtime/_core/labels.py lacks `{row.python}`"


@each_operator
def test_no_hint_denies_it(row):
    denials = [it.text for it in _HINTS if f"there is no `{row.symbol}`" in it.text]
    assert denials == [], "in syntax/hints.py"


@each_operator
def test_the_editor_highlights_it(row):
    grammar = json.loads((ROOT / "editors" / "vscode" / "gp2.tmLanguage.json").read_text())
    (pattern,) = (it["match"] for it in grammar["patterns"] if it["name"] == "keyword.operator.gp2")
    assert re.fullmatch(pattern, row.symbol), "in editors/vscode/gp2.tmLanguage.json"
