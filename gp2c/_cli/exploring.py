"""`gp2c explore`."""

import argparse
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from gp2_runtime._command.command import EXIT_FAILED, EXIT_RUN_ERROR
from gp2_runtime._errors import Error
from gp2c._core import flags
from gp2c._core.arguments import argument, switch
from gp2c._extras import ToolError
from gp2c._graphs.files.writing import WRITABLE, Destination
from gp2c._graphs.mapping.labelling import label_graph
from gp2c._graphs.mapping.options import AttributeMapping
from gp2c._messages import spelt
from gp2c._pictures.paper import PICTURE_FORMATS, Paper
from gp2c._verifier.chances import DEFAULT_MAX_WORK, probabilities
from gp2c._verifier.exploration import Exploration
from gp2c._verifier.runs.results import Run
from gp2c._verifier.space.drawing import draw_space, space_graph
from gp2c._verifier.space.search import Progress, Search
from gp2c._verifier.space.states import DEFAULT_MAX_STATES

from . import common, findings, graph_options
from .tracing import write_run

_ENDINGS = ("forbidden", "error", "failure", "result", "loop")  # --trace takes the first there is.


def _ending(text: str) -> str | int:
    return text if text in _ENDINGS else flags.positive_number(text)


@common.takes(
    *common.PROGRAM,
    common.HOST,
    argument("--never RULE", "check that this rule matches in no graph of any run"),
    switch("--probabilities", "give the exact probability of each ending"),
    common.JSON,
    argument("--trace FILE", "write a shortest run, as .html, .jsonl or else text"),
    argument(
        "--ending WHICH",
        "the run for --trace: error, failure, loop, or the number of a result",
        _ending,
    ),
    argument("--space FILE", "write the state space, as a picture or a graph file"),
    argument(
        "--to FORMAT",
        "the graph format for --space: %(choices)s (default: by extension)",
        choices=WRITABLE,
    ),
    common.limit("--max-states", DEFAULT_MAX_STATES, "look at no more than N distinct graphs"),
    common.limit(
        "--max-work", DEFAULT_MAX_WORK, "solve for probabilities with no more than N operations"
    ),
    *flags.FOR_HOST,
)
def explore_command(args: argparse.Namespace) -> int:
    if args.probabilities and (args.never or args.trace or args.space):
        raise ToolError("--probabilities takes no --never, --trace or --space")
    if (args.ending and not args.trace) or (args.to and not args.space):
        raise ToolError("--ending goes with --trace, and --to with --space")
    engine = common.check(args, args.never)
    for output in (args.trace, args.space):
        common.protect(output, args.host, args.nodes, *common.files_of(engine.sources))
    destination = _destination(args)
    graph = graph_options.read_host(args.host, args, engine)
    gc.disable()  # The collector would walk all states again and again, and find nothing to free.
    reason = None  # Why there are no probabilities.
    with _progress_bar() as progress:
        explorer = engine.explorer(graph, args.max_states, args.never)
        if args.probabilities:
            try:
                chances = probabilities(explorer, args.max_work, progress)
            except Error as error:
                reason = spelt(error, flags.as_flag)
        found = None if args.probabilities and not reason else explorer.explore(progress)
    if found is None:
        findings.print_distribution(chances, explorer.states, args.json)
        return 0
    findings.print_exploration(found, engine.control.listers, args.never, reason, args.json)
    is_violated = any(run.ending == "forbidden" for run in found.runs)
    if explorer.search.limit_reached and not is_violated:
        limit = f"--max-states {args.max_states}"
        if explorer.search.limit_reached == "work":
            limit = f"the amount of work that {limit} allows"
        common.notify(f"the search was cut off at {limit}, so there may be more")
    if args.space:
        _write_space(args.space, destination, explorer.search)
    if args.trace and (run := _chosen_run(found, args.ending)):
        write_run(args.trace, engine.checked, run)
    if is_violated:
        return EXIT_FAILED
    return EXIT_RUN_ERROR if args.never and not found.complete else 0


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """The bar's total grows, as it is the number of points that are known so far."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1, bar_format=layout, disable=None, leave=False) as bar:

        def show(search: Search) -> None:
            states, bar.total = search.states, len(search.points)
            counts = f"{len(states):,} states, {states.transitions:,} transitions"
            bar.set_description_str(counts, refresh=False)
            bar.update(len(search.edges) - bar.n)

        yield show


def _destination(args: argparse.Namespace) -> Destination | str:
    """Where the state space goes as a graph, or the format of its picture."""
    suffix = Path(args.space or "").suffix.lower()[1:]
    if suffix in PICTURE_FORMATS and not args.to:
        return suffix
    destination = Destination(args.space, args.to)
    destination.format = destination.format_of("host")
    return destination


def _write_space(path: str, destination: Destination | str, search: Search) -> None:
    if isinstance(destination, str):
        common.write_output(path, Paper(destination).render(draw_space(search)))
    else:
        parts = label_graph(space_graph(search), AttributeMapping(), common.notify)
        common.stream_output(path, lambda write: destination.write(*parts, write, common.notify))


def _chosen_run(found: Exploration, ending: str | int | None) -> Run | None:
    if isinstance(ending, int):
        runs = list(found.runs[: len(found.results)][ending - 1 :])
    else:
        runs = [run for run in found.runs if ending in (None, run.ending)]
    if not runs:
        wanted = f"result {ending}" if isinstance(ending, int) else ending or "ending"
        common.notify(f"no trace is written, as the search has found no {wanted}")
    return min(runs, key=lambda run: _ENDINGS.index(run.ending), default=None)
