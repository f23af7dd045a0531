"""Lowers what a rule asks of each item to tests and bindings.

(1(R), "a":n:x # red)     becomes     if mark(n1) = #red and is_root(n1) and length(...) >= 2:
                                        let atom0_n1 = atom(label(n1), 0)
                                        let v_n = atom(label(n1), 1)
                                        if atom0_n1 = "a" and is_int(v_n):
                                          let v_x = sublist(label(n1), 2, 0)
"""

from collections.abc import Iterable, Sequence

from gp2_runtime._core.labels import ANY, DELETED, UNMARKED

from ...check.model import Edge, Item, Node
from ...operators import Operator
from ...syntax import tree
from ..analysis.label_parts import label_places, list_layout, string_layout
from ..analysis.pattern import Pattern
from ..ir import nodes as ir
from ..ir.build import apply, guarded, mark, negate, number
from ..ir.nodes import Block, Expression
from ..ir.ops import Op
from ..ir.walk import returns
from ..search.plans import Move
from .values import Values, has_length, type_tests

Clause = ir.Let | ir.Unpack | Expression  # A binding, or a test that guards all that follows.
_Cuts = list[tuple[tree.Expression, Expression]]  # Parts of a pattern, with the slices they match.


def nest(clauses: Sequence[Clause], body: Block) -> Block:
    tests: list[Expression] = []
    for clause in reversed(clauses):
        if isinstance(clause, ir.Let | ir.Unpack):
            body, tests = (clause, *guarded(tests[::-1], body)), []
        else:
            tests.append(clause)
    return guarded(tests[::-1], body)


def loop_over(
    item: ir.Var, source: ir.Candidates, body: Block, is_single: bool = False
) -> ir.For | ir.First:
    if isinstance(source, ir.Walk) and (is_single or returns(body)):
        return ir.First(item, source, body)
    return ir.For(item, source, body)


def has_mark(item: ir.Var, wanted: int, *, may_be_deleted: bool) -> Expression:
    if wanted == ir.EVERY:
        return apply(Operator.UNEQUAL, apply(Op.MARK, item), mark(DELETED))
    if wanted != ANY:
        return apply(Operator.EQUAL, apply(Op.MARK, item), mark(wanted))
    if may_be_deleted:
        return apply(Op.IS_MARKED, item)
    return apply(Operator.UNEQUAL, apply(Op.MARK, item), mark(UNMARKED))


def is_loop(edge: ir.Var, wanted: bool) -> Expression:
    return apply(Op.SAME if wanted else Op.DISTINCT, apply(Op.SOURCE, edge), apply(Op.TARGET, edge))


class Binder:
    """Lowers the tests of one search's items in order, and tracks the variables they bind.

    If the items are `listed`, and so are not deleted, the tests that the facts prove are left out.
    """

    def __init__(
        self, pattern: Pattern, values: Values, bound: Iterable[Item] = (), listed: bool = False
    ) -> None:
        self.pattern = pattern
        self.supply = pattern.supply if listed else None
        self.values = values
        self.types = pattern.rule.types
        self.known = pattern.variables_of(bound)

    def with_ends(self, move: Move, body: Block) -> Block:
        """Bind the nodes that a move reaches by an edge."""
        if not isinstance(move.item, Edge) or not move.nodes:
            return body
        edge, ends = self.values.item(move.item), [self.values.item(node) for node in move.nodes]
        if move.near is not None:
            return ir.Let(ends[0], self.values.far_end(move.item, move.near)), *body
        if move.item.bidirectional:
            return (ir.EitherWay((ends[0], ends[1]), edge, body),)
        sides = zip(ends, (Op.SOURCE, Op.TARGET), strict=False)
        return *(ir.Let(end, apply(side, edge)) for end, side in sides), *body

    def node_tests(
        self, node: Node, listed: ir.ListKind | None = None, may_be_deleted: bool = False
    ) -> list[Clause]:
        """A node's tests that bind no variable, without those that its list implies."""
        variable, wanted = self.values.item(node), self.pattern.root_wanted(node)
        tests: list[Clause] = []
        if listed not in ("nodes", "roots") and not (
            self.supply and self.supply.all_have_mark(node)
        ):
            tests.append(has_mark(variable, node.mark, may_be_deleted=may_be_deleted))
        if listed != "roots" and wanted is not None:
            is_root = apply(Op.IS_ROOT, variable)
            tests.append(is_root if wanted else negate(is_root))
        if self._is_constant(node):  # This test is cheaper and more selective than the degrees'.
            tests += self._label(node)
        return tests + [
            apply(Operator.EQUAL, self.values.degrees(node, degrees), number(count))
            for degrees, count in self.pattern.dangling[node]
        ]

    def label_clauses(self, items: Iterable[Item]) -> list[Clause]:
        """The tests and bindings of labels, except the constant ones that `node_tests` covers."""
        return [it for item in items if not self._is_constant(item) for it in self._label(item)]

    def _is_constant(self, item: Item) -> bool:
        return isinstance(item, Node) and not self.pattern.variables[item]

    def _label(self, item: Item) -> list[Clause]:
        label = apply(Op.LABEL, self.values.item(item))
        has_shape = self.supply and self.supply.all_have_shape(item, self.pattern.shapes[item])
        if has_shape and all(isinstance(part, tree.Constant) for part in item.label):
            return []
        if self.known.issuperset(self.pattern.variables[item]):
            return [apply(Operator.EQUAL, label, self.values.label(item.label))]
        layout = list_layout(item.label, self.types)
        is_open = layout.open is not None
        atoms: list[ir.Let] = []
        equalities: list[Clause] = []  # They go first, being more selective than type tests.
        types: list[Clause] = []
        cuts: _Cuts = []
        for at, (part, place) in enumerate(label_places(item, self.types)):
            value = self.values.place(place)
            if at == layout.open:
                cuts.append((part, value))
                continue
            atom = ir.Var(f"atom{at}_{self.values.item(item).name}", "atom")
            if isinstance(part, tree.Concatenation):
                types += self._string(part, atom, cuts)
            elif isinstance(part, tree.Variable) and self._binds(part):
                atom = self.values.variable(part.name)
                types += type_tests(atom, self.types[part.name])
            elif not (has_shape and isinstance(part, tree.Constant)):
                equalities.append(apply(Operator.EQUAL, atom, self.values.value(part)))
            atoms.append(ir.Let(atom, value))
        unpacking = atoms if is_open else [ir.Unpack(tuple(each.variable for each in atoms), label)]
        length = [has_length(label, layout.size, is_open)] if layout.size and not has_shape else []
        return [*length, *unpacking, *equalities, *types, *self._cuts(cuts)]

    def _string(self, whole: tree.Concatenation, atom: ir.Var, cuts: _Cuts) -> list[Expression]:
        """Test that an atom is a string that is long enough, and add its pieces to `cuts`."""
        layout = string_layout(whole, self.types)
        for piece, cut in zip(whole.operands, layout.cuts, strict=True):
            if piece != tree.Constant(""):
                cuts.append((piece, apply(Op.SUBSTRING, atom, *map(number, cut))))
        tests = type_tests(atom, "string")
        if layout.size or layout.open is None:
            tests.append(has_length(atom, layout.size, layout.open is not None))
        return tests

    def _cuts(self, cuts: _Cuts) -> list[Clause]:
        bindings: list[Clause] = []
        tests: list[Clause] = []
        for part, value in cuts:
            if isinstance(part, tree.Variable) and self._binds(part):
                bindings.append(ir.Let(self.values.variable(part.name), value))
            else:
                tests.append(apply(Operator.EQUAL, value, self.values.value(part)))
        return bindings + tests

    def _binds(self, variable: tree.Variable) -> bool:
        """Is this the variable's first occurrence, which binds it? Later ones compare."""
        is_new = variable.name not in self.known
        self.known.add(variable.name)
        return is_new
