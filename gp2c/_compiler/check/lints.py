"""Warns of what is valid but cannot be meant: endless loops, dead rules and an unmet signature."""

from collections import Counter
from collections.abc import Iterator

from gp2_runtime._core.labels import ANY, UNMARKED

from ..diagnostics import Report
from ..needs import Needs
from ..reach import AS_WRITTEN, accepts, fits, reached
from ..signature import Kind, Signature
from ..syntax import tree
from .bounds.paths import Paths, commands_in, rules_in
from .facts import Facts, find_facts
from .facts.census import Transfer
from .model import Edge, Item, Program, Rule, is_written, item_name, mark_adjective, may_shift
from .needs import needs_of
from .types import is_subtype, type_of


def lint(report: Report, program: Program) -> None:
    _endless_loops(report, program)
    if program.signature:
        _unmet_signature(report, program, program.signature)
    if "Main" in program.procedures:
        _dead_rules(report, program)


def _endless_loops(report: Report, program: Program) -> None:
    paths = Paths(program, Facts())
    for loop in tree.walk_commands(*(it.body for it in program.procedures.values())):
        if isinstance(loop, tree.Loop) and not loop.span.source.import_path:
            idle = [it for it in rules_in(program, loop.body) if it.changes_nothing]
            if why := _cause(paths, loop):
                report.warn(loop.span, "once it starts, this loop never ends", why)
            elif idle and isinstance(loop.body, tree.RuleCall) and not loop.body.draws:
                why = "it changes nothing, and a set takes the first of its rules that has a match"
                message = f"once this loop applies rule `{idle[0].name}`, it does so for ever"
                report.warn(loop.span, message, why)


def _cause(paths: Paths, loop: tree.Loop) -> str:
    """Why a loop goes on for ever after a first round, unless a rule raises an error; or ""."""
    endings, program = paths.of(loop.body), paths.program
    if endings.keys() == {"ok"}:
        return "a loop ends when its body fails or breaks, and this body can do neither"
    if len(called := rules_in(program, loop.body)) == 1 and _keeps_its_match(called[0]):
        return f"rule `{called[0].name}` still has a match wherever it was applied"
    commands = commands_in(program, loop.body)
    tests = {
        id(it.condition) for it in commands if isinstance(it, tree.Branch) and it.keyword == "if"
    }
    rules = rules_in(program, *(it for it in commands if id(it) not in tests))
    chooses = any(isinstance(it, tree.Choice) for it in commands)
    if "ok" in endings and not chooses and all(rule.changes_nothing for rule in rules):
        return "its body changes nothing, so if one round succeeds, every round does"
    return ""


def _keeps_its_match(rule: Rule) -> bool:
    """Does the rule only add items, or write labels that its left side accepts again?"""
    reads_edges = any(tree.nodes_in(*rule.conditions))
    if rule.deleted or (reads_edges and any(map(is_written, rule.right.edges))):
        return False
    uses = Counter(tree.variables_in(*rule.left.terms, *rule.conditions))

    def takes(pattern: tree.List, values: tree.List) -> bool:
        match pattern:
            case [tree.Variable(name)] if uses[name] == 1:
                kinds, wanted = [type_of(it, rule.types) for it in values], rule.types[name]
                return wanted == "list" or (len(kinds) == 1 and is_subtype(kinds[0], wanted))
        return pattern == values

    def still_fits(new: Item, old: Item) -> bool:
        has_mark = new.mark == old.mark or (old.mark == ANY and new.mark != UNMARKED)
        return has_mark and not may_shift(new) and takes(old.label, new.label)

    return all(still_fits(item, item.keeps) for item in rule.right.items if item.keeps)


def _dead_rules(report: Report, program: Program) -> None:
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


def _unmet_signature(report: Report, program: Program, signature: Signature) -> None:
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
