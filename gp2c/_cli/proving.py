"""`gp2c prove`."""

from __future__ import annotations

import argparse
import json

from gp2_runtime._command.command import EXIT_FAILED, EXIT_RUN_ERROR, seconds
from gp2c._extras import ToolError
from gp2c._pictures import Paper, picture_format
from gp2c._prover.verdicts import CLAIMS, DEFAULT_SECONDS, Verdict

from . import common
from .signals import exit_at_once_on_signals


def add_commands(commands: common.Commands) -> None:
    parser = common.add_command(
        commands, "prove", _prove, "prove for all graphs: termination, linear time and one result"
    )
    common.add_program(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--require",
        type=_claims,
        action="extend",
        default=[],
        metavar="CLAIMS",
        help=f"exit 1 if one of these is refuted, and 3 if one is unknown: {','.join(CLAIMS)}",
    )
    parser.add_argument(
        "--timeout",
        type=seconds,
        default=DEFAULT_SECONDS,
        metavar="SECONDS",
        help="the time limit for each claim (default %(default)g)",
    )
    parser.add_argument("--pairs", action="store_true", help="count the conflicts between rules")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="with --pairs, draw the critical pairs: .svg, .png, .pdf, .tex (TikZ) or .dot",
    )
    common.add_width(parser)


def _claims(text: str) -> list[str]:
    claims = text.lower().replace(",", " ").split()
    if not claims or set(claims) - set(CLAIMS):
        raise argparse.ArgumentTypeError(f"expected some of {','.join(CLAIMS)}, found {text!r}")
    return claims


def _prove(args: argparse.Namespace) -> int:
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
        fields = {claim: _fields(verdict) for claim, verdict in proof._verdicts.items()}
        print(json.dumps(fields | ({"pairs": conflicts.fields()} if conflicts else {})))
    else:
        print(f"{proof}\n\n{conflicts}" if conflicts else proof)
    required = {getattr(proof, claim).verdict for claim in args.require}
    return EXIT_FAILED if "refuted" in required else EXIT_RUN_ERROR * ("unknown" in required)


def _fields(found: Verdict) -> object:
    witness = None if found.witness is None else str(found.witness)
    return {"verdict": found.verdict, "reason": found.reason, "witness": witness}
