"""Puts a plan into words. It reads bounds off the plan, and works out none of its own."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from gp2_runtime._host import BOTH, IN, LOOP, OUT
from gp2_runtime._labels import ANY, MARK_NAMES, UNMARKED

from ._check.model import Item, Node
from ._compiler import Compilation
from ._emit.expressions import Speller
from ._plan import RulePlan
from ._plan.steps import Guard, Search, Step, Watcher
from ._syntax import tree

_WAYS = {OUT: "edges out of", IN: "edges into", BOTH: "edges at", LOOP: "loops at"}
_PREFACE = (
    "Times take labels to be of bounded size. Changing the graph takes constant time,\n"
    "amortised where there are queues, pools, sieves or an undo log."
)


def explain(compilation: Compilation) -> str:
    sections = [_PREFACE]
    for planned in compilation.plan.rules:
        sections.append("\n".join(_RuleExplainer(compilation, planned).lines()))
    sections.append("\n".join(_undo_log(compilation)))
    return "\n\n".join(sections) + "\n"


def _item(item: Item) -> str:
    return f"{'node' if isinstance(item, Node) else 'edge'} {item.id}"


def _candidates(step: Step) -> str:
    """The list that a step draws on."""
    mark = step.item.mark
    marked = {UNMARKED: "unmarked", ANY: "marked"}.get(mark) or MARK_NAMES[mark]
    if isinstance(step.item, Node) and step.item.root and step.origin != "nodes":
        return "the roots"
    if isinstance(step.item, Node):
        return f"the {marked} nodes"
    if step.origin == "between":
        return f"the edges between nodes {step.item.source.id} and {step.item.target.id}"
    if step.near is None:
        return f"the {marked} edges"
    return f"the {marked} {_WAYS[step.way]} node {step.near.id}"


class _RuleExplainer:
    def __init__(self, compilation: Compilation, planned: RulePlan) -> None:
        self.plan = compilation.plan
        self.names = compilation.names
        self.rule = planned.rule
        self.matcher = planned.matcher
        self.speller = Speller(self.rule, self.names, self.plan.optimised)

    def lines(self) -> Iterator[str]:
        yield f"rule {self.rule.name} (line {self.plan.program.source.line(self.rule.span)})"
        yield from self._cost()
        for part in self.matcher.all_parts:
            for number, search in enumerate(part.searches):
                if part is self.matcher.fallback:
                    yield "  plan, if the parts found share a node:"
                else:
                    yield (
                        "  or else:"
                        if number
                        else "  plan:" if len(self.matcher.parts) == 1 else "  plan of one part:"
                    )
                yield from self._search(search)
        for watcher in self.matcher.watchers:
            wakers = ", ".join(self._wakers(watcher))
            yield f"  {self.names.watcher(watcher)} is woken by {wakers or 'nothing'}"

    def _cost(self) -> Iterator[str]:
        steps = [s for p in self.matcher.all_parts for search in p.searches for s in search.steps]
        scans = [_candidates(step) for step in steps if step.bound == "scan"]
        terms = tree.walk(self.rule.condition) if self.rule.condition else ()
        scans += [self._edge_scan(term) for term in terms if isinstance(term, tree.EdgeTest)]
        rooted = any(step.bound == "roots" for step in steps)
        if not scans:
            yield "  a call takes constant time" + ", if the number of roots is bounded" * rooted
            return
        for scan in dict.fromkeys(scans):
            yield f"  a call may scan {scan}"
        if all(step.near for step in steps if step.bound == "scan"):
            lists = "these lists and the number of roots are" if rooted else "these lists are"
            yield f"  it takes constant time (amortised) if {lists} bounded"
        if self.rule not in self.plan.flow.repeated:
            yield "  it is called at most once"

    def _edge_scan(self, test: tree.EdgeTest) -> str:
        ends = f"nodes {test.source.text} and {test.target.text}"
        if not self.plan.optimised:
            return f"the edges at one of {ends}, for `edge`"
        if test.label is not None:
            return f"the edges between {ends}, for `edge`"
        return f"the edges out of node {test.source.text}, once, to index them for `edge`"

    def _search(self, search: Search) -> Iterator[str]:
        if search.guard:
            yield f"    if {self.speller.all_of(search.guard)}"
        if not search.steps:
            yield "    nothing to find"
        for step in search.steps:
            bound = {
                "first": "; one of the first few fits",
                "degree": "; a degree test bounds them",
            }
            found = ", ".join(_item(item) for item in step.items)
            how = bound.get(step.bound, "") + self._server(step)
            yield f"    {found} from {_candidates(step)}{how}"
            tests = [
                test for guard in step.body if isinstance(guard, Guard) for test in guard.tests
            ]
            if tests:
                yield f"      if {self.speller.all_of(tests)}"

    def _server(self, step: Step) -> str:
        if step.origin == "between":
            return ", by the index of edges by endpoints"
        if step.watcher is None:
            return ""
        name = self.names.watcher(step.watcher)
        index = (
            f", an index by label, looked up with {self.speller.label(step.key)}"
            if step.key
            else ""
        )
        return f", through {name}{' at hubs' * (step.watcher.kind == 'Sieve')}{index}"

    def _wakers(self, watcher: Watcher) -> Iterator[str]:
        for planned in self.plan.rules:
            for prefix, calls in (
                ("", planned.wakes.on_apply),
                ("undoing ", planned.wakes.on_undo),
            ):
                if any(watcher in call.watchers for call in calls):
                    yield prefix + planned.rule.name


def _undo_log(compilation: Compilation) -> Iterator[str]:
    program, flow = compilation.plan.program, compilation.plan.flow
    scoped = []
    for procedure in program.procedures.values():
        commands = [procedure.body]
        for command in commands:
            commands += tree.subcommands(command)
            if isinstance(command, tree.Branch | tree.Loop) and flow.needs_scope(command):
                scoped.append((command.span, procedure.name))
    yield "undo log" if scoped else "no command keeps an undo log"
    for span, name in sorted(scoped):
        text = program.source.flat(span)
        short = textwrap.shorten(text, 70, placeholder=" ...")
        yield f"  kept in {name} (line {program.source.line(span)}) by {short}"
    if scoped:
        yield "  written by " + (
            ", ".join(r.name for r in flow.applied if r in flow.logged) or "no rule"
        )
