"""`gp2c fmt` and `gp2c test`."""

import os
import random
import re
from pathlib import Path

import pytest

from gp2c._compiler.diagnostics import CompileError, Report, Source
from gp2c._compiler.syntax.parser import parse
from gp2c._compiler.syntax.tokens import read_tokens
from gp2c._tools.formatter import WIDTH, format_program
from tests.support.files import CASES, EXAMPLES, TESTS
from tests.support.generators import random_program
from tests.support.sampling import with_chance

pytestmark = pytest.mark.usefixtures("shared_parsing")


def formatted(text):
    return format_program(Source.of(text, "p.gp2"))


def meaning(text):
    """The syntax tree, the tokens, which include positions, and the comments."""
    report = Report(Source.of(text, "p.gp2"))
    comments = [it.rstrip() for it in re.findall(r'"[^"\n]*"|//.*', text) if it[0] == "/"]
    return parse(report), [token.text for token in read_tokens(report)], comments


def check_layout(text):
    once = formatted(text)
    assert meaning(once) == meaning(text) and formatted(once) == once, text
    assert not re.search(r" $|\n\n\n|\A\n", once, re.MULTILINE)
    return once


@pytest.mark.parametrize("part", range(4))
@pytest.mark.slow
def test_the_conformance_programs(part):
    checked = 0
    for case in CASES[part::4]:
        try:
            parse(Report(Source.of(case.program.text, "p.gp2")))
        except (CompileError, RecursionError):
            continue
        checked += bool(check_layout(case.program.text))
    assert checked > 55


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_random_programs_with_comments_anywhere(seed):
    rng = random.Random(seed)
    text = with_chance(random_program(rng, 4), rng)
    text = f"Main = [\n{text.replace('Main', 'Start')}\n] Start" if seed % 3 == 0 else text
    once = check_layout(text)
    assert max(map(len, once.splitlines())) <= WIDTH
    tokens = [token.text for token in read_tokens(Report(Source.of(text, "p.gp2")))]
    assert formatted("\n".join(tokens)) == once
    gaps = [" "] * 30 + ["// a\n", "\n\n// b // c \n", '\n//"\n\n\n//\n', "\t// d\n\n"]
    check_layout("".join(rng.choice(gaps) + token for token in [*tokens, ""]))


def test_the_layout():
    text = """// head\n\n\nMain=P;[r,s]!;g_uniform:[r] // after
    // before
    P=[Q=skip r()[|]=>[|]interface={}]try(Q)then{r}!else(fail or skip)
    s(x,y:list;n:int)[1.0][<1,-2>|(1(R),-n:"a"."b":(n+1)*-(n)#red<1,2>)//c
    |(e(B),1,1,empty)]=>[|]interface={1}where not(int(x))and edge(1,2,x#red)or indeg(1)<=1"""
    assert check_layout(text).splitlines() == [
        "// head",
        "",
        "Main = P; [r, s]!; g_uniform:[r]  // after",
        "// before",
        "P = [",
        "  Q = skip",
        "",
        "  r()",
        "  [ | ]",
        "  =>",
        "  [ | ]",
        "  interface = {}",
        "] try (Q) then {r}! else (fail or skip)",
        "",
        "s(x, y: list; n: int) [1.0]",
        '[ <1, -2> | (1(R), -n:"a"."b":(n + 1) * -(n) # red <1, 2>)  //c',
        "| (e(B), 1, 1, empty) ]",
        "=>",
        "[ | ]",
        "interface = {1}",
        "where not (int(x)) and edge(1, 2, x # red) or indeg(1) <= 1",
    ]
    assert (formatted(""), formatted(" // only\n\n")) == ("", "// only\n")


def test_a_long_sequence_has_a_line_for_each_command():
    a, b = "a" * 50, "b" * 50
    assert check_layout(f"Main = r; (r; ({a}; {b})!; try r then (r; r))!; r").splitlines() == [
        "Main =",
        "  r;",
        "  (",
        "    r;",
        "    (",
        f"      {a};",
        f"      {b}",
        "    )!;",
        "    try r then (r; r)",
        "  )!;",
        "  r",
    ]
    long = check_layout(f"r({a}, {b}: int) [ (1, {a}:{b} + {a}) | ] => [ | ] interface = {{}}")
    assert max(map(len, long.splitlines())) <= WIDTH


def test_fmt_takes_folders(cli):
    for name in ("a/b/c.gp2", "a/.hidden/c.gp2", "a/notes.txt"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("Main=skip")
    assert "-Main=skip\n\\ No newline at end of file\n+Main" in cli("fmt", "--check", "a").out
    assert cli("fmt", "a") == (0, "", "") and Path("a/b/c.gp2").read_text() == "Main = skip\n"
    assert Path("a/.hidden/c.gp2").read_text() == Path("a/notes.txt").read_text() == "Main=skip"


def test_a_comment_is_no_expected_word(cli):
    assert run_cases(cli, f"{SKIP.replace('skip', 'fail')}[ | ]\n--- fail\n// more\n").status == 0


def test_fmt(cli):
    Path("a.gp2").write_bytes(b"Main=skip\r\n")
    Path("broken.gp2").write_text("Main=(")
    done = cli("fmt", "--check", "a.gp2")
    assert done.status == 1 and "+Main = skip" in done.out
    assert Path("a.gp2").read_bytes() == b"Main=skip\r\n"
    done = cli("fmt", "broken.gp2", "a.gp2")
    assert done.status == 2 and "broken.gp2:1:7" in done.err
    assert [Path(it).read_bytes() for it in sorted(os.listdir())] == [b"Main = skip\r\n", b"Main=("]
    assert cli("fmt", "--check", "a.gp2", *EXAMPLES.glob("*.gp2")) == (0, "", "")
    assert cli("fmt", "-", stdin=b"Main=fail") == (0, "Main = fail\n", "")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_fmt_keeps_the_encoding(cli, encoding):
    comment = "// база"
    Path("a.gp2").write_bytes(f"{comment}\r\nMain=skip {comment}\r\n".encode(encoding))
    assert cli("fmt", "a.gp2") == cli("fmt", "--check", "a.gp2") == (0, "", "")
    assert Path("a.gp2").read_bytes() == f"{comment}\r\nMain = skip  {comment}\r\n".encode(encoding)


def run_cases(cli, text):
    Path("a.cases").write_text(text)
    return cli("test", "a.cases")


SKIP = "=== case\n--- program\nMain = skip\n--- host\n"
PATH = "[ (0, 1) (1, 1) (2, 1) | (0, 0, 1, 5) (1, 1, 2, 5) ]\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            f"{SKIP}[ (0(R), 1) | ]\n--- graph\n[ (0, 1) | ]",
            "missing: node (1)\n  extra:   root (1)",
        ),
        (
            f"{SKIP}{PATH}--- graph\n{PATH.replace('2, 5', '2, 6')}",
            "missing: edge 6 from (1) to (1)",
        ),
        (f"{SKIP}{PATH}--- graph\n{PATH.replace('1, 1, 2', '1, 0, 2')}", "joined differently"),
        (f"{SKIP}{PATH}--- graph\n[ | ]\n--- graph\n[ (0, 1) | ]", "2 graphs"),
        (f"{SKIP}{PATH}--- fail\n", "but found a graph\n  found [\n    (0, 1)"),
        (f"{SKIP.replace('skip', 'fail')}{PATH}--- graph\n{PATH}", "the program fails"),
        (f"{SKIP.replace('skip', 'fail')}{PATH}--- fail\nother", "with the words `other`"),
        (f"{SKIP}[ (\n--- run-error\n", "a.cases:6:1: error"),
        (f"{SKIP}{PATH}--- graph\n[ (\n", "expected graph cannot be read"),
        (f"{SKIP.replace('skip', 'r')}{PATH}--- fail\n", "to compile, but found"),
        ("=== case\n--- program\nMain = skip\n--- refused\n", "but it compiles"),
        ("=== case\n--- program\nMain = r\n--- refused\nrecursive", "a.cases:3:8: error: there"),
        ("=== case\n--- program lost.gp2\n--- refused\n", "lost.gp2: No such file"),
    ],
)
def test_a_wrong_case_fails_and_says_how(text, words, cli):
    done = run_cases(cli, text)
    assert done.status == 1 and done.out.endswith("0 passed, 1 failed\n") and words in done.out


def test_a_time_limit_is_no_run_error(cli):
    Path("a.cases").write_text(f"{SKIP.replace('skip', '(skip)!')}[ | ]\n--- run-error\n")
    assert "time limit" in cli("test", "a.cases", "--timeout", 0.01).out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no case"),
        ("--- program\n", "a.cases:1:1: error: a case starts"),
        (f"{SKIP}[ | ]\n", "hosts with outcomes"),
        (f"{SKIP}[ | ]\n--- grahp\n", "did you mean `graph`?"),
        ("=== a --fast\n--- program\n--- refused\n", "no flag `--fast`"),
        ("=== a\n--- program p.gp2\nMain = skip\n--- refused\n", "in the place of a text"),
        ("=== a\n--- program\n--- fail\n", "follows its `host`"),
        ("=== a\n--- host\n", "comes first"),
        (f"{SKIP}[ | ]\n--- fail\n--- refused\n", "has no hosts"),
        (f"{SKIP}[ | ]\n--- fail at once\n", "on the lines below"),
    ],
)
def test_bad_cases(text, words, cli):
    done = run_cases(cli, text)
    assert done[:2] == (2, "") and words in done.err and done.err.count("error") == 1


def test_cases_name_files_beside_them(cli):
    os.mkdir("tests")
    Path("tests/p.gp2").write_text("Main = skip")
    Path("tests/a.csv").write_text("source,target\nb,a\n")
    wanted = "[ (0, empty) (1, empty) | (0, 0, 1, empty) ]"
    text = f"=== a\n--- program p.gp2\n--- host a.csv\n--- fail\n--- graph\n{wanted}\n"
    Path("tests/a.cases").write_text(text + "--- host a.csv\n--- graph a.csv\n")
    assert cli("test", "tests/a.cases") == (0, "1 passed, 0 failed\n", "")
    assert cli("test", ".") == cli("test", "tests/a.cases")
    assert cli("test", "tests/a.cases", "-k", "other")[::2] == (
        1,
        "note: no case has 'other' in its name\n",
    )
    assert cli("test", EXAMPLES).status == 0
    assert cli("test", TESTS / "conformance" / "errors.cases", "-k", "main").status == 0
