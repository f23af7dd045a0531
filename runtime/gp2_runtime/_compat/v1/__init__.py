"""What modules that gp2c 0.1 wrote with `--link shared` import from `gp2_runtime`.

Those modules have no lists of their own, and other caches than today's, so both are kept here for
them alone. New output never uses this package.
"""

# ruff: noqa: F401

from types import ModuleType as _Module

from ..._command.command import command_line
from ..._command.extension import best_machine
from ..._core.labels import (
    ANY,
    BLUE,
    DASHED,
    GREEN,
    GREY,
    RED,
    UNMARKED,
    Label,
    atom_length,
    divide,
    parse_int,
)
from ..._core.machine import BROKE, FAILED, SUCCEEDED
from ..._core.undo import begin
from ..._errors import Error, GraphError, LimitExceeded, ProgramFailed, RunError
from ..._graph import Graph, run_graph
from .edits import (
    add_edge,
    add_node,
    remove_edge,
    remove_node,
    set_edge_mark,
    set_node_mark,
    set_root,
    turn_edge,
    unset_root,
)
from .host import BOTH, IN, LOOP, OUT, Edge, Node
from .machine import Machine, poll, refuel
from .primitives import (
    degree,
    edges_between,
    first_host_node,
    first_host_root_node,
    first_in_edge,
    first_incident_edge,
    first_loop,
    first_marked_edge,
    first_marked_node,
    first_out_edge,
    has_label,
    indegree,
    indexed_edges_between,
    indexed_edges_either_way,
    next_host_node,
    next_host_root_node,
    next_in_edge,
    next_incident_edge,
    next_loop,
    next_marked_edge,
    next_marked_node,
    next_out_edge,
    outdegree,
)
from .undo import (
    commit,
    renew,
    rollback,
    save_edge,
    save_new,
    save_node,
    save_turn,
    wake_on_undo,
)
from .watchers import KEEP, PARK, EdgePool, MainQueue, Pool, Queue, Restart, Sieve, wake

__all__ = [name for name, value in vars().items() if name[0] != "_" and type(value) is not _Module]
