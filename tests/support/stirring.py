"""Random programs that keep changing a graph between the calls of a rule that has to search.

Their rules match far more often than those of `generators.py`, so a worklist or an index that
misses one kind of change is soon found out. They are for hosts that are `dense`.
"""

RELATIONS = ["=", "=", "!=", "<", "<=", ">", ">="]
# Left sides, as the ends of their edges: apart, along a path, round a cycle and in parallel.
SHAPES = [
    (1, ""),
    (2, ""),
    (2, ""),
    (3, ""),
    (1, "aa"),
    (2, "ab"),
    (2, "ab"),
    (2, "ab ab"),
    (2, "ab bb"),
    (3, "bc"),
    (3, "bc"),
    (3, "ab bc"),
    (3, "ab ac"),
    (3, "ab bc ac"),
    (4, "ab cd"),
    (4, "ac ad bc bd"),
    (4, "ab bc cd ad"),
    (4, "ab bc cd"),
]
# Where an ordered index can serve: among nodes, at a hub, and among all edges.
ORDERED = [(2, ""), (3, ""), (2, "ab"), (3, "ab ac"), (3, "bc"), (4, "ab cd"), (4, "ab cd")]
CYCLES = [shape for shape in SHAPES if shape[0] > 2 and len(shape[1]) > 2]
FOCI = [
    "join",
    "order",
    "roots",
    "degree",
    "edge",
    "order",
    "join",
    "cycle",
    "spread",
    "order",
    "spread",
]
_BY_EDGES = ("degree", "edge", "cycle")


def stirring_program(rng, focus):
    write = _spreader if focus == "spread" else _subject
    subjects = [write(rng, f"r{number}", focus) for number in range(rng.randint(1, 2))]
    kinds = [
        *{"roots": ["root", "unroot"]}.get(focus, ["add", "cut"] * (focus in _BY_EDGES) or ["any"]),
        "any",
        "any",
    ]
    stirrers = [_stirrer(rng, f"s{number}", kind) for number, kind in enumerate(kinds)]
    calls = [
        rng.choice(["try {}", "if {} then skip"]).format(f"r{n}") for n in range(len(subjects))
    ]
    if focus in ("order", "spread"):  # Their hard cases come when the matches are running out.
        calls = [f"try r{number}" for number in range(len(subjects))] * rng.choice([1, 3, 6])
    stir = "skip"
    for number in range(len(stirrers)):
        stir = f"({stir}) or (try s{number})"
    main = rng.choice(
        [
            "(Stir; Ask)!",
            "(Stir; Stir; Stir; Ask)!",
            "(Stir; Ask; try (Stir; Stir; Ask; fail); Ask)!",
            "(Stir; if (Stir; Ask; Stir) then Ask)!",
        ]
    )
    procedures = [f"Stir = {stir}; (try s0) or (try s1)", f"Ask = {'; '.join(calls)}"]
    return "\n".join([f"Main = {main}", *procedures, *subjects, *stirrers])


def _mark(rng):
    return rng.choice(["none"] * 5 + ["red"])


def _subject(rng, name, focus):
    count, ends = rng.choice(SHAPES if focus == "join" or rng.random() < 0.4 else SHAPES[1:7])
    count, ends = rng.choice({"order": ORDERED, "cycle": CYCLES}.get(focus, [(count, ends)]))
    ids, pairs = "abcd"[:count], ends.split()
    names = [f"v{id}" for id in ids] + [f"w{number}" for number in range(len(pairs))]
    labels = [
        rng.choice([each] * (6 if focus == "join" else 20) + [names[0], "1"]) for each in names
    ]
    variables = sorted(set(labels) - {"1"})
    rooted = 0.8 if focus == "roots" else rng.choice([0, 0, 0, 0.3])
    nodes = [
        f"({id}{'(R)' * (rng.random() < rooted)}, {label} # {_mark(rng)})"
        for id, label in zip(ids, labels, strict=False)
    ]
    both = rng.random() < 0.3
    edges = [
        f"(e{at}{'(B)' * (both and pairs.index(pair) == at)}, {pair[0]}, {pair[1]},"
        f" {labels[count + at]} # {_mark(rng)})"
        for at, pair in enumerate(pairs)
    ]
    kinds = [focus, rng.choice(["join", "join", "degree", "edge"])][: rng.randint(1, 2)]
    # A cycle is often left without a condition, which would break its symmetry.
    conjuncts = [_conjunct(rng, kind, ids, variables) for kind in kinds if kind != "cycle"]
    if focus == "order" and pairs[1:] and rng.random() < 0.5:
        conjuncts[0] = _comparison(rng, ["1", "2", *labels[count:] * 3])
    left = f"[ {' '.join(nodes)} | {' '.join(edges)} ]"
    right = rng.choice([left.replace("none", "red", 1), left.replace(labels[0] + " #", "2 #", 1)])
    if focus == "order":
        last = labels[rng.choice([count - 1, -1])]
        right = rng.choice(
            [right, left, left.replace(f"{last} #", f"{last} {rng.choice('+-')} 1 #", 1)]
        )
    return (
        f"{name}({', '.join(variables)}{': int' * bool(variables)}) {left} => {right}\n"
        f"interface = {{{', '.join(ids)}}} where {' and '.join(conjuncts) or '1 = 1'}"
    )


def _conjunct(rng, kind, ids, variables):
    values = variables if len(variables) > 1 else [*variables, "1", "2"]
    if kind in ("join", "roots"):
        one, other = values[0], rng.choice(values[1:])
        return f"{one} {rng.choice(RELATIONS)} {other}{rng.choice(['', '', ' + 1', ' + 2'])}"
    if kind == "order":
        return _comparison(rng, [*(f"indeg({id})" for id in ids), *values * 3])
    if kind == "degree":
        degree = f"{rng.choice(['indeg', 'outdeg'])}({rng.choice(ids)})"
        return f"{degree} {rng.choice(['=', '=', *RELATIONS])} {rng.choice([*values, '2', '3'])}"
    label = rng.choice(["", "", f", {rng.choice(values)}"])
    ends = rng.sample(ids, 2) if ids[1:] and rng.random() < 0.8 else [ids[0]] * 2
    return f"{rng.choice(['', '', 'not '])}edge({', '.join(ends)}{label})"


def _comparison(rng, values):
    a, b, c, d = (rng.choice(values) for _ in range(4))
    b = rng.choice([each for each in values if each != a])
    less, other = rng.choice(["<", ">"]), rng.choice(["<", "<=", ">", ">="])
    if rng.random() < 0.25:  # The last item is most often found last.
        return f"{a} {less} {values[-1]} and {values[-1]} {less}= {c}"
    return rng.choice(
        [
            f"{a} {other} {b}",
            f"not {a} {other} {b}",
            f"{a} + {c} {other} {b} + 1",
            f"-{a} {other} 1 - 2 * {b}",
            f"{a} {less} {b} and {c} != {d}",
            f"({a} {less} {b} or ({b} = {a} and {c} {other} {d}))",
        ]
    )


def _spreader(rng, name, _):
    """A rule that improves a value from a neighbour's, or gives it a first one."""
    new = rng.choice(["m", "m", "m + 1", "m + w - 1", "m - w", "m + w"])
    edge = f"(e{'(B)' * (rng.random() < 0.3)}, {rng.choice(['a, b', 'b, a'])}, w)"
    mark, condition = rng.choice(
        [("none", f"{new} {each} n") for each in "<<>"] + [("red", "w > 0")]
    )
    return (
        f"{name}(m, n, w: int) [ (a, m) (b, n # {mark}) | {edge} ] =>\n"
        f"[ (a, m) (b, {new}) | {edge} ] interface = {{a, b}} where {condition}"
    )


def _stirrer(rng, name, kind):
    old, new = rng.sample("012", 2)
    here, there = rng.sample(["none", "red"], 2)
    two = "(a, x) (b, y)"
    sides = {
        "relabel": (f"(a, {old}) |", f"(a, {new}) |"),
        "mark": (f"(a, x # {here}) |", f"(a, x # {there}) |"),
        "root": (f"(a, {old}) |", f"(a(R), {new}) |"),
        "unroot": (f"(a(R), {old}) |", f"(a, {new}) |"),
        "relabel edge": (f"{two} | (e, a, b, {old})", f"{two} | (e, a, b, {new})"),
        "mark edge": (f"{two} | (e, a, b, {old} # {here})", f"{two} | (e, a, b, {old} # {there})"),
        "cut": (f"{two} | (e, a, b, {old})", f"{two} |"),
        "turn": (f"{two} | (e(B), a, b, {old})", f"{two} | (e, a, b, {new})"),
        "reverse": (f"{two} | (e, a, b, {old})", f"{two} | (f, b, a, {new})"),
        "add": (f"{two} |", f"{two} | (e, a, b, {new})"),
    }
    left, right = sides[kind if kind != "any" else rng.choice([*sides, "relabel", "relabel edge"])]
    condition = " where not edge(a, b) and x != y" * (sides["add"] == (left, right))
    variables = ", ".join(each for each in "xy" if f", {each}" in left)
    interface = "a, b" if "(b," in left else "a"
    declared = f"{variables}: list" if variables else ""
    return f"{name}({declared}) [ {left} ] => [ {right} ] interface = {{{interface}}}{condition}"
