"""Write a workload's host, or check the result of running its program."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import gp2c

from .checks import is_right
from .hosts import HOSTS, host_text


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.workloads", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    generate = commands.add_parser("generate", help="write a host to standard output")
    generate.add_argument("program", choices=HOSTS)
    generate.add_argument("shape")
    generate.add_argument("size", type=int)
    check = commands.add_parser("check", help="exit with 1 if a result is wrong")
    check.add_argument("program", choices=HOSTS)
    check.add_argument("host", type=Path)
    check.add_argument("result", type=Path)
    args = parser.parse_args()
    if args.command == "generate":
        if args.shape not in HOSTS[args.program]:
            parser.error(f"the shapes of {args.program} are {', '.join(HOSTS[args.program])}")
        sys.stdout.write(host_text(args.program, args.shape, args.size))
        return
    try:
        host, result = gp2c.Graph.read(args.host), gp2c.Graph.read(args.result)
    except (OSError, gp2c.GraphError) as error:
        sys.exit(str(error))
    if not is_right(args.program, host, result):
        sys.exit(f"{args.result} is not a right result of {args.program} on {args.host}")


if __name__ == "__main__":
    main()
