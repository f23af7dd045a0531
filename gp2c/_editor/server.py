"""The language server: it translates between the protocol and `Document`."""

from __future__ import annotations

import re
from bisect import bisect_right
from importlib.metadata import version
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from .._diagnostics import CompileError, Span
from .._layout import format_program
from .document import Document
from .symbols import Symbol

_KINDS = {"rule": "Function", "procedure": "Module", "variable": "Variable", "mark": "Color"}
_ENCODINGS = {"utf-8": ("utf-8", 1), "utf-32": ("utf-32-le", 4)}


class _File:
    """A document, with places in the client's units."""

    def __init__(self, document: Document, encoding: str | None) -> None:
        self.document = document
        self.codec, self.unit = _ENCODINGS.get(encoding or "", ("utf-16-le", 2))

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(*map(self._position, span))

    def offset(self, position: lsp.Position) -> int:
        text, starts = self.document.text, self.document.line_starts
        if position.line >= len(starts):
            return len(text)
        start = starts[position.line]
        line = text[start : start + position.character].partition("\n")[0]
        before = line.encode(self.codec, "replace")[: position.character * self.unit]
        return start + len(before.decode(self.codec, "ignore"))

    def _position(self, offset: int) -> lsp.Position:
        line = bisect_right(self.document.line_starts, offset) - 1
        before = self.document.text[self.document.line_starts[line] : offset]
        return lsp.Position(line, len(before.encode(self.codec, "replace")) // self.unit)


def serve() -> None:
    server = LanguageServer("gp2c", version("gp2c"), lsp.TextDocumentSyncKind.Full)
    files: dict[str, _File] = {}

    def file_of(params: Any) -> _File:
        uri = params.text_document.uri
        if uri not in files:
            item = server.workspace.get_text_document(uri)
            is_host = item.language_id == "gp2-host" or uri.endswith(".host")
            document = Document(item.source, uri, is_host)
            files[uri] = _File(document, server.workspace.position_encoding)
        return files[uri]

    def symbol_of(params: Any) -> tuple[Symbol, Span] | None:
        file = file_of(params)
        return file.document.symbol_at(file.offset(params.position))

    def publish(uri: str, diagnostics: list[lsp.Diagnostic]) -> None:
        server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, diagnostics))

    @server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
    @server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def check(params: Any) -> None:
        files.pop(params.text_document.uri, None)
        publish(params.text_document.uri, _diagnostics(file_of(params)))

    @server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
    def close(params: lsp.DidCloseTextDocumentParams) -> None:
        files.pop(params.text_document.uri, None)
        publish(params.text_document.uri, [])

    @server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
    def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
        if found := symbol_of(params):
            return lsp.Location(params.text_document.uri, file_of(params).range(found[0].places[0]))
        return None

    @server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
    def references(params: lsp.ReferenceParams) -> list[lsp.Location]:
        found = symbol_of(params)
        places = found[0].places[not params.context.include_declaration :] if found else []
        ranges = map(file_of(params).range, sorted(places))
        return [lsp.Location(params.text_document.uri, each) for each in ranges]

    @server.feature(lsp.TEXT_DOCUMENT_RENAME)
    def rename(params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
        file, found = file_of(params), symbol_of(params)
        if found is None:
            return None
        if obstacle := file.document.obstacle_to_renaming(found[0], params.new_name):
            raise JsonRpcInvalidParams(obstacle)
        edits = [lsp.TextEdit(file.range(it), params.new_name) for it in sorted(found[0].places)]
        return lsp.WorkspaceEdit({params.text_document.uri: edits})

    @server.feature(lsp.TEXT_DOCUMENT_HOVER)
    def hover(params: lsp.HoverParams) -> lsp.Hover | None:
        file, found = file_of(params), symbol_of(params)
        if found is None:
            return None
        text = lsp.MarkupContent(lsp.MarkupKind.PlainText, file.document.describe(found[0]))
        return lsp.Hover(text, file.range(found[1]))

    @server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=["#"]))
    def complete(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
        file = file_of(params)
        return [
            lsp.CompletionItem(word, kind=lsp.CompletionItemKind[_KINDS.get(kind, "Keyword")])
            for word, kind in dict(file.document.completions(file.offset(params.position))).items()
        ]

    @server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def outline(params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
        return _outline(file_of(params), None)

    @server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
    def lay_out(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
        file = file_of(params)
        try:
            old, new = file.document.text, format_program(file.document.source)
        except CompileError:
            return []
        return [] if new == old else [lsp.TextEdit(file.range(Span(0, len(old))), new)]

    @server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION)
    def quick_fixes(params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
        return [
            lsp.CodeAction(
                f"Change to `{meant[1]}`",
                lsp.CodeActionKind.QuickFix,
                [each],
                edit=lsp.WorkspaceEdit(
                    {params.text_document.uri: [lsp.TextEdit(each.range, meant[1])]}
                ),
            )
            for each in _diagnostics(file_of(params))
            if params.range.start.line <= each.range.start.line <= params.range.end.line
            if (meant := re.search(r"did you mean `(\w+)`\?", str(each.message)))
        ]

    server.start_io()


def _diagnostics(file: _File) -> list[lsp.Diagnostic]:
    return [
        lsp.Diagnostic(
            file.range(file.document.span_of(each)),
            f"{each.message}\n{each.hint}" if each.hint else each.message,
            lsp.DiagnosticSeverity[each.severity.title()],
            source="gp2c",
        )
        for each in file.document.diagnostics
    ]


def _outline(file: _File, parent: Symbol | None) -> list[lsp.DocumentSymbol]:
    symbols = sorted(file.document.symbols, key=lambda symbol: symbol.places[0])
    return [
        lsp.DocumentSymbol(
            each.name,
            lsp.SymbolKind[_KINDS[each.kind]],
            file.range(each.extent),
            file.range(each.places[0]),
            children=_outline(file, each) if each.kind == "procedure" else [],
        )
        for each in symbols
        if each.parent is parent and each.extent
    ]
