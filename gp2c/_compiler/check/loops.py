"""Warns of loops that can never end once they start."""

from __future__ import annotations

from collections import Counter

from gp2_runtime._core.labels import ANY, UNMARKED

from ..diagnostics import Report
from ..syntax import tree
from .bounds.paths import Paths, commands_in, rules_in
from .facts import Facts
from .model import Item, Program, Rule, is_written, may_shift
from .types import is_subtype, type_of


def check_loops(report: Report, program: Program) -> None:
    """Warn of the endless loops in the main file."""
    paths = Paths(program, Facts())
    for loop in tree.walk_commands(*(it.body for it in program.procedures.values())):
        if isinstance(loop, tree.Loop) and not loop.span.source.import_path:
            called = rules_in(program, loop.body)
            if why := _cause(paths, loop):
                report.warn(loop.span, "once it starts, this loop never ends", why)
            elif idle := [it for it in called if it.changes_nothing and not _draws(loop.body)]:
                why = "it changes nothing, and a set takes the first of its rules that has a match"
                message = f"once this loop applies rule `{idle[0].name}`, it does so for ever"
                report.warn(loop.span, message, why)


def _cause(paths: Paths, loop: tree.Loop) -> str:
    """Why a loop goes on for ever after a first round, unless a rule raises an error; or ""."""
    endings, program = paths.of(loop.body), paths.program
    if endings.keys() == {"ok"}:
        return "a loop ends when its body fails or breaks, and this body can do neither"
    if len(called := rules_in(program, loop.body)) == 1 and _keeps_its_match(called[0]):
        return f"rule `{called[0].name}` still has a match wherever it was applied"
    commands = commands_in(program, loop.body)
    tests = {
        id(it.condition) for it in commands if isinstance(it, tree.Branch) and it.keyword == "if"
    }
    rules = rules_in(program, *(it for it in commands if id(it) not in tests))
    chooses = any(isinstance(it, tree.Choice) for it in commands)
    if "ok" in endings and not chooses and all(rule.changes_nothing for rule in rules):
        return "its body changes nothing, so if one round succeeds, every round does"
    return ""


def _draws(command: tree.Command) -> bool:
    return isinstance(command, tree.RuleCall) and command.draws is not None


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
