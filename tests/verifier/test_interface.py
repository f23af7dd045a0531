"""The types and errors of the public interface, and the verifier's use of graphs."""

import ast
import inspect
import typing
from types import SimpleNamespace

import pytest

import gp2c
from gp2c._messages import Option
from gp2c._tools.observe.tracer import Tracer
from tests.support.files import ROOT

# NetworkX's classes are generic only for a type checker, so these stand in for it and for pandas.
OPTIONAL = {"networkx": SimpleNamespace(Graph=list), "pandas": SimpleNamespace(DataFrame=dict)}


def members(cls):
    """The annotations of each public field, property and method, by its name."""
    found = {name: [hint] for name, hint in typing.get_type_hints(cls).items()}
    for name, member in inspect.getmembers(cls):
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        if name[0] != "_" and inspect.isroutine(function):
            found[name] = list(typing.get_type_hints(function, localns=OPTIONAL).values())
    return {name: hints for name, hints in found.items() if name[0] != "_"}


def parts(hint):
    yield typing.get_origin(hint) or hint
    for argument in hint if isinstance(hint, list) else typing.get_args(hint):
        yield from parts(argument)


def public_types():
    """The types that each public member names, also in the classes that those lead to."""
    classes = [it for name in gp2c.__all__ if inspect.isclass(it := getattr(gp2c, name))]
    found = {}
    for cls in classes:
        for name, hints in members(cls).items():
            types = found[f"{cls.__name__}.{name}"] = list(parts(hints))
            ours = (it for it in types if inspect.isclass(it) and it.__module__.startswith("gp2"))
            # A generated module's Graph cannot name NetworkX's types, and gp2c's overrides it.
            classes += (it for it in ours if it not in (*classes, gp2c.Graph.__base__))
    return found


def test_no_public_member_is_any():
    found = public_types()
    assert {"Miss.reason", "Obstacle.kind", "Step.graph", "Graph.read"} < found.keys()
    assert {name for name, types in found.items() if typing.Any in types} == set()


def test_results_hold_the_public_graph():
    graphs = {
        name: {it for it in types if getattr(it, "__name__", "") == "Graph"}
        for name, types in public_types().items()
        if not name.startswith("Graph.")
    }
    assert graphs["Distribution.results"] == set().union(*graphs.values()) == {gp2c.Graph}


GROW = "Main = grow!\ngrow() [ | ] => [ (1, 1) | ] interface = {}"


@pytest.mark.parametrize(
    "call",
    [
        lambda program, graph: program.matches("grew", graph),
        lambda program, graph: program.rewrites("grew", graph),
        lambda program, graph: program.why(graph, "grew"),
        lambda program, graph: program.explore(graph, never="grew"),
    ],
    ids=["matches", "rewrites", "why", "explore"],
)
def test_an_unknown_rule(call):
    with pytest.raises(gp2c.Error, match="there is no rule `grew`; the rules are grow") as caught:
        call(gp2c.compile(GROW), gp2c.Graph())
    assert isinstance(caught.value, ValueError)


COIN = "Main = (flip or break)!\nflip(n: int) [ (1, n) | ] => [ (1, 1 - n) | ] interface = {1}"


@pytest.mark.parametrize("option", ["max_states", "max_work"])
def test_a_limit_of_probabilities_names_its_option(option):
    with pytest.raises(gp2c.LimitExceeded) as caught:
        gp2c.compile(COIN).probabilities(gp2c.Graph.parse("[ (0, 0) | ]"), **{option: 1})
    assert caught.value.args[0].options == (Option(option),)


def test_a_scope_that_is_too_large_names_its_options():
    with pytest.raises(gp2c.LimitExceeded) as caught:
        gp2c.compile(COIN).verify(3, max_hosts=5)
    assert [it.name for it in caught.value.args[0].options] == ["nodes", "max_edges", "max_hosts"]


@pytest.mark.parametrize(("option", "caps"), [("max_steps", (5, None)), ("max_items", (9, 5))])
def test_a_cap_gives_advice_in_its_error_but_not_in_its_event(option, caps):
    events = []
    error = Tracer(gp2c.compile(GROW)._engine.observed, events.append, *caps).run(gp2c.Graph(), 0)
    assert error.args[0].options == (Option(option),)
    assert events[-1].stop[:2] == ("limit", error.args[0].cause)


@pytest.mark.parametrize(
    ("right", "words"),
    [("n + 1", "cut off at --max-states 50,"), ("n * n", "cut off at the amount of work that")],
)
def test_explore_says_which_limit_has_cut_it_off(right, words, cli, tmp_path):
    rule = f"r(n: int) [ (1, n) | ] => [ (1, {right}) | ] interface = {{1}}"
    (tmp_path / "p.gp2").write_text(f"Main = r!\n{rule}")
    assert words in cli("explore", "p.gp2", "-", "--max-states", 50, stdin=b"[ (0, 2) | ]").err


def test_a_trace_numbers_the_keys_that_are_no_identifiers():
    graph = gp2c.Graph()
    for key in "New York", 4, "007":
        graph.add_node(key)
    graph.add_edge("New York", "007", key=("a", "b"))
    assert str(gp2c.compile("Main = skip").trace(graph)).endswith(f"graph: {graph}".rstrip())
    (step,) = gp2c.compile(GROW.replace("!", "")).steps(graph)
    assert list(step.graph) == ["New York", 4, "007", 6] and step.graph.edges == graph.edges


PRIVATE = {"_nodes", "_edges", "_derive", "_node_attributes", "_unpack", "_Luggage"}


def test_the_tools_use_no_private_member_of_a_graph():
    users = {
        path.relative_to(ROOT / "gp2c").as_posix()
        for package in ("_verifier", "_tools", "_pictures")
        for path in (ROOT / "gp2c" / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Attribute | ast.alias)
        if (node.attr if isinstance(node, ast.Attribute) else node.name) in PRIVATE
    }
    assert users == set()
