"""A state space as a graph, and as a picture."""

import functools
import operator
from collections import Counter
from collections.abc import Iterator

from gp2_runtime._core.labels import BLUE, GREEN, MARK_NAMES, RED, UNMARKED, format_label
from gp2_runtime._graph import Graph
from gp2c._extras import ToolError
from gp2c._graphs.attributed import AttributedGraph, Table
from gp2c._graphs.rows import rows_of
from gp2c._messages import Message, Option
from gp2c._pictures.notation import LARGE_LAYOUT, Dot, Edge, Node, Shape, quote

from .control import End
from .search import Search
from .states import States

# The mark of a state in which runs end. If they end in several ways, the last entry wins.
_MARKS = {"result": GREEN, "failure": BLUE, "error": RED, "forbidden": RED}
# With more states than this, or more characters for one of them, each state shows only its number.
_MOST_DESCRIBED, _LONGEST_DESCRIPTION = 40, 180
_MOST_IN_LAYERS = 600  # Layered layout is too slow with more edges than this.
_MOST_DRAWN = 25_000


def space_graph(search: Search) -> AttributedGraph:
    """A node for each state, with its graph, and an edge with its rule for each transition."""
    states, numbers = search.states, list(range(len(search.states)))
    ends = {(point[0], point[1].ending) for point in search.points if isinstance(point[1], End)}
    marks = {state: mark for ending, mark in _MARKS.items() for state, its in ends if its == ending}
    texts = (str(states.view.graph(state)).splitlines() for state in states.members)
    nodes = Table(numbers, {"graph": [" ".join(map(str.strip, lines)) for lines in texts]})
    nodes.columns["label"] = numbers.copy()
    nodes.columns["mark"] = [MARK_NAMES[marks[it]] if it in marks else None for it in numbers]
    nodes.columns["root"] = [number == 0 or None for number in numbers]
    steps = sorted((a, lister.rule.name, b) for a, lister, b in states.known_transitions())
    edges = Table([None] * len(steps), {"label": [rule for _, rule, _ in steps]})
    return AttributedGraph(
        nodes, edges, [it[0] for it in steps], [it[2] for it in steps], multigraph=True
    )


def draw_space(search: Search) -> str:
    """The transitions of one rule between two states are one arrow."""
    graph = space_graph(search)
    arrows = Counter(zip(graph.sources, graph.targets, graph.edges.columns["label"], strict=True))
    if len(arrows) > _MOST_DRAWN:
        cause = f"{len(arrows):,} arrows are too many to draw"
        advice = "write the states as GraphML instead, or draw the first ones with {}"
        raise ToolError(Message(cause, advice, Option("max_states")))
    shapes: list[Shape] = []
    descriptions = _descriptions(search.states)
    for number, state in enumerate(graph.nodes.records()):
        text = f"state {number}\n{descriptions[number]}" if descriptions else str(number)
        tooltip = f", tooltip={quote(state['graph'])}"
        mark = MARK_NAMES.index(state.get("mark", "none"))
        shapes.append(Node(f"s{number}", text, mark, number == 0, more=tooltip))
    for number, ((source, target, rule), count) in enumerate(arrows.items()):
        label = f"{rule} x{count}" if count > 1 else str(rule)
        shapes.append(Edge(f"e{number}", f"s{source}", f"s{target}", label, UNMARKED))
    return Dot(shapes).source(LARGE_LAYOUT if len(arrows) > _MOST_IN_LAYERS else "nodesep=0.4")


def _descriptions(states: States) -> list[str]:
    """For each state of a small space, a line for each item that not all states have."""
    if len(states) > _MOST_DESCRIBED:
        return []
    items = [Counter(_items(states.view.graph(state))) for state in states.members]
    shared = functools.reduce(operator.and_, items)
    texts = ["".join(f"{it}\n" for it in (each - shared).elements()) for each in items]
    return texts if max(map(len, texts)) <= _LONGEST_DESCRIPTION else []


def _items(graph: Graph) -> Iterator[str]:
    nodes, edges = rows_of(graph)
    for key, label, mark, root in nodes.values():
        yield f"{key}{'(R)' * root}: {format_label(label, mark)}"
    for _, source, target, label, mark in edges:
        yield f"{source} -> {target}: {format_label(label, mark)}"
