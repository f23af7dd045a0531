"""The trace page, in a real headless browser."""

import base64
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import gp2c
from benchmarks import models
from benchmarks.browser import CHROMIUM, chromium
from benchmarks.workloads import source
from benchmarks.workloads.hosts import host_text
from tests.support.files import EXAMPLES, HOSTS

from .test_tools import texts

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium, or GP2C_BROWSER")

SHOWN = "[...document.querySelectorAll('#graph g[data-key]')].map((g) => ({...g.dataset}))"


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def view(browser, cli):
    """Traces a run and opens the page. It may neither throw nor fetch."""
    page = browser.new_page(offline=True)
    troubles = []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on(
        "request",
        lambda request: request.url.startswith(("file:", "data:")) or troubles.append(request),
    )

    def open_trace(program, host, command="trace", option="-o"):
        cli(command, program, host, option, "trace.html")
        page.goto(Path("trace.html").absolute().as_uri())
        return page

    yield open_trace
    page.close()
    assert not troubles


def shown_graph(page):
    """The graph that is on the screen."""
    items = sorted(page.evaluate(SHOWN), key=lambda item: int(item["key"][1:]))
    ids = {item["key"]: item["id"] for item in items}
    nodes, edges = [], []
    for item in items:
        label = f"{item['label']} # {item['mark']}"
        if "source" in item:
            edges.append(f"({item['id']}, {ids[item['source']]}, {ids[item['target']]}, {label})")
        else:
            nodes.append(f"({item['id']}{'(R)' * (item['root'] == 'true')}, {label})")
    return gp2c.Graph.parse(f"[ {' '.join(nodes)} | {' '.join(edges)} ]")


def test_to_the_failure_and_back(view):
    host = HOSTS / "cycle-with-tail.host"
    page = view(EXAMPLES / "is-dag.gp2", host)
    seen = []
    for _ in range(int(page.get_attribute("#slider", "max"))):
        seen.append(shown_graph(page))
        page.keyboard.press("ArrowRight")
    assert page.inner_text("#status").startswith("No output graph")
    assert page.inner_text("#commands mark") == "fail"
    assert "green" in [node.mark for node in shown_graph(page).nodes.values()]
    for graph in reversed(seen):
        page.click("#back")
        assert shown_graph(page) == graph
    assert seen[0] == gp2c.Graph.read(host)

    page.select_option("#rule", "move")
    page.click("#jump")
    assert page.inner_text("#status") == "Applied move."
    assert page.inner_text("#commands mark") == "move"
    assert page.locator("#graph .matched").count() == 3
    assert page.locator("#rule-view > *").is_visible() and "z" in page.inner_text("#variables")
    assert sorted(page.locator("#graph text.role").all_text_contents()) == ["1", "2", "e"]
    page.click("#back")
    assert page.input_value("#rule") == "next_edge"
    before = page.inner_text("#counter")
    page.click("#play")
    page.wait_for_selector(f"#counter:not(:text-is('{before}'))")


@pytest.mark.parametrize(
    ("program", "host"), [("sierpinski", "generation"), ("topological-order", "dag")]
)
def test_the_final_state_is_the_output(program, host, view, cli):
    files = EXAMPLES / f"{program}.gp2", HOSTS / f"{host}.host"
    page = view(*files)
    page.keyboard.press("End")
    assert str(shown_graph(page)) == cli("run", *files).out == page.text_content("#output")


def test_a_shortest_run_and_a_reason(view, cli):
    Path("h.host").write_text(models.start_graph("philosophers", 3))
    page = view(models.source("philosophers"), "h.host", "explore", "--trace")
    page.keyboard.press("End")
    assert [node.label for node in shown_graph(page).nodes.values()][:3] == [("hasLeft",)] * 3
    Path("peel.gp2").write_text((EXAMPLES / "peel.gp2").read_text().replace("//@", "//"))
    page = view("peel.gp2", "h.host")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#status").startswith("cut has no match: node 0 is unmarked, but")


CLASHES = """() => {
  const all = (query) => [...document.querySelectorAll(query)];
  const labels = all("#graph .texts text:not([class])").map((it) => it.getBBox());
  const nodes = all("#graph .nodes rect:last-of-type").map((it) => it.getBBox());
  const points = all("#graph .edges path").flatMap((path) =>
    [...Array(20).keys()].map((at) => path.getPointAtLength(path.getTotalLength() * at / 20)));
  const meet = (slack) => (a, { x, y, width = 0, height = 0 }) =>
    Math.min(x + width - a.x, a.x + a.width - x, y + height - a.y, a.y + a.height - y) > slack;
  const count = (some, others, test) =>
    some.filter((a) => others.some((b) => a !== b && test(a, b))).length;
  const covered = count(labels, [...labels, ...nodes], meet(2));
  return [labels.length, covered, count(nodes, points, meet(4))];
}"""


@pytest.mark.parametrize(
    ("name", "shape", "size"), [("dijkstra", "random", 14), ("sts", "ring", 8)]
)
def test_no_label_is_covered_and_no_edge_crosses_a_node(name, shape, size, view):
    Path("h.host").write_text(host_text(name, shape, size))
    page = view(source(name), "h.host")
    for step in range(20, int(page.get_attribute("#slider", "max")), 5):
        page.fill("#slider", str(step))
        labels, covered, crossed = page.evaluate(CLASHES)
        assert labels >= 8 and (covered, crossed) == (0, 0)


NAMES_ON_ARROWHEADS = """() => {
  const all = (query) => [...document.querySelectorAll(query)];
  const heads = all("#graph .edges path").flatMap((path) =>
    [0, 3, 6, 9].map((back) => path.getPointAtLength(path.getTotalLength() - back)));
  const names = all("#graph .id").map((it) => it.getBBox());
  const covers = (box, { x, y }) =>
    x > box.x - 1 && x < box.x + box.width + 1 && y > box.y && y < box.y + box.height;
  return [names.length, names.filter((box) => heads.some((head) => covers(box, head))).length];
}"""


@pytest.mark.parametrize(("kind", "size"), [("random", 45), ("preferential", 45), ("grid", 400)])
def test_no_name_lies_on_an_arrowhead(kind, size, view, cli):
    cli("generate", kind, size, "--seed", 1, "-o", "h.host")
    names, covering = view(EXAMPLES / "is-dag.gp2", "h.host").evaluate(NAMES_ON_ARROWHEADS)
    assert names >= 15 and covering == 0


def test_the_match_of_a_deleting_rule(view):
    page = view(EXAMPLES / "prune.gp2", HOSTS / "forest.host")
    page.keyboard.press("ArrowRight")
    assert [page.locator(f"#{it} .matched").count() for it in ("before", "graph")] == [3, 1]
    picture = base64.b64decode(page.get_attribute("#rule-view img", "src").partition(",")[2])
    named = re.findall(r"node (\w+)\sis", page.inner_text("#variables"))
    assert len(named) == 2 and set(named) <= set(texts(picture))

    page.set_viewport_size({"width": 360, "height": 700})
    graph, panel = (page.locator(it).bounding_box() for it in ("#views", "aside"))
    assert graph["width"] == panel["width"] == 360 and panel["y"] >= graph["y"] + graph["height"]


def test_labels_stay_text(view):
    nasty = "</script><b>x</b><!--"
    Path("p.gp2").write_text(
        f"Main = (r // 😀 {nasty}\n; r)\n"
        f'r(x: list) [ (1, x) | ] => [ (1, x:"{nasty}") | ] interface = {{1}}',
        "utf-8",
    )
    Path("h.host").write_text(f'[ (0, "{nasty}") | ]')
    page = view("p.gp2", "h.host")
    assert f'"{nasty}"' in page.locator("#graph .nodes text").all_text_contents()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    assert nasty in page.inner_text("#variables") and page.inner_text("#commands mark") == "r"
    assert page.locator("b").count() == 0


def test_scrubbing_a_long_trace_redraws_only_what_differs(view, cli):
    cli("generate", "grid", 1900, "-o", "grid.host")
    Path("p.gp2").write_text(
        "Main = r!\n"
        "r(n: int) [ (1(R), n) | ] => [ (1(R), n + 1) | ] interface = {1} where n < 10000"
    )
    Path("h.host").write_text(Path("grid.host").read_text().replace("[", "[ (9999(R), 0)"))
    page = view("p.gp2", "h.host")
    page.evaluate(
        "() => { window.draws = 0; const draw = view.draw;"
        " view.draw = (...a) => { draws++; draw.apply(view, a); }; }"
    )
    for step in (10_000, 17, 5_000):
        page.fill("#slider", str(step))
        assert shown_graph(page).nodes[9999].label == (step,)
    assert page.evaluate("draws") == 3


# For each matched node in the view "after": the size of its name in pixels, and whether it is seen.
NEAR = """() => [...document.querySelectorAll('#graph .nodes .matched')].map((node) => {
  const [box, view] = [node, node.ownerSVGElement].map((it) => it.getBoundingClientRect());
  const isSeen = box.left >= view.left && box.right <= view.right &&
    box.top >= view.top && box.bottom <= view.bottom;
  return [11 * node.getScreenCTM().a, isSeen];
})"""
SCALE = "document.querySelector('#graph').getScreenCTM().a"


@pytest.mark.parametrize("width", [360, 1280])
@pytest.mark.parametrize(("kind", "size"), [("list", 80), ("cycle", 600), ("grid", 120)])
def test_the_match_the_command_and_the_rule_can_be_read(kind, size, width, view, cli):
    cli("generate", kind, size, "-o", "h.host")
    page = view(EXAMPLES / "component-numbering.gp2", "h.host")
    page.set_viewport_size({"width": width, "height": 700})
    page.select_option("#rule", "move")
    for _ in range(6):
        page.keyboard.press("n")
    sizes, seen = zip(*page.evaluate(NEAR), strict=True)
    assert min(sizes) >= 10 and any(seen)
    for selector in "#commands mark", "#rule-view img":
        expect(page.locator(selector)).to_be_in_viewport(ratio=0.9)
    *_, across, down = page.evaluate("trace.bounds")
    assert 1 / 3 < across / down < 3


def test_zooming_by_button_wheel_and_touch(view, cli):
    cli("generate", "grid", 300, "-o", "h.host")
    page = view(EXAMPLES / "is-dag.gp2", "h.host")
    page.keyboard.press("ArrowRight")
    scales = [page.evaluate(SCALE)]
    page.click("#nearer")
    scales.append(page.evaluate(SCALE))
    page.hover("#graph")
    page.mouse.wheel(0, -200)
    page.wait_for_function(f"() => {SCALE} > {scales[-1]}")
    scales.append(page.evaluate(SCALE))
    box, touch = page.locator("#graph").bounding_box(), page.context.new_cdp_session(page)
    for kind, apart in ("touchStart", 20), ("touchMove", 30):
        points = [{"x": box["x"] + 100 + it, "y": box["y"] + 100} for it in (-apart, apart)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.wait_for_function(f"() => {SCALE} > {1.3 * scales[-1]}")
    page.click("#whole")
    assert page.evaluate(SCALE) < scales[0] < scales[1]


def test_a_long_label_shows_its_end_and_a_reason_the_names_in_the_picture(view):
    Path("p.gp2").write_text("""Main = make; try miss
    make() [ | ] => [ (1, "a long label, whose end is here":7 # red) | ] interface = {}
    miss(x: list) [ (1, x:7 # blue) | ] => [ | ] interface = {}""")
    Path("h.host").write_text("[ (0, 0) | ]")
    page = view("p.gp2", "h.host")
    page.fill("#slider", "2")
    assert page.locator("#graph .nodes text").all_text_contents()[-1] == '…l, whose end is here":7'
    assert "node 1 is red" in page.inner_text("#status")
