"""What is claimed of a program's runs, and the check of that on one host."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, runtime_checkable

from gp2c._graph import Graph
from gp2c._recursion import deep_recursion

from ..exploration import Exploration, Explorer
from ..runs.results import Run
from ..space.control import Control, Ending
from ..traces.host import copy_of


@runtime_checkable
class Subject(Protocol):
    """A gp2c.Program, which is defined in a higher layer. It pickles, for worker processes."""

    @property
    def _control(self) -> Control: ...

    def _misfit(self, graph: Graph) -> str: ...


Broken = Literal["termination", "error", "ensure", "same-verdict", "unique"]


class Violation(NamedTuple):
    broken: Broken
    message: str
    runs: list[tuple[Subject, Run]]  # The runs that show the violation, each with its program.
    verdict: bool | None = None  # Whether the program should succeed, if that is known.


class Passed(NamedTuple):
    """What the runs on a host have done, if the claim holds there."""

    endings: set[Ending]
    rules: set[str]  # Those that have matched.


class Undecided(Exception):
    """A search was cut off before it found a violation. The argument is the program's name."""


@dataclass(frozen=True)
class Claim:
    """No run goes on for ever or ends in an error, and the chosen properties hold.

    A predicate gets copies of the graphs, as it may change them.
    """

    program: Subject
    assume: Subject | Callable[[Graph], object] | None
    ensure: Subject | Callable[[Graph, Graph], object] | None
    same_verdict: Subject | Callable[[Graph], object] | None
    unique: bool
    max_states: int

    def __post_init__(self) -> None:
        for check in self.assume, self.ensure, self.same_verdict:
            if not (check is None or isinstance(check, Subject) or callable(check)):
                raise TypeError(f"expected a Program or a function, not {check!r}")

    def __str__(self) -> str:
        parts = ["no run goes on for ever or ends in an error"]
        if self.ensure:
            parts.append(f"{name_of(self.ensure)} holds for every result")
        if self.same_verdict:
            parts.append(f"every run has the verdict of {name_of(self.same_verdict)}")
        if self.unique:
            parts.append("all runs on a host end alike, up to isomorphism")
        return "\n".join(parts)

    def is_assumed(self, host: Graph) -> bool:
        """True if the host fits each signature and meets the assumption, by some run of it."""
        subjects = self.program, self.assume, self.same_verdict
        if any(isinstance(it, Subject) and it._misfit(host) for it in subjects):
            return False
        if not isinstance(self.assume, Subject):
            return self.assume is None or bool(self.assume(copy_of(host)))
        search = Explorer(self.assume._control, host, self.max_states).search
        with deep_recursion():
            if any(found.end.ending == "result" for found in search.run()):
                return True
        if search.limit_reached:
            raise Undecided(name_of(self.assume))
        return False

    def check(self, host: Graph) -> Violation | Passed:
        """The first violation on a host, if there is one."""
        cut_off: list[Subject] = []
        explorers: list[Explorer] = []

        def explore(program: Subject, graph: Graph) -> Exploration:
            explorers.append(Explorer(program._control, graph, self.max_states))
            found = explorers[-1].explore()
            if not found.complete:
                cut_off.append(program)
            return found

        runs = explore(self.program, host).runs
        if violation := next(self._violations(host, runs, explore), None):
            return violation
        if cut_off:
            raise Undecided(name_of(cut_off[0]))
        return Passed({run.ending for run in runs}, explorers[0].states.matched_rules())

    def _violations(
        self, host: Graph, runs: tuple[Run, ...], explore: Callable[[Subject, Graph], Exploration]
    ) -> Iterator[Violation]:
        program, other = self.program, self.same_verdict
        yield from _bad_ends(program, runs, "")
        # The first run that succeeds, under True, and the first that does not, under False.
        verdicts = {run.ending == "result": run for run in reversed(runs)}
        if isinstance(other, Subject):
            others = explore(other, host).runs
            yield from _bad_ends(other, others, f"in {name_of(other)}, ")
            for theirs in others:
                wanted = theirs.ending == "result"
                if ours := verdicts.get(not wanted):
                    message = f"the program can {_VERBS[not wanted]}, but {name_of(other)} can"
                    shown = [(program, ours), (other, theirs)]
                    yield Violation("same-verdict", f"{message} {_VERBS[wanted]}", shown, wanted)
        elif other is not None:
            wanted = bool(other(copy_of(host)))
            if ours := verdicts.get(not wanted):
                message = f"the program can {_VERBS[not wanted]}, but {name_of(other)} is {wanted}"
                yield Violation("same-verdict", message, [(program, ours)], wanted)

        results = [run for run in runs if run.ending == "result"]
        for run in results:
            if isinstance(self.ensure, Subject) and (cause := self.ensure._misfit(run.graph)):
                message = f"a result does not fit the signature of {name_of(self.ensure)}: {cause}"
                yield Violation("ensure", message, [(program, run)])
            elif isinstance(self.ensure, Subject):
                for check in explore(self.ensure, run.graph).runs:
                    if check.ending != "result":
                        message = f"{name_of(self.ensure)} does not succeed on a result"
                        yield Violation("ensure", message, [(program, run), (self.ensure, check)])
            elif self.ensure is not None and not self.ensure(copy_of(host), copy_of(run.graph)):
                message = f"{name_of(self.ensure)} is false for a result"
                yield Violation("ensure", message, [(program, run)])
        if self.unique and results and runs[1:]:
            message = "there are several results" if results[1:] else "only some runs fail"
            yield Violation("unique", message, [(program, run) for run in runs[:2]])


_VERBS = {True: "succeed", False: "fail"}


def _bad_ends(program: Subject, runs: tuple[Run, ...], prefix: str) -> Iterator[Violation]:
    for run in runs:
        if run.ending == "error":
            message = f"{prefix}a run ends in an error: {run.message}"
            yield Violation("error", message, [(program, run)])
        elif run.ending == "loop":
            yield Violation("termination", prefix + run.message, [(program, run)])


def name_of(check: object) -> str:
    if isinstance(check, Subject):
        return check._control.program.sources.main.name
    name = getattr(check, "__name__", "<lambda>")
    return "the predicate" if name == "<lambda>" else name
