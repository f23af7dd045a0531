"""Lowers what a rewrite does to the fields that hold a lone root, node or edge.

(1(R) # red) (2 # grey) => (1 # red) (2(R) # red)      store_lone("red_root", n2)
(1(R) # red) => (1 # blue)                             store_lone("red_root")
(1 # red) => (1 # blue), where 1 may be the root       if is_lone("red_root", n1): store_lone(...)
"""

from gp2_runtime._core.labels import ANY

from ...check.model import Edge, Item, Node, marks_overlap
from ..analysis.pattern import Pattern
from ..ir import nodes as ir
from ..ir.build import apply, do, guarded, text
from ..ir.ops import Op
from .items import has_mark
from .values import Values


def lone_edits(pattern: Pattern, values: Values) -> tuple[list[ir.Statement], list[ir.Statement]]:
    """The statements that clear fields before a rewrite's edits, and those that fill them after."""
    rule = pattern.rule

    def tests(item: Item, lone: ir.ItemList) -> list[ir.Expression] | None:
        """What must hold for a left or right item to be the lone one. None if it cannot be."""
        variable = values.item(item)
        if variable.type != lone.item_type or not marks_overlap(item.mark, lone.mark):
            return None
        found = [has_mark(variable, lone.mark, may_be_deleted=False)] * (item.mark == ANY)
        if isinstance(item, Edge):
            return None if item.is_loop else found
        if lone.kind == "node" or item.root:
            return found
        old = item if item in rule.left.nodes else item.keeps
        may_be_root = old and not old.root and pattern.supply.may_be_root(old, rule)
        return [*found, apply(Op.IS_ROOT, variable)] if may_be_root else None

    clears: list[ir.Statement] = []
    stores: list[ir.Statement] = []
    for lone in pattern.supply.lone:
        field = text(lone.field)
        staying = {each for it in rule.right.items if _stays(it, lone) for each in (it, it.keeps)}
        is_refilled = any(it not in staying and tests(it, lone) == [] for it in rule.right.items)
        for item in (*rule.left.items, *rule.right.items):
            if item in staying or (found := tests(item, lone)) is None:
                continue
            if item in rule.right.items:
                stores += guarded(found, (do(Op.STORE_LONE, field, values.item(item)),))
            elif not is_refilled:
                holds = [apply(Op.IS_LONE, field, values.item(item))] if found else []
                clears += guarded(holds, (do(Op.STORE_LONE, field),))
    return clears, stores


def _stays(item: Item, lone: ir.ItemList) -> bool:
    """True if the rewrite cannot change whether this right item is the one in the field."""
    old = item.keeps
    shifts = isinstance(item, Node) and isinstance(old, Node) and item.root != old.root
    return old is not None and old.mark == item.mark and not (shifts and lone.kind == "root")
