"""Random programs that cut, join and compare lists and strings, and hosts for them.

The tests make values long from four atoms or characters on. Many here differ only in the middle.
"""

from . import generators

LISTS = ["empty", "0", "0:0:0", "0:0:0:0", "0:0:0:0:0", "0:0:1:0:0", "0:0:0:1:0:0", "0:0:1:0:0:0"]
STRINGS = ['"a"', '"aaa"', '"aaaa"', '"aaaaa"', '"aabaa"', '"aaabaa"', '"aabaaa"']
KINDS = {"L": "list", "I": "int", "A": "atom", "S": "string", "C": "char"}


def random_host(rng, nodes, edges, *_):
    labels = rng.choice([LISTS, STRINGS, LISTS + STRINGS + [f"0:{it}:0:0:0" for it in STRINGS]])
    return generators.random_host(rng, nodes, edges, dense=True, labels=labels)


def random_program(rng):
    rules = [LongRuleWriter(rng, 2).rule(f"r{number}") for number in range(3)]
    main = "((try r0) or (try r1); try (try r2; try r1; skip or fail); if r0 then (try r2))!"
    return "\n".join([f"Main = {main}", *rules])


class LongRuleWriter(generators.RuleWriter):
    node_marks = edge_marks = generators.DENSE_MARKS
    root_chance = 0.05

    def pattern(self):
        shape = self.rng.choice(["L", "L", "A:L", "L:I", "I:L:A", "S", "C.S", "S.C", "A:S"])
        return "".join(self.variable(KINDS[char]) if char in KINDS else char for char in shape)

    def changed(self, item, marks):
        return super().changed(super().changed(item, marks), marks)

    def label(self):
        texts = [*self.bound("string", "char"), '"a"']
        text = ".".join(self.rng.choices(texts, k=2))
        parts = [*self.bound("list") * 3, *self.bound(), "0", *[text] * (len(texts) - 1) * 2]
        return ":".join(self.rng.choices(parts, k=self.rng.choice([1, 1, 2])))

    def condition(self, depth):
        if self.bound() and self.chance(0.3):
            return f"length({self.rng.choice(self.bound())}) {self.rng.choice('<>')} 4"
        return f"{self.label()} {self.rng.choice(['=', '!='])} {self.label()}"
