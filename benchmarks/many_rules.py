"""Writes programs with many rules, or with one large rule, to measure the compiler itself."""

from __future__ import annotations

from collections.abc import Sequence

# Five kinds of rule. Constants in the labels tell those of one kind apart: {k} is the rule's number
# among them, and {next} the following one.
_KINDS = [
    """(a, b: int) [ (1, "op{k}") (2, "num":a) (3, "num":b) | (e, 1, 2, 0) (f, 1, 3, 1) ]
    => [ (1, "num":a * b) | ] interface = {{1}}""",
    """(x: list) [ (1(R), "q{k}") (2, {bit}) (3, x) | (e, 1, 2, "at") (f, 2, 3, "right") ]
    => [ (1(R), "q{next}") (2, 1 - {bit}) (3, x) | (g, 1, 3, "at") (f, 2, 3, "right") ]
    interface = {{1, 2, 3}}""",
    """(d, old, w: int) [ (1, "d{k}":d) (2, "d{k}":old) | (e, 1, 2, w) ]
    => [ (1, "d{k}":d) (2, "d{k}":d + w) | (e, 1, 2, w) ] interface = {{1, 2}} where d + w < old""",
    """(x, y: list) [ (1, x) (2, "tip{k}":y # grey) | (e, 1, 2, empty) ]
    => [ (1, x) | ] interface = {{1}}""",
    """(x, y, z: list) [ (1, x) (2, y) (3, z) | (e, 1, 2, "by{k}") (f, 2, 3, "by{k}") ]
    => [ (1, x) (2, y) (3, z) | (e, 1, 2, "by{k}") (f, 2, 3, "by{k}") (g, 1, 3, "by{next}") ]
    interface = {{1, 2, 3}} where not edge(1, 3, "by{next}")""",
]


def large_rule(edges: Sequence[tuple[int, int]]) -> str:
    """A loop over one rule, which marks a node wherever it finds some edges."""
    nodes = sorted({end for edge in edges for end in edge})
    left = " ".join(f"({node}, x{node})" for node in nodes)
    between = " ".join(f"(e{at}, {a}, {b}, empty)" for at, (a, b) in enumerate(edges))
    return f"""Main = r!
r({", ".join(f"x{node}" for node in nodes)}: list)
[ {left} | {between} ] => [ {left.replace(")", " # red)", 1)} | {between} ]
interface = {{{", ".join(map(str, nodes))}}}
"""


def many_rules(count: int) -> str:
    """The rules are in sets of ten, and all sets are in one loop."""
    names = [f"r{number}" for number in range(count)]
    sets = [f"{{{', '.join(names[at : at + 10])}}}" for at in range(0, count, 10)]
    lines = [f"Main = ({'!; '.join(sets)}!; if {sets[0]} then skip else break)!"]
    for number, name in enumerate(names):
        k, kind = divmod(number, len(_KINDS))
        lines.append(name + _KINDS[kind].format(k=k, next=k + 1, bit=k % 2))
    return "\n".join(lines) + "\n"
