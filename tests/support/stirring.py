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
]


def stirring_program(rng):
    focus = rng.choice(["join", "join", "roots", "degree", "edge"])
    subjects = [_subject(rng, f"r{number}", focus) for number in range(rng.randint(1, 2))]
    kinds = [
        *{"join": ["any"], "roots": ["root", "unroot"]}.get(focus, ["add", "cut"]),
        "any",
        "any",
    ]
    stirrers = [_stirrer(rng, f"s{number}", kind) for number, kind in enumerate(kinds)]
    calls = [
        rng.choice(["try {}", "if {} then skip"]).format(f"r{n}") for n in range(len(subjects))
    ]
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
    ids, pairs = "abcd"[:count], ends.split()
    names = [f"v{id}" for id in ids] + [f"w{number}" for number in range(len(pairs))]
    labels = [rng.choice([each] * 6 + [names[0], "1"]) for each in names]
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
    conjuncts = [_conjunct(rng, kind, ids, variables) for kind in kinds]
    left = f"[ {' '.join(nodes)} | {' '.join(edges)} ]"
    right = rng.choice([left.replace("none", "red", 1), left.replace(labels[0] + " #", "2 #", 1)])
    return (
        f"{name}({', '.join(variables)}{': int' * bool(variables)}) {left} => {right}\n"
        f"interface = {{{', '.join(ids)}}} where {' and '.join(conjuncts)}"
    )


def _conjunct(rng, kind, ids, variables):
    values = variables if len(variables) > 1 else [*variables, "1", "2"]
    if kind in ("join", "roots"):
        one, other = values[0], rng.choice(values[1:])
        return f"{one} {rng.choice(RELATIONS)} {other}{rng.choice(['', '', ' + 1', ' + 2'])}"
    if kind == "degree":
        degree = f"{rng.choice(['indeg', 'outdeg'])}({rng.choice(ids)})"
        return f"{degree} {rng.choice(['=', '=', *RELATIONS])} {rng.choice([*values, '2', '3'])}"
    label = rng.choice(["", "", f", {rng.choice(values)}"])
    ends = rng.sample(ids, 2) if ids[1:] and rng.random() < 0.8 else [ids[0]] * 2
    return f"{rng.choice(['', '', 'not '])}edge({', '.join(ends)}{label})"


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
