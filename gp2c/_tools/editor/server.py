"""The language server: it translates between the protocol and `Document`."""

import asyncio
import functools
import os
import re
import sys
from typing import Any

from lsprotocol import types as lsp
from pygls.capabilities import get_capability  # type: ignore[attr-defined]
from pygls.exceptions import JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from gp2_runtime import __version__
from gp2c._compiler.diagnostics import CompileError, Span

from ..formatter import format_program
from .colours import KINDS, colours
from .completion import completions
from .files import File
from .renaming import obstacle_to_renaming
from .symbols import Symbol
from .workspace import Workspace

_KINDS = {
    "rule": "Function",
    "procedure": "Module",
    "module": "Module",
    "variable": "Variable",
    "node": "Reference",
    "mark": "Color",
}
_PAUSE = 0.02  # Seconds without an edit before a file is checked.


def serve() -> int:
    """Serve one client on standard input and output, and return the exit status."""
    server = LanguageServer("gp2c", __version__, lsp.TextDocumentSyncKind.Full)
    waiting: dict[str, asyncio.TimerHandle] = {}  # By URI, the timer that will publish diagnostics.
    received: set[str] = set()  # Which of `initialize`, `shutdown` and `exit` have come.

    for method in (lsp.INITIALIZE, lsp.SHUTDOWN, lsp.EXIT):
        server.feature(method)(lambda _, method=method: received.add(method))

    @functools.cache
    def workspace() -> Workspace:
        """The one workspace. It is made at first use, once the client has named its folders."""
        uris = [each.uri for each in server.workspace.folders.values()]
        folders = map(to_fs_path, uris or [server.workspace.root_uri or ""])
        return Workspace(filter(None, folders), server.workspace.position_encoding)

    def capability(name: str, default: object = None) -> Any:
        return get_capability(server.client_capabilities, f"text_document.{name}", default)

    def file_of(params: Any) -> File:
        if params.text_document.uri not in workspace().open:
            raise JsonRpcInvalidParams(f"{params.text_document.uri} is not open")
        return workspace().open[params.text_document.uri]

    def symbol_of(params: Any) -> tuple[Symbol, Span] | None:
        file = file_of(params)
        return file.document.symbol_at(file.offset(params.position))

    def occurrences_of(params: Any) -> list[tuple[File, Symbol]]:
        found = symbol_of(params)
        return list(workspace().occurrences(file_of(params), found[0])) if found else []

    def publish(*changed: str) -> None:
        """Send the messages of these files, and of the others that have changed with them."""
        files = workspace().open
        for uri in [*changed, *(it for it in files if it not in changed and files[it].refresh())]:
            diagnostics = _diagnostics(files[uri]) if uri in files else []
            server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, diagnostics))

    def publish_soon(uri: str) -> None:
        """Debounce `publish`, so that of several quick edits only the last is checked."""
        if uri in waiting:
            waiting[uri].cancel()
        waiting[uri] = asyncio.get_running_loop().call_later(_PAUSE, publish, uri)

    @server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
    def open_file(params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        workspace().open_file(item.uri, item.text, item.language_id)
        publish(item.uri)

    @server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def change_file(params: lsp.DidChangeTextDocumentParams) -> None:
        uri = params.text_document.uri
        file_of(params).change(server.workspace.get_text_document(uri).source)
        publish_soon(uri)

    @server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
    def close_file(params: lsp.DidCloseTextDocumentParams) -> None:
        workspace().open.pop(params.text_document.uri, None)
        publish(params.text_document.uri)

    @server.feature(lsp.INITIALIZED)
    def watch_files(_: lsp.InitializedParams) -> None:
        can_watch = "workspace.did_change_watched_files.dynamic_registration"
        if get_capability(server.client_capabilities, can_watch):
            watcher = lsp.FileSystemWatcher("**/*.{gp2,rule}")
            options = lsp.DidChangeWatchedFilesRegistrationOptions([watcher])
            watch = lsp.Registration("imports", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            server.client_register_capability(lsp.RegistrationParams([watch]))

    @server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def change_on_disk(_: lsp.DidChangeWatchedFilesParams) -> None:
        workspace().forget_listing()
        publish()

    @server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
    def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
        file, found = file_of(params), symbol_of(params)
        if declared := found and workspace().definition(file, found[0]):
            return declared[0].location(declared[1].places[0])
        line = file.document.import_at(file.offset(params.position))
        home = line and workspace().imported(file, line.path.text)
        return home.location(Span(home.document.source, 0, 0)) if home else None

    @server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
    def references(params: lsp.ReferenceParams) -> list[lsp.Location]:
        uses_only = not params.context.include_declaration
        return [
            file.location(span)
            for file, symbol in occurrences_of(params)
            for span in sorted(symbol.places[uses_only and not symbol.module :])
        ]

    @server.feature(lsp.TEXT_DOCUMENT_RENAME)
    def rename(params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
        workspace().forget_listing()  # List the files afresh, as a missed importer would break.
        found, name = occurrences_of(params), params.new_name
        if not found:
            return None
        if obstacle := obstacle_to_renaming([(file.document, it) for file, it in found], name):
            raise JsonRpcInvalidParams(obstacle)
        edits: dict[str, list[lsp.TextEdit]] = {}
        for file, symbol in found:
            new = [lsp.TextEdit(file.range(span), name) for span in sorted(symbol.places)]
            edits.setdefault(file.uri, []).extend(new)
        return lsp.WorkspaceEdit(edits)

    @server.feature(lsp.TEXT_DOCUMENT_HOVER)
    def hover(params: lsp.HoverParams) -> lsp.Hover | None:
        file, found = file_of(params), symbol_of(params)
        if found is None:
            return None
        home, symbol = workspace().definition(file, found[0]) or (file, found[0])
        kind, text = lsp.MarkupKind.PlainText, file.document.describe(symbol, home.document)
        if kind not in (capability("hover.content_format") or [kind]):
            kind, text = lsp.MarkupKind.Markdown, f"```text\n{text}\n```"
        return lsp.Hover(lsp.MarkupContent(kind, text), file.range(found[1]))

    @server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[*"#."]))
    def complete(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
        file = file_of(params)
        exports = functools.partial(workspace().exports, file)
        found = completions(file.document, file.offset(params.position), exports)
        return [
            lsp.CompletionItem(word, kind=lsp.CompletionItemKind[_KINDS.get(kind, "Keyword")])
            for word, kind in dict(found).items()
        ]

    @server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def outline(params: lsp.DocumentSymbolParams) -> lsp.DocumentSymbolResult:
        if capability("document_symbol.hierarchical_document_symbol_support"):
            return _outline(file_of(params), None)
        return _flat_outline(file_of(params))

    @server.feature(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, lsp.SemanticTokensLegend(KINDS, []))
    def highlight(params: lsp.SemanticTokensParams) -> lsp.SemanticTokens:
        file, known = file_of(params), capability("semantic_tokens.token_types", KINDS)
        kinds = {span: kind for span, kind in colours(file.document) if kind in known}
        rows = zip(file.steps(kinds), map(KINDS.index, kinds.values()), strict=True)
        return lsp.SemanticTokens([number for step, kind in rows for number in (*step, kind, 0)])

    @server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
    def lay_out(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
        file = file_of(params)
        try:
            old, new = file.document.text, format_program(file.document.source)
        except CompileError:
            return []
        return [] if new == old else [lsp.TextEdit(file.range(file.document.source.whole), new)]

    @server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION)
    def quick_fixes(params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
        if not capability("code_action.code_action_literal_support"):
            return []  # Such a client can only run commands, and the server has none.
        file, lines = file_of(params), range(params.range.start.line, params.range.end.line + 1)
        return _quick_fixes(file, [it for it in _diagnostics(file) if it.range.start.line in lines])

    # The server closes its streams, and the command still has to flush standard output.
    server.start_io(sys.stdin.buffer, os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    # The protocol asks for 1 without a shutdown. Empty input is no session, and gives 0: that is
    # how the VS Code extension tries the command.
    return 1 if received and lsp.SHUTDOWN not in received else 0


def _quick_fixes(file: File, diagnostics: list[lsp.Diagnostic]) -> list[lsp.CodeAction]:
    fixes: dict[str, lsp.CodeAction] = {}
    for each in diagnostics:
        if meant := re.search(r"did you mean `(\w+)`\?", str(each.message)):
            edit = lsp.WorkspaceEdit({file.uri: [lsp.TextEdit(each.range, meant[1])]})
            title, kind = f"Change to `{meant[1]}`", lsp.CodeActionKind.QuickFix
            fixes.setdefault(
                f"{each.range} {title}", lsp.CodeAction(title, kind, [each], edit=edit)
            )
    return list(fixes.values())


def _diagnostics(file: File) -> list[lsp.Diagnostic]:
    return [
        lsp.Diagnostic(
            file.range(file.document.span_of(each)),
            f"{each.message}\n{each.hint}" if each.hint else each.message,
            lsp.DiagnosticSeverity[each.severity.title()],
            source="gp2c",
        )
        for each in file.document.diagnostics
    ]


def _outline(file: File, parent: Symbol | None) -> list[lsp.DocumentSymbol]:
    symbols = sorted(file.document.symbols, key=lambda symbol: symbol.places[0])
    return [
        lsp.DocumentSymbol(
            each.name,
            lsp.SymbolKind[_KINDS[each.kind]],
            file.range(each.declaration.span),
            file.range(each.places[0]),
            children=_outline(file, each) if each.kind == "procedure" else [],
        )
        for each in symbols
        if each.parent is parent and each.declaration
    ]


def _flat_outline(file: File) -> list[lsp.SymbolInformation]:
    return [
        lsp.SymbolInformation(
            file.location(each.declaration.span),
            each.name,
            lsp.SymbolKind[_KINDS[each.kind]],
            container_name=each.parent.name if each.parent else None,
        )
        for each in file.document.symbols
        if each.declaration
    ]
