"""Plots of time against size."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, NullFormatter

from .measure import Sample
from .suites.runs import CLASSES

_TITLES = {
    "plain": "gp2c, plain Python",
    "native": "gp2c --native",
    "York": "York C",
    "NetworkX": "NetworkX",
}


def plot(samples: Sequence[Sample], path: Path, *, logarithmic: bool) -> None:
    """A panel for each program and system, and a line for each class.

    Where there are shuffled hosts, only those are drawn.
    """
    samples = [sample for sample in samples if "shuffled" in sample.host] or samples
    programs = list(dict.fromkeys(sample.program for sample in samples))
    systems = [name for name in _TITLES if any(sample.system == name for sample in samples)]
    figure = Figure(figsize=(2.7 * len(systems), 1.8 * len(programs) + 0.8), layout="constrained")
    panels = figure.subplots(len(programs), len(systems), sharex=True, sharey="row", squeeze=False)
    for program, row in zip(programs, panels, strict=True):
        row[0].set_ylabel(program)
        for system, panel in zip(systems, row, strict=True):
            shown = [s for s in samples if (s.program, s.system) == (program, system)]
            for kind, marker in zip(CLASSES, "os^*DPv", strict=True):
                line = [sample for sample in shown if sample.host.split(",")[0] == kind]
                sizes, seconds = [s.size for s in line], [s.seconds for s in line]
                panel.plot(sizes, seconds, marker=marker, markersize=4, linewidth=1, label=kind)
            if logarithmic:
                panel.set(xscale="log", yscale="log")
            panel.xaxis.set_major_formatter(EngFormatter(sep=""))
            panel.xaxis.set_minor_formatter(NullFormatter())
            panel.grid(alpha=0.3)
        if not logarithmic:
            row[0].set_ylim(bottom=0)
    for system, panel in zip(systems, panels[0], strict=True):
        panel.set_title(_TITLES[system])
    figure.supxlabel("nodes plus edges")
    figure.supylabel("seconds, whole process")
    figure.legend(*panels[0][0].get_legend_handles_labels(), loc="outside upper center", ncols=7)
    figure.savefig(path, dpi=100)


def plot_systems(samples: Sequence[Sample], path: Path) -> None:
    """A panel for each program, and a line for each system. A run that was stopped is left out."""
    programs = list(dict.fromkeys(sample.program for sample in samples))
    titles = _TITLES | {"-O0": "gp2c -O0, plain Python"}
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    panels = figure.subplots(2, -(-len(programs) // 2), sharex=True, sharey=True).flat
    for program, panel in zip(programs, panels, strict=False):
        for (system, title), style in zip(
            titles.items(), ["o-", "s-", "^-", "D-", ".:"], strict=True
        ):
            line = [
                s for s in samples if (s.program, s.system, s.finished) == (program, system, True)
            ]
            sizes, seconds = [s.size for s in line], [s.seconds for s in line]
            panel.loglog(sizes, seconds, style, markersize=4, linewidth=1, label=title)
        panel.set_title(program.removeprefix("lib-"), fontsize=11)
        panel.xaxis.set_major_formatter(EngFormatter(sep=""))
        panel.xaxis.set_minor_formatter(NullFormatter())
        panel.set_xticks(sorted({sample.size for sample in samples}))
        panel.yaxis.set_major_formatter("{x:g}")
        panel.grid(alpha=0.3)
    figure.supxlabel("nodes")
    figure.supylabel("seconds, whole process")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    figure.savefig(path, dpi=100)
