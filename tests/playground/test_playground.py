"""Editing, running and looking at a program in the playground."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.browser import compressed_size, settle
from gp2c._compiler import shipped
from tests.lib.test_programs import CHECKS
from tests.support.files import EXAMPLES, TESTS

from .pages import ENDLESS, RED, open_tab, result, work, write

pytestmark = pytest.mark.slow
PHONE = {"width": 360, "height": 700}


def test_the_first_visit_is_small(site):
    assert compressed_size(site) < 10_000_000


def test_edit_see_an_error_run_and_step(visit, cli):
    page = visit(wait=False)
    expect(page.locator("progress")).to_be_visible()
    write(page, "program", "// 😀\n" + RED.replace("red", "rde"))
    write(page, "host", "[ (a, 1) (b, 2) | (e, a, c, 3) ]")
    expect(page.locator("#program .tok-keyword")).to_have_text("interface")
    settle(page)
    assert "Line 3, error: unknown mark rde" in page.inner_text("#program .problems")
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
    viewer = page.frame_locator("#trace-view iframe")
    viewer.locator("#forward").click()
    expect(viewer.locator("#status")).to_have_text("Applied r.")
    page.focus("#trace-tab")
    page.keyboard.press("ArrowRight")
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
    fresh = visit("#" + page.url.partition("#")[2], viewport=PHONE)
    assert result(fresh) == expected
    for name in "Trace", "All results", "Costs", "Result":
        open_tab(fresh, name)
        assert fresh.evaluate("document.documentElement.scrollWidth") == 360
    fresh.evaluate("location.hash = location.hash.slice(0, 40)")
    expect(fresh.locator("#message")).to_contain_text("damaged")


def test_every_example_gives_the_commands_output(visit, cli):
    page = visit()
    names = page.locator("#menu optgroup:not(#drafts) option").all_text_contents()
    assert sorted(names) == sorted([*shipped.programs_in(EXAMPLES), *CHECKS])
    for name in names:
        page.select_option("#menu", name)
        page.click("#run")
        done = cli("run", f"lib:{name}", "-", stdin=work(page)["host"].encode())
        assert (done.status, result(page)) == (0, done.out), name
        assert page.locator("#rules-view img").count() and page.locator("#result-view img").count()


def test_a_run_and_a_step_of_the_trace_outlast_a_visit_to_another_tab(visit):
    page = visit()
    write(page, "program", ENDLESS.replace("n > 0", "n < 30"))
    write(page, "host", "[ (0, 1) | ]")
    page.click("#run")
    assert "(0, 30)" in result(page)
    page.evaluate("document.querySelector('#result-view details').id = 'same'")
    open_tab(page, "Trace")
    viewer = page.frame_locator("iframe")
    viewer.locator("#forward").click()
    open_tab(page, "Result")
    assert page.locator("#result-view #same").count() == 1
    open_tab(page, "Trace")
    expect(viewer.locator("#status")).to_have_text("Applied r.")
    write(page, "host", "[ (0, 2) | ]")
    expect(page.locator("#result-view")).to_have_class("stale")


def test_the_page_says_that_it_runs_and_can_run_again_without_a_network(visit):
    page = visit()
    write(page, "program", ENDLESS)
    write(page, "host", "[ (0, 1) | ]")
    page.click("#run")  # At once, so that the rules on show are still the example's.
    expect(page.locator("#stop")).to_be_enabled()
    expect(page.locator("#result-view")).to_have_text("Running. Stop ends it.")
    page.get_by_role("button", name="Help").click()
    page.keyboard.press("Escape")
    expect(page.locator("#help")).to_be_hidden()
    expect(page.locator("#result-view")).to_have_text("Running. Stop ends it.")
    page.context.route("**/*.{packed,js}", lambda route: route.abort())
    page.keyboard.press("Escape")
    settle(page)
    expect(page.locator("#result-view")).to_have_text("Stopped.")
    assert "n + 1" in page.get_attribute("#rules-view img", "alt")
    write(page, "host", "[ (0, 0) | ]")
    page.click("#run")
    assert "(0, 0)" in result(page)


@pytest.mark.parametrize("fault", ["cut off", "missing"])
def test_a_failed_download_is_reported_and_can_be_tried_again(fault, visit, site):
    body = (site / "stdlib.zip.packed").read_bytes()[:100_000] if fault == "cut off" else b"No."

    def spoil(context):
        context.route("**/stdlib*", lambda route: route.fulfill(body=body), times=1)

    page = visit(wait=False, prepare=spoil)
    expect(page.locator("#loading")).to_contain_text(
        "stdlib.zip is missing, or its download was cut"
    )
    page.get_by_role("button", name="Try again").click()
    assert result(page).startswith("[")
    expect(page.locator("#loading")).to_be_hidden()


def test_the_seed(visit):
    page = visit()
    page.get_by_role("button", name="Options").click()
    page.fill("#seed", "2.5")
    assert result(page).startswith("The seed, under Options, must be a whole number")
    page.fill("#seed", "-3")
    page.keyboard.press("Escape")
    open_tab(page, "Python")
    expect(page.locator("#python-view p code")).to_have_text("python program.py HOST --seed -3")


def test_only_chance_gives_probabilities_and_the_likeliest_come_first(visit):
    page = visit()
    rules = "r() [ | ] => [ (1, 1) | ] interface = {}\n"
    rules += "b() [ | ] => [ (1, rand_int(1, 30)) | ] interface = {}"
    write(page, "host", "[ | ]")
    write(page, "program", f"Main = {{r, b}}\n{rules.replace('rand_int(1, 30)', '2')}")
    open_tab(page, "All results")
    assert page.locator("#results-view h3").all_inner_texts() == ["Result 1", "Result 2"]
    write(page, "program", f"Main = b or (fail or (b or r))\n{rules.replace('(1, 1)', '(1, 30)')}")
    settle(page)
    titles = page.locator("#results-view h3").all_inner_texts()
    assert (titles[0], titles[-1]) == ("Result 1, probability 7/48", "Failure, probability 1/4")
    page.get_by_role("button", name="Show more: 24 of 30 are shown").click()
    expect(page.locator("#results-view h3")).to_have_count(31)


def test_help_has_a_program_that_runs_and_leads_to_the_tutorial(visit, cli):
    page = visit(viewport=PHONE)
    page.get_by_role("button", name="Help").click()
    Path("p.gp2").write_text(page.inner_text("#help-program"))
    done = cli("run", "p.gp2", "-", stdin=page.inner_text("#help-host").encode())
    assert "(1, 1 # red)" in done.out
    with page.expect_popup() as opened:
        page.get_by_role("link", name="the tutorial").click()
    opened.value.get_by_role("link", name="idioms").click()
    expect(opened.value.locator("h1")).to_contain_text("dioms")
    page.locator("#help").get_by_role("button", name="Close").click()
    expect(page.locator("#help")).to_be_hidden()


def test_on_a_phone_an_error_stays_in_view_and_controls_are_large(visit):
    page = visit(viewport=PHONE)
    write(page, "program", RED.replace("red", "rde"))
    settle(page)
    page.locator("#output").scroll_into_view_if_needed()
    expect(page.locator("#first-error button")).to_be_in_viewport()
    expect(page.locator("#first-error code").first).to_have_text("rde")
    controls = page.locator(":is(button, select, summary):visible").all()
    assert len(controls) > 12 and min(it.bounding_box()["height"] for it in controls) >= 36
