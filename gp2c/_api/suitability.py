"""Notes for a host that does not suit a program: it lacks marks, roots, labels or directions.

Such a run often succeeds, with an answer that means nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from gp2_runtime._core.labels import ANY, BLUE, GREEN, GREY, MARK_NAMES, RED, UNMARKED
from gp2_runtime._values import to_mark
from gp2c._compiler.needs import LeftNodes, Needs, NodeKind, RightNode, RuleNodes
from gp2c._graphs.attributes.notes import listed
from gp2c._graphs.attributes.origin import Origin


def notes_on_import(needs: Needs, is_plain: bool, origin: Origin) -> Iterator[str]:
    """Notes on an imported graph. The caller puts the subject before each, such as `the graph`."""
    # Direction is of no concern if rules ignore edges, and the result is undirected again.
    minds_edges = not is_plain or needs.reads_edges
    if origin.is_one_way and minds_edges and not needs.has_bidirectional_edges:
        yield (
            "has undirected edges, but rules see each only in the direction in which it is"
            " written; --both-ways shows them both"
        )
    if origin.edges.unseen and not any(origin.edges.labels) and needs.needs_edge_labels:
        names = listed(sorted(origin.edges.unseen, key=str), 12)
        yield f"has no edge labels, and the rules need them; --edge-label can take {names}"
    mark = to_mark(None if origin.mapping.marks else origin.mapping.mark, of_node=True)
    marks_many = mark and len(origin.nodes.keys) > 1
    if marks_many and MarkAdvisor(needs).needs_unmarked(mark):
        option = f"--mark {MARK_NAMES[mark]}=NODE"
        yield f"has no unmarked node now, and some rules need one; `{option}` marks just one node"


class MarkAdvisor:
    """Estimates from node marks and roots alone which rules can apply. It errs towards `can`."""

    def __init__(self, needs: Needs) -> None:
        self.rules = needs.rules
        self._needs_host = len(self._enabled(set())) < len(self.rules)
        self._matches_alone: dict[NodeKind, bool] = {}

    def unmatched(self, kinds: Iterable[NodeKind], host: str) -> str | None:
        """A note if no rule can ever match a node of the host, though a helper rule may apply."""
        if not self._needs_host:
            return None
        present: set[NodeKind] = set()
        for kind in kinds:  # Nearly always the first node settles it.
            if kind not in present:
                present.add(kind)
                if kind not in self._matches_alone:
                    self._matches_alone[kind] = self._matches({kind})
                if self._matches_alone[kind]:
                    return None
        if not present or self._matches(present) or len(self._enabled(present)) == len(self.rules):
            return None
        return f"no node of {host} can match a rule{self._advice(present)}"

    def needs_unmarked(self, mark: int) -> bool:
        """Do some rules need unmarked nodes beside those with this mark?"""
        marked = {(mark, False), (mark, True)}
        able = {left for left, _ in self._enabled(marked)}
        lefts = {left for left, _ in self._enabled(marked | {(UNMARKED, False)})}
        return any(_with_any(left) not in able for left in lefts - able)

    def idle(self, kinds: Iterable[NodeKind], host: str) -> str | None:
        """A note for a run that applied no rule, if the host has none of the marks asked for."""
        present = set(kinds) if self._needs_host else set()
        marked = [node for parts, _ in self.rules for node in chain(*parts) if node[0] != UNMARKED]
        is_lacking = not any(_fits(node, present) for node in marked)
        if present and is_lacking and len(self._enabled(present)) < len(self.rules):
            return f"no rule was applied to {host}{self._advice(present)}"
        return None

    def _matches(self, present: set[NodeKind]) -> bool:
        """Until a rule has matched a host node, its only neighbours are other host nodes."""
        parts = (part for left, _ in self._enabled(present) for part in left)
        return any(all(_fits(it, present) for it in part) for part in parts)

    def _enabled(self, present: set[NodeKind]) -> list[RuleNodes]:
        """The rules whose left nodes all have a kind that the host has or other rules can make."""
        kinds, count = set(present), -1
        able: list[RuleNodes] = []
        while count < len(kinds):
            count = len(kinds)
            able = [rule for rule in self.rules if all(_fits(it, kinds) for it in chain(*rule[0]))]
            kinds |= {made for _, right in able for it in right for made in _made(it, kinds)}
        return able

    def _advice(self, present: set[NodeKind]) -> str:
        """Suggest the option that lets the most rules apply. In a tie, the first wins."""
        options: dict[str, set[NodeKind]] = {}
        if any(mark == UNMARKED for mark, _ in present):
            for new in (GREY, BLUE, GREEN, RED):
                marked = {(mark or new, root) for mark, root in present}
                options[f"try `--mark {MARK_NAMES[new]}`"] = marked
                options[f"try `--mark {MARK_NAMES[new]}=NODE`"] = marked | present
        options["try `--root NODE`"] = present | {(mark, True) for mark, _ in present}
        for advice, kinds in list(options.items())[:-1]:
            options[f"{advice} with `--root NODE`"] = kinds | {(mark, True) for mark, _ in kinds}
        unmarked = {(UNMARKED, root) for _, root in present}
        options["they ask for unmarked nodes, so try `--ignore-marks`"] = unmarked
        counts = {advice: len(self._enabled(kinds)) for advice, kinds in options.items()}
        best = max(counts, key=counts.__getitem__)
        if counts[best] > len(self._enabled(present)):
            return f"; {best}"
        return "; its nodes lack the marks that the rules ask for"


def _with_any(left: LeftNodes) -> LeftNodes:
    """A rule for a node of whatever mark is written twice: for `any`, and for an unmarked node."""
    return tuple(tuple(sorted((mark or ANY, root) for mark, root in part)) for part in left)


def _fits(node: NodeKind, kinds: set[NodeKind]) -> bool:
    """Can a left node match a host node of one of these kinds?"""
    wanted, is_root = node
    return any(
        (mark > UNMARKED if wanted == ANY else mark == wanted) and root >= is_root
        for mark, root in kinds
    )


def _made(node: RightNode, kinds: set[NodeKind]) -> list[NodeKind]:
    """The kinds that a node of a right side can have."""
    new_mark, is_root, kept = node
    if kept is None:
        return [(new_mark, is_root)]
    return [
        (mark if new_mark == ANY else new_mark, is_root or (root and not kept[1]))
        for mark, root in kinds
        if _fits(kept, {(mark, root)})
    ]
