"""Native builds. Each takes a while, so many programs share one, as procedures."""

import marshal
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

import gp2c
from gp2_runtime._command.driver import drive, read_into
from gp2_runtime._command.extension import extension_path
from gp2c._cli import main
from gp2c._compiler.cache import read_entry, write_entry
from gp2c._compiler.native import machines
from gp2c._tools.generators import generate
from tests.support.files import CASES, EXAMPLES, HOSTS, TESTS

from . import test_long_labels as long_labels

needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
SHIPPED_LEVEL = machines._OPTIMISATION
RUNNABLE = [case for case in CASES if case.refusal is None]


def bundle(cases):
    """One program that runs the case whose number is on a root that is added to the host."""
    procedures = []
    for number, case in enumerate(cases):
        renamed = re.sub(r"\bMain\b", "Start", case.program.text)
        procedures.append(
            f"Case{number} = [\n{renamed}\n] Start\n"
            f'pick{number}() [ (1(R), "case":{number}) | ] => [ | ] interface = {{}}\n'
        )
    tries = "; ".join(f"try pick{n} then (Case{n})" for n in range(len(cases)))
    return f"Main = {tries}\n{''.join(procedures)}"


def output(program, host):
    machine, chunks = program._engine.loaded.machine(), []
    try:
        read_into(machine, host.encode(), "host")
        drive(machine, 0, None, None)
        machine.write(chunks.append)
    except gp2c.Error as error:
        return repr(error)
    return b"".join(chunks)


def check_same_bytes(cases, reflect_roots):
    text = bundle(cases)
    plain, native = (
        gp2c.compile(text, reflect_roots=reflect_roots, native=n) for n in (False, True)
    )
    for number, case in enumerate(cases):
        for host, _ in case.runs:
            start = r"\A(?://.*\n)*\s*\[(?:\s*<[^>]*>\s*\|)?"
            host = re.sub(start, rf'\g<0> (4321(R), "case":{number})', host.text)
            wanted = output(plain, host)
            assert output(native, host) == wanted, case.name
            assert isinstance(wanted, str) or b'"case"' not in wanted


@pytest.fixture(autouse=True)
def cache(monkeypatch, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp() / "cache"
    monkeypatch.setenv("GP2C_CACHE", str(folder))
    monkeypatch.setattr(machines, "_OPTIMISATION", "0")  # It halves a build's time.


RED = "Main = r!\nr(x: list) [ (1, x) | ] => [ (1, x # red) | ] interface = {1}"
RUN, RESULT = ("run", "p.gp2", "a.host", "--native"), "[\n  (0, 1 # red)\n|\n]\n"


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    """The cache after one build, made under a setting of mypy's that can empty a module."""
    folder = tmp_path_factory.mktemp("first")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GP2C_CACHE", str(folder))
        patch.setenv("MYPY_NUM_WORKERS", "2")
        patch.setattr(machines, "_OPTIMISATION", "0")
        gp2c.compile(RED, native=True)
    return folder


@pytest.fixture
def run(first_build, cli, monkeypatch):
    """Runs RED as a new process would, with a copy of that cache in ./kept."""
    monkeypatch.setenv("GP2C_CACHE", str(shutil.copytree(first_build, "kept")))
    Path("p.gp2").write_text(RED)
    Path("a.host").write_text("[ (0, 1) | ]")

    def call(*arguments):
        for name in [it for it in sys.modules if it.startswith("_gp2_")]:
            del sys.modules[name]
        return cli(*arguments or RUN)

    return call


@pytest.fixture
def builds(run, monkeypatch):
    """Counts the builds, each of which gives the first one's extension at once."""
    (entry,) = Path("kept").glob("*.extension")
    good, names = read_entry(entry.name), []
    monkeypatch.setattr(machines, "build_extension", lambda _, name: names.append(name) or good)
    return names


@needs_compiler
def test_a_cached_build_needs_no_compiler(run, monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    assert run() == (0, RESULT, "")
    assert gp2c.compile(RED, native=True)._engine.loaded.machine.__module__.startswith("_gp2_")


@needs_compiler
@pytest.mark.parametrize("has_checksum", [False, True])
def test_a_cached_build_that_does_not_load_is_replaced(has_checksum, run, builds):
    (entry,) = Path("kept").glob("*.extension")
    write_entry(entry.name, b"no extension") if has_checksum else entry.write_bytes(b"")
    assert run() == run() == (0, RESULT, "") and len(builds) == 1


@needs_compiler
@pytest.mark.parametrize("package", ["mypy", "librt"])
def test_another_version_of_a_tool_gets_a_build_of_its_own(package, run, builds, monkeypatch):
    os.makedirs(f"site/{package}-99.0.dist-info")
    monkeypatch.syspath_prepend("site")
    assert run() == run() == (0, RESULT, "") and len(builds) == 1


@needs_compiler
def test_a_cached_build_without_librt_names_it(run):
    script = "import sys; sys.modules['librt'] = None; import gp2c.__main__ as m; exit(m.main())"
    done = subprocess.run([sys.executable, "-c", script, *RUN], capture_output=True, text=True)
    assert done.returncode == 2 and done.stderr.startswith("error: --native needs the extra")
    assert "librt is missing" in done.stderr


@needs_compiler
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux reports noexec")
def test_the_cache_stands_in_for_a_noexec_temporary_folder(run, monkeypatch):
    def statvfs(folder):
        return SimpleNamespace(f_flag=os.ST_NOEXEC * (folder == tempfile.gettempdir()))

    paths, load = [], machines.load_extension
    monkeypatch.setattr(os, "statvfs", statvfs)
    monkeypatch.setattr(machines, "load_extension", lambda *it: paths.append(it[0]) or load(*it))
    assert run() == (0, RESULT, "") and Path(*paths).parents[1] == Path("kept").absolute()
    monkeypatch.setenv("GP2C_CACHE", "off")
    done = run()
    assert done.status == 2 and done.err.endswith("noexec; set TMPDIR to a folder that is not\n")


@pytest.mark.slow
@needs_compiler
def test_a_damaged_library_is_compiled_again(run):
    for entry in Path("kept").iterdir():
        entry.write_bytes(entry.read_bytes()[:-1000])
    assert run()[:2] == (0, RESULT) and run() == (0, RESULT, "")


@pytest.mark.slow
@needs_compiler
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("class State(", "int('no start')\nclass State(", "ValueError: invalid literal"),
        ('out.write(b"(R)")', "pass", "gives a wrong graph"),
    ],
)
def test_a_bad_build_is_neither_cached_nor_written(old, new, words, run, monkeypatch):
    real = machines._run_builder

    def spoil(folder, name):
        source = folder / f"{name}.py"
        source.write_text(source.read_text("utf-8").replace(old, new), "utf-8")
        real(folder, name)

    monkeypatch.setattr(machines, "_run_builder", spoil)
    next(Path("kept").glob("*.extension")).unlink()
    done = run("compile", "p.gp2", "-o", "p.py", "--native") if new == "pass" else run()
    assert done.status == 2 and words in done.err and "Traceback" not in done.err
    assert not [*Path().glob("p.*.so"), *Path().glob("p.py"), *Path().glob("kept/*.extension")]


def test_an_extension_that_does_not_load_leaves_a_note(cli):
    cli("compile", EXAMPLES / "peel.gp2", "-o", "p.py")
    Path(extension_path("p.py")).write_text("no extension")
    command = [sys.executable, "p.py", HOSTS / "dag.host"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 and "does not load (" in done.stderr


@pytest.mark.slow
@needs_compiler
def test_a_sample_of_the_conformance_cases(monkeypatch):
    monkeypatch.setattr(machines, "_OPTIMISATION", SHIPPED_LEVEL)
    names = "string-unicode integers-do-not-wrap division-by-zero quotes-and-comments-stay-text"
    names += " deletions-are-restored choice-twice program-countdown program-prune host-spellings"
    names += " host-missing-node editor-layout turn-is-rolled-back"
    names += " comparisons-that-are-always-true random-1-1"
    sample = [case for case in RUNNABLE if case.name in names.split()]
    check_same_bytes(sample, reflect_roots=False)


@pytest.mark.slow
@needs_compiler
def test_long_labels():
    """Native code reads tuples and strings directly, and could miss what long ones override."""
    pick = 'pick{0}() [ (1(R), "case":{0}) | ] => [ | ] interface = {{}}'
    mains = [main for main, _ in long_labels.CASES]
    tries = "; ".join(f"try pick{n} then ({main})" for n, main in enumerate(mains))
    text = "\n".join([f"Main = {tries}", *map(pick.format, range(len(mains))), long_labels.RULES])
    plain, native = (gp2c.compile(text, native=n) for n in (False, True))
    for number, (command, brought) in enumerate(long_labels.CASES):
        host = long_labels.host(800, brought)
        host.add_node("case", ("case", number), root=True)
        wanted = plain.run(host)
        assert "case" not in wanted and native.run(host) == wanted, command


@pytest.mark.long
@pytest.mark.parametrize("reflect_roots", [False, True])
@pytest.mark.parametrize("part", range(6))
def test_all_conformance_cases(part, reflect_roots):
    check_same_bytes(
        [case for case in RUNNABLE if case.reflect_roots == reflect_roots][part::6], reflect_roots
    )


@pytest.mark.slow
@needs_compiler
def test_an_extension_beside_the_program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    spin = 'spin() [ (1(R), "spin") | ] => [ (1(R), "spin") | ] interface = {1}'
    text = (EXAMPLES / "is-dag.gp2").read_text().replace("Main =", "Main = spin!;") + spin
    text += "\n//@ input nodes (R) (word: string)\n"
    Path("p.gp2").write_text(text)
    assert main(["compile", "p.gp2", "-o", "plain.py"]) == 0
    assert main(["compile", "p.gp2", "-o", "prog.py", "--native"]) == 0
    assert main(["compile", "p.gp2", "-o", "prog.py", "--native", "--check"]) == 0
    assert Path("prog.py").read_bytes() == Path("plain.py").read_bytes()

    def python(*arguments):
        return subprocess.run([sys.executable, "-E", *arguments], capture_output=True, text=True)

    # Freeing a long list must not overflow the C stack, with or without close().
    Path("list.host").write_text("".join(generate("list", 600_000)))
    script = (
        "import gc, prog; print(prog._MACHINE.__module__); prog.run(prog.Graph.read('list.host'));"
        "prog._MACHINE().read(open('list.host', 'rb').read()); gc.collect()"
    )
    done = python("-c", script)
    assert (done.returncode, done.stderr) == (0, "") and done.stdout.startswith("_gp2_")

    with subprocess.Popen(
        [sys.executable, "prog.py", "-"], stdin=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdin.write(b" " * 200_000 + b'[ (0(R), "spin") | ]')
        process.stdin.close()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.5)
        os.kill(process.pid, signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"", 130)

    fresh = python("prog.py", HOSTS / "dag.host")
    without_librt = python("-S", "prog.py", HOSTS / "dag.host")
    assert (without_librt.returncode, without_librt.stdout) == (0, fresh.stdout)
    assert "needs the package librt, so this runs as plain Python" in without_librt.stderr
    Path("prog.py").write_text(Path("prog.py").read_text() + "# edited\n")
    stale = python("prog.py", HOSTS / "dag.host")
    assert (fresh.stderr, stale.stdout) == ("", fresh.stdout)
    assert "stale" in stale.stderr and stale.stderr.count("\n") == 1


@pytest.mark.slow
@needs_compiler
def test_worklists_and_indexes_with_the_library_from_the_cache(run):
    """The hosts are large enough for the runs to leave plain search."""
    (entry,) = Path("kept").glob("*.library")
    # An object file may have bytes after its end. They show that it is not compiled again.
    objects = [(name, data + b"kept") for name, data in marshal.loads(read_entry(entry.name))]
    write_entry(entry.name, marshal.dumps(objects))
    text = (TESTS / "programs" / "kinds.gp2").read_text()
    plain, native = (gp2c.compile(text, native=flag) for flag in (False, True))
    assert len(objects) > 10 and set(objects) <= set(marshal.loads(read_entry(entry.name)))
    for kind in ("star", "grid", "k-stars"):
        host = "".join(generate(kind, 3000, seed=1))
        assert output(native, host) == output(plain, host)
        assert b"# green" in output(plain, host)


@pytest.mark.slow
@needs_compiler
def test_a_seed_gives_the_same_choices():
    plain, native = (
        gp2c.load(TESTS / "programs" / "chance.gp2", native=it) for it in (False, True)
    )
    graphs = [gp2c.Graph.parse("".join(generate(kind, 40, "none"))) for kind in ("star", "grid")]
    for graph in graphs:
        results = [[str(it.run(graph, seed=seed)) for seed in range(30)] for it in (plain, native)]
        assert results[0] == results[1] and len(set(results[0])) == 30
    with pytest.raises(gp2c.RunError, match="rule share: division by zero"):
        native.run(gp2c.Graph.parse("[ (0, 0) | ]"))


GROW = """Main = {grow, keep}
grow(n: int) [ (1, n) | ] => [ (1, n * outdeg(1) + n) (2, -n) | (e, 1, 2, n) ] interface = {1}
where indeg(1) < n
keep() [ | ] => [ | ] interface = {}"""


@pytest.mark.slow
@needs_compiler
def test_numbers_beyond_a_machine_word(monkeypatch):
    """As identifiers, endpoints and atoms, and just below each limit, which new items then pass."""
    monkeypatch.setattr(machines, "_OPTIMISATION", SHIPPED_LEVEL)  # An overflow depends on it.
    plain, native = (gp2c.compile(GROW, native=flag) for flag in (False, True))
    for limit in (10**17, 10**18, 2**60, 2**62, 2**63, 2**64, 10**30):
        for n in (limit - 1, limit):
            host = f"[ ({n}, {n}) (0, -{n}) | ({n}, {n}, 0, {n}) (0, 0, {n}, empty) ]"
            assert output(native, host) == output(plain, host)
            assert f"({n + 1}, {n}, {n + 1}, {n})".encode() in output(plain, host)
            graph = gp2c.Graph.parse(host)
            assert native.run(graph, seed=n, max_steps=n) == plain.run(graph)
            for bad in (f"[ ({n}, 1) ({n}, 1) | ]", f"[ (0, 1) | (0, 0, {n}, 1) ]"):
                assert output(native, bad) == output(plain, bad)


def test_missing_tools_are_named(cli, monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    done = cli("compile", EXAMPLES / "peel.gp2", "-o", "p.py", "--native")
    assert done.status == 2 and "C compiler" in done.err and not os.listdir()
    monkeypatch.setenv("CC", "'cc")
    assert "cannot work here" in cli("compile", EXAMPLES / "peel.gp2", "-o", "p.py", "--native").err
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert "gp2c[native]" in cli("run", EXAMPLES / "peel.gp2", HOSTS / "dag.host", "--native").err


@pytest.mark.slow
@needs_compiler
def test_lone_items_and_certain_calls():
    """The build's own trial host does not fit, and on it neither call would ever take a step."""
    text = """//@ input node token(R) # blue
        Main = (turn; return)!
        turn(x: list) [ (1(R), x # blue) | ] => [ (1(R), x # green) | ] interface = {1}
        return(x: list) [ (1(R), x # green) | ] => [ (1(R), x # blue) | ] interface = {1}"""
    with pytest.raises(gp2c.LimitExceeded, match="rule return"):
        gp2c.compile(text, native=True).run(gp2c.Graph.parse("[ (0(R), 1 # blue) | ]"), max_steps=5)
