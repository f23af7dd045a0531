"""Programs of several files, in each stage and tool. test_workspace.py has the editor's part."""

import dataclasses
import json
import os
import pickle
import re
import runpy
import shutil
from pathlib import Path

import pytest

import gp2_runtime
import gp2c
from gp2c._cases.checking import check_case
from gp2c._compiler import shipped, sources
from gp2c._compiler.syntax import parser
from tests.support.files import CASES
from tests.support.marks import mostly_slow

pytestmark = pytest.mark.usefixtures("shared_parsing")
SAMPLE = [case for case in CASES if case.runs][::4]
UP = "up(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1}\n"
TWICE = "twice(n: int) [ (1, n) | ] => [ (1, 2 * n) | ] interface = {1}\n"
NEVER = 'never() [ (1, "never") | ] => [ | ] interface = {}\n'
PROJECT = {
    "app/main.gp2": 'import "util/a.gp2" as A\nMain = A.Both; up; A.up\n'
    + UP.replace("n + 1", "n + 100"),
    "app/util/a.gp2": f'import "../../b.gp2" as B\n\nBoth = up; B.twice\nFail = never\n{UP}{NEVER}',
    "b.gp2": TWICE,
    "one.host": "[ (0, 1) | ]",
}
RESULT = "[\n  (0, 105)\n|\n]\n"
RUN = "run", "app/main.gp2", "one.host"


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())


@pytest.fixture(autouse=True)
def project(cli):
    write(PROJECT)


def value(program):
    return program.run(gp2c.Graph.parse("[ (0, 1) | ]")).nodes[0].label[0]


def error_of(text):
    with pytest.raises(gp2c.CompileError) as raised:
        gp2c.compile(text, name="p.gp2")
    return str(raised.value)


def test_names_stay_apart_and_paths_start_at_the_importer(cli):
    assert cli(*RUN) == (0, RESULT, "")


@pytest.mark.parametrize(
    ("main", "wanted"),
    [
        ("{A.never, A.up}", 2),
        ("[A.never, A.up]; g_uniform:[A.up]", 3),
        ("A . Both; A. // here\n up", 5),
        ("(A.up; A.Fail)!; try A.Fail else A.up", 2),
        ("[ A = skip ] A; A.up", 2),
    ],
)
def test_calls(main, wanted):
    assert value(gp2c.compile(f'Main = {main} import"app/util/a.gp2"//c\nas A')) == wanted


def test_a_module_has_its_own_main_and_may_break_the_importers_loop():
    write({"m.gp2": f"Main = [ {TWICE} ] twice; up\nStop = break\n{UP}"})
    assert value(gp2c.compile('import "m.gp2" as M Main = (M.Main; M.Stop)!')) == 3
    assert "m.gp2:3:8: error: this `break` is outside" in error_of(
        'import "m.gp2" as M Main = M.Stop'
    )


def test_compile_takes_imports_from_the_folder_of_the_name():
    for name in ("app/unsaved.gp2", Path("app/unsaved.gp2")):
        assert value(gp2c.compile('import "util/a.gp2" as A Main = A.Both', name=name)) == 4


def test_import_and_as_are_not_reserved():
    text = """Main = import; as // import "nothing" as N
    import(as: int) [ (import, as) | ] => [ (import, as + 1:"import":"x") | ] interface = {import}
    as(import: list) [ (1, import) | ] => [ (1, import) | ] interface = {1} where import != "" """
    assert value(gp2c.compile(text)) == 2


def test_a_file_that_is_reached_twice_is_one_module(cli):
    text = 'import "app/util/a.gp2" as A import "app/../b.gp2" as B import "./b.gp2" as C\n'
    write({"p.gp2": text + "Main = A.Both; B.twice; C.twice"})
    assert value(gp2c.load("p.gp2")) == 16
    assert cli("bundle", "p.gp2").out.count("2 * n") == 1


@pytest.mark.skipif(os.name == "nt", reason="needs symbolic links")
def test_a_linked_file_has_its_imports_beside_its_target():
    os.symlink("app/main.gp2", "link.gp2")
    os.symlink("app/util", "folder")
    assert value(gp2c.load("link.gp2")) == 105
    assert value(gp2c.compile('import "folder/a.gp2" as A Main = A.Both')) == 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            'import "no.gp2" as A Main = A.r',
            "p.gp2:1:8: error: `no.gp2` cannot be imported: No such",
        ),
        ('import "app" as A Main = skip', "not a regular file"),
        ('import "" as A Main = skip', "not a regular file"),
        ('import "a\0" as A Main = skip', "cannot be imported"),
        ('import "lib:stak" as A Main = skip', "did you mean `lib:stack`?"),
        ('import "lib:../lib/stack" as A Main = skip', "ships no such file"),
        ('import "one.host" as A Main = skip', "one.host:1:1: error: this is a host graph"),
        ('import "b.gp2" as B Main = B.twise', "1:30: error: there is no rule `twise` in b.gp2"),
        ('import "b.gp2" as B Main = B.twise', "did you mean `twice`?"),
        ('import "b.gp2" as B Main = twice', "there is no rule `twice` here"),
        ('import "b.gp2" as Bee Main = Be.twice', "no file is imported as `Be`"),
        ('import "b.gp2" as B Main = B', "`B` is a module"),
        ('import "b.gp2" as b Main = skip', "did you mean `B`?"),
        ('import "b.gp2" as Main', "`Main` cannot name a module"),
        ('import "b.gp2" as B B = skip Main = skip', "`B` is declared twice"),
        ('Main = [ import "b.gp2" as B ] skip', "cannot be local"),
        ('import "b.gp2"\nMain = skip', "an import is written"),
        ("import b.gp2 as B Main = skip", "an import is written"),
        ('import "app/main.gp2" as M', "there is no `Main`"),
        ('import "app/util/a.gp2" as A Main = A.B', "there is no procedure `B` in app/util/a.gp2"),
        ('import "app/util/a.gp2" as A Main = A.B.twice', "is not passed on"),
        ('import "app/util/a.gp2" as A Main = {A.Both}', "a set holds only rules"),
    ],
)
def test_errors(text, words):
    assert words in error_of(text).replace(os.sep, "/")
    assert error_of(text).count("error:") == 1 or "as Main" in text


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("\n" + TWICE.replace("=>", "->"), "b.gp2:2:28: error: expected `=>`"),
        ("\n" + TWICE.replace("2 * n", "m"), "b.gp2:2:37: error: "),
        (TWICE + UP.replace("n + 1", "m"), "b.gp2:2:34: error: "),
        (
            b"\xff\xfe\x00\xd8",
            "a.gp2:1:8: error: `../../b.gp2` cannot be imported: this is not UTF-16",
        ),
    ],
)
def test_an_error_in_an_import_names_its_file(text, place, cli):
    write({"b.gp2": text})
    done = cli(*RUN)
    assert done.status == 2 and place in done.err and done.err.count("error:") == 1


def test_only_what_is_used_of_a_module_gets_warnings():
    sloppy = (rule.replace("n: int", "n, idle: int") for rule in (TWICE, UP))
    write({"m.gp2": "".join(sloppy) + "Dead = gone"})
    program = gp2c.compile('import "m.gp2" as M import "b.gp2" as Unused Main = M.up')
    assert [(it.file, it.line) for it in program.warnings] == [("m.gp2", 2)]
    assert "m.gp2:3:8: error" in error_of('import "m.gp2" as M Main = M.Dead')


def test_a_cycle_is_shown(cli):
    write(
        {
            "b.gp2": f'{TWICE}import "app/main.gp2" as M',
            "me.gp2": 'import "me.gp2" as M Main = skip',
        }
    )
    chain = "app/main.gp2 imports app/util/a.gp2 imports b.gp2 imports app/main.gp2"
    assert (
        cli(*RUN)
        .err.replace(os.sep, "/")
        .startswith(f"b.gp2:2:8: error: imports cannot form a cycle: {chain}\n")
    )
    assert "me.gp2 imports me.gp2" in cli("check", "me.gp2").err


@pytest.mark.parametrize(
    ("module", "limit", "fits", "words"),
    [
        (parser, "MAX_RULES", 4, "b.gp2:1:1: error: a program has at most 3 rules"),
        (sources, "MAX_FILES", 3, "at most 2 files"),
        (sources, "MAX_CHARACTERS", sum(map(len, list(PROJECT.values())[:3])), "in all its files"),
    ],
)
def test_limits_count_all_files(module, limit, fits, words, cli, monkeypatch):
    monkeypatch.setattr(module, limit, fits)
    assert cli(*RUN).status == 0
    monkeypatch.setattr(module, limit, fits - 1)
    assert words in cli(*RUN).err


@pytest.mark.slow
def test_long_chains_and_many_diamonds():
    for at in range(600):
        write({f"{at}.gp2": f'import "{at + 1}.gp2" as A import "./{at + 1}.gp2" as B P = A.P'})
    write({"600.gp2": f"P = up {UP}"})
    assert value(gp2c.compile('import "400.gp2" as A Main = A.P')) == 2
    assert "nest at most 500 deep" in error_of('import "0.gp2" as A Main = A.P')


def test_the_cache_and_check_see_a_changed_import(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("GP2C_CACHE", str(tmp_path / "cache"))
    check = "compile", "app/main.gp2", "-o", "p.py", "--check"
    assert (cli(*RUN).out, cli(*check[:-1]).status, cli(*check).status) == (RESULT, 0, 0)
    write({"b.gp2": TWICE.replace("2 *", "3 *")})
    assert (value(gp2c.load("app/main.gp2")), cli(*check).status) == (107, 1)
    os.remove("b.gp2")
    assert cli(*RUN).status == 2


@pytest.mark.parametrize("link", ["static", "shared"])
def test_generated_code_is_the_same_from_any_folder(link, cli, monkeypatch, tmp_path):
    write({"app/main.gp2": 'import "util/a.gp2" as A import "lib:stack" as S Main = A.Fail; S.Pop'})
    texts = {
        cli("compile", it, "--link", link).out for it in ("app/main.gp2", tmp_path / "app/main.gp2")
    }
    monkeypatch.chdir("app/util")
    assert texts == {cli("compile", "../main.gp2", "--link", link).out}
    assert "rule A.never does not apply in A.Fail" in texts.pop()


def test_pickles_and_modules_need_no_files(cli, monkeypatch):
    stored = pickle.dumps(gp2c.load("app/main.gp2"))
    for link in ("static", "shared"):
        cli("compile", "app/main.gp2", "--link", link, "-o", f"{link}.py")
    shutil.rmtree("app")
    os.remove("b.gp2")
    program, host = pickle.loads(stored), gp2c.Graph.parse("[ (0, 1) | ]")
    assert value(program) == 105 == program.explore(host).results[0].nodes[0].label[0]
    assert program.rewrites("A.B.twice", host)[0].nodes[0].label == (2,)
    monkeypatch.setattr(gp2_runtime, "__version__", "later")  # The shared one is compiled again.
    for link in ("static", "shared"):
        module = runpy.run_path(f"{link}.py")
        assert str(module["run"](module["Graph"].parse("[ (0, 1) | ]"))) == RESULT


@pytest.mark.parametrize("command", ["compile", "bundle", "draw", "run", "trace"])
def test_no_output_replaces_an_import(command, cli):
    write({"b.dot": TWICE, "p.gp2": 'import "b.dot" as B Main = B.twice'})
    done = cli(command, "p.gp2", *["one.host"] * (command in ("run", "trace")), "-o", "b.dot")
    assert "would replace the input" in done.err and Path("b.dot").read_text() == TWICE


def test_tools_name_the_file(cli):
    assert "../b.gp2:1  A.B.twice" in cli("explain", "app/main.gp2").out
    assert "rule A.up (line 5 of util/a.gp2)" in cli("explain", "app/main.gp2", "--plans").out
    assert "util/a.gp2:5" in cli(*RUN, "--profile").err
    assert "apply A.B.twice (line 3 of util/a.gp2)" in cli("trace", *RUN[1:]).out
    events = map(json.loads, cli("trace", *RUN[1:], "--format", "jsonl").out.splitlines())
    places = [(it.get("file"), it["line"]) for it in events if it["event"] == "apply"]
    assert places == [("util/a.gp2", 3)] * 2 + [(None, 2)] * 2
    picture = cli("draw", "app/main.gp2", "--imports").out
    assert "A.B.twice" in picture and "never" not in picture


def test_calls_at_one_offset_of_two_files_are_told_apart(cli):
    first = 'import "m.gp2" as M\nMain = {never, up}; M.Both\n'
    write({"p.gp2": first + UP + NEVER, "m.gp2": " " * 20 + f"Both = {{never, up}}\n{UP}{NEVER}"})
    trace = cli("trace", "p.gp2", "one.host").out
    assert "no-match never (line 2)" in trace and "no-match M.never (line 1 of m.gp2)" in trace


def test_check_knows_a_module_by_its_importers(cli):
    assert cli("check", "app/util/a.gp2").status == cli("check", ".").status == 0
    assert cli("check", "lib:stack").status == 0
    write({"alone.gp2": UP})
    assert "no `Main`" in cli("check", "alone.gp2").err


@pytest.mark.parametrize("in_checkout", [False, True])
@pytest.mark.parametrize("importer", ["p.gp2", "x/p.gp2", "x/y/z/w/p.gp2", "sibling/p.cases"])
def test_check_finds_an_importer_anywhere_in_the_project(importer, in_checkout, cli, monkeypatch):
    """The pre-commit hook names only the files that have changed."""
    module = Path("x/y/z/m.gp2").absolute()
    path = os.path.relpath(module, Path(importer).absolute().parent)
    write({module: UP, importer: f'import "{path}" as M Main = M.up'})
    if in_checkout:
        os.mkdir(".git")
        monkeypatch.chdir("app")
    assert cli("check", module) == (0, f"{module}: ok\n", "")


def test_cases_import_from_their_own_folder(cli):
    runs = "--- host\n[ (0, 1) | ]\n--- graph\n[ (0, 2) | ]\n"
    inline = f'=== inline\n--- program\nimport "prog.gp2" as P Main = P.up\n{runs}'
    ships = "=== shipped\n--- program lib:is-dag\n--- host lib:cycle-with-tail.host\n--- fail\n"
    write({"app/prog.gp2": UP, "app/all.cases": inline + ships})
    assert cli("test", "app").out == "2 passed, 0 failed\n"


def test_formatting(cli):
    text = 'import"a"as A import "b"\nas B//why\nMain=A . r;{A.r,B\n.s}!;[B.s]import "c" as C'
    wanted = 'import "a" as A\nimport "b" as B  //why\n\n'
    wanted += 'Main = A.r; {A.r, B.s}!; [B.s]\n\nimport "c" as C\n'
    assert cli("fmt", "-", stdin=text.encode()).out == wanted


def test_a_bundle_has_only_what_is_used_under_unique_names(cli):
    rivals = UP.replace("up", "a_up") + "A_Both = [ // Doubles.\n" + TWICE + "] twice\n"
    main = '// Top.\nimport "util/a.gp2" as A\n\n// Starts.\nMain = A.Both; a_up; A_Both\n'
    write(
        {"app/main.gp2": main + rivals + NEVER, "b.gp2": f"// Licence.\n\n{UP}\n// Why.\n{TWICE}"}
    )
    assert cli("bundle", "app/main.gp2", "-o", "all.gp2").status == 0
    text = Path("all.gp2").read_text()
    assert "Main = A_Both_2; a_up; A_Both\n" in text and "A_Both_2 = a_up_2; a_B_twice\n" in text
    assert "import" not in text and "never" not in text and text.count("=>") == 4
    assert all(text.count(f"// {it}.\n") == 1 for it in ("Top", "Starts", "Licence", "Why"))
    assert value(gp2c.load("all.gp2")) == value(gp2c.load("app/main.gp2")) == 10
    assert not gp2c.load("all.gp2").warnings and cli("fmt", "--check", "all.gp2").status == 0


@pytest.mark.parametrize("end", ["if", "skip", "where", "int", "Main", "7"])
def test_a_bundle_cuts_no_long_name_down_to_a_keyword(end, cli):
    rules = [f"{start}{'_' * 70}{end}" for start in ("r", "s")]
    write({"m.gp2": "".join(UP.replace("up", it) for it in rules)})
    write({"p.gp2": f'import "m.gp2" as M Main = M.{rules[0]}; M.{rules[1]}'})
    assert cli("bundle", "p.gp2", "-o", "all.gp2").status == 0
    names = re.findall(r"(?m)^(\w+)\(", Path("all.gp2").read_text())
    assert value(gp2c.load("all.gp2")) == 3 and [50 < len(it) < 64 for it in names] == [True] * 2


@pytest.mark.parametrize("name", ["G.uniform", "Rand.int"])
def test_a_bundle_joins_no_names_to_a_keyword(name, cli):
    module, rule = name.split(".")
    write({"m.gp2": UP.replace("up", rule), "p.gp2": f'import "m.gp2" as {module} Main = {name}'})
    assert f"Main = {module.lower()}_{rule}_\n" in cli("bundle", "p.gp2").out


@pytest.mark.parametrize("case", mostly_slow(SAMPLE, SAMPLE[::6], id=lambda case: case.name))
def test_a_program_means_the_same_imported_and_bundled(case, cli):
    write({"module.gp2": case.program.text, "main.gp2": 'import "module.gp2" as M Main = M.Main'})
    bundled = case.program._replace(text=cli("bundle", "main.gp2").out)
    # Messages name rules and files in another way now, so only the kind of outcome counts.
    runs = [
        run._replace(outcomes=[it if it.kind == "graph" else it._replace(text="") for it in run[1]])
        for run in case.runs
    ]
    for program in (bundled, bundled._replace(file=Path("main.gp2"))):
        assert not list(check_case(dataclasses.replace(case, program=program, runs=runs)))


def test_the_catalogue_has_a_line_for_each_shipped_program(cli):
    files = [*shipped.LIBRARY.glob("*.gp2"), *shipped.EXAMPLES.glob("*.gp2")]
    lines = [line.split(maxsplit=1) for line in cli("library").out.splitlines()]
    for path in files:
        (summary,) = (line[1] for line in lines if line[:1] == [path.stem])
        assert f"// {summary}." in path.read_text() and not summary.startswith("Input")
        assert cli("library", path.stem).out == path.read_text()
    assert len(files) > 30 and "`lib:bridges`?" in cli("library", "bridge").err


@pytest.mark.parametrize("command", ["run", "trace", "explore", "compile", "check", "draw", ""])
def test_lib_stands_for_a_path(command, cli):
    host = ["lib:dag.host"] * (command in ("run", "trace", "explore", ""))
    assert cli(*command.split(), "lib:is-dag", *host).status == 0


def test_a_result_is_named_after_a_shipped_host(cli):
    cli("run", "lib:is-dag", "lib:dag.host", "-o", "results/")
    assert os.listdir("results") == ["dag.host"]


def test_a_users_file_of_that_name_wins():
    assert len(gp2c.Graph.read("lib:dag.host")) == 4
    with pytest.raises(FileNotFoundError):
        gp2c.load("lib:nothing")
    if os.name != "nt":
        write({"lib:nothing": f"Main = up {UP}"})
        assert value(gp2c.load("lib:nothing")) == 2
