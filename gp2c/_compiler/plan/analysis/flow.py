"""Analyses the commands: how each can end, and what can run or be undone around each rule.

(init; DFS!; try unroot else break)!     needs no undo log: it fails only before a change
(next_edge; {move, ignore})!             logs next_edge only: nothing can fail after the set
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import get_args

from ...check.bounds.paths import Paths, rules_in
from ...check.facts import Ending, Facts
from ...check.model import Program, Rule
from ...options import Options
from ...syntax import tree


@dataclass(frozen=True)
class _Context:
    """What can happen around a command, taken over all the places from which it is reached."""

    undone: frozenset[Ending] = frozenset()  # The endings after which it may be rolled back.
    fatal: bool = False  # Its failure may be the program's.
    before: frozenset[Rule] = frozenset()  # The rules that may be applied earlier in the run.
    after: frozenset[Rule] = frozenset()  # The rules that may be applied later.

    def __or__(self, other: _Context) -> _Context:
        return _Context(
            self.undone | other.undone,
            self.fatal or other.fatal,
            self.before | other.before,
            self.after | other.after,
        )


class Flow:
    """Its sets of rules are empty until `analyse` has run."""

    def __init__(self, program: Program, options: Options, facts: Facts) -> None:
        self.program = program
        self.options = options
        self.facts = facts
        self.called: list[Rule] = []  # The rules that Main can reach, in written order.
        self.applied: list[Rule] = []  # The rules that some call applies.
        self.tested: set[Rule] = set()  # Rules for which an `if` only asks whether they match.
        self.searched: set[Rule] = set()  # Rules that need a matcher: `tested` and `rewritten`.
        self.rewritten: set[Rule] = set()  # Rules that an ordinary call applies.
        self.sampled: set[Rule] = set()  # Rules that are applied at a random match.
        self.logged: set[Rule] = set()  # Rules whose changes may be rolled back.
        self.repeated: set[Rule] = set()  # Rules that one run may call more than once.
        # For each rule, the rules that may be applied before one of its calls, and after.
        self.before: dict[Rule, frozenset[Rule]] = defaultdict(frozenset)
        self.after: dict[Rule, frozenset[Rule]] = defaultdict(frozenset)
        self.contexts = defaultdict(_Context, Main=_Context(fatal=True))  # By procedure.
        # A rule that never matches keeps its place in the code, so it counts as one that may.
        certain = facts.certain if options.uses("certain-calls") else set()
        self._paths = Paths(program, Facts(certain=certain))
        self._idle_paths = Paths(program, Facts(certain=certain), lambda _: None)
        self._rules: dict[int, frozenset[Rule]] = {}  # By `id`, as equal commands may differ.

    def can(self, ending: Ending, command: tree.Command) -> bool:
        return ending in self._paths.of(command)

    def needs_scope(self, command: tree.Branch | tree.Loop) -> bool:
        """Does the command need a scope in the undo log, as it can have changes to discard?"""
        if isinstance(command, tree.Branch) and self.program.only_tests(command):
            return False
        is_if = isinstance(command, tree.Branch) and command.keyword == "if"
        endings = self._paths.of(tree.subcommands(command)[0]).items()
        kept = {rule for it, path in endings if is_if or it == "fail" for rule in path.rules}
        discards = not all(rule.changes_nothing for rule in kept - self.facts.dead)
        return discards or not self.options.uses("undo-analysis")

    def may_idle(self, loop: tree.Loop) -> bool:
        """Can a round of the loop succeed without keeping a rule's application?"""
        return self._idle_paths.round_of(loop).gain is not None

    def rules_in(self, command: tree.Command) -> frozenset[Rule]:
        if id(command) not in self._rules:
            rules = frozenset(rules_in(self.program, command))
            self._rules[id(command)] = rules.union(*map(self.rules_in, self.program.parts(command)))
        return self._rules[id(command)]

    def analyse(self) -> None:
        """Propagate contexts top-down, from Main to the rule calls."""
        procedures = self.program.procedures
        for procedure in procedures.values():  # Callees first, which keeps recursion shallow.
            self.rules_in(procedure.body)
            self.can("ok", procedure.body)
        for name in reversed(list(procedures)):
            self._visit(procedures[name].body, self.contexts[name])
        self.called = [rule for rule in self.program.rules.values() if rule in self.before]
        if self.options.uses("facts"):
            self.tested -= self.facts.dead
            self.rewritten -= self.facts.dead
        self.applied = [it for it in self.called if it in self.rewritten or it in self.sampled]
        self.searched = self.tested | self.rewritten
        self.repeated = {rule for rule in self.called if rule in self.after[rule]}

    def _visit(self, command: tree.Command, context: _Context, applies: bool = True) -> None:
        match command:
            case tree.RuleCall():
                for rule in self.rules_in(command):
                    self.before[rule] |= context.before
                    # Another rule of the set may be applied after this one has failed.
                    self.after[rule] |= context.after | self.rules_in(command) - {rule}
                applied = self.sampled if command.draws else self.rewritten
                (applied if applies else self.tested).update(self.rules_in(command))
                if applies and ("ok" in context.undone or not self.options.uses("undo-analysis")):
                    self.logged |= self.rules_in(command)
            case tree.ProcedureCall():
                self.contexts[command.name.text] |= context
            case tree.Choice():
                self._visit(command.first, context)
                self._visit(command.second, context)
            case tree.Sequence():
                befores = [context.before]
                for each in command.commands[:-1]:
                    befores.append(befores[-1] | self.rules_in(each))
                for each, before in zip(reversed(command.commands), reversed(befores), strict=True):
                    self._visit(each, replace(context, before=before))
                    undone = context.undone - {"ok"} | self._ok_if_undone(each, context)
                    after = context.after | self.rules_in(each)
                    context = replace(context, undone=undone, after=after)
            case tree.Branch():
                discards: set[Ending] = {"fail", "ok"} if command.keyword == "if" else {"fail"}
                undone = self._ok_if_undone(command.then, context) | discards
                arms = self.rules_in(command.then) | self.rules_in(command.otherwise)
                inside = _Context(undone, False, context.before, context.after | arms)
                self._visit(command.condition, inside, not self.program.only_tests(command))
                context = replace(context, before=context.before | self.rules_in(command.condition))
                self._visit(command.then, context)
                self._visit(command.otherwise, context)
            case tree.Loop():
                undone = frozenset(get_args(Ending) if "ok" in context.undone else ["fail"])
                rules = self.rules_in(command)
                inside = _Context(undone, False, context.before | rules, context.after | rules)
                self._visit(command.body, inside)

    def _ok_if_undone(self, following: tree.Command, context: _Context) -> frozenset[Ending]:
        """{"ok"} if a change made just before `following` may be rolled back."""
        doomed = any(self.can(ending, following) for ending in context.undone)
        return frozenset(["ok"] if doomed else [])
