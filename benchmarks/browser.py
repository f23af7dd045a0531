"""The playground in Chromium: how to open it, and the times that a visitor waits.

`python -m benchmarks.browser SITE EDITS` prints those times as JSON.
"""

from __future__ import annotations

import functools
import gzip
import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

_NAMES = [os.environ.get("GP2C_BROWSER", ""), "google-chrome", "chromium", "chromium-browser"]
CHROMIUM = next(filter(None, map(shutil.which, _NAMES)), None)
_FOLDER = "/some/folder/"


@contextmanager
def chromium() -> Iterator[Browser]:
    """A browser that can reach nothing but the loopback address."""
    flags = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


class _PlainHost(SimpleHTTPRequestHandler):
    """A static host with no special headers, which has the site in a folder."""

    def translate_path(self, path: str) -> str:
        return super().translate_path(path[len(_FOLDER) - 1 :] if path.startswith(_FOLDER) else "-")

    def log_message(self, format: str, *arguments: object) -> None:
        pass


@contextmanager
def serving(site: Path) -> Iterator[str]:
    """Serve a folder on the loopback address, and give its URL."""
    handler = functools.partial(_PlainHost, directory=str(site))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{_FOLDER}"
        finally:
            server.shutdown()


def compressed_size(site: Path) -> int:
    """What a first visit downloads. That leaves out the manual, which has its own folder."""
    return sum(len(gzip.compress(it.read_bytes(), 6)) for it in site.iterdir() if it.is_file())


def settle(page: Page) -> None:
    """Wait until the open tab shows all that there is for the current work."""
    page.locator("body[data-state=done]").wait_for(timeout=120_000)


def _waits(page: Page, url: str, edits: int) -> Iterator[tuple[str, float]]:
    def timed(action: Callable[[], object]) -> float:
        start = time.perf_counter()
        action()
        page.evaluate(_SETTLED)
        return time.perf_counter() - start

    yield "first visit", timed(lambda: page.goto(url))
    yield "choosing is-dag", timed(lambda: page.select_option("#menu", "is-dag"))
    for _ in range(edits):
        # This appends an atom to the label that the rule `unroot` writes.
        page.locator(".cm-line", has_text="[ (1, x").nth(1).click()
        page.keyboard.press("Home")
        for _ in "[ (1, x":
            page.keyboard.press("ArrowRight")
        yield "an edit of is-dag", timed(lambda: page.keyboard.insert_text(":1"))
        assert ":1 # blue" in (page.text_content("#result-view") or "")


# Playwright's own waiting polls too seldom for this.
_SETTLED = """() => new Promise((resolve) => {
  const look = () => document.body.dataset.state === "done" ? resolve() : setTimeout(look, 5);
  look();
})"""


def main() -> None:
    site, edits = Path(sys.argv[1]), int(sys.argv[2])
    with serving(site) as url, chromium() as browser:
        waits = list(_waits(browser.new_page(), url, edits))
    print(json.dumps({"bytes": compressed_size(site), "waits": waits}))


if __name__ == "__main__":
    main()
