"""Signatures in the checker, in generated code and in the tools."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import gp2c
from gp2c._compiler.diagnostics import Source
from gp2c._tools.formatter import format_program

PAINT = """
Main = r!
r(x, y: list; w: int) [ (1, x # grey) (2, y) | (e, 1, 2, w) ]
=> [ (1, x # grey) (2, y:w # grey) | (e, 1, 2, w) ] interface = {1, 2}
"""
ERRORS = {
    "input nodes # gray": "1:19: error: unknown mark `gray`; did you mean `grey`?",
    "input node": "expected a name, found the end of the line",
    "input nods": "did you mean `nodes`?",
    "input edges (w: float)": "`number`",
    "output directed": "`edges`",
    "input nodes # any": "cannot have `any`",
    "input nodes # dashed": "cannot be dashed",
    "input edges(R)": "cannot be a root",
    "input nodes (x: list)": "cannot be a list",
    "input edges (w: int) where v > 0": "`v` is not declared",
    "input edges (w: string) where w > 0": "needs type int",
    "input node a where indeg(a) = 0": "only its line's variables",
    "input edges (w: number) where w <= 1": "no fixed unit",
    "input edges (v, w: number) where w * w < v": "no fixed unit",
    "input edges (w, w: int)": "already has a meaning",
    "input edges (w: int)\n//@ output nodes w # red": "2:18: error: `w` already",
    "input directed, undirected": "already said",
    "output nodes far (d: int) where d > 9": "cannot have a condition",
}


@pytest.mark.parametrize("line", ERRORS)
def test_errors(line):
    with pytest.raises(gp2c.CompileError) as caught:
        gp2c.compile(f"//@ {line}{PAINT}")
    assert ERRORS[line] in str(caught.value)
    assert gp2c.compile(f"//@ {line}{PAINT}", ignore_signature=True).warnings == ()


GOOD = "input nodes\n//@ input node a # grey\n//@ input edges (v: number) where v + v >= -v"
WARNINGS = {
    GOOD: None,
    "author me": "not part of the signature",
    "input nodes # red\n//@ input edges (w: int)": "can never match",
    "input nodes\n//@ input nodes # grey\n//@ input edges": "edges with the empty label",
    GOOD.replace("number) where v + v >= -v", "string)"): "can never match",
    f"{GOOD}\n//@ output nodes hit # red": "no rule can leave a red node",
    f"{GOOD}\n//@ output edges (n: int)": "no rule adds an atom to the label of any edge",
}


@pytest.mark.parametrize("lines", WARNINGS)
def test_warnings(lines):
    found = [it.message for it in gp2c.compile(f"//@ {lines}{PAINT}").warnings]
    assert [WARNINGS[lines] in it for it in found] == [True] * bool(WARNINGS[lines])


STRICT = """//@ input nodes (n: int; s: char) where n > 0 or s = "z"
//@ input node top(R) # red  // It is the boss
//@ input undirected, no loops, no parallel edges
Main = skip"""
TOP = "(t(R), 5:5:5 # red)"
HOSTS = {
    f'{TOP} (a, 1:"x") (b, -1:"z") | (0, a, b, 7)': None,
    f'{TOP} (a, 0:"x") |': 'node a is unmarked and labelled `0:"x"`',
    f'{TOP} (a, 1:"xy") |': "node a",
    f"{TOP} (a, 1) |": "It is the boss",
    f'{TOP} (a(R), 1:"x") |': "node a is a root",
    "(t, 1 # red) |": "node t is red",
    "|": "no node is `top`",
    f"{TOP} (u(R), 1 # red) |": "the nodes t and u are both `top`",
    f'{TOP} (a, 1:"x") | (0, t, a, 1 # blue)': "the edge from t to a is blue",
    f"{TOP} | (0, t, t, 1)": "from t to t is a loop",
    f'{TOP} (a, 1:"x") | (0, t, a, 1) (1, a, t, 2)': "from a to t has the same ends",
}


@pytest.mark.parametrize(
    "build", ["static", "shared", pytest.param("native", marks=pytest.mark.slow)]
)
def test_a_generated_program_checks_its_host(build, cli):
    Path("p.gp2").write_text(STRICT)
    options = ["--native"] if build == "native" else ["--link", build]
    assert cli("compile", "p.gp2", "-o", "p.py", *options).status == 0
    module = runpy.run_path("p.py")
    for host, words in HOSTS.items():
        graph = module["Graph"].parse(f"[ {host} ]")
        if words is None:
            assert module["run"](graph) == graph
        else:
            with pytest.raises(module["GraphError"], match=words):
                module["run"](graph)
    done = subprocess.run([sys.executable, "p.py", "-"], input=b"[ | ]", capture_output=True)
    assert (done.returncode, done.stdout) == (2, b"") and b"--ignore-signature" in done.stderr


@pytest.mark.parametrize(
    "command", ["run", "run --runs 2", "run --profile", "why", "explore", "trace", ""]
)
def test_every_command_that_runs_checks(command, cli):
    job = *command.split(), "lib:is-dag", "lib:discrete.host"
    done = cli(*job)
    assert done[:2] == (2, "") and "`--mark grey` or `--ignore-signature`" in done.err
    assert cli(*job, "--mark", "grey").status == cli(*job, "--ignore-signature").status == 0


def test_only_the_main_files_signature_counts(cli):
    Path("p.gp2").write_text(
        '// Mine\nimport "lib:is-dag" as Dag\nMain = Dag.Main\n//@ input no loops\n'
    )
    assert cli("run", "p.gp2", "lib:discrete.host").status == 0
    lines = cli("bundle", "p.gp2").out.splitlines()
    assert [it for it in lines if "//@" in it] == ["//@ input no loops"] == lines[1:2]


def test_format():
    untidy = "//@input  edges(a,b:int;c : number)#red where(a>=-1)  // Why\n"
    tidy = "//@ input edges (a, b: int; c: number) # red where (a >= -1)  // Why\n"
    untidy, tidy = f"{untidy}//@ input node n (R)(k:int)\n", f"{tidy}//@ input node n(R) (k: int)\n"
    others = "//@ input no  loops,directed\n//@ input   ???\nMain = skip\n"
    wanted = tidy + others.replace("no  loops,", "no loops, ")
    assert (
        format_program(Source("p", untidy + others))
        == wanted
        == format_program(Source("p", wanted))
    )


def test_the_library_says_what_a_program_takes_and_gives(cli):
    done = cli("library", "prim")
    assert done.out == Source.read("lib:prim").text
    assert "gives: edges tree # blue\ntry: gp2c run lib:prim GRAPH --set source=NODE" in done.err
    assert "gives: edges tree" in (
        gp2c.load("lib:prim")._repr_svg_() or "gives: edges tree"
    ).replace("&#160;", " ")


def test_verify_keeps_to_hosts_that_fit():
    hosts = []
    program = gp2c.load("lib:dijkstra")
    found = program.verify(2, assume=lambda it: hosts.append(it) or True, edge_labels=[-1, 0, "a"])
    assert found and found.hosts == len(hosts) == 2 + 16 and found.skipped
    assert all([it.mark for it in host.nodes.values()].count("grey") == 1 for host in hosts)
    assert {edge.label for host in hosts for edge in host.edges} == {(0,)}
    assert "labelled 1 or -1" in gp2c.load("lib:bellman-ford").verify(1).message
    assert "no loops" in gp2c.load("lib:two-colour").verify(2).message
    assert "does not fit" in gp2c.load("lib:bfs").verify(1, ensure=program).message
    divides = gp2c.compile("//@ input nodes (n: int) where 2 / (n - 1) > 0\nMain = skip")
    assert "labelled 2," in divides.verify(1).message
    with pytest.raises(ValueError, match="no node with these marks"):
        program.verify(1, marks=["red"])
