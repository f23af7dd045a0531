"""Turns an order of items into a nest of loops with tests, bounds and watchers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .._check.model import Item
from . import steps
from .keys import find_key
from .needs import Needs
from .order import Move, order_items
from .placing import Placer, Tests
from .steps import Action, Bound, Search, Step, Test, Watcher


def plan_search(
    needs: Needs,
    items: Sequence[Item],
    *,
    optimise: bool,
    repeated: bool,
    queue: Watcher | None = None,
) -> Search:
    """Plan the search for some items of a left side, from a queue if one is given."""
    moves = order_items(needs, items, optimise, queue.item if queue else None)
    placer = Placer(needs, items)
    guard = [c.condition for c in needs.early if not c.nodes and not c.variables]
    tests = [placer.place(move) for move in moves]
    (tests[-1].rest if tests else guard).extend(c.condition for c in needs.late)
    bounds = [_bound(needs, moves[i:], tests[i:]) for i in range(len(moves))]
    planned = []
    for i, move in enumerate(moves):
        step = Step(move.origin, move.item, bounds[i], (), move.nodes, move.near, move.way)
        recurs = repeated or _revisits(moves[: i + 1], bounds)
        last = i == len(moves) - 1
        if move.origin == "queue":
            step = replace(step, watcher=queue)
        elif move.origin == "index" or (optimise and bounds[i] == "scan" and recurs):
            step = _watch(needs, step, moves[:i], tests[i])
        outer_roots = i == 0 and move.origin == "roots"
        polls = not (last or outer_roots) and not {"scan", "roots"}.isdisjoint(bounds[i + 1 :])
        planned.append(replace(step, body=_body(step, tests[i], last), polls=polls))
    return Search(tuple(guard), tuple(planned))


def _revisits(moves: Sequence[Move], bounds: Sequence[Bound]) -> bool:
    """Can a single search enter the last of these loops often with the same list?"""
    if moves[-1].near is moves[0].item:  # Each node is the first item only once.
        return "scan" in bounds[1 : len(moves) - 1]
    return "scan" in bounds[: len(moves) - 1]


def _bound(needs: Needs, moves: Sequence[Move], tests: Sequence[Tests]) -> Bound:
    """Bound the first of these moves."""
    move = moves[0]
    if move.origin == "roots":
        return "roots"
    if move.near is not None and needs.degree_is_bounded(move.near, move.way):
        return "degree"
    # If the search wants nothing more than a few items of this list, the first few will do.
    alike = all(m.origin == "nodes" and m.item.mark == move.item.mark for m in moves)
    if move.origin != "queue" and (alike or len(moves) == 1):
        rejects = [t for each in tests for t in each.all if not isinstance(t, steps.Distinct)]
        if not rejects:
            return "first"
        if needs.few_roots and all(isinstance(t, steps.IsRoot) and not t.wanted for t in rejects):
            return "roots"
    return "scan"


def _watch(needs: Needs, step: Step, earlier: Sequence[Move], tests: Tests) -> Step:
    if step.origin == "between":
        return step
    bound = {item for move in earlier for item in (move.item, *move.nodes)}
    known = {name for item in bound for name in needs.variables[item]}
    far = step.nodes[0] if step.origin == "edges" and step.nodes else None
    key = find_key(needs, step.item, known, bound)
    far_key = find_key(needs, far, known, bound) if far else []
    watcher = Watcher(
        "Sieve" if step.near else "Pool" if step.origin == "nodes" else "EdgePool",
        step.item,
        way=step.way,
        far=far,
        cuts=tuple(cut for cut, _ in key),
        far_cuts=tuple(cut for cut, _ in far_key),
    )
    values = tuple(part for _, value in key + far_key for part in value)
    # A value that is all of the key is the same whenever that key comes up.
    context = tuple(dict.fromkeys(value for value in tests.context if (value,) != values))
    return replace(
        step, watcher=watcher, key=values, context=context if step.origin != "index" else ()
    )


def _body(step: Step, tests: Tests, last: bool) -> tuple[Action, ...]:
    body: list[Action] = []

    def require(group: list[Test]) -> None:
        if group and body and isinstance(body[-1], steps.Guard):
            body[-1] = steps.Guard((*body[-1].tests, *group))
        elif group:
            body.append(steps.Guard(tuple(group)))

    if step.watcher and step.origin == "index":  # It does not hear of changes at the ends.
        body.append(steps.Verdict(step.watcher, "KEEP"))
    judge = None if step.origin in ("queue", "index") else step.watcher
    require(tests.shape)
    body += tests.binds
    require(tests.local)
    if judge and tests.joins:
        body.append(steps.Verdict(judge, "PARK"))
    require(tests.joins)
    if judge and (tests.rest or not last):
        body.append(steps.Verdict(judge, "KEEP"))
    require(tests.rest)
    return tuple(body)
