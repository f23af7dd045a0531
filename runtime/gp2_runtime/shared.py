"""The names that generated code uses. A module linked with `--link shared` imports them from here.

Such a module runs its own code only under the release that wrote it. Under any other, it has gp2c
compile the GP 2 source that it carries. So every name may change in a later release, except for
the errors, `Graph`, `best_machine`, `command_line` and `run_graph`.
"""

# mypy: implicit-reexport
# ruff: noqa: F401, F403

from ._command.command import command_line
from ._command.extension import best_machine
from ._core.items import NEW
from ._core.labels import *  # The marks, and the function of each operator that has one.
from ._core.machine import BROKE, FAILED, SUCCEEDED, poll, refuel
from ._core.undo import *
from ._core.words import Count, Mark
from ._errors import Error, GraphError, LimitExceeded, ProgramFailed, RunError
from ._graph import Graph, require_directed, run_graph
from ._long.values import join_lists, join_strings, pack_labels, same_value, size_of, unpack_labels
from ._search.agenda import Agenda, Worklist
from ._search.dice import Dice
from ._search.index.cursor import Cursor
from ._search.index.hubs import OrderedEdgeCursor
from ._search.index.ordered import OrderedCursor, OrderedTable
from ._search.index.parking import ParkingCursor
from ._search.index.policy import Policy
from ._search.index.table import Table
from ._search.journals import WAITING
from ._search.machine import FREE_TRIES, IncrementalMachine
from ._search.paths import PathFinder
from ._search.pool import Pool
from ._search.ranked import RankedWorklist
from ._search.sampler import Sampler, choose_match, choose_rule
from ._text.fitting import *
from ._text.machine import TextMachine


def __getattr__(name: str) -> type:
    """Let a module of another release import a name that is gone. It never uses what it gets."""
    if name.startswith("_"):
        raise AttributeError(name)
    return object
