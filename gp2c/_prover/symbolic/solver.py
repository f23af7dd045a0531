"""Puts questions to z3, within the time limit of a claim."""

import math
import threading
import time
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

import z3

Term = Any  # A formula or a value of z3's, or a Python constant that z3 converts.
_T = TypeVar("_T")

_EFFORT = 2_000_000  # The most work for one question, in z3's units, which no load can change.
LOCK = threading.Lock()  # All terms share one context of z3's, which is not safe for threads.

z3.set_param("ctrl_c", False)  # Or z3 would answer "unknown" to Ctrl-C, and the search go on.


class Undecided(Exception):
    """A claim stays unknown. The argument says what is in the way."""


class OutOfTime(Undecided):
    pass


class Solver:
    deadline = math.inf

    def allow(self, seconds: float) -> None:
        self.deadline = time.monotonic() + seconds

    def check_clock(self) -> None:
        if time.monotonic() >= self.deadline:
            raise OutOfTime("no proof was found within the time limit")

    def timed(self, items: Iterable[_T]) -> Iterator[_T]:
        for item in items:
            self.check_clock()
            yield item

    def check(self, engine: Any) -> Term:
        """Run a z3 solver or optimiser. Its answer is sat, unsat or unknown."""
        self.check_clock()
        milliseconds = 1000 * min(self.deadline - time.monotonic(), 1000)
        engine.set(timeout=1 + max(0, int(milliseconds)), rlimit=_EFFORT)
        return engine.check()

    def is_impossible(self, *formulas: Term) -> bool:
        """True only if the formulas are proved to contradict each other."""
        formula = z3.simplify(z3.And(formulas))
        if z3.is_true(formula) or z3.is_false(formula):
            self.check_clock()
            return bool(z3.is_false(formula))
        engine = z3.SimpleSolver()
        engine.add(formula)
        return bool(self.check(engine) == z3.unsat)

    def model(self, formula: Term, wishes: Iterable[Term]) -> Any:
        """Values that make a formula true, and as many of the wishes as can be, in order."""
        engine = z3.SimpleSolver()
        engine.add(formula)
        model = engine.model() if self.check(engine) == z3.sat else None
        for wish in wishes if model is not None else ():
            engine.push()
            engine.add(wish)
            if model is not None and z3.is_true(model.eval(wish, True)):
                continue
            if self.check(engine) == z3.sat:
                model = engine.model()
            else:
                engine.pop()
        return model
