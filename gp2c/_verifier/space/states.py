"""The graphs that a search has met, up to isomorphism, and each rule's outcomes in them."""

from collections import defaultdict
from collections.abc import Iterable

from gp2_runtime._errors import RunError

from ..matching.canonical import canonical_form, roles
from ..matching.listers import Found, Lister, Rewrite
from ..matching.view import State, View

DEFAULT_MAX_STATES = 100_000

# An outcome of a rule is the number of a state. A negative one is CUT_OFF, or stands for an error.
CUT_OFF = -1

# Graphs that grow without end would take too long to reach the limit on states. So work is limited
# too: each graph that is built costs about its number of items, and a large one several times that.
_WORK_PER_STATE = 300
# The first states are allowed more work each, so that a low limit on states suits large graphs too.
_FIRST_STATES, _MORE_PER_FIRST_STATE = 10_000, 3_700
_LARGE, _LARGE_FACTOR = 1_000, 8
_WORK_WHEN_FULL = 1_000_000  # The work left for transitions once the limit on states is reached.
_CACHE_SIZE = 10_000_000  # Empty the cache `_exact` when its graphs have more items than this.
_MATCHES_BEFORE_SYMMETRY = 3


class States:
    """Numbers the isomorphism classes in the order in which they are met."""

    def __init__(self, view: View, max_states: int) -> None:
        self.view, self.max_states = view, max_states
        self.members: list[State] = []  # The first graph of each class.
        self.transitions = 0
        self.errors: list[str] = []
        self.work_left = _WORK_PER_STATE * max_states
        self.work_left += _MORE_PER_FIRST_STATE * min(max_states, _FIRST_STATES)
        self._by_form: dict[bytes, int] = {}
        # A cache of the classes of exact states. Independent steps give the very same state in
        # either order, so most results need no canonical form.
        self._exact: dict[State, int] = {}
        self._cached = 0
        self._roles: tuple[State | None, dict[int, tuple[int, int]]] = None, {}
        self._outcomes: dict[Lister, dict[int, tuple[int, ...]]] = defaultdict(dict)
        # For a rule with `rand_int`: each match's outcomes, each with n if its chance is 1/n.
        self.draws: dict[tuple[Lister, int], list[list[tuple[int, int]]]] = {}

    def __len__(self) -> int:
        return len(self.members)

    @property
    def is_spent(self) -> bool:
        return self.work_left < self.view.label_cost

    def number(self, state: State) -> int:
        """The number of a graph's class, or CUT_OFF if a new class would be one too many."""
        size = 1 + len(state[0]) + len(state[1])
        number = self._exact.get(state)
        if number is not None:
            self.work_left -= 1 + size // 8
            return number
        self.work_left -= size if size < _LARGE else _LARGE_FACTOR * size
        form = canonical_form(self.view, state)
        number = self._by_form.get(form)
        if number is None:
            if len(self.members) >= max(1, self.max_states):
                self.work_left = min(self.work_left, self.view.label_cost + _WORK_WHEN_FULL)
                return CUT_OFF
            number = self._by_form[form] = len(self.members)
            self.members.append(state)
        self._cached += size + 16
        if self._cached > _CACHE_SIZE:
            self._exact, self._cached = {}, 0
        self._exact[state] = number
        return number

    def find(self, state: State) -> int | None:
        """The number of a graph's class, if it is known. This adds no class and counts no work."""
        known = self._exact.get(state)
        return self._by_form.get(canonical_form(self.view, state)) if known is None else known

    def outcome(self, result: Rewrite | RunError) -> int:
        if not isinstance(result, RunError):
            return self.number(result[0])
        self.work_left -= 1
        if str(result) not in self.errors:
            self.errors.append(str(result))
        return -2 - self.errors.index(str(result))

    def error(self, outcome: int) -> str:
        return self.errors[-2 - outcome]

    def outcomes(self, lister: Lister, number: int) -> tuple[int, ...]:
        """What a rule gives in a state: one outcome for each match and choice of random values."""
        known = self._outcomes[lister]
        outcomes = known.get(number)
        if outcomes is None:
            self.view.load(self.members[number])
            find = self._draw_all if lister.is_random else self._apply_all
            outcomes = known[number] = tuple(find(lister, number))
            self.transitions += len(outcomes)
            if outcomes and min(outcomes) < 0:
                self.transitions -= sum(it < 0 for it in outcomes)
        return outcomes

    def condition_error(self, listers: Iterable[Lister], number: int) -> tuple[Lister, int] | None:
        """The first rule whose condition divides by zero at some match, and that outcome."""
        for lister in listers:
            if lister.condition_may_raise:
                self.view.load(self.members[number])
                for found in lister.matches(self.view):
                    if isinstance(found, RunError):
                        return lister, self.outcome(found)
        return None

    def matched_rules(self) -> set[str]:
        return {it.rule.name for it, known in self._outcomes.items() if any(known.values())}

    def known_transitions(self) -> Iterable[tuple[int, Lister, int]]:
        for lister, known in self._outcomes.items():
            for number, outcomes in known.items():
                yield from ((number, lister, it) for it in outcomes if it >= 0)

    def _apply_all(self, lister: Lister, number: int) -> list[int]:
        """Each match's outcome. If the first few are equal, rewrite one match of each orbit."""
        outcomes: list[int] = []
        view = self.view
        by_orbit: dict[object, int] | None = None
        for found in lister.matches(view):
            if self.is_spent:
                return [*outcomes, CUT_OFF]
            if by_orbit is None:
                outcomes.append(self.outcome(lister.rewrite(view, found)))
                if len(outcomes) == _MATCHES_BEFORE_SYMMETRY and len(set(outcomes)) == 1:
                    by_orbit = {}
            else:
                if (orbit := self._orbit(lister, found)) not in by_orbit:
                    by_orbit[orbit] = self.outcome(lister.rewrite(view, found))
                outcomes.append(by_orbit[orbit])
        return outcomes

    def _orbit(self, lister: Lister, found: Found | RunError) -> object:
        """A key that two matches share only if an automorphism maps one to the other."""
        view, nodes, items = self.view, len(lister.rule.left.nodes), len(lister.rule.left.items)
        self.work_left -= 1 + items
        if isinstance(found, RunError):
            return found
        if self._roles[0] is not view.state:
            self._roles = view.state, roles(view, view.state)
        places = [self._roles[1][node.slot] for node in found[:nodes]]
        parts = [part for part, _ in places]
        edges = ((view.arcs[it.number][2], found.index(it.source)) for it in found[nodes:items])
        return *((parts.index(part), role) for part, role in places), *edges

    def _draw_all(self, lister: Lister, number: int) -> list[int]:
        draws = self.draws[lister, number] = []
        for found in lister.matches(self.view):
            draws.append([])
            for result, odds in lister.rewrites(self.view, found):
                outcome = CUT_OFF if self.is_spent else self.outcome(result)
                draws[-1].append((outcome, odds))
                if outcome == CUT_OFF:  # Stop at once, as a range of `rand_int` can be huge.
                    return [outcome for each in draws for outcome, _ in each]
        return [outcome for each in draws for outcome, _ in each]
