"""Completion. It works on the text, not the syntax tree, since the text is half typed."""

import re
from collections.abc import Callable, Iterable

from gp2c._compiler import shipped
from gp2c._compiler.check.model import MARKS

from .document import Document
from .symbols import TYPES, Symbol

_IN_COMMANDS = ["if", "then", "else", "try", "or", "skip", "fail", "break", "g_uniform"]
_IN_RULES = [
    *("int", "char", "string", "atom", "interface", "where", "empty", "and", "or", "not"),
    *("edge", "path", "indeg", "outdeg", "length", "rand_int", "bound"),
]
_PROPERTIES = ["directed", "undirected", "no loops", "no parallel edges"]
# The words that can follow each start of a signature's line.
_IN_SIGNATURES = {
    r"\s*\w*\Z": ["input", "output"],
    r"\s*\w+\s+\w*\Z": ["nodes", "edges", "node"],
    r"\s*input(?:[\w\s]+,\s*|\s+)\w*\Z": _PROPERTIES,
    r".*:\s*\w*\Z": ["number", "int", "string", "char", "atom"],
    r"\s*input.*\)[\s#\w]*\Z": ["where"],
}
_HEADING = re.compile(r"(?:^[ \t]*|=\s*\[\s*)(?=([A-Z]\w*\s*=(?!>))|([a-z]\w*)\s*\()", re.MULTILINE)
_WANTS_MARK = re.compile(r"#\s*\w*\Z")
_WANTS_MEMBER = re.compile(r"\b([A-Z]\w*)\s*\.\s*\w*\Z")
_WANTS_SHIPPED = re.compile(r'^\s*import\s*"lib:[\w-]*\Z')
_WANTS_NODE = re.compile(
    r"(?:\b(?:indeg|outdeg)\s*\(|\b(?:edge|path)\s*\((?:\s*\w+\s*,)?|interface\s*=\s*\{[\w\s,]*"
    r"|\|[^|\]]*\(\w+(?:\(B\))?,(?:\s*\w+\s*,)?)\s*\w*\Z"
)
_AMONG_NODES = re.compile(r"(?:\s*<[^>]*>\s*\|)?[^|\]]*")  # A graph may start with `<x, y> |`.
_NODE = re.compile(r"\(\s*(\w+)\s*(?:\(R\))?\s*,")
_NOT_CODE = re.compile(r'"[^"\n]*"|//.*')

Completion = tuple[str, str]  # A word, and its kind.


def completions(
    document: Document, offset: int, exports: Callable[[str], Iterable[Symbol]]
) -> list[Completion]:
    """`exports` gives the rules and procedures of the module that is imported under a name."""
    line = document.text[document.text.rfind("\n", 0, offset) + 1 : offset]
    if _WANTS_SHIPPED.search(line):
        return [(name, "module") for name in shipped.programs_in(shipped.LIBRARY)]
    if line.lstrip().startswith("//@") and "//" not in line.lstrip()[3:]:
        return _in_signature(line.lstrip()[3:])
    if re.search('"|//', re.sub(r'"[^"]*"', "", line)):
        return []
    if _WANTS_MARK.search(line):
        graph = _NOT_CODE.sub("", document.text[:offset]).rpartition("[")[2]
        is_barred = {"any": document.is_host, "dashed": _AMONG_NODES.fullmatch(graph)}
        return [(mark, "mark") for mark in MARKS if not is_barred.get(mark)]
    if document.is_host:
        return [("empty", "keyword")]
    if (rule := _open_rule(_NOT_CODE.sub("", document.text[:offset]))) is not None:
        return _in_rule(rule)
    if member := _WANTS_MEMBER.search(line):
        return [(each.name, each.kind) for each in exports(member[1])]
    visible = [(it.name, str(it.kind)) for it in document.symbols if _is_callable(it, offset)]
    return visible + [(word, "keyword") for word in _IN_COMMANDS]


def _in_signature(line: str) -> list[Completion]:
    """`line` is the text after `//@`."""
    if _WANTS_MARK.search(line):
        is_barred = {"any": True, "dashed": "edges" not in line}
        return [(mark, "mark") for mark in MARKS if not is_barred.get(mark)]
    heading, is_in_condition, _ = line.partition(" where ")
    if is_in_condition:
        return [(name, "variable") for name in re.findall(r"\w+(?=\s*[,:])", heading)]
    fitting = (words for start, words in _IN_SIGNATURES.items() if re.match(start, line))
    return [(word, "keyword") for words in fitting for word in words]


def _open_rule(before: str) -> str | None:
    """If the text ends within a rule, that rule's text from its `(` on."""
    headings = [it for it in _HEADING.finditer(before) if it[2] not in (*_IN_RULES, *_IN_COMMANDS)]
    if not headings or headings[-1][1]:
        return None
    rule = before[headings[-1].end(2) :]
    # An unmatched `]` closes the local declarations that the rule was among.
    return rule if rule.count("]") <= rule.count("[") else None


def _in_rule(rule: str) -> list[Completion]:
    heading, is_closed, body = rule.partition(")")
    if not is_closed:
        return [(kind, "keyword") for kind in TYPES] if re.search(r":\s*\w*\Z", heading) else []
    if _WANTS_NODE.search(body):
        nodes = "".join(re.findall(r"\[[^|\]]*", body))
        return [(id, "node") for id in _NODE.findall(nodes)]
    variables = [(name, "variable") for name in re.findall(r"\w+", heading) if name not in TYPES]
    return variables + [(word, "keyword") for word in _IN_RULES]


def _is_callable(symbol: Symbol, offset: int) -> bool:
    if not symbol.declaration or symbol.name == "Main":
        return False
    scope = symbol.parent and symbol.parent.declaration
    return not scope or scope.span.start <= offset <= scope.span.end
