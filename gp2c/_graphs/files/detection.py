"""Which format a file has, by its name and by its content."""

import re
from pathlib import PurePath

from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Option

from .input_file import InputFile, at_line

_SUFFIXES = {
    "host": ".host",
    "graphml": ".graphml .graphmlz",
    "json": ".json .cyjs",
    "dot": ".dot .gv",
    "edgelist": ".edgelist .edges",
    "csv": ".csv",
    "tsv": ".tsv .tab",
    "gml": ".gml",
    "mtx": ".mtx .mm",
    "dimacs": ".dimacs .gr .col .clq",
}
FORMATS = tuple(_SUFFIXES)
# Extensions of formats that gp2c lacks. The lookalikes could be misread as edge lists.
_LOOKALIKES = {".adjlist", ".lgl", ".metis", ".sif", ".tgf"}
FOREIGN = _LOOKALIKES | {".gexf", ".gxl", ".xls", ".xlsx", ".ods", ".zip", ".bz2", ".xz"}
FOREIGN |= {".svg", ".png", ".pdf"}

_GAP = r"(?>[\s\ufeff\u200b]++|//[^\r\n]*+)*+"
_COMMENTS = rf"(?>{_GAP}(?:[#%][^\r\n]*+|/\*(?s:.*?)\*/))*+{_GAP}"
_NAME = r'(?:[\w.]++|"[^"]*+")'
# Unmistakable signatures, which overrule an extension.
_SURE = {
    "host": rf"{_GAP}\[{_GAP}[(|<]",
    "graphml": r"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml)",
    "mtx": r"\s*+%%?(?i:MatrixMarket)",
    "dimacs": r"(?>\s*+c(?:[^\w\r\n][^\r\n]*+)?(?=[\r\n]))*+\s*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+",
}
_LIKELY = {
    "json": r'\s*+(?:\[\s*+)?\{\s*+["}]',
    "dot": rf"{_COMMENTS}(?i:(?:strict\s++)?(?:di)?graph)\b{_COMMENTS}{_NAME}?{_COMMENTS}\{{",
    "gml": rf"{_COMMENTS}(?>(?!(?i:graph)\b)\w++[ \t]++{_NAME}{_COMMENTS})*+(?i:graph)\s*+\[",
    "graphml": r"\s*+<\w[\w:.-]*+(?:\s[^<>]*+)?/?>\s*+(?:<\w[\w:.-]*+[\s/>]|\Z)",
    # Damaged host syntax counts too, so that the user gets the host reader's error message.
    "host": rf"{_GAP}\Z|{_COMMENTS}[\[(]|(?:.*+\n){{1,5}}?\s*+\[{_GAP}[(|]",
}
_PROGRAM = re.compile(
    rf"{_COMMENTS}(?:Main\s*+\Z|\w++\s*+(?:=|\((?:[\w\s,;]*+[:)]\s*+[\[a-z]))|(?s:.*?)\]\s*+=>)"
)
# Graph files that gp2c does not read, and whose lines could pass for edges.
_UNREAD = {
    "Pajek": rf"{_COMMENTS}\*(?i:vertices|network)\s",
    "VNA": r"\s*+\*(?i:(?:node|tie) (?:data|properties))\s",
    "GDF": r"\s*+(?i:nodedef|edgedef)\s*+>",
    "VCG": rf"{_COMMENTS}graph\s*+:\s*+\{{",
    "LEDA": rf"{_COMMENTS}LEDA\.GRAPH\s",
    "Tulip": rf"{_GAP}\(tlp\s",
    "UCINET DL": r"\s*+(?i:dl[\s,]++(?:n[rcm]?|format)\s*+=)",
    "graph6": r">>(?:di|sparse|graph)",
    "Mermaid": rf"{_COMMENTS}(?:graph|flowchart) ++(?:TB|TD|BT|LR|RL)\b(?s:.*?)(?:--|==)",
    "PlantUML": r"\s*+@start[a-z]++\s",
    "RDF": rf"{_COMMENTS}(?:(?:@prefix|PREFIX)\s++\w*+:\s*+<|<\w++:[^\s<>]++>\s++<\w++:)",
    "Cypher": rf"{_COMMENTS}(?::begin\s|(?:CREATE|MERGE)\s++(?:\(|CONSTRAINT\s|INDEX\s))",
    "YAML": rf"{_COMMENTS}(?:---\s++)?(?:\w++:.*+\s++)*?(?:nodes|edges):\s*?\n\s*+(?:- |\w+:)",
    "TGF": r"\s*+(?>[^#\s].*+\n)++#[ \t\r]*+\n(?=\S++[ \t]++\S)",
}
_UNREAD_SUFFIXES = _LOOKALIKES | {".d6", ".dl", ".g6", ".gdf", ".gdl", ".nwk", ".s6", ".vcg"}
_NAMES = {"dot": "DOT", "graphml": "XML", "json": "JSON", "gml": "GML", "mtx": "Matrix Market"}
_LOG_LINES = 30  # So many lines of a tool's log may stand above the graph that it printed.
# NetworkX writes a node (0, 1) as just that.
_TUPLES = re.compile(rf"{_COMMENTS}[(\[](?![\s(|<])(?!(?s:.*?)(?:\bempty\b|\||\(R\)))")


def suffix_of(path: str) -> str:
    """The extension that tells the format, which stands before any `.gz`."""
    return PurePath(path.lower().removesuffix(".gz")).suffix


def format_by_name(path: str) -> str | None:
    suffix = suffix_of(path)
    return next((name for name, known in _SUFFIXES.items() if suffix in known.split()), None)


def detect_format(file: InputFile) -> str | None:
    """None stands for text of no known format, which may be a table of edges."""
    named, head = format_by_name(file.name), file.head
    if named == "host":
        return named
    if found := _first_match(_SURE, head):
        return found
    if named in (None, "edgelist", "csv", "tsv"):
        _refuse_others(file, head, named)
    if named:
        return named
    found = _first_match(_LIKELY, head)
    if (found is None and not _PROGRAM.match(head)) or (found == "host" and _has_tuples(head)):
        return None
    return found or "host"


def _refuse_others(file: InputFile, head: str, named: str | None) -> None:
    """Refuse known foreign formats, since almost any text would parse as a table of edges."""
    suffix, kind = suffix_of(file.name), _first_match(_UNREAD, head)
    if kind == "TGF" and (named or not _lists_nodes_first(head)):
        kind = None
    is_readable = _first_match(_LIKELY, head) is not None
    if kind or suffix in _LOOKALIKES or (suffix in _UNREAD_SUFFIXES and not is_readable):
        cause = f"gp2c does not read {kind or suffix} files"
        raise GraphError(Message(cause, "{} reads it as another format", Option("from")))
    if named or is_readable or _PROGRAM.match(head):
        return
    lines = head.split("\n", _LOG_LINES)
    for number in range(1, len(lines)):
        rest = "\n".join(lines[number:])
        found = _first_match(_SURE, rest) or _first_match(_LIKELY, rest)
        if found in _NAMES:
            message = f"{_NAMES[found]} starts here, below other text; remove the lines above it"
            raise at_line(message, number + 1)


def _lists_nodes_first(head: str) -> bool:
    """TGF has a line for each node, then a `#`, and then edges between those nodes."""
    nodes, edges = re.split(r"(?m)^#\s*+", head.lstrip(), maxsplit=1)
    names = [line.split()[0] for line in nodes.splitlines() if line.strip()]
    return len(set(names)) == len(names) and set(edges.split()[:2]) <= set(names)


def _has_tuples(head: str) -> bool:
    return bool(_TUPLES.match(head)) and bool(re.search(r"[)\]][ \t,]*+[(\[]", head))


def is_program(file: InputFile) -> bool:
    """Does the file hold a program rather than a graph? Some commands accept either."""
    if format_by_name(file.name):
        return False
    head = file.head
    is_graph = _first_match(_SURE, head) or _first_match(_LIKELY, head) not in (None, "host")
    return bool(re.fullmatch(_COMMENTS, head) or (not is_graph and _PROGRAM.match(head)))


def _first_match(signatures: dict[str, str], head: str) -> str | None:
    return next((name for name, pattern in signatures.items() if re.match(pattern, head)), None)
