"""Decides each claim: it looks for a proof, and then for a witness, each in half the time."""

from collections.abc import Callable, Iterable

from gp2c._compiler.plan import Plan
from gp2c._graph import Graph
from gp2c._recursion import deep_recursion

from .hosts import instances
from .linearity import prove_linearity
from .refutation import EndlessRuns, Test, refute, two_endings
from .subject import Subject
from .symbolic.solver import LOCK, Undecided
from .termination import prove_termination
from .uniqueness import NotJoined, prove_uniqueness
from .verdicts import Proof, Verdict

_NO_SIGNATURE = "\nwithout a signature, a host may have any marks and roots"


def prove(subject: Subject, plan: Plan, seconds: float) -> Proof:
    has_signature = subject.program.signature is not None

    def decide(attempt: Callable[[], str], test: Test | None) -> Verdict:
        subject.solver.allow(seconds / 2 if test else seconds)
        suspects: Iterable[Graph] = ()
        try:
            return Verdict("proved", attempt())
        except NotJoined as pair:
            reason, suspects = str(pair), instances(subject, pair.graph, pair.condition)
        except Undecided as obstacle:
            reason = str(obstacle)
        if test is None:
            return Verdict("unknown", reason + _NO_SIGNATURE * (not has_signature))
        subject.solver.allow(seconds / 2)
        if (found := refute(subject, test, suspects)) is not None:
            return found
        return Verdict("unknown", f"{reason}\nno host was found that refutes the claim")

    with LOCK, deep_recursion():
        terminates = decide(lambda: prove_termination(subject), EndlessRuns(subject).test)
        linear = decide(lambda: prove_linearity(subject, plan), None)
        unique = decide(lambda: prove_uniqueness(subject, bool(terminates)), two_endings)
    hosts = "for every host" + " that fits the signature" * has_signature
    return Proof(terminates, linear, unique, hosts)
