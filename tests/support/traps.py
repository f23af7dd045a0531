"""Small rules on which a careless prover would be wrong, and some that it should manage."""

import re


def rule(head, left, right, where=""):
    """A rule that keeps the nodes that are on both sides."""
    ids = [{it[1] for it in side.split("|")[0].split() if it[0] == "("} for side in (left, right)]
    interface = ", ".join(sorted(ids[0] & ids[1]))
    return f"{head} [ {left} ] => [ {right} ] interface = {{{interface}}} {where}\n"


EDGE = "(1, x) (2, y) | (e, 1, 2, z)"
RULES = {
    "red": ("x: list", "(1, x) |", "(1, x # red) |"),
    "wash": ("x: list", "(1, x # red) |", "(1, x) |"),
    "blue": ("x: list", "(1, x # any) |", "(1, x # blue) |"),
    "root": ("x: list", "(1, x) |", "(1(R), x) |"),
    "unroot": ("x: list", "(1(R), x) |", "(1, x) |"),
    "make": ("", "|", "(1, 0) |"),
    "drop": ("x: list", "(1, x) |", "|"),
    "done": ("", '(1, "todo") |', '(1, "done") |'),
    "redo": ("s: string", "(1, s) |", '(1, "todo") |', 'where s != "todo"'),
    "down": ("n: int", "(1, n) |", "(1, n - 1) |", "where n > 0"),
    "fall": ("n: int", "(1, n) |", "(1, n - 1) |", "where n != 0"),
    "halve": ("n: int", "(1, n) |", "(1, n / 2) |", "where n > 0"),
    "halve_all": ("n: int", "(1, n) |", "(1, n / 2) |", "where n < 1"),
    "climb": ("i, n: int", "(1, i:n) |", "(1, i + 1:n) |", "where i < n"),
    "chase": ("i, n: int", "(1, i) (2, n) |", "(1, i + 2) (2, n) |", "where i < n"),
    "pop": ("a: atom; x: list", "(1, a:x) |", "(1, x) |"),
    "rotate": ("a: atom; x: list", "(1, a:x) |", "(1, x:a) |"),
    "push": ("x: list", "(1, x # red) |", "(1, x:0 # red) |"),
    "cut": ("x, y, z: list", EDGE, "(1, x) (2, y) |"),
    "turn": ("x, y, z: list", EDGE, "(1, x) (2, y) | (f, 2, 1, z)"),
    "link": (
        "x, y: list",
        "(1, x) (2, y) |",
        "(1, x) (2, y) | (e, 1, 2, 0)",
        "where not edge(1, 2)",
    ),
    "relink": (
        "x, y: list",
        "(1, x) (2, y) |",
        "(1, x) (2, y) | (e, 1, 2, 0)",
        "where not edge(1, 2, 1)",
    ),
    "back": (
        "x, y: list",
        "(1, x) (2, y) |",
        "(1, x) (2, y) | (e, 2, 1, 0)",
        "where not edge(1, 2)",
    ),
    "fill": ("x: list", "(1, x) |", "(1, x) | (e, 1, 1, 0)", "where outdeg(1) < 3"),
    "sprout": ("x: list", "(1, x) |", "(1, x) (2, 0) | (e, 1, 2, 0)", "where outdeg(1) < 3"),
    "merge": ("x, y: list", "(1, x) (2, y) |", "(1, x) |"),
    "twin": ("x, y, z, w: list", f"{EDGE} (f, 1, 2, w)", EDGE),
    "twin_0": (
        "x, y: list",
        "(1, x) (2, y) | (e, 1, 2, 0) (f, 1, 2, 0)",
        "(1, x) (2, y) | (e, 1, 2, 0)",
    ),
    "count": ("x, y, z: list", EDGE, "(1, x) (2, outdeg(1) # red) |"),
    "lone": ("x: list", "(1, x) |", "(1, x # red) |", "where indeg(1) = 0"),
    "divide": ("n: int", "(1, n) |", "(1, 6 / n # red) |"),
    # The two results of its critical pair are isomorphic, but not in a way that keeps the nodes.
    "pick": ("", "(1, 0) (2, 0) |", "(1, 1) (2, 2) |"),
    "visit": (
        "x, y, z: list",
        "(1(R), x # red) (2, y) | (e, 1, 2, z)",
        "(1(R), x # red) (2, y # blue) | (e, 1, 2, z)",
    ),
    "seen": ("x, y: list", "(1(R), x # red) (2, y) |", "(1(R), x:0 # red) (2, y # blue) |"),
    "copy": ("x, y: list", "(1(R), x # red) (2, y) |", "(1(R), x:0 # red) (2, x # blue) |"),
}
ONE_ROOT = "//@ input nodes\n//@ input node top (R) # red\n"


def with_rules(main):
    """A program with this Main, and the rules that it names."""
    used = [name for name in RULES if name in re.findall(r"\w+", main)]
    rules = (rule(f"{name}({RULES[name][0]})", *RULES[name][1:]) for name in used)
    return f"Main = {main}\n{''.join(rules)}"
