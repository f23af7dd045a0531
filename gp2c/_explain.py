"""Puts a plan into words. It reads limits off the plan, and works out none of its own."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from gp2_runtime._host.labels import ANY, MARK_NAMES, UNMARKED

from ._check.model import Item, Node
from ._plan import Plan
from ._plan.analysis.pattern import edge_tests
from ._plan.search.plans import Matcher, Move, Part, Search, Step
from ._syntax import tree

_LISTS = {"out": "edges out of", "in": "edges into", "incident": "edges at", "loop": "loops at"}
_LIMITS = {"first": "; one of the first few fits", "degree": "; a degree test bounds them"}
_PREFACE = (
    "Times take labels to be of bounded size. Changing the graph takes constant time,\n"
    "amortised where there is a journal or an undo log."
)


def explain(plan: Plan) -> str:
    rules = ["\n".join(_rule(plan, matcher)) for matcher in plan.matchers.values()]
    return "\n\n".join([_PREFACE, *rules, "\n".join(_undo_log(plan))]) + "\n"


def _rule(plan: Plan, matcher: Matcher) -> Iterator[str]:
    rule = matcher.pattern.rule
    yield f"rule {rule.name} (line {plan.program.source.line(rule.span)})"
    yield from _cost(plan, matcher)
    for part in matcher.parts:
        yield "  plan of one part:" if matcher.parts[1:] else "  plan:"
        yield from _search(part.plain)
        yield from _worklists(part)
    if matcher.fallback:
        yield "  plan, if the parts found share a node:"
        yield from _search(matcher.fallback.plain)


def _cost(plan: Plan, matcher: Matcher) -> Iterator[str]:
    rule = matcher.pattern.rule
    steps = [step for part in matcher.parts for step in part.plain]
    scans = [step.move for step in steps if step.limit == "scan"]
    lists = [_candidates(move) for move in scans]
    for test in edge_tests(rule.condition) if rule.condition else ():
        lists.append(f"the edges out of node {test.source.text}, for `edge`")
    rooted = any(step.limit == "roots" for step in steps)
    if not lists:
        yield "  a call takes constant time" + ", if the number of roots is bounded" * rooted
        return
    yield from (f"  a call may scan {each}" for each in dict.fromkeys(lists))
    if all(move.near for move in scans):
        bounded = "these lists and the number of roots are" if rooted else "these lists are"
        yield f"  it takes constant time (amortised) if {bounded} bounded"
    if rule not in plan.flow.repeated:
        yield "  it is called at most once"


def _search(search: Search) -> Iterator[str]:
    if not search:
        yield "    nothing to find"
    for step in search:
        found = ", ".join(map(_item, step.move.items))
        how = _LIMITS.get(step.limit, "") + _index(step)
        yield f"    {found} from {_candidates(step.move)}{how}"
        for other in step.alternative[:1]:
            yield f"      or by {_item(other.move.item)} from {_candidates(other.move)}, if fewer"


def _worklists(part: Part) -> Iterator[str]:
    if not part.complete:
        yield "    once that has wasted enough, it resumes, and starts over after a change"
    elif part.incremental:
        anchors = [anchor.item for anchor in part.incremental]
        names = [_item(each) if each in part.items else "the ends of an `edge`" for each in anchors]
        yield "    once that has wasted enough, from worklists: " + ", ".join(dict.fromkeys(names))


def _item(item: Item) -> str:
    return f"{'node' if isinstance(item, Node) else 'edge'} {item.id}"


def _candidates(move: Move) -> str:
    assert move.list is not None
    marked = {UNMARKED: "unmarked", ANY: "marked"}.get(move.list.mark) or MARK_NAMES[move.list.mark]
    if move.near is None:
        return f"the {marked} {move.list.kind}"
    return f"the {marked} {_LISTS[move.list.kind]} node {move.near.id}"


def _index(step: Step) -> str:
    if step.index is None:
        return ""
    key = [part.variable.name for part in step.index.key]
    key += [_item(step.move.closes)] if step.move.closes else []
    return ", indexed if long" + f", by {' and '.join(key)}" * bool(key)


def _undo_log(plan: Plan) -> Iterator[str]:
    program, flow = plan.program, plan.flow
    scoped = [
        (command.span, procedure.name)
        for procedure in program.procedures.values()
        for command in tree.walk_commands(procedure.body)
        if isinstance(command, tree.Branch | tree.Loop) and flow.needs_scope(command)
    ]
    yield "undo log" if scoped else "no command keeps an undo log"
    for span, name in sorted(scoped):
        text = textwrap.shorten(program.source.flat(span), 70, placeholder=" ...")
        yield f"  kept in {name} (line {program.source.line(span)}) by {text}"
    if scoped:
        writers = [rule.name for rule in flow.applied if rule in flow.logged]
        yield f"  written by {', '.join(writers) or 'no rule'}"
