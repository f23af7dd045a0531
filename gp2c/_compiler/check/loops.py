"""Warns of loops that can never end once they start."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from gp2_runtime._core.labels import ANY, UNMARKED

from ..diagnostics import Report
from ..syntax import tree
from .model import Item, Procedure, Rule, fold_commands, is_written, may_shift
from .types import is_subtype, type_of


class _Summary(NamedTuple):
    endings: frozenset[str]  # How a command can end: "skip" (success), "fail" or "break".
    varies: bool = False  # It may change the graph, or choose between commands at random.


def check_loops(
    report: Report, rules: Mapping[str, Rule], procedures: Mapping[str, Procedure]
) -> None:
    """Warn of endless loops in the main file. Each procedure must come after its callees."""

    def summarise(command: tree.Command, parts: list[_Summary]) -> _Summary:
        endings = frozenset[str]().union(*(part.endings for part in parts))
        varies = any(part.varies for part in parts)
        match command:
            case tree.Simple(word):
                return _Summary(frozenset([word]))
            case tree.RuleCall(names):
                varies = not all(rules[name.text].changes_nothing for name in names)
                return _Summary(frozenset(["skip", "fail"]), varies)
            case tree.Sequence() if not all("skip" in part.endings for part in parts):
                return _Summary(endings - {"skip"}, varies)
            case tree.Branch(keyword, condition):
                only_looks = keyword == "if" and isinstance(condition, tree.RuleCall)
                varies = any(part.varies for part in parts[only_looks:])
                return _Summary(parts[1].endings | parts[2].endings, varies)
            case tree.Loop():
                is_imported = bool(command.span.source.import_path)
                if not is_imported and (why := _cause(command, parts[0], rules)):
                    report.warn(command.span, "once it starts, this loop never ends", why)
                return _Summary(frozenset(["skip"]), varies)
        return _Summary(endings, varies or isinstance(command, tree.Choice))

    fold_commands(procedures, summarise)


def _cause(loop: tree.Loop, body: _Summary, rules: Mapping[str, Rule]) -> str | None:
    if body.endings == {"skip"}:
        return "a loop ends when its body fails or breaks, and this body can do neither"
    if isinstance(loop.body, tree.RuleCall):
        called = [rules[name.text] for name in loop.body.names]
        idle = [rule.name for rule in called if rule.changes_nothing]
        # A set takes the first of its rules that has a match, and then would take that again.
        if idle and (len(idle) == len(called) or not loop.body.draws):
            name = idle[0]
            return f"rule `{name}` changes nothing, so if it applies once, it applies for ever"
        if not called[1:] and _keeps_its_match(called[0]):
            return f"rule `{called[0].name}` still has a match wherever it was applied"
    if "skip" in body.endings and not body.varies:
        return "its body changes nothing, so if one round succeeds, every round does"
    return None


def _keeps_its_match(rule: Rule) -> bool:
    """Does the rule only add items, or write labels that its left side accepts again?"""
    terms = list(tree.walk(rule.condition)) if rule.condition else []
    reads_edges = any(isinstance(it, tree.Degree | tree.EdgeTest | tree.PathTest) for it in terms)
    if rule.deleted or (reads_edges and any(map(is_written, rule.right.edges))):
        return False
    uses = Counter(tree.variables_in(*(part for it in rule.left.items for part in it.label)))
    uses.update(term.name for term in terms if isinstance(term, tree.Variable))

    def accepts(pattern: tree.List, values: tree.List) -> bool:
        match pattern:
            case [tree.Variable(name)] if uses[name] == 1:
                kinds, wanted = [type_of(it, rule.types) for it in values], rule.types[name]
                return wanted == "list" or (len(kinds) == 1 and is_subtype(kinds[0], wanted))
        return pattern == values

    def still_fits(new: Item, old: Item) -> bool:
        has_mark = new.mark == old.mark or (old.mark == ANY and new.mark != UNMARKED)
        return has_mark and not may_shift(new) and accepts(old.label, new.label)

    return all(still_fits(item, item.keeps) for item in rule.right.items if item.keeps)
