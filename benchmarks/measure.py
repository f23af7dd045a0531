"""Builds programs, writes hosts, and times whole processes."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .interpreters import INSTALLED_ONLY

HERE = Path(__file__).parent.resolve()
EXAMPLES = HERE.parent / "examples"
GP2C = [sys.executable, "-m", "gp2c"]
_FLAGS = {
    "plain": [],
    "-O0": ["-O0"],
    "native": ["--native"],
    "earlier": [],
    "earlier native": ["--native"],
}
_LIMIT = 600


class Sample(NamedTuple):
    program: str
    host: str
    size: int
    system: str
    seconds: float
    peak_bytes: int = 0
    finished: bool = True  # If not, it was stopped after `seconds`.
    applications: int = 0


class Host(NamedTuple):
    name: str
    size: int
    path: Path


@dataclass
class Bench:
    folder: Path
    peer: Path | None
    programs: Path | None
    repeat: int
    scale: float
    native: bool
    python: str  # Runs the programs that this gp2c generates.
    earlier: str | None  # Has an earlier release installed.

    def sized(self, *sizes: int) -> list[int]:
        return [max(8, round(size * self.scale)) for size in sizes]

    def host(self, kind: str, size: int, *, mark: str = "grey", shuffled: bool = False) -> Host:
        name = f"{kind}, shuffled" if shuffled else kind
        path = self.folder / f"{name}-{size}-{mark}.host"
        if not path.exists():
            options = ["--mark", mark, "-o", str(path), *(["--seed=1"] if shuffled else [])]
            subprocess.run([*GP2C, "generate", kind, str(size), *options], check=True)
        return Host(name, size, path)

    def has(self, system: str) -> bool:
        """Whether the options allow one of gp2c's systems."""
        if "native" in system and not self.native:
            return False
        return "earlier" not in system or self.earlier is not None

    def _interpreter(self, system: str, current: str) -> list[str]:
        if "earlier" not in system:
            return [current]
        assert self.earlier is not None
        return [self.earlier, *INSTALLED_ONLY]

    def compile_command(self, program: Path, system: str, folder: Path | None = None) -> list[str]:
        module = (folder or self.folder) / f"{program.stem}.{system}.py"
        compiler = [*self._interpreter(system, sys.executable), "-m", "gp2c"]
        return [*compiler, "compile", str(program), *_FLAGS[system], "-o", str(module)]

    def command(self, program: Path, system: str, host: Path) -> list[str] | None:
        """Every system reads the host file and writes its result to gp2.output."""
        if system == "York":
            executable = self.peer / program.stem if self.peer else None
            return (
                [str(executable.resolve()), str(host)]
                if executable and executable.exists()
                else None
            )
        if system == "NetworkX":
            return [sys.executable, str(HERE / "baseline.py"), program.stem, str(host)]
        if not self.has(system):
            return None
        build = self.compile_command(program, system)
        if not Path(build[-1]).exists():
            subprocess.run(build, check=True, capture_output=True)
        return [*self._interpreter(system, self.python), build[-1], str(host), "-o", "gp2.output"]

    def commands(self, program: Path, systems: Sequence[str], host: Path) -> dict[str, list[str]]:
        return {name: found for name in systems if (found := self.command(program, name, host))}

    def compare(
        self,
        program: Path,
        host: Host,
        systems: Sequence[str],
        limits: Mapping[str, float] | None = None,
        long: float = 8,
        check: Callable[[str, Path], None] | None = None,
    ) -> Iterator[Sample]:
        """Run the systems by turns, so that a slow spell of the machine hits them alike.

        A run is not repeated if it takes `long` seconds, or is stopped at its system's limit.
        `check` is given each system's name and first result.
        """
        commands = self.commands(program, systems, host.path)
        best: dict[str, Sample] = {}
        for turn in range(self.repeat):
            for system, command in list(commands.items()):
                measured = self.time(command, (limits or {}).get(system, _LIMIT))
                sample = Sample(program.stem, host.name, host.size, system, *measured)
                best[system] = min(best.get(system, sample), sample, key=lambda s: s.seconds)
                if check and turn == 0 and sample.finished:
                    check(system, self.folder / "gp2.output")
                if not sample.finished or best[system].seconds >= long:
                    del commands[system]
        times = ", ".join(
            f"{system} {'' if sample.finished else '> '}{sample.seconds:.2f} s"
            for system, sample in best.items()
        )
        print(f"{program.stem}, {host.name}, {host.size:,}: {times}", file=sys.stderr)
        yield from best.values()

    def by_turns(
        self,
        commands: dict[str, list[str]],
        program: str,
        host: str,
        size: int,
        fresh_cache: bool = False,
    ) -> Iterator[Sample]:
        """Like `compare`, for any commands. With `fresh_cache`, each round has an empty cache."""
        turns = []
        for _ in range(self.repeat):
            cache = {"XDG_CACHE_HOME": tempfile.mkdtemp(dir=self.folder)} if fresh_cache else {}
            env = {**os.environ, **cache}
            turns.append({name: self.time(it, env=env) for name, it in commands.items()})
        for name in commands:
            yield Sample(program, host, size, name, *min(turn[name] for turn in turns))

    def time(
        self, command: Sequence[str], limit: float = _LIMIT, env: Mapping[str, str] | None = None
    ) -> tuple[float, int, bool]:
        """Wall-clock seconds, peak resident bytes, and whether it ended within the limit."""
        (self.folder / "gp2.output").unlink(missing_ok=True)
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=self.folder, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        )
        alarm = threading.Timer(limit, process.kill)
        alarm.start()
        assert process.stderr is not None
        with process.stderr:
            complaint = process.stderr.read().decode(errors="replace")
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        alarm.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        if seconds < limit and (process.returncode not in (0, 1) or "Traceback" in complaint):
            sys.exit(f"{' '.join(command)} ended with {process.returncode}:\n{complaint}")
        return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), seconds < limit
