"""Finds that a graph does not suit a program. Such a run often succeeds, and means nothing."""

import re
from collections.abc import Iterable
from operator import itemgetter
from typing import Any

from gp2_runtime._core.labels import BLUE, GREEN, GREY, RED, UNMARKED, Label, format_label
from gp2_runtime._core.machine import NodeRow
from gp2_runtime._errors import GraphError
from gp2c._compiler.needs import Needs, NodeKind, Pattern
from gp2c._compiler.reach import AS_WRITTEN, accepts, can_match, enabled, fits, spreads_a_mark
from gp2c._graphs.attributed import Kind
from gp2c._graphs.mapping.atoms import number_message
from gp2c._graphs.mapping.directions import doubled, paired
from gp2c._graphs.mapping.origin import LABEL_AT, Origin, Rows
from gp2c._graphs.values import spells_number
from gp2c._graphs.wording import described, listed
from gp2c._messages import Message, Option, prefixed

# In a tie the first wins. By convention, a program's input is unmarked or grey.
_ADJECTIVES = {UNMARKED: "unmarked", GREY: "grey", RED: "red", GREEN: "green", BLUE: "blue"}
_IF_NUMBERS = AS_WRITTEN | {ord("n"): "."}


def directed_for(needs: Needs, rows: Rows, origin: Origin) -> tuple[Rows, Origin]:
    """Rules without (B) see an undirected edge both ways, and rules with only (B) see it once."""
    properties = needs.signature.properties if needs.signature else ()
    if "undirected" in properties and origin.mapping.both_ways:
        cause = "the program ignores direction, and would take each edge's reverse for another edge"
        raise GraphError(Message(cause, "leave out {}", Option("both_ways", True)))
    if "directed" in properties and origin.leaves_direction_open:
        cause = "the graph is undirected, or partly so, but the program takes a directed graph"
        advice = "{} takes each edge as it is written, and {} in both directions"
        options = Option("both_ways", False), Option("both_ways", True)
        raise GraphError(Message(cause, advice, *options))
    if not (origin.leaves_direction_open and rows[1]):
        return rows, origin
    if needs.minds_direction and needs.has_bidirectional_edges:
        cause = "the graph has undirected edges, and the rules both use (B) and mind direction"
        advice = "{} shows them each edge in both directions, and {} once, as it is written"
        options = Option("both_ways", True), Option("both_ways", False)
        raise GraphError(Message(cause, advice, *options))
    if origin.is_doubled:
        return paired(rows, origin) if needs.has_bidirectional_edges else (rows, origin)
    return doubled(rows, origin) if needs.minds_direction else (rows, origin)


def require_suitable(needs: Needs, rows: Rows, origin: Origin) -> None:
    """Refuse an imported graph whose labels or marks the rules cannot have been written for."""
    if origin.graph.doubt:
        raise GraphError(origin.graph.doubt)
    if needs.signature:
        return  # It says what suits the rules, so nothing has to be guessed.
    _check_marks(needs, list(rows[0].values()), origin)
    _check_labels(needs.edge_patterns, rows[1], origin, "edge")
    _check_labels(needs.node_patterns, list(rows[0].values()), origin, "node")


def _check_marks(needs: Needs, nodes: list[NodeRow], origin: Origin) -> None:
    mark, kinds = origin.mapping.mark, set(map(itemgetter(2, 3), nodes))
    if mark and nodes[1:] and spreads_a_mark(needs.rules, kinds):
        cause = f"all nodes are {mark}, but the rules go from marked nodes to unmarked ones"
        raise GraphError(Message(cause, "{} marks just one", Option("marks", {"NODE": mark})))
    if mark != "none" and (lack := lack_of_marks(needs, kinds)):
        advice = "{} marks all nodes, {} marks one, {} makes a root, and {} runs the graph as it is"
        options = [Option("marks", "MARK"), Option("marks", {"NODE": "MARK"})]
        options += [Option("roots", ["NODE"]), Option("marks", "none")]
        if any(origin.nodes.flags.values()):
            advice = "{} drops its marks, " + advice
            options.insert(0, Option("ignore_marks", True))
        raise GraphError(Message(lack, advice, *options))


def lack_of_marks(needs: Needs, kinds: Iterable[NodeKind]) -> str | None:
    """Say so if, by marks and roots alone, no rule can ever match a node of the host."""
    rules, present = needs.rules, set[NodeKind]()
    for kind in kinds:  # Nearly always the first node settles it.
        if kind not in present and can_match(rules, present := present | {kind}):
            return None
    if not present:
        return None
    cause = "the rules can match no node of the graph"
    # Name the mark that would let the most rules apply, and roots only if no mark would do.
    for is_root, noun in ((False, "nodes"), (True, "roots")):
        hosts = {name: present | {(mark, is_root)} for mark, name in _ADJECTIVES.items()}
        if fitting := [name for name, host in hosts.items() if can_match(rules, host)]:
            best = max(fitting, key=lambda name: len(enabled(rules, hosts[name])))
            return f"{cause}, as they look for {best} {noun}"
    return f"{cause}, as they look for several marks together"


def _check_labels(
    patterns: tuple[Pattern, ...], items: list[Any], origin: Origin, kind: Kind
) -> None:
    """The first rule to touch an item must match it as it was read, so types can rule that out."""
    names, is_chosen = list(origin.items(kind).scales), origin.mapping.chooses_label(kind)
    if all(letters == "*" for *_, letters in patterns) or (is_chosen and not names):
        return
    at, is_any_matched, unmatched = LABEL_AT[kind], False, None
    is_weighted = kind == "edge" and any(letters == "n" for *_, letters in patterns)
    distinct = dict(zip(map(itemgetter(slice(at, None)), items[::-1]), items[::-1], strict=True))
    examples = {(_shape(it[0]), it[1], any(it[2:])): item for it, item in distinct.items()}
    for (shape, mark, root), item in examples.items():
        own = [it[2] for it in patterns if fits(it[:2], [(mark, root)])]
        # A weight matters also to rules that see an edge only after others have marked it.
        if is_weighted and ("t" in shape or not shape):
            own = ["n", *(letters for letters in own if letters != "*")]
        if accepts(own, shape, AS_WRITTEN):
            is_any_matched = True
            continue
        name = described(*item[:1] if kind == "node" else item[1:3])
        found = f"{name} has the label `{format_label(item[at], UNMARKED)[:60]}`"
        numeric = [letters for letters in own if "n" in letters]
        if "t" in shape and accepts(numeric, shape, _IF_NUMBERS):
            position = shape.index("t")
            values = [it[at][position] for it in distinct.values() if it[at][position:]]
            column = names[min(position, len(names) - 1)]
            message = number_message(column, item[at][position], values)
            raise GraphError(prefixed(f"rules need integers, but on {name}, ", message))
        is_needed = numeric and (not shape or accepts(numeric, shape, _IF_NUMBERS))
        if is_needed and names and (kind == "edge" or is_chosen):
            cause = f"rules need an integer in {listed(names)}, but {found}"
            raise GraphError(f"{cause}; give it a number or remove it, or else they would skip it")
        if shape and not is_chosen and accepts(own, "", AS_WRITTEN):
            cause = f"rules would skip {kind}s that have a label, and {found}"
            options = Option(f"{kind}_label", []), Option(f"{kind}_label", names)
            raise GraphError(Message(cause, "{} hides it from them, and {} keeps it", *options))
        unmatched = found if own else unmatched
    known = [*names, *origin.unseen(kind)]
    if unmatched and not is_any_matched and (known or is_weighted):
        attributes = listed(known, 12) or "no attributes"
        cause = f"the rules can use no {kind}: {unmatched}, and the {kind}s have {attributes}"
        options = Option(f"{kind}_label"), Option(f"{kind}_label", [])
        raise GraphError(Message(cause, "{} chooses the label's atoms, and {} none", *options))


def _shape(label: Label) -> str:
    return "".join(
        "i" if isinstance(atom, int) else "t" if spells_number(re.sub("[ ,]", "", atom)) else "s"
        for atom in label
    )
