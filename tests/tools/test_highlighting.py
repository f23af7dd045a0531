"""The TextMate grammar in VS Code's engine, the extension, and the Pygments lexer."""

import json
import shutil
import subprocess
import sysconfig
import zipfile

import pytest
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Error

from tests.support.files import EXAMPLES, ROOT, TESTS

EXTENSION = ROOT / "editors" / "vscode"
needs_packages = pytest.mark.skipif(
    not (EXTENSION / "node_modules").exists(), reason="needs `npm install` in editors/vscode"
)
needs_node = pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
TEXT = """Main = try g_uniform:[tryout] // if "a"
grow(n1: int; path: list) [2.5] [ (a(R), "// x":path # red) | ] => [ (1, empty) | ]
interface = {} where not edge(a, a)
//@ input edges (w: number)
//@ input no loops"""
# The start of the TextMate scope, and Pygments' type.
TOKENS = {
    "Main": ("entity.name.type", "Name.Class"),
    "try": ("keyword.control", "Keyword"),
    "g_uniform": ("keyword.control", "Keyword"),
    '// if "a"': ("comment", "Comment.Single"),
    "grow": ("entity.name.function", "Name.Function"),
    "int": ("storage.type", "Keyword.Type"),
    "2.5": ("constant.numeric", "Literal.Number"),
    "(R)": ("storage.modifier", "Keyword.Pseudo"),
    '"// x"': ("string", "Literal.String"),
    "empty": ("constant.language", "Keyword.Constant"),
    "=>": ("keyword.operator", "Operator"),
    "not": ("keyword.operator.word", "Operator.Word"),
    "//@ input edges": ("keyword", "Keyword"),
    "//@ input no loops": ("keyword", "Keyword"),
    "number": ("storage.type", "Keyword.Type"),
    "edge": ("support.function", "Name.Builtin"),
}


@needs_packages
def test_the_grammar():
    script = TESTS / "support" / "tokenize.js"
    printed = subprocess.check_output(["node", script], cwd=EXTENSION, input=TEXT, text=True)
    scopes = dict(json.loads(printed))
    assert [text for text, (scope, _) in TOKENS.items() if not scopes[text].startswith(scope)] == []
    plain = "".join(text for text, scope in scopes.items() if scope == "source.gp2")
    assert all(word in plain for word in ("tryout", "n1", "path")) and "mark" in scopes["# red"]


@pytest.mark.slow
@needs_packages
def test_the_extension_packages(tmp_path):
    command = ["npm", "run", "--silent", "package", "--", "--out", tmp_path / "gp2.vsix"]
    subprocess.run(command, cwd=EXTENSION, check=True, stdin=subprocess.DEVNULL)
    archive = zipfile.ZipFile(tmp_path / "gp2.vsix")
    names = {it.removeprefix("extension/") for it in archive.namelist()}
    manifest = json.loads((EXTENSION / "package.json").read_text())
    needed = {manifest["main"], *(it["path"] for it in manifest["contributes"]["grammars"])}
    assert archive.read("extension/LICENSE.txt") == (ROOT / "LICENSE").read_bytes()
    assert names >= {*needed, "language.json", "node_modules/vscode-languageclient/node.js"}


def activate(folder, *settings, is_trusted=True):
    """The lines that the extension logs, with no gp2c on the path."""
    state = json.dumps({"folder": str(folder), "isTrusted": is_trusted, "settings": settings})
    command = [shutil.which("node"), TESTS / "support" / "activate.js", state]
    environment = {"PATH": str(folder)}
    return subprocess.check_output(command, cwd=EXTENSION, env=environment, text=True).splitlines()


@pytest.mark.slow
@needs_node
def test_the_extension_finds_the_server_or_says_why_not(tmp_path):
    gp2c, local = f"{sysconfig.get_path('scripts')}/gp2c", tmp_path / ".venv" / "bin" / "gp2c"
    missing, started = activate(tmp_path, "", gp2c)
    assert "cannot run gp2c" in missing and "gp2.command" in missing
    assert started == f"start {gp2c} lsp"
    local.parent.mkdir(parents=True)
    local.symlink_to(gp2c)
    assert activate(tmp_path, "", gp2c) == [f"start {local} lsp", "stop", started]
    assert activate(tmp_path, "./.venv/bin/gp2c") == [f"start {local} lsp"]
    assert f"cannot run {tmp_path}/bin/gp2c" in activate(tmp_path, "bin/gp2c")[0]
    (tmp_path / "on-the-path").symlink_to(gp2c)
    assert activate(tmp_path, "on-the-path") == ["start on-the-path lsp"]
    assert activate(tmp_path, "", is_trusted=False) == []
    local.unlink()
    local.write_text("#!/bin/sh\necho 'it needs an extra' >&2; exit 2")
    local.chmod(0o755)
    assert activate(tmp_path, "") == ["GP 2: it needs an extra"]


def test_the_lexer():
    types = {text: str(kind)[6:] for kind, text in get_lexer_by_name("gp2").get_tokens(TEXT)}
    assert {text: types[text] for text in TOKENS} == {text: it[1] for text, it in TOKENS.items()}
    assert (types["tryout"], types["path"], types["# red"]) == ("Name", "Name", "Name.Constant")
    for path in [*EXAMPLES.glob("*.gp2"), *EXAMPLES.glob("hosts/*.host")]:
        tokens = get_lexer_for_filename(path.name).get_tokens(path.read_text())
        assert Error not in dict(tokens)
