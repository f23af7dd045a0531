"""Checks a claim on every graph of a scope, smallest first, up to the first counterexample."""

import functools
import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from gp2_runtime._errors import LimitExceeded
from gp2c._compiler.check.model import Rule, rules_called_by
from gp2c._graph import Graph
from gp2c._messages import Message, Option
from gp2c._pictures.notebook import as_html

from ..reasons.explanations import explain_ending
from ..runs.results import Run
from ..space.control import Ending
from ..tally import Map
from .claims import Claim, Passed, Undecided, Violation, name_of
from .coverage import Kinds, Lack, lacks
from .hosts import GivenHosts, Scope

DEFAULT_MAX_HOSTS = 1_000_000
DEFAULT_STATES_PER_HOST = 10_000
MAX_NODES = 20  # Counting graphs enumerates the partitions of their size, which grow fast.

_EXACT_NODES = 10  # When refusing a scope, stop counting its graphs at this many nodes.
# Hosts go to the workers in waves of batches. Batches start small, as a fault often shows early.
_BATCHES, _LARGEST_BATCH = 32, 64

_Outcome = Passed | Undecided | Violation | None  # None if the assumption excludes the host.


@dataclass(frozen=True)
class Verification:
    """The report of `gp2c verify`, as `str` gives it.

    It is true only if every host has passed, and some rule has matched on one of them.
    """

    hosts: int  # The number of hosts checked, including the counterexample.
    skipped: int  # The number of further hosts that did not meet a signature or the assumption.
    counterexample: Graph | None
    undecided: Graph | None  # The host on which a search was cut off.
    message: str
    _violation: Violation | None = field(default=None, repr=False, compare=False)
    unapplied: tuple[str, ...] = ()  # If all hosts have passed: the rules that never matched.
    _lacks: tuple[Lack, ...] = field(default=(), repr=False, compare=False)  # What those need.
    _is_vacuous: bool = field(default=False, repr=False, compare=False)

    @property
    def runs(self) -> list[Run]:
        """The runs that show what is wrong with the counterexample."""
        return [run for _, run in self._violation.runs] if self._violation else []

    def __bool__(self) -> bool:
        return self.counterexample is None and self.undecided is None and not self._is_vacuous

    def _repr_html_(self) -> str:
        return as_html("report", self, self.counterexample)

    def __str__(self) -> str:
        host = self.undecided if self.counterexample is None else self.counterexample
        lines = [self.message] + ([] if host is None else [str(host).rstrip()])
        for program, run in self._violation.runs if self._violation else ():
            lines.append(f"a run of {name_of(program)} that {run._summary}:")
            lines += [f"  {line}" for line in str(run).splitlines() or ["(no step)"]]
            lines += [
                f"  {it}" for it in explain_ending(program._control.listers, run).splitlines()
            ]
            lines += [str(run.graph).rstrip()] if run.ending == "result" else []
        return "\n".join(lines)


def count_hosts(scope: Scope, max_hosts: int) -> int:
    """The number of graphs in a scope. It raises LimitExceeded if they are too many."""
    total = 0
    for size in range(1, min(scope.nodes, MAX_NODES) + 1):
        total += scope.count(size)
        if total > max_hosts and (size >= _EXACT_NODES or size == scope.nodes):
            amount = f"{total:,}" if total < 10**15 else f"10^{math.floor(math.log10(total))}"
            is_exact = size == scope.nodes and total < 10**15
            graphs = f"{'' if is_exact else 'over '}{amount} graphs"
            cause = f"the scope has {graphs}, and the limit is {max_hosts:,}"
            options = map(Option, ("nodes", "max_edges", "max_hosts"))
            raise LimitExceeded(Message(cause, "take fewer {}, set {}, or raise {}", *options))
    if scope.nodes > MAX_NODES:
        raise ValueError(f"a scope can have graphs of up to {MAX_NODES} nodes")
    return total


def verify(
    claim: Claim, scope: Scope | GivenHosts, map_all: Map, progress: Callable[[int], object] = int
) -> Verification:
    """Check the hosts in order. The answer does not depend on how `map_all` schedules."""
    checked = skipped = 0
    endings: Counter[Ending] = Counter()
    matched: set[str] = set()
    for host, outcome in _outcomes(claim, scope.hosts(), map_all):
        progress(1)
        if isinstance(outcome, Violation):
            message = f"counterexample: {outcome.message}"
            return Verification(checked + 1, skipped, host, None, message, outcome)
        if isinstance(outcome, Undecided):
            message = (
                f"undecided: {checked:,} hosts have passed, but the search of the runs of"
                f" {outcome} was cut off on the next one"
            )
            return Verification(checked, skipped, None, host, message)
        checked, skipped = checked + (outcome is not None), skipped + (outcome is None)
        endings.update(outcome.endings if outcome else ())
        matched.update(outcome.rules if outcome else ())
    program = claim.program._control.program
    called = rules_called_by(program.procedures.values())
    idle = [rule for name, rule in program.rules.items() if name in called - matched]
    is_vacuous = bool(called and not matched) or not checked
    hosts = f"{checked:,} host{'s' * (checked != 1)}"
    lines = [f"not passed: no rule has matched on {hosts}" if is_vacuous else f"passed on {hosts}"]
    if isinstance(scope, Scope):
        lines[0] += ", one for each isomorphism class"
        lines += [f"  {line}" for line in str(scope).splitlines()]
    if claim.assume is not None:
        lines.append(f"  except {skipped:,} more, for which {name_of(claim.assume)} does not hold")
    elif skipped:
        lines.append(f"  except {skipped:,} more, which do not fit a signature")
    lines += ["checked that", *(f"  {line}" for line in str(claim).splitlines())]
    # Report these counts, as a claim about results holds vacuously if no run succeeds.
    lines += [
        f"the program can succeed on {endings['result']:,}, and fail on {endings['failure']:,}"
    ]
    kinds: Kinds = {"node": scope.node_kinds, "edge": scope.edge_kinds}
    lacking = {rule: lacks(rule, kinds, map(program.rules.__getitem__, matched)) for rule in idle}
    lines += ["these rules never applied, so they were not checked"] if idle else []
    lines += [f"  {it.name}{_needs(it, items, scope.nodes)}" for it, items in lacking.items()]
    coverage = tuple(it.name for it in idle), tuple(chain(*lacking.values())), is_vacuous
    return Verification(checked, skipped, None, None, "\n".join(lines), None, *coverage)


def _needs(rule: Rule, lacking: list[Lack], nodes: int) -> str:
    wanted = [str(it) for it in lacking]
    wanted += [f"{len(rule.left.nodes)} nodes"] if len(rule.left.nodes) > nodes else []
    ends = [(it.source, it.target) for it in rule.left.edges]
    wanted += ["parallel edges"] if len(set(ends)) < len(ends) else []
    return f": a match could have {', '.join(wanted)}" if wanted else ""


def _outcomes(
    claim: Claim, hosts: Iterator[Graph], map_all: Map
) -> Iterator[tuple[Graph, _Outcome]]:
    size = 1
    while wave := list(islice(hosts, size * _BATCHES)):
        batches = [wave[start : start + size] for start in range(0, len(wave), size)]
        results = map_all(functools.partial(_check_batch, claim), batches)
        for batch, outcomes in zip(batches, results, strict=True):
            yield from zip(batch, outcomes, strict=False)
        size = min(2 * size, _LARGEST_BATCH)


def _check_batch(claim: Claim, hosts: list[Graph]) -> list[_Outcome]:
    """Each host's outcome, up to the first violation or undecided host."""
    outcomes: list[_Outcome] = []
    for host in hosts:
        try:
            outcomes.append(claim.check(host) if claim.is_assumed(host) else None)
        except Undecided as undecided:
            outcomes.append(undecided)
        if isinstance(outcomes[-1], Violation | Undecided):
            break
    return outcomes
