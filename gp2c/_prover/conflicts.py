"""The table of conflicts between a program's rules, and the picture of its critical pairs."""

from itertools import product
from typing import get_args

from gp2_runtime._errors import Error, LimitExceeded
from gp2c._messages import Message, Option
from gp2c._pictures.paper import Paper
from gp2c._pictures.rules import draw_pairs
from gp2c._recursion import deep_recursion

from .hosts import hosts_in, plain_model
from .pairs import Conflict, Overlap, conflict, overlaps
from .subject import Subject
from .symbolic.solver import LOCK, OutOfTime, Solver, Undecided

_MOST_DRAWN = 60
_MEANINGS: dict[Conflict, str] = {
    "delete-use": "deletes an item that the column's rule uses",
    "change-use": "changes the label, mark, root or direction of an item that the column's uses",
    "produce-dangling": "adds an edge at a node that the column's rule deletes",
    "edge-condition": "changes the edges that a degree, `edge` or `path` of the column's reads",
}


class Conflicts:
    def __init__(self, subject: Subject, seconds: float) -> None:
        self.names = [rule.name for rule in subject.rules]
        rules, solver = list(map(subject.pattern, subject.rules)), subject.solver
        solver.allow(seconds)
        self.counts = {kind: [[0] * len(rules) for _ in rules] for kind in get_args(Conflict)}
        self.pairs: list[tuple[Conflict, Overlap]] = []
        try:
            with LOCK, deep_recursion():
                for (row, first), (column, second) in product(enumerate(rules), repeat=2):
                    for pair in overlaps(solver, first, second):
                        kind = conflict(pair.first, pair.second)
                        if kind and not solver.is_impossible(pair.premise):
                            self.counts[kind][row][column] += 1
                            self.pairs.append((kind, pair))
        except OutOfTime:
            cause = f"the critical pairs were not all found in {seconds:g} s"
            raise LimitExceeded(Message(cause, "raise {}", Option("timeout"))) from None
        except Undecided as obstacle:
            raise Error(str(obstacle)) from None

    def fields(self) -> dict[str, object]:
        return {"rules": self.names, **self.counts}

    def __str__(self) -> str:
        tables = []
        for kind, counts in self.counts.items():
            if (total := sum(map(sum, counts))) or kind == "delete-use":
                rows = [["", *self.names]]
                rows += ([it, *map(str, row)] for it, row in zip(self.names, counts, strict=True))
                widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
                lines = ("  ".join(map(str.rjust, row, widths)) for row in rows)
                title = f"{kind} conflicts: {total}. The row's rule {_MEANINGS[kind]}."
                tables.append("\n  ".join([title, *lines]))
        return "\n\n".join(tables)

    def draw(self, paper: Paper) -> str:
        """Each pair as DOT, with its two results. Its variables have the plainest values."""
        drawn, solver = [], Solver()
        for number, (kind, pair) in enumerate(self.pairs[:_MOST_DRAWN], 1):
            if (model := plain_model(solver, pair.graph, pair.premise, numbered=True)) is not None:
                graphs = hosts_in(model, pair.graph, *pair.results())
                drawn.append((f"{number}. {kind}", graphs, [it.rule.name for it in pair[1:]]))
        return draw_pairs(drawn, f"{len(drawn)} of {len(self.pairs):,} critical pairs", paper)
