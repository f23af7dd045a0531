"""The reference interpreter, private. It is written to be plainly right, not fast.

It reads the checked program and shares no matching code with the planner or the runtime,
so the tests can hold compiled code against it.
"""

from .chances import Distribution, probabilities
from .commands import Exploration, explore
from .rewriting import matches, rewrites
from .states import DEFAULT_MAX_STATES

__all__ = [
    "DEFAULT_MAX_STATES",
    "Distribution",
    "Exploration",
    "explore",
    "matches",
    "probabilities",
    "rewrites",
]
