"""Measure gp2c beside NetworkX and, where they are given, the peer's executables."""

from __future__ import annotations

import argparse
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from .interpreters import check_current, check_earlier
from .measure import Bench, Sample
from .report import REPORTS
from .suites import SUITES


def _interpreter(name: str) -> str:
    """An absolute path. Links stay, since a virtual environment's interpreter is one."""
    found = shutil.which(name)
    if found is None:
        raise argparse.ArgumentTypeError(f"there is no interpreter {name}")
    return os.path.abspath(found)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"default: all of {', '.join(SUITES)}"
    )
    parser.add_argument(
        "--peer",
        type=Path,
        metavar="DIR",
        help="prebuilt York executables, each named like its program",
    )
    parser.add_argument(
        "--programs", type=Path, metavar="DIR", help="York's programs/ folder, for the suite york"
    )
    parser.add_argument(
        "--earlier",
        type=_interpreter,
        metavar="PYTHON",
        help="an interpreter with an earlier gp2c installed,"
        " for steady, applications, spaces, start and compiling",
    )
    parser.add_argument(
        "--python",
        type=_interpreter,
        metavar="PYTHON",
        help="an interpreter with this gp2c installed, to run the generated programs"
        " (default: this one; an editable install slows every start)",
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("benchmarks/results"),
        metavar="DIR",
        help="for samples and plots",
    )
    parser.add_argument("--repeat", type=int, default=3, help="keep the fastest of this many runs")
    parser.add_argument(
        "--scale", type=float, default=1, help="multiply all sizes, for a quick look"
    )
    parser.add_argument("--no-native", action="store_true", help="leave out native builds")
    parser.add_argument(
        "--report", action="store_true", help="only report and plot the samples in --out"
    )
    args = parser.parse_args()
    if unknown := set(args.suites) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()}")
    if args.peer and not args.peer.is_dir():
        parser.error(f"there is no folder {args.peer}")
    try:
        if args.earlier:
            check_earlier(args.earlier)
        if args.python:
            check_current(args.python)
    except ValueError as error:
        parser.error(str(error))
    args.out.mkdir(parents=True, exist_ok=True)
    files = {name: args.out / f"{name}.json" for name in args.suites or SUITES}
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            Path(folder),
            args.peer,
            args.programs,
            args.repeat,
            args.scale,
            not args.no_native,
            args.python or sys.executable,
            args.earlier,
        )
        for name, file in files.items():
            if not args.report:
                file.write_text(json.dumps(list(SUITES[name](bench))))

    # A child's peak memory starts from its parent's, so this waits until all is measured.
    from .plots import plot, plot_systems

    for name, file in files.items():
        samples = [Sample(*row) for row in json.loads(file.read_text())] if file.exists() else []
        if samples:
            print(f"\n## {name}\n", *REPORTS[name](samples), sep="\n")
            if name in ("paper", "scanning"):
                plot(samples, args.out / f"{name}.png", logarithmic=name == "scanning")
            elif name == "library":
                plot_systems(samples, args.out / "library.png")


if __name__ == "__main__":
    main()
