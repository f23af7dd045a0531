"""Prints the seconds from each of some edits to its diagnostics, in a program of many rules."""

from __future__ import annotations

import asyncio
import json
import sys
import time

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

_URI = "file:///typing.gp2"
_RULE = """
step{0}(x, y: list; d, w, old: int)
[ (1, x:d # red) (2, y:old # grey) | (e, 1, 2, w) ]
=>
[ (1, x:d # red) (2, y:d + w # grey) | (e, 1, 2, w) ]
interface = {{1, 2}}
where d + w < old
"""
_EDITS = {
    "valid": ("< old", "<= old"),
    "type error": ("< old", "< x"),
    "half typed": ("< old", "< ("),
}


async def _measure(rules: int, turns: int) -> dict[str, list[float]]:
    names = "; ".join(f"step{number}" for number in range(rules))
    text = f"Main = {names}\n{''.join(map(_RULE.format, range(rules)))}"
    client, published = LanguageClient("benchmark", "1"), asyncio.Queue[object]()
    client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda it: published.put_nowait(it))
    await client.start_io(sys.executable, "-m", "gp2c", "lsp")
    await client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities()))
    item = lsp.TextDocumentItem(_URI, "gp2", 0, text)
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    await published.get()
    times: dict[str, list[float]] = {kind: [] for kind in _EDITS}
    for version, kind in enumerate([*_EDITS] * turns, 1):
        middle = len(text) // 2
        edited = text[:middle] + text[middle:].replace(*_EDITS[kind], 1)
        file, start = lsp.VersionedTextDocumentIdentifier(version, _URI), time.perf_counter()
        changes = [lsp.TextDocumentContentChangeWholeDocument(edited)]
        client.text_document_did_change(lsp.DidChangeTextDocumentParams(file, changes))
        await published.get()
        times[kind].append(time.perf_counter() - start)
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()  # type: ignore[no-untyped-call]
    return times


if __name__ == "__main__":
    print(json.dumps(asyncio.run(_measure(*map(int, sys.argv[1:])))))
