"""Writes a counterexample of `gp2c verify` as a case, which passes once the fault is gone."""

from __future__ import annotations

from gp2_runtime._graph import Graph
from gp2c._verifier.scope.claims import Violation


def counterexample_case(
    host: Graph, violation: Violation, path: str, ensure: str | None, flags: str
) -> str:
    """`path` is that of the program, and `ensure` that of the one that checks its results."""
    program = f"--- program {path}\n"
    verdicts = {True: "--- succeeds\n", False: "--- fail\n"}
    if violation.broken == "ensure":
        program = (
            f'--- program\nimport "{path}" as Program\nimport "{ensure}" as Check\n'
            "Main = try Program.Main then Check.Main\n"
        )
        outcomes = verdicts[True]
    elif violation.verdict is None:
        outcomes = "".join(verdicts.values())
    else:
        outcomes = verdicts[violation.verdict]
    unique = " --unique" * (violation.broken == "unique")
    heading = f"=== counterexample-{violation.broken} --all-runs{unique}{flags}\n"
    return f"{heading}{program}--- host\n{host}{outcomes}"
