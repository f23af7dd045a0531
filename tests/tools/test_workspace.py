"""The language server on programs of several files."""

import asyncio

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from .test_server import Editor

MODULE = (
    "// Counts up.\nup(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1}\nTwo = up; up\n"
)
MAIN = 'import "parts/m.gp2" as M\nimport "lib:stack" as S\nMain = M.up; {M.up}; M.Two; S.Pop\n'
FAR = 'import "../../parts/m.gp2" as Counting\nMain = [ P = Counting.up ] P\n'


@pytest.fixture
def editor(tmp_path):
    for name, text in {"parts/m.gp2": MODULE, "main.gp2": MAIN, "x/y/far.gp2": FAR}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    editor = Editor(root_uri=tmp_path.as_uri())
    editor.uri = lambda name: (tmp_path / name).as_uri()
    assert not editor.open(MAIN, editor.uri("main.gp2"))
    yield editor
    editor.ask("shutdown", None)
    editor.client.exit(None)
    editor.run(editor.client.stop())


def next_messages(editor):
    return editor.run(asyncio.wait_for(editor.published.get(), 60))


def places(locations):
    return [(it.uri.rpartition("/")[2], it.range.start.line) for it in locations]


def test_definitions_hover_and_completion(editor):
    def definition(marked):
        return editor.ask("text_document_definition", lsp.DefinitionParams(**editor.at(marked)))

    found = places(map(definition, ["M.u^p", "M.T^wo", "; ^M.Two", "parts/^m", "S.P^op"]))
    assert found[:4] == [("m.gp2", 1), ("m.gp2", 2), ("main.gp2", 0), ("m.gp2", 0)]
    assert found[4][0] == "stack.gp2"
    assert editor.hover("M.u^p").startswith("rule up\nCounts up.\nCost of a call: ")
    assert editor.completions("M.^Two") == {"up", "Two"}
    assert {"stack", "avl-tree"} < editor.completions("lib:^stack")
    assert {("import", "keyword"), ("as", "keyword")} < set(editor.colours())
    assert editor.outline() == [("M",), ("S",), ("Main",)]
    editor.change(MAIN.replace("S.Pop", "S."))
    assert {"Push", "Pop"} < editor.completions("S.^\n")


def test_hover_on_a_rule_that_the_module_lacks(editor):
    assert editor.change(MAIN.replace("M.Two", "M.down"))
    assert editor.hover("M.d^own") == "rule down"


def test_references_and_renaming_reach_files_that_are_not_open(editor):
    at = editor.at("M.u^p")
    found = editor.ask(
        "text_document_references", lsp.ReferenceParams(lsp.ReferenceContext(False), **at)
    )
    assert places(found) == [("m.gp2", 2)] * 2 + [("main.gp2", 2)] * 2 + [("far.gp2", 1)]
    edits = editor.ask("text_document_rename", lsp.RenameParams(new_name="raise", **at)).changes
    assert len(edits) == 3
    assert editor.renamed("as ^M", "Mod") == MAIN.replace("M.", "Mod.").replace("as M", "as Mod")
    for marked, name, words in [("S.P^op", "Take", "ships"), ("as ^M", "S", "already")]:
        with pytest.raises(JsonRpcException, match=words):
            editor.renamed(marked, name)
    for name, text in {"parts/m.gp2": MODULE, "main.gp2": MAIN, "x/y/far.gp2": FAR}.items():
        editor.text = text
        assert editor.edited(edits[editor.uri(name)]) == text.replace("up", "raise").replace(
            "s raise", "s up"
        )


def test_an_importer_follows_unsaved_edits_and_the_disk(editor, tmp_path):
    assert not editor.open(MODULE, editor.uri("parts/m.gp2"))  # A module needs no Main.
    assert not editor.change(MODULE.replace("Two", "Too"))
    (error,) = next_messages(editor)
    assert error.range.start.line == 2 and "did you mean `Too`?" in error.message
    assert len(editor.change(MODULE.replace("n + 1", "k"))) == 1
    (error,) = next_messages(editor)
    assert error.range.start.line == 0 and error.message.startswith("parts/m.gp2:2:34: ")
    editor.client.text_document_did_close(lsp.DidCloseTextDocumentParams(editor.file))
    assert not next_messages(editor) and not next_messages(editor)
    (tmp_path / "parts/m.gp2").unlink()
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([]))
    assert "cannot be imported" in next_messages(editor)[0].message


@pytest.mark.slow
def test_any_half_typed_import_is_answered(editor):
    for cut in range(1, MAIN.index("\n")):
        errors = editor.change(MAIN[:cut] + MAIN[MAIN.index("\n") :])
        assert errors and editor.colours() and editor.outline()
