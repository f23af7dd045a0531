"""The reasons that a trace gives for its failed calls."""

from __future__ import annotations

from gp2c._compiler.plan import Plan
from gp2c._compiler.syntax import tree
from gp2c._graph import Graph
from gp2c._graphs.rows import with_rows
from gp2c._verifier.matching.listers import Listers
from gp2c._verifier.reasons.explanations import explain_call
from gp2c._verifier.traces.events import States
from gp2c._verifier.traces.host import as_rows

# A reason takes a pass over the graph, and a long run has many failed calls. So only the earlier
# ones get reasons: until this many items have been looked at, which takes a second or two.
_WORK = 300_000
_WORK_PER_RULE = 30


class Reasoner:
    def __init__(self, plan: Plan) -> None:
        self.listers = Listers(plan.program, plan.options.reflect_roots)
        self.work_left = _WORK

    def reasons(self, call: tree.RuleCall, states: States, is_fatal: bool) -> dict[str, str]:
        """Why each rule of a failed call has no match. A fatal call is explained at any cost."""
        if len(states) > self.work_left and not is_fatal:
            return {}
        nodes, edges = as_rows(states, str)
        graph = with_rows(Graph(), nodes, list(edges.values()))
        misses = explain_call(self.listers, (name.text for name in call.names), graph, 1)[1]
        self.work_left -= len(nodes) + len(edges)
        self.work_left -= sum(_WORK_PER_RULE + miss._work for miss in misses)
        return {miss.rule: miss.reason for miss in misses}
