"""The reasons that a trace gives for its failed calls."""

from __future__ import annotations

from gp2_runtime._graph import Graph
from gp2c._compiler.plan import Plan
from gp2c._compiler.syntax import tree
from gp2c._verifier.matching.listers import Listers
from gp2c._verifier.reasons.explanations import explain_call

# A reason takes a pass over the graph, and a long run has many failed calls. So only the earlier
# ones get reasons: until this many items have been looked at, which takes a second or two.
_WORK = 300_000
_WORK_PER_RULE = 30


class Reasoner:
    def __init__(self, plan: Plan) -> None:
        self.listers = Listers(plan.program, plan.options.reflect_roots)
        self.work_left = _WORK

    def can_afford(self, items: int) -> bool:
        return items <= self.work_left

    def reasons(self, call: tree.RuleCall, graph: Graph) -> dict[str, str]:
        """Why each rule of a failed call has no match."""
        misses = explain_call(self.listers, (name.text for name in call.names), graph, 1)[1]
        self.work_left -= len(graph) + len(graph._edges)
        self.work_left -= sum(_WORK_PER_RULE + miss._work for miss in misses)
        return {miss.rule: miss.reason for miss in misses}
