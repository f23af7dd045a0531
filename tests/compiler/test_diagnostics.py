"""Compile errors, warnings and the limits on programs."""

import sys

import pytest

import gp2c
from tests.support.marks import mostly_slow

RULE = "r(x: list) [ (1, x) | ] => [ (1, x # red) | ] interface = {1}"


def errors(text):
    with pytest.raises(gp2c.CompileError) as caught:
        gp2c.compile(text, name="p.gp2")
    return [each for each in caught.value.diagnostics if each.severity == "error"]


def test_layout():
    (error,) = errors(f"Main = skip;\n  nxt_edge\n{RULE.replace('r(', 'next_edge(')}")
    assert str(error) == (
        "p.gp2:2:3: error: there is no rule `nxt_edge` here\n"
        "      nxt_edge\n"
        "      ^\n"
        "  hint: did you mean `next_edge`?"
    )


def test_all_errors_come_in_one_run():
    found = errors(
        'Main = a; break\nr(n: int) [ (1, n # pink) | ] => [ (1, n."a":m) | ] interface = {2}'
    )
    assert [(each.line, each.column) for each in found] == [
        (1, 8),
        (1, 11),
        (2, 21),
        (2, 40),
        (2, 46),
        (2, 66),
        (2, 66),
    ]


def test_parsing_goes_on_after_a_syntax_error():
    text = f"Main = r;;\n{RULE.replace('=>', '->')}\n{RULE}\nP = (skip\n"
    assert [each.line for each in errors(text)] == [1, 2, 5]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"Main = R\n{RULE.replace('r(', 'R(')}", "rule names start in lower case"),
        (f"Main = r\n{RULE.partition('interface')[0]} interface a", "`interface = {1, 2}`"),
        (f"Main = r\n{RULE.replace('(1, x) |', '(1, x) | (0, 1)')}", "an edge is (identifier,"),
        ("Main = p\np = skip", "procedure names start in upper case"),
        (f"Main = r\n{RULE.replace('x', 'X')}", "variable names start in lower case"),
        (f"Main = r\n{RULE.replace('red', 'gray')}", "did you mean `grey`?"),
        (f"Main = r\n{RULE.replace('red', 'Red')}", "did you mean `red`?"),
        (f"Main = r\n{RULE.replace('(1, x) ', '(1, “x”) ')}", "curly"),
        (f"Main = r\n{RULE.replace('(1, x) ', '(1, x), (2, 1) ')}", "not separated by commas"),
        (f"Main = r\n{RULE.replace('(1, x) |', '(1, x)')}", "has a `|`"),
        (f"Main = r\n{RULE.replace('(1, x)', '(1(r), x)')}", "did you mean `R`?"),
        (f"Main = r\n{RULE} where x == 1", "equality is written `=`"),
        (f"Main = r\n{RULE} where x = 1 && x = 2", "`and`"),
        (f"Main = r;\n{RULE}", "`;`"),
        ("/* a note */ Main = skip", "starts with `//`, and ends"),
        ("Main = skip /* a note */", "starts with `//`, and ends"),
        (f"Main = r\n{RULE} where x = 1 /* a note */", "starts with `//`, and ends"),
        ("# a note\nMain = skip", "a comment starts with `//`"),
        ("Main = skip  # a note", "a comment starts with `//`"),
        (f"Main = r\n{RULE} where x % 7 = 0", "a - a / b * b"),
        (f"Main = r\n{RULE.replace('x # red', 'x % 7')}", "a - a / b * b"),
        (f"Main = r\n{RULE} where deg(1) > 0", "indeg(1) + outdeg(1)"),
        (f"Main = r\n{RULE.replace('x # red', 'max(x, 1)')}", "no function `max`; there are indeg"),
        (f"Main = r(3)\n{RULE}", "no arguments"),
        ("import lists\nMain = skip", "an import is written"),
        ('Main = skip\ninclude "lists.gp2"', "an import is written"),
        (f"Main = r\n{RULE.replace('x # red', '+ x 1')}", "as in `x + 1`"),
        (f"Main = r\n{RULE.replace('x # red', '(- x 1)')}", "as in `x + 1`"),
        (f"Main = r\n{RULE.replace('red', 'cyan')}", "did you mean `any`?"),
        (f"Main = r r\n{RULE}", "`;`"),
        ("Main = if skip then if skip then skip", "parentheses"),
        (f"Main = r\n{RULE.replace('x # red', '# red')}", "`empty # red`"),
        (f"Main = r\n{RULE.replace('x # red', 'x red')}", "has `#` before"),
        (f"Main = r\n{RULE.replace('x # red', '1.5')}", "no fractions"),
        (f"Main = r\n{RULE.replace('x # red', 'emty')}", "did you mean `empty`?"),
        (f"Main = r\n{RULE.replace('(1, x) ', '(1) ')}", "write `empty`"),
        (f"Main = r\n{RULE.replace('(1, x) ', '(1 R), x) ')}", "expected `(` or `,`"),
        (f"Main = r\n{RULE.replace('| ] =>', '| (1, 1, x) ] =>')}", "(identifier, source"),
        (f"Main = r\n{RULE.replace('=>', '->')}", "have `=>`"),
        (f"Main = r\n{RULE.replace('list', 'lst')}", "did you mean `list`?"),
        (f"Main = r\n{RULE.replace('x: list', 'list x')}", "with their types"),
        (f"Main = r\n{RULE.replace('(x: list)', '')}", "has `()`"),
        (f"Main = r\nrule {RULE}", "leave out `rule`"),
        (f"Main = r\n{RULE} wher x = 1", "2:63: error: `wher`"),
        (f"Main = r\n{RULE} where len(x) = 1", "did you mean `length`?"),
        (f"Main = r\n{RULE} where x mod 2 = 0", "a - a / b * b"),
        (f"Main = r\n{RULE} where x <> 1", "`!=`"),
        (f"Main = r\n{RULE} where > x 1", "between its operands"),
        (f"Main = r\n{RULE} where 1 < x < 3", "two sides"),
        (f"Main = if r then\n{RULE}", "1:17: error: expected a command, found the next decl"),
        (f"Main = if r(3) then r\n{RULE}", "no arguments"),
        (f"Main = if not r then r\n{RULE}", "to negate"),
        (f"Main = while r do r\n{RULE}", "`body!`"),
        (f"Main = :[r]\n{RULE}", "expected a command, found `:`"),
        (f"Main = []\n{RULE}", "needs a rule"),
        (f"Main = {{r; r}}\n{RULE}", "have `,` between"),
        ("Main = P\nP(x) = skip", "no parameters"),
        ("Main = skp", "did you mean `skip`?"),
        ("Main = skip!", "cannot be repeated"),
        ("Main := skip", "declared with `=`"),
        ("Main { skip }", "declared with `=`"),
        ("Main = r*", "`body!`"),
        ("Main = {r!, s}", "`{r, s}!` repeats it"),
        (f"Main = r\n{RULE};", "nothing between them"),
        (f"Main = r\n{RULE} where 2 ^ 3 > 1", "no powers"),
        (f"Main = r\n{RULE} where 2 ** 3 > 1", "no powers"),
        ("r() [ (1, 1 #) | ]", "as in `x # red`"),
        ("r() [ (1, 1) | (1 -> 1) ]", "(identifier, source, target, label)"),
        ("main = skip", "did you mean `Main`?"),
        ("Main = P\nP = [ Main = skip ] skip", "cannot be a local procedure"),
        (f"Main = r\n{RULE.replace('x: list', 'x, empty: list')}", "cannot name a variable"),
        (f"Main = r\n{RULE} where 1:2 < 3", "needs an int on each side"),
        (f"Main = r\n{RULE} where list(x)", "no test `list`"),
        (f"Main = r\n{RULE} where y < 1", "`y`"),
        (f"Main = r\n{RULE} where (1 < 2) = 1", "expected a value, found a condition"),
        (f"Main = r\n{RULE} where (1:2) + 1 = 1", "found a list"),
        ("// a host\n[ (0, 1) | ]", "this is a host graph"),
    ],
)
def test_common_mistakes(text, words):
    error = errors(text)[0]
    assert words in str(error) and "\\" not in error.message


def test_a_node_that_is_missing_from_the_interface():
    (warning,) = gp2c.compile(f"Main = r\n{RULE.replace('{1}', '{}')}").warnings
    assert (warning.column, warning.message[:25]) == (31, "node `1` is on both sides")


def test_warnings():
    program = gp2c.compile(
        "Main = r\nP = skip\n"
        "r(x: list) [ (1, 1) | (e, 1, 1, 1) (e, 1, 1, 2) ] => [ | ] interface = {}"
    )
    assert [each.message for each in program.warnings] == [
        "procedure `P` is not used",
        "variable `x` is not used",
        "edge identifier `e` stands twice in this graph",
    ]


def run(text, host):
    return gp2c.compile(text).run(gp2c.Graph.parse(host))


def counter(expression):
    return f"r(n: int) [ (1, n) | ] => [ (1, {expression}) | ] interface = {{1}}"


def chain(size):
    nodes = " ".join(f"({n}, 0)" for n in range(size))
    return f"[ {nodes} | {' '.join(f'({n}, {n - 1}, {n}, 0)' for n in range(1, size))} ]"


@pytest.mark.slow
def test_a_rule_of_100_nodes_in_a_loop():
    grow = "r() [ (1, 1) | ] => [ (1, 0) | ] interface = {1}"
    text = f"Main = {{big, r}}!\n{grow}\nbig() {chain(100)} => [ (0, 7) | ] interface = {{0}}"
    assert run(text, chain(100).replace("(50, 0)", "(50, 1)")).nodes[0].label == (7,)


@pytest.mark.slow
def test_500_rules():
    rules = [f"r{n}() [ (1, {n}) | ] => [ (1, {n + 1}) | ] interface = {{1}}" for n in range(500)]
    names = ", ".join(f"r{n}" for n in reversed(range(500)))
    assert run("\n".join([f"Main = {{{names}}}!", *rules]), "[ (0, 0) | ]").nodes[0].label == (500,)


def test_procedures_that_double_40_deep():
    program = gp2c.compile(
        "Main = P0\nP40 = skip\n" + "".join(f"P{n} = P{n + 1}; P{n + 1}\n" for n in range(40))
    )
    with pytest.raises(gp2c.LimitExceeded):
        program.run(gp2c.Graph(), timeout=0.01)


def test_integers_of_10000_digits():
    before = sys.get_int_max_str_digits()
    result = run(f"Main = r\n{counter('n + ' + '1' * 10_000)}", f"[ (0, -{'3' * 10_000}) | ]")
    assert f"(0, -{'2' * 10_000})" in str(result)
    assert sys.get_int_max_str_digits() == before


def many_variables(count):
    names = [f"a{number}" for number in range(count)]
    label = ":".join(names)
    rule = f"s({', '.join(names)}: atom) [ (1, {label}) | ] => [ | ] interface = {{}}"
    return f"Main = {{s, r}}\n{counter('1')}\n{rule} where {label} = 0"


AT_A_LIMIT = {
    "variables": (1000, many_variables),
    "conditions": (
        99,
        lambda n: f"Main = r\n{counter('1')} where {'not (n = 1 and ' * n}(n = 2){')' * n}",
    ),
    "brackets": (100, lambda n: f"Main = {'try (' * n}r{'; skip)' * n}\n{counter('n + 1')}"),
    "loops": (100, lambda n: f"Main = {'(' * n}r{'; break)!' * n}\n{counter('n + 1')}"),
    "parentheses": (98, lambda n: f"Main = r\n{counter('(0 + 1 * ' * n + '1' + ')' * n)}"),
    "operators": (500, lambda n: f"Main = r\n{counter('1' + ' + n' * n)}"),
    "divisions": (50, lambda n: f"Main = r\n{counter('1' + ' / 1' * n)}"),
    "calls": (
        499,
        lambda n: f"Main = P1\nP{n} = r\n{counter('1')}\n"
        + "".join(f"P{i} = P{i + 1}\n" for i in range(1, n)),
    ),
}


@pytest.mark.parametrize("name", mostly_slow(AT_A_LIMIT, quick=["brackets", "divisions"]))
def test_limits(name, cli):
    limit, write = AT_A_LIMIT[name]
    before = sys.getrecursionlimit()
    namespace = {"__name__": "program"}
    exec(cli("compile", "-", "--link", "shared", stdin=write(limit).encode()).out, namespace)
    assert namespace["run"](gp2c.Graph.parse("[ (0, 0) | ]")).nodes[0].label == (1,)
    assert "at most" in errors(write(limit + 1))[0].message
    assert sys.getrecursionlimit() == before


def test_the_limit_on_rules(monkeypatch):
    monkeypatch.setattr("gp2c._compiler.syntax.parser.MAX_RULES", 1)
    (error,) = errors(f"Main = r; s\n{RULE}\n{RULE.replace('r(', 's(')}")[-1:]
    assert (error.line, error.message) == (3, "a program has at most 1 rules")


@pytest.mark.parametrize(
    "text",
    [
        " " * 1_000_001,
        "Main = " + "(" * 100_000,
        f"Main = r\nr() {chain(251)} => [ | ] interface = {{}}",
    ],
    ids=len,
)
def test_beyond_the_limits(text):
    assert "at most" in errors(text)[0].message
