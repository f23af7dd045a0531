"""Each rule's searches, with the indexes and worklists that they can get, and the undo log."""

from collections.abc import Iterator

from gp2c._compiler.check.model import item_name
from gp2c._compiler.plan import Plan
from gp2c._compiler.plan.search.plans import Level, Matcher, Part, Search
from gp2c._compiler.plan.search.samplings import Sampling
from gp2c._compiler.syntax import tree

from .words import excerpt, list_name, listing

_LIMITS = {
    "facts": "; they are proved to be few",
    "first": "; one of the first few fits",
    "degree": "; a degree test bounds them",
}


def explain_plans(plan: Plan) -> str:
    rules = ["\n".join(_rule(matcher)) for matcher in plan.matchers.values()]
    rules += ["\n".join(_sampling(sampling)) for sampling in plan.samplings.values()]
    return "\n\n".join([*rules, "\n".join(_undo_log(plan))]) + "\n"


def _rule(matcher: Matcher) -> Iterator[str]:
    rule = matcher.pattern.rule
    yield f"rule {rule.name} ({rule.span.place})"
    for part in matcher.parts:
        yield "  plan of one part:" if matcher.parts[1:] else "  plan:"
        yield from _search(part.plain)
        yield from _worklists(part)
    if matcher.fallback:
        yield "  plan, if the parts found share a node:"
        yield from _search(matcher.fallback.plain)


def _sampling(sampling: Sampling) -> Iterator[str]:
    rule = sampling.pattern.rule
    yield f"rule [{rule.name}] ({rule.span.place}), weight {rule.weight}"
    if sampling.draws:
        yield "  a trial draws:"
        for move in sampling.draws:
            yield f"    {', '.join(map(item_name, move.items))} from a pool of {list_name(move)}"
    yield "  once trials have wasted enough, it lists:" if sampling.draws else "  it lists:"
    yield from _search(sampling.listing)


def _search(search: Search) -> Iterator[str]:
    if not search:
        yield "    nothing to find"
    for level in search:
        for way in level.ways:
            found = f"{', '.join(map(item_name, way.move.items))} from the {list_name(way.move)}"
            how = _LIMITS.get(way.limit, "") + _index(way)
            yield f"    {found}{how}" if way is level else f"      or, if they are fewer, {found}"


def _worklists(part: Part) -> Iterator[str]:
    if not part.complete:
        yield "    once that has wasted enough, it resumes, and starts over after a change"
    elif part.incremental:
        names = [
            (item_name(anchor.item) if anchor.item in part.items else "the ends of an `edge`")
            + (" (best first)" if anchor.improvement else "")
            for anchor in part.incremental
        ]
        yield "    once that has wasted enough, from worklists: " + ", ".join(dict.fromkeys(names))


def _index(level: Level) -> str:
    if level.index is None:
        return ""
    key = [part.variable.name for part in level.index.key]
    key += [item_name(level.move.closes)] if level.move.closes else []
    text = ", indexed if long" + (f", by {listing(key)}" if key else "")
    if order := level.index.order:
        tests = (excerpt(it.condition.span, 40) for it in order.comparisons)
        text += f", in order for {listing(f'`{test}`' for test in tests)}"
    return text


def _undo_log(plan: Plan) -> Iterator[str]:
    program, flow = plan.program, plan.flow
    scoped = [
        (command.span, procedure.name)
        for procedure in program.procedures.values()
        for command in tree.walk_commands(procedure.body)
        if isinstance(command, tree.Branch | tree.Loop) and flow.needs_scope(command)
    ]
    yield "undo log" if scoped else "no command keeps an undo log"
    for span, name in sorted(scoped, key=lambda each: each[0].order):
        text = excerpt(span, 70)
        yield f"  kept in {name} ({span.place}) by {text}"
    if scoped:
        writers = [rule.name for rule in flow.applied if rule in flow.logged]
        yield f"  written by {', '.join(writers) or 'no rule'}"
