"""The largest programs that the compiler takes. The language reference lists them too."""

MAX_CHARACTERS = 1_000_000  # Characters, rules and files are counted over the whole program.
MAX_RULES = 2_000
MAX_FILES = 2_000
MAX_NODES = 250  # Nodes and edges are counted on each side of a rule.
MAX_EDGES = 500
MAX_VARIABLES = 1_000  # In one rule.
MAX_BRACKETS = 100  # The deepest nesting of brackets.
MAX_DEPTH = 500  # The nesting of calls, conditions and loops, as each may be a Python call.
MAX_OPERATORS = 500  # In one expression; CPython compiles a chain of them recursively.
MAX_WEIGHT_DIGITS = 50
MAX_DIVISIONS = 50  # In one expression; each is a call, and CPython nests 200 parentheses.

# The search for a rule with more left nodes than this can take ages even in a small graph. The
# tools that examine a run stop it after so many candidates in vain, and more for each host item.
MAX_TAME_NODES = 5
MAX_CANDIDATES, CANDIDATES_PER_ITEM = 3_000_000, 200
