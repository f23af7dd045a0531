"""`gp2c lsp`, driven by pygls's client over standard input and output."""

import asyncio
import sys
from unittest import mock

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.client import LanguageClient

from gp2c._compiler.diagnostics import Source
from gp2c._compiler.sources import Sources
from gp2c._compiler.syntax import drafts
from gp2c._compiler.syntax.drafts import DraftParser
from gp2c._tools.editor.completion import completions
from gp2c._tools.editor.document import Document, Surroundings
from tests.support.files import EXAMPLES

PROGRAM = """Main = Count; grow!
Count = [ grow() [ | ] => [ | ] interface = {} ] grow
grow(n: int; x: list) // é
[ (a, "😀é":n:x) | ] => [ (a, "😀":n + 1 # red) | ] interface = {a} where indeg(a) < n
shrink(m: int) [ (1, m) | ] => [ (1, m - 1) | ] interface = {1}
"""
CAPABILITIES = lsp.ClientCapabilities(
    text_document=lsp.TextDocumentClientCapabilities(
        document_symbol=lsp.DocumentSymbolClientCapabilities(
            hierarchical_document_symbol_support=True
        ),
        code_action=lsp.CodeActionClientCapabilities(
            code_action_literal_support=lsp.ClientCodeActionLiteralOptions(
                lsp.ClientCodeActionKindOptions([lsp.CodeActionKind.QuickFix])
            )
        ),
    )
)


class Editor:
    """It counts in UTF-16, as VS Code does."""

    def __init__(self, root_uri=None):
        self.run = asyncio.new_event_loop().run_until_complete
        self.client, self.published = LanguageClient("test", "1"), asyncio.Queue()
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self.published.put_nowait(params.diagnostics)
        )
        self.run(self.client.start_io(sys.executable, "-m", "gp2c", "lsp"))
        self.offers = self.ask("initialize", lsp.InitializeParams(CAPABILITIES, root_uri=root_uri))
        self.client.initialized(lsp.InitializedParams())

    def ask(self, method, params):
        async def request():
            return await asyncio.wait_for(getattr(self.client, f"{method}_async")(params), 60)

        return self.run(request())

    def open(self, text, uri="file:///p.gp2"):
        self.text, self.file = text, lsp.TextDocumentIdentifier(uri)
        item = lsp.TextDocumentItem(uri, "gp2", 1, text)
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        return self.run(asyncio.wait_for(self.published.get(), 60))

    def change(self, text):
        self.text, file = text, lsp.VersionedTextDocumentIdentifier(2, self.file.uri)
        changes = [lsp.TextDocumentContentChangeWholeDocument(text)]
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(file, changes))
        return self.run(asyncio.wait_for(self.published.get(), 60))

    def at(self, marked):
        """The file, and the position of `^` in a piece of it."""
        before = self.text[: self.text.index(marked.replace("^", "")) + marked.index("^")]
        column = len(before.rpartition("\n")[2].encode("utf-16-le")) // 2
        return {"text_document": self.file, "position": lsp.Position(before.count("\n"), column)}

    def edited(self, edits):
        lines = [line.encode("utf-16-le") for line in self.text.split("\n")]
        for edit in reversed(edits):
            start, end = edit.range.start, edit.range.end
            new = lines[start.line][: 2 * start.character] + edit.new_text.encode("utf-16-le")
            lines[start.line : end.line + 1] = [new + lines[end.line][2 * end.character :]]
        return "\n".join(line.decode("utf-16-le") for line in lines)

    def renamed(self, marked, name):
        edit = self.ask("text_document_rename", lsp.RenameParams(new_name=name, **self.at(marked)))
        return self.edited(edit.changes[self.file.uri])

    def completions(self, marked):
        items = self.ask("text_document_completion", lsp.CompletionParams(**self.at(marked)))
        return {item.label for item in items}

    def hover(self, marked):
        return self.ask("text_document_hover", lsp.HoverParams(**self.at(marked))).contents.value

    def colours(self):
        """Each coloured token's text and kind."""
        kinds = self.offers.capabilities.semantic_tokens_provider.legend.token_types
        answer = self.ask("text_document_semantic_tokens_full", lsp.SemanticTokensParams(self.file))
        lines, line, column, found = self.text.split("\n"), 0, 0, []
        for down, right, width, kind, _ in zip(*[iter(answer.data)] * 5, strict=True):
            line, column = line + down, right if down else column + right
            text = lines[line].encode("utf-16-le")[2 * column : 2 * (column + width)]
            found.append((text.decode("utf-16-le"), kinds[kind]))
        return found

    def outline(self):
        found = self.ask("text_document_document_symbol", lsp.DocumentSymbolParams(self.file))
        return [(each.name, *(child.name for child in each.children)) for each in found]


@pytest.fixture(scope="module")
def editor():
    editor = Editor()
    yield editor
    editor.ask("shutdown", None)
    editor.client.exit(None)
    editor.run(editor.client.stop())


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_diagnostics_and_quick_fixes(editor, line_end):
    text = PROGRAM.replace("\n", line_end)
    (unused,) = editor.open(text)
    assert unused.severity == lsp.DiagnosticSeverity.Warning and "`shrink`" in unused.message
    error, _ = editor.change(text.replace("# red", "# gray"))
    assert error.range.start == editor.at("# ^gray")["position"]
    params = lsp.CodeActionParams(editor.file, error.range, lsp.CodeActionContext([error]))
    (fix,) = editor.ask("text_document_code_action", params)
    assert editor.edited(fix.edit.changes[editor.file.uri]) == text.replace("# red", "# grey")


def test_a_host_file(editor):
    (error,) = editor.open('[ (0, "😀") | (0, 0, 7, 1) ]', "file:///a.host")
    assert "missing node" in error.message and error.range.start == editor.at("^7")["position"]
    assert editor.change("[ (0, 1 # red) | ]") == () and "any" not in editor.completions("# ^red")


def test_a_uri_with_a_query(editor):
    assert editor.open("r() [ | ] => [ | ] interface = {}", "git:/r.rule?%7B%22ref%22%7D") == ()
    (error,) = editor.open("(0, 1)", "git:/a.host?ref=HEAD#top")
    assert "a host graph" in error.message
    assert "no `Main`" in editor.open("P = skip", "git:/p.gp2?old.rule")[0].message


def test_definitions_and_references(editor):
    editor.open(PROGRAM)
    uses = {"^grow!": "^grow(n", "] gr^ow": "[ ^grow()", "< ^n": "(^n: int", "indeg(a^)": "[ (^a,"}
    for use, place in uses.items():
        found = editor.ask("text_document_definition", lsp.DefinitionParams(**editor.at(use)))
        assert found.range.start == editor.at(place)["position"]
    params = lsp.ReferenceParams(lsp.ReferenceContext(False), **editor.at("^n + 1"))
    starts = [each.range.start for each in editor.ask("text_document_references", params)]
    assert starts == [editor.at(each)["position"] for each in (":^n:x", "^n + 1", "< ^n")]
    assert editor.outline() == [("Main",), ("Count", "grow"), ("grow",), ("shrink",)]


def test_renaming(editor):
    editor.open(PROGRAM)
    wanted = PROGRAM.replace("grow!", "up!").replace("grow(n", "up(n")
    assert editor.renamed("^grow!", "up") == wanted
    wanted = PROGRAM.replace("(a,", "(7,").replace("{a}", "{7}").replace("(a)", "(7)")
    assert editor.renamed("{^a}", "7") == wanted
    editor.change(text := PROGRAM.replace("< n", "< n or path(a, a) or edge(a, a)"))
    assert editor.renamed("{^a}", "7").endswith(text.partition("< n")[2].replace("a, a", "7, 7"))
    for marked, name in [("^grow!", "shrink"), ("^grow!", "Up"), ("^n + 1", "x"), ("^n + 1", "if")]:
        with pytest.raises(JsonRpcException, match=name):
            editor.renamed(marked, name)


def test_what_keeps_its_name(editor):
    editor.open(PROGRAM + "Later = shrink; (")
    assert editor.renamed("^grow!", "grow") == editor.text
    for marked, name, words in [("^Main", "Start", "starts at"), ("^shrink(", "less", "mend")]:
        with pytest.raises(JsonRpcException, match=words):
            editor.renamed(marked, name)


def test_a_place_with_no_name_and_a_closed_file(editor):
    editor.open(PROGRAM)
    place = editor.at("// ^é")
    assert editor.ask("text_document_definition", lsp.DefinitionParams(**place)) is None
    assert editor.ask("text_document_rename", lsp.RenameParams(new_name="a", **place)) is None
    assert editor.ask("text_document_hover", lsp.HoverParams(**place)) is None
    editor.client.text_document_did_close(lsp.DidCloseTextDocumentParams(editor.file))
    assert editor.run(asyncio.wait_for(editor.published.get(), 60)) == ()
    with pytest.raises(JsonRpcException, match="not open"):
        editor.outline()


def test_hover_and_formatting(editor):
    editor.open(PROGRAM)
    assert editor.hover("^grow!") == "rule grow\nCost of a call: constant, amortised"
    assert editor.hover("n:^x") == "x: list"
    params = lsp.DocumentFormattingParams(editor.file, lsp.FormattingOptions(2, True))
    assert "\ninterface = {a}\n" in editor.edited(editor.ask("text_document_formatting", params))
    editor.change("Main = (")
    assert not editor.ask("text_document_formatting", params)


def test_a_rule_has_a_cost_by_itself_where_the_program_gives_it_none(editor):
    alone = "rule shrink\nCost of a call in `Main = shrink!`: constant, amortised"
    editor.open(PROGRAM)  # Nothing calls it.
    assert editor.hover("^shrink") == alone
    editor.change(PROGRAM.replace("grow!", "grow!; shrink").replace("n + 1", "typo"))
    assert editor.hover("^shrink") == alone and editor.hover("^grow!") == "rule grow"
    assert editor.hover("] ^grow").endswith("`Main = grow!`: constant")
    editor.open(PROGRAM[PROGRAM.index("shrink") :], "file:///shrink.rule")
    assert editor.hover("^shrink") == alone


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_colours(editor, line_end):
    text = 'Main = list! // é\n\nlist(x: int) [ (A(R), "😀":x # red) | ] => [ | ] interface = {}'
    editor.open(f"{text}\nr(".replace("\n", line_end))
    assert [each for each in editor.colours() if each[1] != "operator"] == [
        *[("Main", "class"), ("list", "function"), ("// é", "comment"), ("list", "function")],
        *[("x", "parameter"), ("int", "type"), ("(R)", "modifier"), ('"😀"', "string")],
        *[("x", "parameter"), ("# red", "enumMember"), ("interface", "keyword"), ("r", "function")],
    ]
    editor.open("[ (a, 1 #\nred) | ]", "file:///a.host")
    assert editor.colours() == [("1", "number"), ("#", "enumMember")]
    editor.change(f"[ {' ' * 200_000} (a, 1) | ]")
    assert editor.colours() == []


def test_it_stays_useful_while_a_rule_is_half_typed(editor):
    text = PROGRAM.replace("grow!", "grow!; fresh").replace(
        "shrink(", "fresh(k: int) [ (1, \nshrink("
    )
    (error,) = editor.open(text)
    assert error.severity == lsp.DiagnosticSeverity.Error
    assert [names[0] for names in editor.outline()] == ["Main", "Count", "grow", "fresh", "shrink"]
    assert "Cost of a call" in editor.hover("^grow!") and editor.hover("^fresh") == "rule fresh"
    assert {"k", "indeg"} <= editor.completions("(1, ^\n") and "n" not in editor.completions(
        "(1, ^\n"
    )
    assert {"fresh", "shrink", "Count", "try"} <= editor.completions("Count; ^grow")
    assert editor.completions("# r^ed") >= {"red", "any"} and not editor.completions("// ^é")
    assert editor.renamed("^fresh", "new") == text.replace("fresh", "new")
    editor.change(text := text.replace("(1, \n", "(1, k + \n"))
    assert editor.renamed("^k + ", "j") == text.replace("(k:", "(j:").replace("k + ", "j + ")


def no_exports(module):
    return []


def document_of(text, parser=None):
    def look_around(source):
        return Surroundings(Sources.gather(source), needs_main=True)

    return Document(Source.of(text, "p.gp2"), False, parser or DraftParser(), look_around)


@pytest.mark.parametrize("place", ["Main", "drop(x", "// last"])
def test_any_state_of_typing_is_answered(place):
    """The syntax error stays in the new rule, and the other declarations are still checked."""
    text = (EXAMPLES / "karger.gp2").read_text().replace("Main =", "Main = typo;") + "// last"
    rule = "fresh(k: int)\n[ (1, k) | ]\n=>\n[ (1, k) | ]\ninterface = {1}\nwhere not k > 0 and k <"
    start, parser = text.index(f"\n{place}") + 1, DraftParser()
    for cut in range(1, len(rule)):
        document = document_of(f"{text[:start]}{rule[:cut]}\n\n{text[start:]}", parser)
        errors = [each for each in document.diagnostics if each.severity == "error"]
        (typo,) = [each for each in errors if "`typo`" in each.message]
        for each in set(errors) - {typo}:
            offset = document.span_of(each).start
            assert start <= offset <= start + cut or offset == len(document.text), rule[:cut]
        assert {"Main", "drop", "move", "merge"} <= {each.name for each in document.symbols}
        assert completions(document, start + cut, no_exports) or cut < len("fresh(k:")


def test_an_edit_parses_only_its_own_declaration():
    parser, text = DraftParser(), (EXAMPLES / "karger.gp2").read_text()
    document_of(text, parser)
    with mock.patch.object(drafts, "parse_text", wraps=drafts.parse_text) as parse:
        document = document_of(text.replace("drop(x", "\n\ndrop(w, x"), parser)
    assert [each.message for each in document.diagnostics] == ["variable `w` is not used"]
    assert parse.call_count == 2  # The piece before it has got the blank lines.


def test_local_declarations_outlive_a_fault_among_them():
    text = "Main = [\n a() [ (1, \n b() [ | ] => [ | ] interface = {}\n] b\nP = skip"
    document = document_of(text)
    assert [each.line for each in document.diagnostics] == [2]
    assert [each.name for each in document.symbols] == ["Main", "a", "b", "P"]


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("r(n: ^", "int char string atom list"),
        ("r() [ (a, 1) (b(R), 1) | (e, a, ^", "a b"),
        ("r() [ (a, 1) | (e, a, a, 1) ] => [ (c, 1) | ] interface = {a, ^", "a c"),
        ("r() [ (a, 1) | ] => [ | ] interface = {} where indeg(^", "a"),
        ("P = [ l() [ | ] => [ | ] interface = {} ] l; ^l", "P l if"),
        ("P = [ l(x: int) [ (1, ^", "x int"),
        ("//@ ^", "input output"),
        ("//@ output ^", "nodes edges node"),
        ("//@ input directed, ^", "directed undirected no loops no parallel edges"),
        ("//@ input edges (w: ^", "number int string char atom"),
        ("//@ input nodes # ^", "none red green blue grey"),
        ("//@ input edges (v, w: int) where ^", "v w"),
    ],
)
def test_completion_goes_by_the_place(marked, words):
    found = completions(document_of(marked.replace("^", "")), marked.index("^"), no_exports)
    found, words = " ".join(word for word, _ in found).split(), words.split()
    assert found == words or (found[: len(words)] == words and len(found) > 8)


@pytest.mark.parametrize(
    ("text", "is_edge"),
    [
        ("r() [ (a, 1 # ", False),
        ('r() [ (a, "|") // ]\n (b, 1 # ', False),
        ("r() [ (a, 1) | (e, a, a, 1 # ", True),
        ("r() [ (a, 1) | ] => [ (a, 1 # d", False),
        ("r() [ (a, 1) | ] => [ (a, 1) | ] interface = {a} where edge(a, a, 1 # ", True),
        ("[ <1, 2> | (0, 1 #", False),
        ("[ <1, 2> | (0, 1 <3, 4>) | (0, 0, 0, 1 #", True),
    ],
)
def test_only_edges_are_offered_dashed(text, is_edge):
    words = dict(completions(document_of(text), len(text), no_exports))
    assert "red" in words and ("dashed" in words) == is_edge


def test_a_burst_of_edits_is_checked_once(editor):
    editor.open(PROGRAM)
    file = lsp.VersionedTextDocumentIdentifier(2, editor.file.uri)
    for number in range(30):
        changes = [lsp.TextDocumentContentChangeWholeDocument(f"Main = r{number}")]
        editor.client.text_document_did_change(lsp.DidChangeTextDocumentParams(file, changes))
    answers = [editor.change("\ufeffMain = last")]
    while "`last`" not in answers[-1][0].message:
        answers.append(editor.run(asyncio.wait_for(editor.published.get(), 60)))
    assert len(answers) < 30 and answers[-1][0].range.start == editor.at("^last")["position"]


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert "gp2c[lsp]" in cli("lsp").err
