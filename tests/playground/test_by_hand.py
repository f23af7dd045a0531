"""Rewriting by hand in the playground."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

import gp2c
from benchmarks.browser import settle

from .pages import downloaded, open_tab, work, write

pytestmark = pytest.mark.slow
RULES = """Main = skip
split(x, y: list) [ (1, x) (2, y) | (e, 1, 2, empty) ]
=> [ (1, x) (2, y) (3, rand_int(1, 999) # red) | (e, 1, 3, 0) (f, 3, 2, 0) ] interface = {1, 2}
blue(n: int) [ (1, n # red) | ] => [ (1, n # blue) | ] interface = {1}"""
HOST = "[ (a, empty) (b, empty) (c, empty) | (0, a, b, empty) (1, b, c, empty) ]"


@pytest.fixture
def page(visit):
    page = visit(permissions=["clipboard-write"])
    write(page, "program", RULES)
    write(page, "host", HOST)
    open_tab(page, "By hand")
    return page


def press(page, button):
    page.click(f"#hand-{button}")
    settle(page)


def options(page, menu):
    return page.locator(f"#hand-{menu} option").all_inner_texts()


def current(page):
    return gp2c.Graph.parse(downloaded(page, "Download graph.host"))


def test_list_show_apply_go_back_and_share(page, visit):
    assert options(page, "rule") == ["split (2)", "blue (0)"]
    assert options(page, "match") == ["nodes a, b; edge 0", "nodes b, c; edge 1"]
    shown = page.frame_locator("#hand-view iframe").locator("#variables")
    expect(shown).to_contain_text("node 1isnode a")
    press(page, "next")
    expect(shown).to_contain_text("node 1isnode b")
    press(page, "apply")
    assert {(it.source, it.target) for it in current(page).edges} == {
        ("a", "b"),
        ("b", 0),
        (0, "c"),
    }
    page.select_option("#hand-rule", "blue")
    settle(page)
    press(page, "apply")
    end = current(page)
    assert end.nodes[0].mark == "blue"

    press(page, "back")
    assert current(page).nodes[0].mark == "red"
    page.click("#share")
    page.wait_for_url("**#1:*")
    other = visit("#" + page.url.partition("#")[2])
    press(other, "forward")
    assert str(current(other)) == str(end)
    page.reload()
    open_tab(page, "By hand")
    page.get_by_role("button", name="Host", exact=True).click()
    settle(page)
    assert len(current(page)) == 3


def test_a_step_that_an_edit_has_spoilt_is_kept_and_a_miss_has_a_reason(page):
    press(page, "apply")
    write(page, "host", HOST.replace("a, b, empty", "a, b, 7"))
    expect(page.locator("#hand-view .bad")).to_contain_text("Step 1 cannot be taken")
    assert work(page)["hand"] == {"steps": [["split", "a", "b", "0"]], "taken": 1}
    page.select_option("#hand-rule", "blue")
    expect(page.locator("#hand-view .reason")).to_contain_text("must be red")
    write(page, "host", HOST)
    expect(page.locator("#hand-view [aria-current]")).to_have_text("⇒ split")


def test_the_figure_is_that_of_the_command(page, cli):
    program = RULES.replace("skip", "split; blue").replace("rand_int(1, 999)", "5")
    host = "[ (a, empty) (b, empty) | (0, a, b, empty) ]"
    for editor, text in ("program", program), ("host", host):
        Path(editor).write_text(text)
        write(page, editor, text)
    settle(page)
    press(page, "apply")
    press(page, "apply")
    cli("trace", "program", "host", "-o", "run.tex")

    def words(figure):
        """Two versions of Graphviz may place things differently."""
        return [it.rpartition(" {")[2] for it in figure.splitlines() if it.startswith("\\node")]

    saved = downloaded(page, "Save as TikZ")
    assert words(saved) == words(Path("run.tex").read_text()) and "blue};" in words(saved)
    assert ">split<" in downloaded(page, "Save as SVG")
