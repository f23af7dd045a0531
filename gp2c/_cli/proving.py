"""`gp2c prove`."""

import argparse

from gp2_runtime._command.command import EXIT_FAILED, EXIT_RUN_ERROR, seconds
from gp2c._core.arguments import argument, switch
from gp2c._extras import ToolError
from gp2c._pictures.paper import Paper, picture_format
from gp2c._prover.verdicts import CLAIMS, DEFAULT_SECONDS

from . import common
from .signals import exit_at_once_on_signals


def _claims(text: str) -> list[str]:
    claims = text.lower().replace(",", " ").split()
    if not claims or set(claims) - set(CLAIMS):
        raise argparse.ArgumentTypeError(f"expected some of {','.join(CLAIMS)}, found {text!r}")
    return claims


@common.takes(
    *common.PROGRAM,
    common.LEVEL,
    common.JSON,
    argument(
        "--require CLAIMS",
        f"exit 1 if one of these is refuted, and 3 if one is unknown: {','.join(CLAIMS)}",
        _claims,
        action="extend",
        default=[],
    ),
    argument(
        "--timeout SECONDS",
        "the time limit for each claim (default %(default)g)",
        seconds,
        default=DEFAULT_SECONDS,
    ),
    switch("--pairs", "count the conflicts between rules"),
    argument(
        "-o --output FILE",
        "with --pairs, draw the critical pairs: .svg, .png, .pdf, .tex (TikZ) or .dot",
    ),
    common.WIDTH,
)
def prove_command(args: argparse.Namespace) -> int:
    if args.output and (args.output == "-" or not args.pairs):
        raise ToolError("-o goes with --pairs, and names the file for their picture")
    paper = Paper(picture_format(args.output), args.width)
    engine = common.check(args)
    with exit_at_once_on_signals():
        conflicts = engine.conflicts(args.timeout) if args.pairs else None
        picture = paper.render(conflicts.draw(paper)) if conflicts and args.output else None
        proof = engine.prove(args.timeout)
    if picture is not None:
        common.write_output(args.output, picture)
    if args.json:
        fields = {
            claim: {"verdict": it.verdict, "reason": it.reason, "witness": it.witness}
            for claim, it in proof._verdicts.items()
        }
        common.print_json(fields | ({"pairs": conflicts.fields()} if conflicts else {}))
    else:
        print(f"{proof}\n\n{conflicts}" if conflicts else proof)
    required = {getattr(proof, claim).verdict for claim in args.require}
    return EXIT_FAILED if "refuted" in required else EXIT_RUN_ERROR * ("unknown" in required)
