"""Random sets of rules that attach new nodes by several edges, and that ask for different marks."""

from . import generators

MARKS = ["none", "none", "red", "blue"]


def random_host(rng, nodes, edges, *_):
    return generators.random_host(rng, nodes, edges, dense=True, labels=["0", "0", "1"])


def random_program(rng):
    """A maker adds a node with two edges, and a taker removes two such edges."""
    shapes = [_shape(rng) for _ in range(3)]
    rules = [_taker(rng, f"take{at}", *shape) for at, shape in enumerate(shapes)]
    rules += [_maker(f"make{at}", *shape) for at, shape in enumerate(shapes)]
    main = "({take0, take1, take2}!; try (make0; skip or fail); (try make1) or (try make2))!"
    return "\n".join([f"Main = {main}", *rules])


def _shape(rng):
    """The mark of a node c, and its edges to the nodes a and b."""
    edges = [
        f"({name}, {', '.join(rng.sample(['c', end], 2))}, {rng.randrange(2)})"
        for name, end in ("ea", "fb")
    ]
    return rng.choice(MARKS), " ".join(rng.sample(edges, 2))


def _maker(name, mark, edges):
    ends = "(a, x) (b, y)"
    sides = f"[ {ends} | ] => [ {ends} (c, 0 # {mark}) | {edges} ]"
    return f"{name}(x, y: list) {sides} interface = {{a, b}}"


def _taker(rng, name, mark, edges):
    ends, after = "(a, x) (b, y)", rng.choice(MARKS)
    sides = f"[ {ends} (c, 0 # {mark}) | {edges} ] => [ {ends} (c, 1 # {after}) | ]"
    return f"{name}(x, y: list) {sides} interface = {{a, b, c}}"
