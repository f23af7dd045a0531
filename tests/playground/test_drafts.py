"""Nothing that a visitor does in the playground destroys work."""

import json

import pytest
from playwright.sync_api import expect

from benchmarks.browser import settle
from tests.support.files import TESTS

from .pages import RED, drop, work, write

pytestmark = pytest.mark.slow
LINK = (TESTS / "stored" / "v3.link").read_text().strip()
HOST = "[ (mine, 1) | ]"


def drafts(page):
    """The work of each draft in the menu, the latest first."""
    found = []
    for value in [it.get_attribute("value") for it in page.locator("#drafts option").all()]:
        page.select_option("#menu", value)
        found.append(work(page))
    return found


def texts(page):
    return [(it["program"], it["host"]) for it in drafts(page)]


@pytest.fixture
def page(visit):
    """A page on which the visitor has written a program and a host."""
    page = visit(wait=False)
    write(page, "program", RED)
    write(page, "host", HOST)
    return page


def test_an_example_and_a_reload(page):
    page.focus("#menu")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#host .cm-content")).not_to_contain_text("mine")
    shown = work(page)
    page.reload()
    assert work(page) == shown and texts(page) == [(RED, HOST)]


def test_undo_stays_within_a_draft(page):
    page.select_option("#menu", "is-dag")
    shown = work(page)
    page.click("#program .cm-content")
    page.keyboard.press("ControlOrMeta+z")
    assert work(page) == shown and "Main = (init" in page.inner_text("#program .cm-content")


def test_two_tabs(page, visit):
    other = visit(wait=False, beside=page)
    expect(other.locator("#host .cm-content")).to_have_text(HOST)
    write(other, "host", "[ (theirs, 2) | ]")
    expect(page.locator("#drafts option")).to_have_count(2)
    write(page, "host", "[ (mine, 3) | ]")
    other.select_option("#menu", "is-dag")
    page.close()
    other.reload()
    assert texts(other) == [(RED, "[ (mine, 3) | ]"), (RED, "[ (theirs, 2) | ]")]


@pytest.mark.parametrize("change", ["space", "format", "seed"])
def test_a_change_to_a_link(change, page, visit):
    linked = visit(LINK, wait=change == "format", beside=page)
    page.close()
    expect(linked.locator("#seed")).to_have_value("7")
    if change == "space":
        linked.type("#host .cm-content", " ")
    elif change == "format":
        linked.click("#format")
    else:
        linked.get_by_role("button", name="Options").click()
        linked.fill("#seed", "8")
    expect(linked.locator("#drafts option")).to_have_count(2)
    linked.reload()
    assert texts(linked)[1] == (RED, HOST) and "#" not in linked.url


def test_a_file_opens_as_a_new_draft_even_during_a_run(page):
    write(page, "program", endless := "Main = (skip)!")
    page.click("#run")
    expect(page.locator("#stop")).to_be_enabled()
    drop(page, p_gp2=RED)
    expect(page.locator("#drafts option").first).to_contain_text("p.gp2")
    drop(page, g_host="[ (a, 5) | ]")
    expect(page.locator("#drafts option")).to_have_count(3)
    settle(page)
    assert texts(page)[1:] == [(RED, HOST), (endless, HOST)]


def test_what_version_3_has_saved(visit):
    stored = json.loads((TESTS / "stored" / "v3.storage.json").read_text("utf-8"))
    page = visit("licences.txt", wait=False)
    page.evaluate("it => Object.keys(it).map(key => Object.assign(window[key], it[key]))", stored)
    page.goto(page.url.removesuffix("licences.txt"))
    latest, of_tab = (json.loads(*stored[it].values()) for it in stored)
    assert work(page) == of_tab
    page.reload()
    assert sorted(drafts(page), key=str) == sorted([latest, of_tab], key=str)


def test_the_drafts_and_a_link_of_version_4(visit):
    """One draft has a table of roads, and the other a step by hand, which the link has too."""
    folder = TESTS / "stored" / "v4"
    stored = json.loads((folder / "drafts.json").read_text())
    page = visit("licences.txt", wait=False)
    page.evaluate("it => void Object.assign(localStorage, it)", stored)
    page.goto(page.url.removesuffix("licences.txt"))
    expect(page.locator(".answer")).to_contain_text("5.5")
    by_hand, own = sorted(map(json.loads, stored.values()), key=lambda it: it["changed"])
    assert drafts(page) == [own["work"], by_hand["work"]]
    page = visit((folder / "by-hand.link").read_text().strip())
    expect(page.locator("#hand-view [aria-current]")).to_have_text("⇒ split")


def test_a_draft_can_be_named_and_deleted(page):
    page.get_by_role("button", name="Options").click()
    page.fill("#name", "<b>thesis")
    expect(page.locator("#drafts option")).to_contain_text(["<b>thesis, "])
    page.click("#remove")
    page.reload()
    assert drafts(page) == [] and work(page)["host"] == HOST


def test_work_that_the_browser_refuses_stays_in_the_menu(page):
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error(); }; }")
    write(page, "host", "[ (later, 1) | ]")
    expect(page.locator("#message")).to_contain_text("no room to save")
    page.select_option("#menu", "is-dag")
    page.select_option("#menu", page.get_attribute("#drafts option", "value"))
    expect(page.locator("#host .cm-content")).to_have_text("[ (later, 1) | ]")


def test_a_link_that_is_too_long_is_not_offered(page):
    page.evaluate("""() => {
      const [key] = Object.keys(sessionStorage), draft = JSON.parse(sessionStorage[key]);
      const lines = Array.from({ length: 280_000 }, () => Math.random().toString(36).slice(2));
      draft.work.host = lines.join("\\n");
      sessionStorage[key] = JSON.stringify(draft);
    }""")
    page.reload()
    page.click("#share")
    expect(page.locator("#message")).to_contain_text("too large for a link")
    assert "#" not in page.url
