"""What `gp2c prove` says of a program."""

import textwrap
from dataclasses import dataclass, field
from typing import Literal, get_args

from gp2c._graph import Graph
from gp2c._pictures.notebook import as_html
from gp2c._verifier.runs.results import Run

DEFAULT_SECONDS = 10.0  # The time limit for each claim.
_MOST_STEPS = 6  # The steps of a run that are printed.

ClaimName = Literal["terminates", "linear", "unique"]
CLAIMS: tuple[ClaimName, ...] = get_args(ClaimName)


@dataclass(frozen=True)
class Verdict:
    """The verdict on one claim. It is true only if the claim is proved."""

    verdict: Literal["proved", "refuted", "unknown"]
    reason: str  # The proof in words, what the witness shows, or what is in the way.
    witness: Graph | None = None  # The host that refutes the claim.
    runs: tuple[Run, ...] = field(default=(), repr=False, compare=False)  # Those of the witness.

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __str__(self) -> str:
        lines = [self.reason]
        if self.witness is not None:
            lines.append(f"the host: {_flat(self.witness)}")
        for run in self.runs:
            steps = str(run).splitlines() or ["(no step)"]
            if steps[_MOST_STEPS + 1 :]:
                steps[_MOST_STEPS - 1 : -1] = ["..."]
            steps += [f"result: {_flat(run.graph)}"] if run.ending == "result" else []
            lines += [f"a run that {run._summary}:", *map(_indented, steps)]
        return f"{self.verdict}\n" + _indented("\n".join(lines))


@dataclass(frozen=True)
class Proof:
    """The report of `gp2c prove`, as `str` gives it. It is true only if all three are proved."""

    terminates: Verdict
    linear: Verdict
    unique: Verdict
    _hosts: str = field(repr=False, compare=False)  # The hosts that the claims are about.

    @property
    def _verdicts(self) -> dict[ClaimName, Verdict]:
        return {claim: getattr(self, claim) for claim in CLAIMS}

    def __bool__(self) -> bool:
        return all(self._verdicts.values())

    def __str__(self) -> str:
        return "\n".join([self._hosts, *(f"{it}: {found}" for it, found in self._verdicts.items())])

    def _repr_html_(self) -> str:
        return as_html("proof", self)


def _indented(text: str) -> str:
    return textwrap.indent(text, "  ")


def _flat(graph: Graph) -> str:
    return " ".join(line.strip() for line in str(graph).split("\n")).strip()
