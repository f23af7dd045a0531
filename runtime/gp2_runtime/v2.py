"""What a module linked with `--link shared` may import, in version 2 of that interface."""

from ._command.command import command_line
from ._command.extension import best_machine
from ._core.items import NEW
from ._core.labels import (
    BLUE,
    DASHED,
    DELETED,
    GREEN,
    GREY,
    RED,
    UNMARKED,
    Label,
    atom_length,
    clamp,
    divide,
    parse_int,
)
from ._core.machine import BROKE, FAILED, SUCCEEDED, Machine, poll, refuel
from ._core.undo import (
    begin,
    commit,
    compact_log,
    renew,
    rollback,
    save_edge,
    save_new_edge,
    save_new_node,
    save_node,
    save_turn,
)
from ._core.words import Count, Mark
from ._errors import Error, GraphError, LimitExceeded, ProgramFailed, RunError
from ._graph import Graph, run_graph
from ._search.agenda import Agenda, Worklist
from ._search.dice import Dice
from ._search.index import WAITING, Index
from ._search.ordered import OrderedIndex
from ._search.parking import ParkingIndex
from ._search.paths import PathFinder
from ._search.pool import Pool
from ._search.ranked import RankedWorklist
from ._search.sampler import Sampler, choose_match, choose_rule
from ._search.stars import OrderedEdgeIndex
from ._search.waste import SHORT

__all__ = [
    "BLUE",
    "BROKE",
    "DASHED",
    "DELETED",
    "FAILED",
    "GREEN",
    "GREY",
    "NEW",
    "RED",
    "SHORT",
    "SUCCEEDED",
    "UNMARKED",
    "WAITING",
    "Agenda",
    "Count",
    "Dice",
    "Error",
    "Graph",
    "GraphError",
    "Index",
    "Label",
    "LimitExceeded",
    "Machine",
    "Mark",
    "OrderedEdgeIndex",
    "OrderedIndex",
    "ParkingIndex",
    "PathFinder",
    "Pool",
    "ProgramFailed",
    "RankedWorklist",
    "RunError",
    "Sampler",
    "Worklist",
    "atom_length",
    "begin",
    "best_machine",
    "choose_match",
    "choose_rule",
    "clamp",
    "command_line",
    "commit",
    "compact_log",
    "divide",
    "parse_int",
    "poll",
    "refuel",
    "renew",
    "rollback",
    "run_graph",
    "save_edge",
    "save_new_edge",
    "save_new_node",
    "save_node",
    "save_turn",
]
