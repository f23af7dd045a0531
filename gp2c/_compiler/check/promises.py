"""Warns of a signature that the rules cannot meet, and of rules that can never match."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Report
from ..needs import Needs
from ..reach import AS_WRITTEN, accepts, fits, reached
from ..signature import Kind, Signature
from .facts import find_facts
from .facts.census import Transfer
from .model import Edge, Item, Program, item_name, mark_adjective
from .needs import needs_of


def warn_of_dead_rules(report: Report, program: Program) -> None:
    """A rule that is never even tried gets no warning, as the cause is in an earlier command."""
    facts = find_facts(program, False)
    hosts = "on a host that fits the signature, " * bool(program.signature)
    for rule, census in facts.at_calls.items():
        if rule in facts.dead and not rule.span.source.import_path:
            lacking = [it for it in rule.left.items if not Transfer(rule, False).groups(it, census)]
            what = f"what {item_name(lacking[0])} asks for" if lacking else "enough such items"
            why = f"{hosts}the graph never has {what} when the rule is called"
            if rule not in find_facts(program, True).dead:
                why += ", unless it is run with --reflect-roots"
            report.warn(rule.span, f"rule `{rule.name}` can never match", why)


def warn_of_unmet_signature(report: Report, program: Program) -> None:
    if not (signature := program.signature):
        return
    needs = needs_of(program)
    rights = [item for rule in program.relevant_rules for item in rule.right.items]
    for kind, rule in program.kinds.items():
        made = [it for it in rights if isinstance(it, Edge) == (kind.item == "edge")]
        faults = [*_of_input(kind, needs)] if kind in signature.inputs else []
        faults += _of_output(kind, signature, needs, made) if kind in signature.outputs else []
        for fault in faults:
            report.warn(rule.span, fault)


def _of_input(kind: Kind, needs: Needs) -> Iterator[str]:
    patterns = needs.node_patterns if kind.item == "node" else needs.edge_patterns
    own = [pattern[2] for pattern in patterns if fits(pattern[:2], [(kind.mark, kind.root)])]
    if own and not kind.variables and not accepts(own, "", AS_WRITTEN):
        yield f"no rule can match such {kind.item}s with the empty label, which a user's graph gets"


def _of_output(kind: Kind, signature: Signature, needs: Needs, made: list[Item]) -> Iterator[str]:
    marks = {(it.mark, it.root) for it in signature.of(kind.item)}
    is_node = kind.item == "node"
    marks |= reached(needs.rules, marks) if is_node else {(edge.mark, False) for edge in made}
    if (kind.mark or kind.name) and not fits((kind.mark, kind.root), marks):
        noun = "root" if kind.root else kind.item
        yield f"no rule can leave a {mark_adjective(kind.mark)} {noun} in the result"
    if kind.variables and all(it.label == (it.keeps.label if it.keeps else ()) for it in made):
        yield f"no rule adds an atom to the label of any {kind.item}"
