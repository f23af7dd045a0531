"""Which format a file has, by its name and by its content."""

from __future__ import annotations

import re
from pathlib import PurePath

from .input_file import InputFile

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
# Formats that gp2c lacks. The first could pass for edge lists.
_LOOKALIKES = {".adjlist", ".lgl", ".metis", ".sif", ".tgf"}
FOREIGN = _LOOKALIKES | {".gexf", ".gxl", ".xls", ".xlsx", ".ods", ".zip", ".bz2", ".xz"}
FOREIGN |= {".svg", ".png", ".pdf"}

_HEAD = 1 << 16
_GAP = r"(?:[\s\ufeff\u200b]++|//[^\r\n]*+)*+"
_COMMENTS = rf"(?:{_GAP}(?:[#%][^\r\n]*+|/\*(?s:.*?)\*/))*+{_GAP}"
_NAME = r'(?:[\w.]++|"[^"]*+")'
# These are so plain that they overrule an extension. gp2c 0.1 wrote host syntax to any name.
_SURE = {
    "host": rf"{_GAP}\[{_GAP}[(|<]",
    "graphml": r"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml)",
    "mtx": r"\s*+%%?(?i:MatrixMarket)",
    "dimacs": r"(?:\s*+c(?:[^\w\r\n][^\r\n]*+)?(?=[\r\n]))*+\s*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+",
}
_LIKELY = {
    "json": r'\s*+(?:\[\s*+)?\{\s*+["}]',
    "dot": rf"{_COMMENTS}(?i:(?:strict\s++)?(?:di)?graph)\b{_COMMENTS}{_NAME}?{_COMMENTS}\{{",
    "gml": rf"{_COMMENTS}(?:(?!(?i:graph)\b)\w++[ \t]++{_NAME}{_COMMENTS})*+(?i:graph)\s*+\[",
    "graphml": r"\s*+<\w[\w:.-]*+(?:\s[^<>]*+)?/?>\s*+(?:<\w[\w:.-]*+[\s/>]|\Z)",
    # With a fault in it, so that the message is about that.
    "host": rf"{_GAP}\Z|{_COMMENTS}[\[(]|(?:.*+\n){{1,5}}?\s*+\[{_GAP}[(|]",
}
_PROGRAM = re.compile(
    rf"{_COMMENTS}(?:Main\s*+\Z|\w++\s*+(?:=|\((?:[\w\s,;]*+[:)]\s*+[\[a-z]))|(?s:.*?)\]\s*+=>)"
)
_PAJEK = re.compile(rf"{_COMMENTS}\*(?i:vertices|network)\s")


def suffix_of(path: str) -> str:
    """The extension that tells the format, which stands before any `.gz`."""
    return PurePath(path.lower().removesuffix(".gz")).suffix


def format_by_name(path: str) -> str | None:
    suffix = suffix_of(path)
    return next((name for name, known in _SUFFIXES.items() if suffix in known.split()), None)


def detect_format(file: InputFile) -> str:
    named, head = format_by_name(file.name), _head(file)
    if named == "host":
        return named
    if found := _first_match(_SURE, head) or named:
        return found
    if _PAJEK.match(head) or suffix_of(file.name) in _LOOKALIKES:
        kind = "Pajek" if _PAJEK.match(head) else suffix_of(file.name)
        raise file.error(f"gp2c does not read {kind} files; `--from` names the formats it reads")
    found = _first_match(_LIKELY, head)
    if found is None and not _PROGRAM.match(head):
        file.notes.append("this was read as an edge list; `--from` chooses another format")
        return "edgelist"
    return found or "host"


def is_program(file: InputFile) -> bool:
    """For the commands that take programs and graphs alike."""
    if format_by_name(file.name):
        return False
    head = _head(file)
    is_graph = _first_match(_SURE, head) or _first_match(_LIKELY, head) not in (None, "host")
    return bool(re.fullmatch(_COMMENTS, head) or (not is_graph and _PROGRAM.match(head)))


def _head(file: InputFile) -> str:
    return file.data[:_HEAD].decode("utf-8", "ignore")


def _first_match(signatures: dict[str, str], head: str) -> str | None:
    return next((name for name, pattern in signatures.items() if re.match(pattern, head)), None)
