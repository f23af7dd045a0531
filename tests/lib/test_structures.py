"""Each data structure against a Python model, two at a time, with its invariant after each step.

An entry's data ends in the number of the command that made it, which tells entries apart.
"""

import random

import pytest

import gp2c
from tests.support.marks import mostly_slow

from .scripts import BUILDS, Session, client

pytestmark = pytest.mark.usefixtures("shared_parsing")
NAMES = "a", 7
STEPS = 160
builds = pytest.mark.parametrize("build", mostly_slow(BUILDS, quick=["O0"]))
rounds = pytest.mark.parametrize("round", mostly_slow(range(2), quick=[0]))


@pytest.fixture
def start(build):
    return lambda module: Session(client(module, build))


@pytest.fixture
def seed(build, round):
    """Each build gets seeds of its own."""
    return [*BUILDS].index(build) + round * len(BUILDS)


def steps(rng, session, models):
    """Each step's structure, and whether to grow it. They grow, shrink, and grow again."""
    for step in range(STEPS):
        name = rng.choice(NAMES) if rng.random() < 0.4 else NAMES[0]
        if rng.random() < 0.05:
            assert session.do("IsEmpty", name) == (None if models[name] else ("yes",))
        yield name, rng.random() < (0.15 if 0.5 < step / STEPS < 0.8 else 0.7)
    for name in NAMES:
        session.do("Clear", name)
        assert session.do("IsEmpty", name) == ("yes",)
        assert all(bool(session.head(it)) == bool(models[it]) for it in NAMES[1:] if it != name)
    assert session.is_clean()


@rounds
@builds
@pytest.mark.parametrize(("module", "end"), [("stack", -1), ("queue", 0)])
def test_lists(module, end, start, seed):
    rng, session, models = random.Random(seed), start(module), {name: [] for name in NAMES}
    for name, grows in steps(rng, session, models):
        if grows:
            entry = name, *rng.choice([(), ("head", "a"), ("entry",)]), session.count
            session.do("Push", *entry)
            models[name].append(entry)
        else:
            assert session.do("Pop", name) == (models[name].pop(end) if models[name] else None)


@rounds
@builds
def test_union_find(start, seed):
    rng, session = random.Random(seed), start("union-find")
    models = {name: {} for name in NAMES}  # For each entry, its set.

    def size_of(key, rank):
        children = [edge.source for edge in session.into[key] if edge.label == ("parent",)]
        assert rank > 0 or not children  # A rank bounds the height.
        return 1 + sum(size_of(child, rank - 1) for child in children)

    for name, _ in steps(rng, session, models):
        sets = models[name]
        if len(sets) < 2 or rng.random() < 0.4:
            sets[session.count] = {session.count}
            session.do("Make", name, session.count)
            continue
        one, other = rng.sample(sorted(sets), 2)
        if rng.random() < 0.6:
            joined = sets[one] | sets[other]
            sets.update(dict.fromkeys(joined, joined))
            assert session.do("Union", picked=[one, other])[-1] in joined
        first, second = (session.do("Find", picked=[each]) for each in (one, other))
        assert first[-1] in sets[one] and (first == second) == (other in sets[one])
        tops = [it for it in session.graph.edges if it.source == it.target]
        for top in tops:
            _, owner, entry = session.label(top.source)
            assert len(models[owner][entry]) == size_of(top.source, *top.label) >= 2 ** top.label[0]


@builds
def test_find_halves_its_path(start):
    """Ranks alone would give a logarithmic bound, which counting could hardly tell apart."""
    session = start("union-find")
    for entry in range(32):
        session.do("Make", "a", entry)
    for _ in range(5):
        tops = [session.label(it.source)[2] for it in session.graph.edges if it.source == it.target]
        for pair in zip(tops[::2], tops[1::2], strict=True):
            session.do("Union", picked=pair)

    def depth(key):
        return sum(1 + depth(it.target) for it in session.out[key] if it.label == ("parent",))

    deepest = max(session.graph, key=depth)
    assert depth(deepest) == 5
    session.do("Find", picked=[session.label(deepest)[2]])
    assert depth(deepest) == 3


def leftist_entries(session, name):
    def below(key, least):
        assert len(session.out[key]) <= 2
        found = []
        for edge in session.out[key]:
            _, _, value, entry = session.label(edge.target)
            subtree = [(value, entry), *below(edge.target, value)]
            assert value >= least and edge.label == (len(subtree),) and not edge.mark
            found += subtree
        return found

    (sentinel,) = session.out[session.head(name)]
    return below(sentinel.target, -float("inf"))


def fibonacci_entries(session, name):
    def rank(key):
        (edge,) = (it for it in session.out[key] if it.mark == "dashed")
        return session.label(edge.target)[1]

    def subtree(key):
        *_, value, entry = session.label(key)
        children = [it for it in session.into[key] if it.label[0] == "parent"]
        assert rank(key) == len(children)
        # The i-th child had a rank of i or more when it was linked, and has lost at most one.
        ranks = sorted(rank(it.source) + it.label[1] for it in children)
        assert all(each >= at for at, each in enumerate(ranks))
        found = [each for edge in children for each in subtree(edge.source)]
        assert all(value <= other for other, _ in found)
        return [(value, entry), *found]

    def trees(key):
        for edge in session.into[key]:
            assert edge.label == ("tree",)
            is_bundle = session.label(edge.source) == ("bundle",)
            yield from trees(edge.source) if is_bundle else subtree(edge.source)

    entries = list(trees(session.head(name)))
    (least,) = session.out[session.head(name)]
    assert session.label(least.target)[2] == min(entries)[0]
    return entries


@rounds
@builds
@pytest.mark.parametrize(
    ("module", "entries_in"),
    [("priority-queue", leftist_entries), ("fibonacci-heap", fibonacci_entries)],
)
def test_heaps(module, entries_in, start, seed):
    rng, session, models = random.Random(seed), start(module), {name: {} for name in NAMES}
    for name, grows in steps(rng, session, models):
        keys = models[name]
        if grows:
            for _ in range(rng.choice([1, 1, 3])):
                keys[session.count] = key = rng.randint(-20, 20)
                session.do("Insert", name, key, session.count)
        for operation in ["Least", "RemoveLeast"] * (not grows) * rng.choice([1, 3]):
            found = session.do(operation, name)
            assert found[:2] == (name, min(keys.values())) if keys else found is None
            if found and operation == "RemoveLeast":
                assert keys.pop(found[2]) == found[1]
        if module == "fibonacci-heap" and keys and rng.random() < 0.7:
            entry = max(keys, key=keys.get) if rng.random() < 0.5 else rng.choice(sorted(keys))
            keys[entry] -= rng.choice([0, 1, 15, 40])
            session.do("DecreaseKey", name, keys[entry], entry, picked=[entry])
        if module == "fibonacci-heap" and rng.random() < 0.1:
            other = rng.choice(NAMES)
            session.do("Meld", name, other)
            if other != name:
                keys.update(models[other])
                models[other].clear()
        for each, wanted in models.items():
            held = entries_in(session, each) if session.head(each) else []
            assert sorted(held) == sorted((key, entry) for entry, key in wanted.items())


def avl_entries(session, name):
    def subtree(edge):
        """The entries in order."""
        if session.label(edge.target) == ("nil",):
            assert edge.label[1] == 0
            return []
        left, right = sorted(session.out[edge.target], key=lambda each: each.label)
        (on_left, one), (on_right, other) = left.label, right.label
        assert (on_left, on_right) == ("left", "right")
        assert abs(one - other) <= 1 and edge.label[1] == 1 + max(one, other)
        return [*subtree(left), session.label(edge.target)[1:], *subtree(right)]

    (sentinel,) = session.out[session.head(name)]
    return subtree(*session.out[sentinel.target])


@rounds
@builds
def test_avl_tree(start, seed):
    rng, session, models = random.Random(seed), start("avl-tree"), {name: [] for name in NAMES}
    for name, grows in steps(rng, session, models):
        entries, key = models[name], rng.randint(-25, 25)
        alike = [each for each in entries if each[1] == key] or [None]
        assert session.do("Find", name, key) in alike
        if grows:
            entries[:] = sorted([*entries, (name, key, session.count)])
            session.do("Insert", name, key, session.count)
        elif entries and rng.random() < 0.7:
            entry = entries.pop(rng.randrange(len(entries)))
            assert session.do("Delete", picked=[entry[2]]) == entry
        else:
            entry = session.do("Delete", name, key)
            assert entry in alike
            entries[:] = [each for each in entries if each != entry]
        assert session.do("Least", name) == (entries[0] if entries else None)
        if entries:
            at = rng.randrange(len(entries))
            assert session.do("Next", picked=[entries[at][2]]) == [*entries, None][at + 1]
        assert (avl_entries(session, name) if session.head(name) else []) == entries


@builds
@pytest.mark.parametrize("mark", mostly_slow(["none", "grey", "red", "blue", "green"], ["green"]))
def test_all_structures_at_once_leave_the_clients_graph_as_it_was(build, mark):
    """Each node gets an entry in six structures. Its label may look like one of the library's."""
    adders = {"stack": "Push", "queue": "Push", "union-find": "Make"}
    adders |= dict.fromkeys(["priority-queue", "fibonacci-heap", "avl-tree"], "Insert")
    text, adds, clears = "", [], []
    for at, (module, add) in enumerate(adders.items()):
        node = f"(v, x # {mark})"
        text += f"""import "lib:{module}" as M{at}
        new{at}(x: list) [ {node} | (l, v, v, "to do":{at}) ] => [ {node}
        (c(R), "entry":{at}:length(x):x # green) | (p, c, v, x # green) ] interface = {{v}}
        ask{at}() [ | ] => [ (q(R), "ask":{at} # green) | ] interface = {{}}\n"""
        adds.append(f"(new{at}; M{at}.{add})!")
        clears.append(f"ask{at}; M{at}.Clear")
    program = BUILDS[build](f"{text}Main = {'; '.join(adds + clears)}")
    labels = [(), ("head", 0), ("entry", 3, 1), ("ask", 1), ("nil",), ("waste",), ("rank", 0), (5,)]
    graph = gp2c.Graph()
    for key, label in enumerate(labels):
        graph.add_node(key, label=label, mark=None if mark == "none" else mark)
        for edge_mark in (None, "dashed", "green"):
            graph.add_edge(key, key // 2, label=("parent",), mark=edge_mark)
    host = gp2c.Graph.parse(str(graph))
    for key in graph:
        for at in range(len(adders)):
            host.add_edge(key, key, label=("to do", at))
    assert str(program.run(host)) == str(graph)
