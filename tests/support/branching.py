"""Random sets of rules that differ in a constant on a root or on a red node, and hosts for them."""

from . import generators

CONSTANTS = ["0", "1", "2", '"a"']


def random_host(rng, nodes, edges, *_):
    labels = [*CONSTANTS, "empty", "0:1", "1:2"]
    return generators.random_host(rng, nodes, edges, dense=True, labels=labels)


def random_program(rng):
    kind = rng.choice(["(R)", "(R)", ""])
    mark = rng.choice(["none", "red"]) if kind else "red"
    place = rng.choice(["{}:x", "x:{}", "1:{}", "{}"])
    rules = [_rule(rng, f"r{number}", kind, mark, place) for number in range(7)]
    names = ", ".join(f"r{number}" for number in range(7))
    stir = f"""stir(x: list) [ (a, x) | ] => [ (a{kind}, {place.format(1)} # {mark}) | ]
        interface = {{a}}
        calm(x: list) [ (a{kind}, x # {mark}) | ] => [ (a, 0) | ] interface = {{a}}"""
    first = rng.choice([f"try {{{names}}}", f"try {{{names}}}", f"{{{names}}}!"])
    main = f"({first}; try ({{{names}}}; skip or fail); (try stir) or (try calm))!"
    return "\n".join([f"Main = {main}", *rules, stir])


def _rule(rng, name, kind, mark, place):
    """It changes the constant, and may hand the root or the mark to a neighbour."""
    old = rng.choice([*map(place.format, CONSTANTS), *map(place.format, CONSTANTS), "x"])
    new = place.format(rng.choice(CONSTANTS)).replace("x", "x" if "x" in old else "empty")
    left, right = f"(a{kind}, {old} # {mark})", f"(a{kind}, {new} # {mark})"
    if rng.random() < 0.5:
        left += " (b, y) | (e(B), a, b, z)"
        right = f"(a, y) (b{kind}, {new} # {mark}) | (e(B), a, b, z)"
        return f"{name}(x, y, z: list) [ {left} ] => [ {right} ] interface = {{a, b}}"
    return f"{name}(x: list) [ {left} | ] => [ {right} | ] interface = {{a}}"
