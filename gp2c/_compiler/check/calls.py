"""Checks what depends on the call graph: recursion, depth, and where `break` may stand."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from ..diagnostics import Report
from ..limits import MAX_DEPTH
from ..syntax import tree
from .model import Procedure


def check_calls(report: Report, procedures: Mapping[str, Procedure]) -> dict[str, Procedure]:
    """Return the procedures, each after those that it calls."""
    calls = {name: _calls(procedure.body) for name, procedure in procedures.items()}
    try:
        graph = {name: [call.text for call in made] for name, made in calls.items()}
        order = [name for name in TopologicalSorter(graph).static_order() if name in procedures]
    except CycleError as error:
        cycle = error.args[1][::-1]
        call = next(call for call in calls[cycle[0]] if call.text == cycle[1])
        report.error(call.span, "procedures cannot be recursive: " + " calls ".join(cycle))
        return {}
    breaks: dict[str, tree.Simple | None] = {}
    depths: dict[str, int] = {}
    for name in order:
        breaks[name] = _loose_break(report, procedures[name].body, breaks)
        depths[name] = 1 + _depth(procedures[name].body, depths)
        if depths[name] > MAX_DEPTH:
            message = f"procedure calls and commands nest at most {MAX_DEPTH} deep"
            report.error(procedures[name].span, message)
            return {}
    if loose := breaks.get("Main"):
        report.error(loose.span, "this `break` is outside any loop")
    return {name: procedures[name] for name in order}


def reached_from(entries: Iterable[str], procedures: dict[str, Procedure]) -> set[str]:
    """The entries, and the rules and procedures that they reach. Callees must come first."""
    reached = set(entries)
    for name in reversed(procedures):
        if name in reached:
            reached.update(call.text for call in tree.called_names(procedures[name].body))
    return reached


def _calls(command: tree.Command) -> list[tree.Name]:
    return [it.name for it in tree.walk_commands(command) if isinstance(it, tree.ProcedureCall)]


def _depth(command: tree.Command, depths: Mapping[str, int]) -> int:
    if isinstance(command, tree.ProcedureCall):
        return depths.get(command.name.text, 0)
    inner = max((_depth(each, depths) for each in tree.subcommands(command)), default=0)
    return inner + isinstance(command, tree.Branch | tree.Loop | tree.Choice)


def _loose_break(
    report: Report, command: tree.Command, breaks: Mapping[str, tree.Simple | None]
) -> tree.Simple | None:
    """Return a `break` that no loop in the command catches. Report one that leaves a condition."""
    inner = [_loose_break(report, each, breaks) for each in tree.subcommands(command)]
    match command:
        case tree.Simple(word="break"):
            return command
        case tree.ProcedureCall():
            return breaks.get(command.name.text)
        case tree.Loop():
            return None
        case tree.Branch() if loose := inner.pop(0):
            place = command.span.place
            report.error(
                loose.span,
                f"this `break` would leave the condition of the `{command.keyword}` on {place}",
                "in a condition, `break` needs a loop of its own around it",
            )
    return next(filter(None, inner), None)
