"""A state machine for the host graph's lists and its undo log."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

import gp2_runtime as rt
from gp2_runtime._undo import tidy

from .support.structure import check_structure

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

    def __init__(self):
        super().__init__()
        self.g = rt.Machine()
        self.nodes, self.edges, self.saved = {}, {}, []

    @rule(label=labels, mark=node_marks)
    def add_node(self, label, mark):
        node = rt.add_node(self.g, label, mark)
        rt.save_new(self.g, node)
        self.nodes[node] = label, mark, False

    @has_nodes
    @rule(one=picks, other=picks, label=labels, mark=edge_marks, count=st.sampled_from([1, 1, 9]))
    def add_edges(self, one, other, label, mark, count):
        ends = pick(self.nodes, one), pick(self.nodes, other)
        for _ in range(count):
            edge = rt.add_edge(self.g, *ends, label, mark)
            rt.save_new(self.g, edge)
            self.edges[edge] = (*ends, label, mark)

    @has_nodes
    @rule(which=picks, label=labels, mark=node_marks, root=st.booleans())
    def change_node(self, which, label, mark, root):
        node = pick(self.nodes, which)
        rt.save_node(self.g, node)
        node.label = label
        rt.set_node_mark(self.g, node, mark)
        (rt.set_root if root else rt.unset_root)(self.g, node)
        self.nodes[node] = label, mark, root

    @has_edges
    @rule(which=picks, label=labels, mark=edge_marks)
    def change_edge(self, which, label, mark):
        edge = pick(self.edges, which)
        rt.save_edge(self.g, edge)
        edge.label = label
        rt.set_edge_mark(edge, mark)
        self.edges[edge] = (*self.edges[edge][:2], label, mark)

    @has_edges
    @rule(which=picks)
    def turn_edge(self, which):
        edge = pick(self.edges, which)
        rt.save_turn(self.g, edge)
        rt.turn_edge(self.g, edge)
        source, target, *rest = self.edges[edge]
        self.edges[edge] = (target, source, *rest)

    @has_edges
    @rule(which=picks)
    def remove_edge(self, which):
        self._remove(pick(self.edges, which))

    def _remove(self, edge):
        rt.save_edge(self.g, edge)
        rt.remove_edge(self.g, edge)
        del self.edges[edge]

    @has_nodes
    @rule(which=picks)
    def remove_node(self, which):
        node = pick(self.nodes, which)
        for edge in [edge for edge, row in self.edges.items() if node in row[:2]]:
            self._remove(edge)
        rt.save_node(self.g, node)
        rt.remove_node(self.g, node)
        del self.nodes[node]

    @has_nodes
    @rule(one=picks, other=picks)
    def look_between(self, one, other):
        ends = pick(self.nodes, one), pick(self.nodes, other)
        wanted = {edge for edge, row in self.edges.items() if row[:2] == ends}
        assert (
            set(rt.indexed_edges_between(self.g, *ends)) == set(rt.edges_between(*ends)) == wanted
        )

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
    def tidy(self):
        tidy(self.g)

    @invariant()
    def agrees_with_the_model_in_order(self):
        check_structure(self.g)
        nodes = [(n, (n.label, n.mark, n.root)) for n in self.g.nodes if n.mark <= rt.DASHED]
        edges = [
            (e, (e.source, e.target, e.label, e.mark)) for e in self.g.edges if e.mark <= rt.DASHED
        ]
        assert (nodes, edges) == (list(self.nodes.items()), list(self.edges.items()))
        assert self.saved or not self.g.log


TestHost = HostAgainstModel.TestCase
TestHost.settings = settings(
    max_examples=150, stateful_step_count=60, deadline=None, derandomize=True
)
