"""The playground in Chromium, from a server on the loopback address. All other requests fail."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock
from playwright.sync_api import expect

from benchmarks.browser import CHROMIUM, chromium, compressed_size, serving, settle
from gp2c._compiler import shipped
from tests.lib.test_programs import CHECKS
from tests.support.files import EXAMPLES, HOSTS, ROOT, TESTS

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (CHROMIUM and shutil.which("npm")), reason="needs Chromium and npm"),
]
expect.set_options(timeout=60_000)

RED = "Main = r!\nr(x: list) [ (1, x) | ] => [ (1, x # red) | ] interface = {1}"
ENDLESS = "Main = r!\nr(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1} where n > 0"


@pytest.fixture(scope="module")
def site(tmp_path_factory, worker_id):
    """It is built once for all of pytest's workers."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "site"
    with FileLock(f"{folder}.lock"):
        if not (folder / "licences.txt").exists():
            command = ["npm", "--prefix", ROOT / "editors" / "playground", "run", "build"]
            subprocess.run(
                [*command, "--", folder], check=True, env=os.environ | {"PYTHON": sys.executable}
            )
    return folder


@pytest.fixture
def visit(site):
    """Opens a page in a fresh profile. It may neither throw, nor ask for anything but the site."""
    troubles = []
    with serving(site) as url, chromium() as browser:

        def route(request):
            if request.request.url.startswith(url):
                return request.continue_()
            troubles.append(request.request.url)
            return request.abort()

        def open_page(fragment="", wait=True, **options):
            context = browser.new_context(**options)
            context.route("**/*", route)
            page = context.new_page()
            page.on("pageerror", lambda error: troubles.append(error))
            page.on("dialog", lambda dialog: troubles.append(dialog))
            page.on("response", lambda response: response.ok or troubles.append(response))
            page.goto(url + fragment)
            if wait:
                settle(page)
            return page

        yield open_page
    assert not troubles


def write(page, editor, text):
    page.click(f"#{editor} .cm-content")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(text)


def work(page):
    return page.evaluate("JSON.parse(Object.values(sessionStorage)[0])")


def result(page):
    settle(page)
    return page.locator("#result-view").locator("details pre, .notice.bad").text_content()


def open_tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()
    settle(page)


def test_the_first_visit_is_small(site):
    assert compressed_size(site) < 10_000_000


def test_edit_see_an_error_run_and_step(visit, cli):
    page = visit(wait=False)
    expect(page.locator("progress")).to_be_visible()
    write(page, "program", "// 😀\n" + RED.replace("red", "rde"))
    write(page, "host", "[ (a, 1) (b, 2) | (e, a, c, 3) ]")
    expect(page.locator("#program .tok-keyword")).to_have_text("interface")
    settle(page)
    assert "Line 3, error: unknown mark `rde`" in page.inner_text("#program .problems")
    assert page.inner_text("#program .cm-lintRange-error") == "rde"
    assert page.inner_text("#host .cm-lintRange-error") == "c"

    write(page, "program", RED)
    write(page, "host", "// Two.\n[ (a, 1) (b, 2) | (e, a, b, 3) ]")
    page.keyboard.press("ControlOrMeta+Enter")
    assert "(b, 2 # red)" in result(page) and not page.locator(".problems li").count()
    assert page.locator("#result-panel img").count() == 3
    page.click("#result-view img")
    expect(page.locator("#enlarged img")).to_have_attribute("alt", "The result")
    page.keyboard.press("Escape")
    expect(page.locator("#enlarged")).to_be_hidden()
    page.click("#format")
    expect(page.locator("#program .cm-line")).to_have_count(8)
    assert work(page)["host"].startswith("// Two.\n[\n  (a, 1)\n")

    open_tab(page, "Trace")
    viewer = page.frame_locator("iframe")
    viewer.locator("#forward").click()
    expect(viewer.locator("#status")).to_have_text("Applied r.")
    page.focus("#trace-tab")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#results-view")).to_contain_text("through 4 states and 4 transitions")
    page.get_by_role("button", name="Shortest run: 2 steps").click()
    expect(viewer.locator("#counter")).to_have_text("0 / 4")
    open_tab(page, "Costs")
    assert "at most linear" in page.inner_text("#costs-view")
    open_tab(page, "Python")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download program.py").click()
    Path("program").write_text(work(page)["program"])
    assert Path(download.value.path()).read_text() == cli("compile", "program").out

    write(page, "program", RED.replace("r!", "r; r; r"))
    open_tab(page, "Result")
    assert "is red, but the rule's node 1 must be unmarked" in page.inner_text(".reason")


def test_stop_share_and_reload(visit):
    page = visit((TESTS / "stored" / "v3.link").read_text().strip())
    assert "still running after a second" in page.inner_text("#result-view")
    assert page.input_value("#seed") == "7" and page.is_checked("#reflect-roots")
    open_tab(page, "Trace")
    viewer = page.frame_locator("iframe")
    viewer.locator("#last").click()
    expect(viewer.locator("#status")).to_have_text("Stopped: the cap of 5000 steps was reached.")
    page.click("#run")
    page.click("#stop")
    expect(page.locator("#result-view")).to_have_text("Stopped.")
    nasty = '[ (0, -1) (1, "<img src=//a.test/x onerror=alert(1)></script>") | ]'
    write(page, "host", nasty)
    expected = result(page)
    assert "onerror=alert(1)></script>" in expected and work(page)["program"] == ENDLESS

    page.reload()
    assert result(page) == expected
    page.click("#share")
    page.wait_for_url("**/#1:*")
    fresh = visit("#" + page.url.partition("#")[2], viewport={"width": 360, "height": 700})
    assert result(fresh) == expected
    for name in "Trace", "All results", "Costs", "Result":
        open_tab(fresh, name)
        assert fresh.evaluate("document.documentElement.scrollWidth") == 360
    fresh.evaluate("location.hash = location.hash.slice(0, 40)")
    expect(fresh.locator("#message")).to_contain_text("damaged")


def test_every_example_gives_the_commands_output(visit, cli):
    page = visit()
    names = page.locator("#menu optgroup option").all_text_contents()
    assert sorted(names) == sorted([*shipped.programs_in(EXAMPLES), *CHECKS])
    for name in names:
        page.select_option("#menu", name)
        page.click("#run")
        done = cli("run", f"lib:{name}", "-", stdin=work(page)["host"].encode())
        assert (done.status, result(page)) == (0, done.out), name
        assert page.locator("#rules-view img").count() and page.locator("#result-view img").count()

    page.select_option("#menu", "dijkstra")
    files = page.evaluate_handle(
        """(text) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], "town.graphml"));
          return transfer;
        }""",
        (HOSTS / "town.graphml").read_text(),
    )
    page.dispatch_event("#host .cm-content", "drop", {"dataTransfer": files})
    expect(page.locator("#import-notes")).to_contain_text("`--set source=NODE`")
    options = "--set source=home --set weight=length"
    page.fill("#import-options", options)
    page.keyboard.press("Enter")
    expect(page.locator("#host .cm-content")).to_contain_text("# grey")
    wanted = cli("run", "lib:dijkstra", "lib:town.graphml", *options.split(), "--to", "host")
    assert result(page) == wanted.out
