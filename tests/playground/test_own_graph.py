"""A user's own graph file goes into the playground, and comes back with the answer."""

import pytest
from playwright.sync_api import expect

from benchmarks.browser import settle
from tests.support.files import HOSTS

from .pages import downloaded, drop, open_tab, work, write

pytestmark = pytest.mark.slow
ROADS = "from,to,km\nhome,<b>mill,7\nhome,ford,2.5\nford,<b>mill,3\n"
PLACES = "name,kind\nhome,house\n<b>mill,works\nford,crossing\nisle,land\n"


def rows(page):
    settle(page)
    return [it.locator("th, td").all_inner_texts() for it in page.locator(".answer tr").all()]


def test_a_graph_first_and_then_the_program(visit, cli):
    page = visit()
    drop(page, town_graphml=(HOSTS / "town.graphml").read_text())
    expect(page.locator("#own-name")).to_have_text("town.graphml")
    page.select_option("#menu", "dijkstra")
    expect(page.locator("#own-notes .bad")).to_contain_text("name it with the field source")
    expect(page.locator("#result-view .bad")).to_contain_text("the field source")
    assert "home" in [it.get_attribute("value") for it in page.locator("#own-fields option").all()]
    page.get_by_label("source").fill("home")
    page.get_by_label("weight").fill("length")
    assert rows(page)[0][-1] == "distance"
    settings = "--set", "source=home", "--set", "weight=length", "--to", "graphml"
    wanted = cli("run", "lib:dijkstra", "lib:town.graphml", *settings).out
    assert downloaded(page, "Download town-result.graphml") == wanted

    page.reload()
    assert rows(page)[0][-1] == "distance" and page.get_by_label("source").input_value() == "home"
    for name in "Trace", "All results", "Costs":
        open_tab(page, name)
        assert not page.locator("[role=tabpanel]:visible .bad").count()
    page.click("#own-leave")
    expect(page.locator("#own")).to_be_hidden()
    assert "own" not in work(page) and "(home" in work(page)["host"]


@pytest.mark.parametrize("together", [True, False])
def test_a_table_of_nodes_with_its_edges(together, visit):
    page = visit()
    page.select_option("#menu", "dijkstra")
    if together:  # Nothing but their content says which is which.
        drop(page, a_csv=PLACES, b_csv=ROADS)
    else:
        drop(page, roads_csv=ROADS)
        expect(page.locator("#own-name")).to_have_text("roads.csv")
        drop(page, nodes_csv=PLACES)
    expect(page.locator("#own-name")).to_contain_text(" and ")
    page.get_by_label("source").fill("home")
    page.get_by_label("weight").fill("km")
    assert rows(page)[2:] == [
        ["<b>mill", "works", "5.5"],
        ["ford", "crossing", "2.5"],
        ["isle", "land", ""],
    ]
    assert "<b>mill,works,5.5\n" in downloaded(page, "Download result-nodes.csv")
    write(page, "program", "Main = oops")
    expect(page.locator("#result-view .bad")).to_have_text("The program has an error.")


def test_a_file_that_is_no_graph_gets_an_error(visit):
    page = visit()
    drop(page, notes_json="{ not a graph")
    expect(page.locator("#own-notes .bad")).to_contain_text("notes.json")
    drop(page, a_csv="", b_csv="", c_csv="")
    expect(page.locator("#message")).to_contain_text("A graph is one file, or")
