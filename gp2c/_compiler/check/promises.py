"""Warns of a signature that the rules cannot meet."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Report
from ..needs import Needs
from ..reach import AS_WRITTEN, accepts, can_match, fits, reached
from ..signature import Kind, Signature
from .model import Edge, Item, Program, mark_adjective
from .needs import needs_of

_SHAPES = {"number": "i", "int": "i", "atom": "."}  # The other types are strings.


def warn_of_unmet_signature(report: Report, program: Program) -> None:
    if not (signature := program.signature):
        return
    needs = needs_of(program)
    rights = [item for rule in program.relevant_rules for item in rule.right.items]
    for kind, rule in program.kinds.items():
        made = [it for it in rights if isinstance(it, Edge) == (kind.item == "edge")]
        faults = [*_of_input(kind, signature, needs)] if kind in signature.inputs else []
        faults += _of_output(kind, signature, needs, made) if kind in signature.outputs else []
        for fault in faults:
            report.warn(rule.span, fault)


def _of_input(kind: Kind, signature: Signature, needs: Needs) -> Iterator[str]:
    present = {(it.mark, it.root) for it in signature.of("node")}
    if kind.item == "node" and not can_match(needs.rules, present):
        yield "by its marks and roots, no rule can match a node of such a host"
    patterns = needs.node_patterns if kind.item == "node" else needs.edge_patterns
    own = [pattern[2] for pattern in patterns if fits(pattern[:2], [(kind.mark, kind.root)])]
    shape = "".join(_SHAPES.get(type, "s") for _, type in kind.variables)
    if own and "." not in shape and not accepts(own, shape, AS_WRITTEN):
        label = "a label of these types" if shape else "the empty label, which a user's graph gets"
        yield f"no rule can match such {kind.item}s with {label}"


def _of_output(kind: Kind, signature: Signature, needs: Needs, made: list[Item]) -> Iterator[str]:
    marks = {(it.mark, it.root) for it in signature.of(kind.item)}
    is_node = kind.item == "node"
    marks |= reached(needs.rules, marks) if is_node else {(edge.mark, False) for edge in made}
    if (kind.mark or kind.name) and not fits((kind.mark, kind.root), marks):
        noun = "root" if kind.root else kind.item
        yield f"no rule can leave a {mark_adjective(kind.mark)} {noun} in the result"
    if kind.variables and all(it.label == (it.keeps.label if it.keeps else ()) for it in made):
        yield f"no rule adds an atom to the label of any {kind.item}"
