import ast
import os
import re
import shutil
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

import gp2c
from gp2c._tools.generators import CLASSES
from tests.support.files import EXAMPLES, HOSTS, ROOT

IS_DAG, DAG, CYCLE = EXAMPLES / "is-dag.gp2", HOSTS / "dag.host", HOSTS / "cycle-with-tail.host"
RESULT = str(gp2c.load(IS_DAG).run(gp2c.Graph.read(DAG)))
DIVIDE = "Main = r\nr(n: int) [ (1, n) | ] => [ (1, 1 / n) | ] interface = {1}"
# No site-packages, so no gp2c.
BARE_PYTHON = [sys.executable, "-S", "-E"]


def python(*arguments, **options):
    return subprocess.run([*BARE_PYTHON, *arguments], capture_output=True, **options)


def test_a_generated_program_stands_alone(cli):
    cli("compile", IS_DAG, "-o", "prog.py")
    done = python("prog.py", "-", "--time", input=DAG.read_bytes())
    assert (done.returncode, done.stdout.decode()) == (0, RESULT)
    assert re.fullmatch(rb"read .* s, rules .* s, write .* s\s+", done.stderr)
    assert b"--seed" in python("prog.py", "--help").stdout
    done = python("prog.py", "missing.host")
    assert (done.returncode, done.stdout) == (2, b"") and b"missing.host" in done.stderr


def test_the_static_module_defines_no_name_twice(cli):
    names = Counter()
    for statement in ast.parse(cli("compile", EXAMPLES / "countdown.gp2").out).body:
        targets = getattr(statement, "targets", [getattr(statement, "target", statement)])
        names.update(getattr(each, "id", getattr(each, "name", None)) for each in targets)
    del names[None]
    assert set(names.values()) == {1}
    runtime = "".join(path.read_text() for path in (ROOT / "runtime").rglob("*.py"))
    assert not re.search(r"^def (match|apply|search|proc|part_of)_", runtime, re.MULTILINE)


def test_odd_paths_and_locale(cli):
    os.mkdir("mes données")
    Path("p.gp2").write_text('Main = r\nr() [ | ] => [ (1, "图") | ] interface = {}', "utf-8")
    cli("compile", "p.gp2", "-o", "mes données/é.py")
    Path("mes données/à b.host").write_bytes('[ (0, "é") | ]'.encode("utf-16"))
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    for command in (["mes données/é.py"], ["-m", "gp2c", "run", "p.gp2"], ["-m", "gp2c", "p.gp2"]):
        output = subprocess.check_output(
            [sys.executable, *command, "mes données/à b.host"], env=environment
        )
        assert output.decode() == '[\n  (0, "é")\n  (1, "图")\n|\n]\n'


def test_ctrl_c_and_a_closed_pipe_are_quiet(cli):
    cli("compile", "-", "-o", "forever.py", stdin=b"Main = (skip)!")
    cli("compile", "-", "-o", "same.py", stdin=b"Main = skip")
    host = cli("generate", "list", 100_000).out.encode()
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    for name, status in (("forever.py", 130), ("same.py", 141)):
        with subprocess.Popen([*BARE_PYTHON, name, "-"], **pipes) as process:
            process.stdin.write(host)  # This returns only once the program is reading.
            process.stdin.close()
            process.send_signal(signal.SIGINT) if status == 130 else process.stdout.close()
            assert (process.stderr.read(), process.wait()) == (b"", status)


@pytest.mark.parametrize(("redirection", "status"), [("- <&-", 2), (f"'{DAG}' >&-", 0)])
def test_closed_streams(redirection, status):
    command = f"'{sys.executable}' -m gp2c run '{IS_DAG}' {redirection}"
    done = subprocess.run(command, shell=True, stderr=subprocess.PIPE)
    assert done.returncode == status and b"Traceback" not in done.stderr


def test_exit_codes_and_output_files(cli):
    Path("out.host").write_text("precious")
    done = cli("run", IS_DAG, CYCLE, "-o", "out.host")
    assert done[:2] == (1, "No output graph: `fail` was reached in Check, on line 7\n")
    assert done.err == f"note: `gp2c why {IS_DAG} {CYCLE}` gives the reason\n"
    Path("divide.gp2").write_text(DIVIDE)
    done = cli("run", "divide.gp2", "-", "-o", "out.host", stdin=b"[ (0, 0) | ]")
    assert done == (3, "", "error: rule r: division by zero\n")
    assert cli("run", IS_DAG, DAG, "--max-steps", 2, "-o", "out.host")[:2] == (3, "")
    assert cli("run", IS_DAG, "-", "-o", "out.host", stdin=b"[ (")[:2] == (2, "")
    assert Path("out.host").read_text() == "precious"
    assert cli("run", IS_DAG, DAG, "-o", "out.host") == (0, "", "")
    assert Path("out.host").read_text() == RESULT
    assert sorted(os.listdir()) == ["divide.gp2", "out.host"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", DAG, IS_DAG], "this is a host graph"),
        ([DAG, IS_DAG], "this is a host graph"),
        (["run", IS_DAG, IS_DAG], "this is a GP 2 program"),
        (["run", IS_DAG, DAG, "-o", "no/folder.host"], "no/folder.host"),
        (["run", IS_DAG, DAG, "--timeout", "nan"], "seconds"),
        (["compile", "."], "directory"),
        (["compile", IS_DAG, "--check"], "-o"),
        (["compiel", IS_DAG], "invalid choice"),
        (["generate", "list", "-1"], "whole number"),
        (["draw", DAG, "-o", "a.bmp"], "svg"),
        (["run", IS_DAG, DAG, "--csv", "t.csv"], "--time or --profile"),
        (["run", IS_DAG, DAG, "--time", "--csv", "t.csv", "-o", "./t.csv"], "both go to"),
        (["run", IS_DAG, DAG, "--profile", "--native"], "leave out --native"),
        (["run", IS_DAG, DAG, "-"], "sole host"),
        (["run", IS_DAG, DAG, DAG, "-o", "results"], "same name"),
        (["run", IS_DAG, DAG, "--runs", 2, "--to", "json"], "host syntax"),
        (["convert", DAG, "a.json", "-o", "b.json"], "twice"),
        (["convert", DAG, "--ends", "from"], "two columns"),
        (["convert", DAG, "--separator", "x"], "punctuation"),
        (["convert", DAG, "--scale", 0], "above 0"),
        (["fmt", "."], "no .gp2 or .rule file"),
        ([], "usage"),
    ],
)
def test_bad_usage(arguments, words, cli):
    done = cli(*arguments)
    assert (done.status, done.out, os.listdir()) == (2, "", [])
    assert words in done.err


def test_the_version(cli):
    assert re.fullmatch(r"gp2c \d+\.\d+\.\d+\n", cli("--version").out)


def test_a_result_that_cannot_be_stored_stops_no_other(cli):
    os.makedirs("results/dag.host")
    done = cli("run", IS_DAG, DAG, HOSTS / "forest.host", "-o", "results")
    assert done.status == 2 and done.err.startswith(f"{DAG}: error")
    assert gp2c.Graph.read("results/forest.host").edges


def test_the_output_may_not_replace_the_program(cli):
    Path("p.gp2").write_bytes(IS_DAG.read_bytes())
    done = cli("compile", "p.gp2", "-o", "p.gp2")
    assert (done.status, Path("p.gp2").read_bytes()) == (2, IS_DAG.read_bytes())
    assert "would replace" in done.err


def test_compile_check(cli):
    assert cli("compile", IS_DAG, "-o", "p.py", "--check").status == 1
    cli("compile", IS_DAG, "-o", "p.py")
    assert cli("compile", IS_DAG, "-o", "p.py", "--check") == (0, "", "")
    before = Path("p.py").read_bytes()
    done = cli("compile", IS_DAG, "-o", "p.py", "--check", "-m")
    assert done.status == 1 and re.search(r"^\+.*not n2.root", done.out, re.MULTILINE)
    assert Path("p.py").read_bytes() == before


def test_check(cli):
    Path("lone.rule").write_text("r() [ | ] => [ | ] interface = {}")
    Path("graph.txt").write_text("// a host\n[ | ]")
    assert cli("check", IS_DAG, DAG, "lone.rule", "graph.txt").out.count(": ok\n") == 4
    Path("bad.host").write_text("[ (0, x) | ]")
    shutil.copy("lone.rule", "lone.gp2")
    done = cli("check", "bad.host", "lone.gp2", "missing", DAG)
    assert done.status == 2 and done.out == f"{DAG}: ok\n"
    assert all(words in done.err for words in ("bad.host:1:7", "no `Main`", "missing"))


def test_check_takes_folders(cli):
    os.makedirs("all/below")
    assert "no .gp2 or .rule or .host file in all" in cli("check", "all").err
    shutil.copy(IS_DAG, "all/a.gp2")
    Path("all/below/b.rule").write_text("r() [ | ] => [ | ] interface = {}")
    for name in ("bad.host", ".hidden.gp2", "notes.txt"):
        Path("all", name).write_text("[ (")
    done = cli("check", "all")
    assert done[:2] == (2, "all/a.gp2: ok\nall/below/b.rule: ok\n")
    assert done.err.count("error") == 1 and "bad.host" in done.err


@pytest.mark.parametrize("jobs", [1, 2])
def test_many_hosts(jobs, cli):
    done = cli("run", IS_DAG, DAG, CYCLE, "--jobs", jobs)
    assert done.status == 1
    assert done.out.startswith(f"// {DAG}\n{RESULT}// {CYCLE}\nNo output graph")
    done = cli("run", IS_DAG, "missing.host", DAG, "-j", jobs, "-o", "results")
    assert done.status == 2 and "missing.host" in done.err
    assert Path("results/dag.host").read_text() == RESULT


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_workers_end_with_their_parent(number, status, cli):
    Path("p.gp2").write_text(DIVIDE.replace("= r", "= r; (skip or r)!"))
    Path("a.host").write_text("[ (0, 1) | ]")
    command = [sys.executable, "-m", "gp2c", "run", "p.gp2", "missing", "a.host", "a.host", "-j2"]
    with subprocess.Popen([*command, "--timeout=60"], stderr=subprocess.PIPE) as process:
        assert b"missing" in process.stderr.readline()  # So the workers are running.
        process.send_signal(number)
        process.communicate(timeout=30)  # The pipe closes with the last of them.
    assert process.returncode == status


def test_yorks_form(cli):
    assert cli("-f", "-g", "-dnq", IS_DAG, DAG) == (0, RESULT, "")
    assert cli("-c", "-l", "lib", "-o", "run", IS_DAG, DAG) == (0, RESULT, "")
    assert Path("gp2.output").read_text() == RESULT
    done = cli(IS_DAG, CYCLE)
    assert done.status == 0 and done.out.startswith("No output graph: ")
    assert Path("gp2.output").read_text() == done.out
    Path("divide.gp2").write_text(DIVIDE)
    assert "(0(R), 1)" in cli("divide.gp2", "-", stdin=b"[ (0(R), 1) | ]").out
    assert "No output graph" in cli("-m", "divide.gp2", "-", stdin=b"[ (0(R), 1) | ]").out


@pytest.mark.parametrize("kind", CLASSES)
def test_generate(kind, cli):
    ordered = gp2c.Graph.parse(cli("generate", kind, 3000).out)
    shuffled = gp2c.Graph.parse(cli("generate", kind, 3000, "--seed", 1).out)
    assert len(ordered) + len(ordered.edges) == pytest.approx(3000, rel=0.03)
    assert list(ordered) == sorted(shuffled) != list(shuffled)
    assert cli("generate", kind, 0).status == 0


def test_generate_random_graphs(cli):
    def graph(kind, seed, size=3000):
        return gp2c.Graph.parse(cli("generate", kind, size, "--seed", seed).out)

    for kind, hubs in (("random", range(5, 20)), ("preferential", range(35, 300))):
        found = graph(kind, 1).to_networkx(nx.Graph)  # That refuses parallel edges.
        assert (
            len(found) == 1000 and 1995 < found.size() <= 2000 and not nx.number_of_selfloops(found)
        )
        assert max(degree for _, degree in found.degree) in hubs
        assert graph(kind, 1) == graph(kind, 1) and not graph(kind, 1).is_isomorphic(graph(kind, 2))
        assert [len(graph(kind, 1, size)) for size in (0, 3, 6, 9)] == [0, 1, 2, 3]


def test_a_note_says_why_no_rule_applied(cli):
    Path("a.host").write_text("[ (0, 1) | ]")
    for hosts in (["a.host"], ["a.host", DAG]):
        (note,) = cli("run", IS_DAG, *hosts, "--ignore-signature").err.splitlines()
        assert "for grey nodes; `--mark`" in note and ("a.host: " in note) == bool(hosts[1:])
    assert cli("run", IS_DAG, "a.host", "--mark", "grey").err == ""
    Path("p.gp2").write_text('Main = r\nr() [ (1, "x" # red) | ] => [ | ] interface = {}')
    done = cli("run", "p.gp2", "a.host")
    assert done.status == 1 and "for red nodes" in done.err
    # Here its label is the cause.
    note = "note: `gp2c why p.gp2 a.host` gives the reason, with the same options\n"
    assert cli("run", "p.gp2", "a.host", "--mark", "red").err == note


def test_results_for_tables_keep_their_node_labels(cli):
    Path("a.csv").write_text("source,target\n1,2\n")
    cli("run", EXAMPLES / "component-numbering.gp2", "a.csv", "--mark", "grey", "-o", "out/")
    assert Path("out/a.csv").read_text() == "id,component,mark\n1,1,blue\n2,1,blue\n"


def test_a_generated_program_writes_only_host_syntax_and_keeps_comments(cli):
    cli("compile", IS_DAG, "-o", "prog.py")
    for name in ("out.CSV", "out.txt"):
        done = subprocess.run([*BARE_PYTHON, "prog.py", DAG, "-o", name], capture_output=True)
        assert (b"only host syntax" in done.stderr) == (name == "out.CSV") != Path(name).exists()
    Path("out.txt").write_text("[ | ] // mine")
    done = subprocess.run(
        [*BARE_PYTHON, "prog.py", "out.txt", "-o", "out.txt"], capture_output=True
    )
    assert done.returncode == 2 and Path("out.txt").read_text() == "[ | ] // mine"


@pytest.mark.parametrize(
    ("left", "host", "words"),
    [
        ("(1, 0 # grey) (2, 0)", "(0, 0)", "look for grey nodes;"),
        ("(1, 0)", "(0, 0 # grey)", "look for unmarked nodes;"),
        ("(1, 0 # any)", "(0, 0)", "look for grey nodes;"),
        ("(1(R), 0)", "(0, 0)", "look for unmarked roots;"),
        ("(1(R), 0 # red)", "(0, 0)", "look for red roots;"),
        ("(1, 0 # red) (2, 0 # blue)", "(0, 0)", "several marks"),
        ("(1, 0 # grey)", "(0, 1 # grey)", ""),
        ("(1, 0)", "(0, 1)", ""),
        ("(1, 0 # grey)", "", ""),
    ],
)
def test_the_note_on_marks_names_what_is_lacking(left, host, words, cli):
    Path("p.gp2").write_text(f"Main = r! r() [ {left} | ] => [ | ] interface = {{}}")
    said = cli("run", "p.gp2", "-", stdin=f"[ {host} | ]".encode()).err
    assert words in said and bool(said) == bool(words)
