"""A state machine for the host graph's lists and its undo log."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from gp2_runtime import shared as rt
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import compile_source
from tests.support.structure import check_structure

# Two programs that search every list and only a few, and so keep those.
EVERY_LIST = """Main = (a; b; c)!
a(x, y: list; n: int)
[ (1(R), n # any) (2, x) (3, y # any) | (e, 2, 3, n # any) (f, 1, 1, 0 # any) ] => [ | ]
interface = {}
b(x, y: list; n: int) [ (1, n) (2, x) (3, y) | (e, 2, 3, n) (f, 1, 1, 0) ] => [ | ] interface = {}
c(x, y: list) [ (1, x # any) (2, y) | (e(B), 1, 2, 0) (f, 2, 1, 1 # any) (g, 1, 2, 2 # any) ]
=> [ | ] interface = {}"""
FEW_LISTS = """Main = try (a; fail)
a(x, y: list) [ (1, x # red) (2, y) | (e, 2, 1, 0 # blue) ] => [ (1, x) (2, y) | ]
interface = {1, 2}"""
COMPILED = [
    compile_source(Sources.alone(Source.of(text, "p")), Options())
    for text in (EVERY_LIST, FEW_LISTS)
]

node_marks, edge_marks = st.integers(0, 4), st.integers(0, 5)
labels = st.tuples(st.integers(0, 3))
picks = st.integers(0, 50)
has_nodes = precondition(lambda self: self.nodes)
has_edges = precondition(lambda self: self.edges)
in_scope = precondition(lambda self: self.saved)


def pick(items, number):
    return list(items)[number % len(items)]


class HostAgainstModel(RuleBasedStateMachine):
    """The model is two dicts, which a scope copies."""

    @initialize(compilation=st.sampled_from(COMPILED))
    def start(self, compilation):
        self.storage, self.namespace = compilation.plan.module.storage, compilation.execute()
        self.g = self.namespace["State"]()
        self.nodes, self.edges, self.saved = {}, {}, []

    @rule(label=labels, mark=node_marks)
    def add_node(self, label, mark):
        node = self.g.add_node(rt.NEW, label, mark)
        self._log(node, (), rt.DELETED, False)
        self.nodes[node] = label, mark, False

    @has_nodes
    @rule(one=picks, other=picks, label=labels, mark=edge_marks, count=st.sampled_from([1, 1, 9]))
    def add_edges(self, one, other, label, mark, count):
        ends = pick(self.nodes, one), pick(self.nodes, other)
        for _ in range(count):
            edge = self.g.add_edge(rt.NEW, *ends, label, mark)
            self._log(edge, (), rt.DELETED, None)
            self.edges[edge] = (*ends, label, mark)

    @has_nodes
    @rule(which=picks, label=labels, mark=node_marks, root=st.booleans())
    def change_node(self, which, label, mark, root):
        node = pick(self.nodes, which)
        self._log(node, node.label, node.mark, node.root)
        node.label = label
        self.g.set_node_mark(node, mark)
        self.g.set_root(node, root)
        self.nodes[node] = label, mark, root

    @has_edges
    @rule(which=picks, label=labels, mark=edge_marks)
    def change_edge(self, which, label, mark):
        edge = pick(self.edges, which)
        self._log(edge, edge.label, edge.mark, None)
        edge.label = label
        self.g.set_edge_mark(edge, mark)
        self.edges[edge] = (*self.edges[edge][:2], label, mark)

    @has_edges
    @rule(which=picks)
    def turn_edge(self, which):
        edge = pick(self.edges, which)
        if self.g.scopes:
            self.g.log += edge, (), rt.TURNED, None
        self.g.turn_edge(edge)
        source, target, *rest = self.edges[edge]
        self.edges[edge] = (target, source, *rest)

    @has_edges
    @rule(which=picks)
    def remove_edge(self, which):
        self._remove(pick(self.edges, which))

    def _log(self, *entry):
        """Write to the undo log, as a rewrite does."""
        if self.g.scopes:
            self.g.log += entry

    def _remove(self, edge):
        self._log(edge, edge.label, edge.mark, None)
        self.g.set_edge_mark(edge, rt.DELETED)
        del self.edges[edge]

    @has_nodes
    @rule(which=picks)
    def remove_node(self, which):
        node = pick(self.nodes, which)
        for edge in [edge for edge, row in self.edges.items() if node in row[:2]]:
            self._remove(edge)
        self._log(node, node.label, node.mark, node.root)
        self.g.set_root(node, False)
        self.g.set_node_mark(node, rt.DELETED)
        del self.nodes[node]

    @rule()
    def begin(self):
        rt.begin(self.g)
        self.saved.append((dict(self.nodes), dict(self.edges)))

    @in_scope
    @rule()
    def commit(self):
        rt.commit(self.g)
        self.saved.pop()

    @in_scope
    @rule()
    def renew(self):
        rt.renew(self.g)
        self.saved[-1] = dict(self.nodes), dict(self.edges)

    @in_scope
    @rule()
    def rollback(self):
        rt.rollback(self.g)
        self.nodes, self.edges = self.saved.pop()

    @rule()
    def collect_garbage(self):
        self.g.collect_garbage()

    @invariant()
    def agrees_with_the_model_in_order(self):
        check_structure(self.g, self.storage, self.namespace)
        nodes = [(n, (n.label, n.mark, n.root)) for n in self.g.nodes if n.mark <= rt.DASHED]
        edges = [
            (e, (e.source, e.target, e.label, e.mark)) for e in self.g.edges if e.mark <= rt.DASHED
        ]
        assert (nodes, edges) == (list(self.nodes.items()), list(self.edges.items()))


def test_the_two_programs_keep_what_they_are_meant_to():
    every, few = (each.plan.module.storage for each in COMPILED)
    assert set(every.lists) == {"roots", "nodes", "edges", "out", "in", "loop"}
    assert every.degrees == ("indeg", "outdeg") and every.undo_log
    assert (few.lists, few.degrees) == ({"nodes": (rt.RED,), "in": (rt.BLUE,)}, ())


TestHost = HostAgainstModel.TestCase
TestHost.settings = settings(
    max_examples=150, stateful_step_count=60, deadline=None, derandomize=True
)
