"""Decides each claim: it looks for a proof, and then for a witness, each in half the time."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from gp2_runtime._errors import GraphError, LimitExceeded
from gp2c._compiler.plan import Plan
from gp2c._graph import Graph
from gp2c._recursion import deep_recursion
from gp2c._verifier.exploration import Explorer
from gp2c._verifier.scope.hosts import Admits

from .hosts import instances, suggested_hosts
from .linearity import prove_linearity
from .refutation import Test, endless_run, refute, two_endings
from .subject import Subject
from .symbolic.solver import LOCK, OutOfTime, Solver, Undecided
from .termination import prove_termination
from .uniqueness import NotJoined, prove_uniqueness
from .verdicts import Proof, Verdict

_STATES, _STATES_PER_RULE = 30, 15  # How far the runs on a host are followed.
_ROOTS = "\nthe host has a root; a signature such as `//@ input nodes` leaves such hosts out"
_SIGNATURE = "\nwithout a signature, a host may have any marks and roots"


class Prover:
    """`explorer` starts a search of all runs, or raises GraphError if the host does not fit."""

    def __init__(
        self, plan: Plan, explorer: Callable[[Graph, int], Explorer], admits: Admits, seconds: float
    ) -> None:
        self.plan, self.explorer, self.admits, self.seconds = plan, explorer, admits, seconds
        self.subject = Subject(plan.program, plan.options)

    def prove(self) -> Proof:
        subject = self.subject

        def uniqueness(solver: Solver) -> str:
            if not terminates:
                raise Undecided("the proof needs a program that is proved to terminate")
            return prove_uniqueness(subject, solver)

        with LOCK, deep_recursion():
            terminates = self._decide(
                lambda it: prove_termination(subject, it), lambda it: endless_run(subject, it)
            )
            linear = self._decide(lambda it: prove_linearity(subject, it, self.plan), None)
            unique = self._decide(uniqueness, lambda _: two_endings)
        fitting = " that fits the signature" * bool(subject.program.signature)
        return Proof(terminates, linear, unique, f"for every host{fitting}")

    def _decide(
        self, prove: Callable[[Solver], str], test: Callable[[Solver], Test] | None
    ) -> Verdict:
        solver = Solver(self.seconds / (2 if test else 1))
        suspects: Iterable[Graph] = ()
        try:
            return Verdict("proved", prove(solver))
        except OutOfTime:
            reason = "no proof was found within the time limit"
        except Undecided as obstacle:
            reason = str(obstacle)
            if isinstance(obstacle, NotJoined):
                suspects = instances(self.subject, solver, obstacle.graph, obstacle.condition)
        if test is None:
            return Verdict("unknown", reason + _SIGNATURE * (not self.subject.program.signature))
        solver.deadline += self.seconds / 2
        found = None
        with suppress(OutOfTime, Undecided):
            check = self._checker(solver, test(solver))
            found = refute(suspects, check)
            if found is None or self._has_stray_root(found):  # The user may not mean such hosts.
                other = refute(suggested_hosts(self.subject, solver, self.admits), check)
                found = found if other is None else other
        if found is None:
            return Verdict("unknown", f"{reason}\nno host was found that refutes the claim")
        return replace(found, reason=found.reason + _ROOTS * self._has_stray_root(found))

    def _has_stray_root(self, found: Verdict) -> bool:
        """True if the witness has a root, though neither a rule nor a signature speaks of one."""
        items = (it for rule in self.subject.rules for it in (*rule.left.nodes, *rule.right.nodes))
        is_meant = self.subject.program.signature or any(node.root for node in items)
        return not is_meant and any(it.root for it in (found.witness or Graph()).nodes.values())

    def _checker(self, solver: Solver, test: Test) -> Callable[[Graph], Verdict | None]:
        def check(host: Graph) -> Verdict | None:
            solver.check_clock()
            with suppress(GraphError, LimitExceeded):
                if found := test(
                    self.explorer(host, _STATES + _STATES_PER_RULE * len(self.subject.rules))
                ):
                    return Verdict("refuted", found[0], host, tuple(found[1]))
            return None

        return check
