"""Finds twins: left items that are interchangeable, so that they can share a worklist.

In `(1, f) (2, f) (3, x) | (a, 1, 3, 0) (b, 2, 3, 0)`, swapping 1 with 2 and a with b turns any
match into a match. A search from node 2 would find nothing that one from node 1 does not.
"""

from collections.abc import Mapping, Sequence

from ...check.model import Edge, Item, Node
from ...syntax import tree
from .label_parts import leaf_places
from .pattern import Pattern

_MAX_ITEMS = 12  # The search for a symmetry can take exponential time.


def are_twins(pattern: Pattern, items: Sequence[Item], one: Item, other: Item) -> bool:
    """Does a symmetry of `items` map `one` to `other`, and fix all that the condition reads?"""
    if len(items) > _MAX_ITEMS or one not in items or other not in items:
        return False
    conjuncts = pattern.early + pattern.late
    fixed: dict[Item, Item] = {node: node for each in conjuncts for node in each.nodes}
    names = {name: name for each in conjuncts for name in each.variables}
    order = [one, *(item for item in items if item is not one)]

    def extend(images: Mapping[Item, Item], renaming: Mapping[str, str]) -> bool:
        if len(images) == len(order):
            return True
        item = order[len(images)]
        for image in items if images else [other]:
            if image not in images.values() and fixed.get(item, image) is image:
                further = {**images, item: image}
                renamed = _rename(pattern, item, image, renaming)
                if renamed is not None and _keeps_ends(further) and extend(further, renamed):
                    return True
        return False

    return extend({}, names)


def _rename(
    pattern: Pattern, item: Item, image: Item, renaming: Mapping[str, str]
) -> dict[str, str] | None:
    """Extend a renaming of the variables so that an item has the tests of its image."""
    if _outline(pattern, item) != _outline(pattern, image):
        return None
    renamed = dict(renaming)
    for old, new in zip(pattern.variables[item], pattern.variables[image], strict=True):
        if renamed.setdefault(old, new) != new:
            return None
    return renamed if len(set(renamed.values())) == len(renamed) else None


def _outline(pattern: Pattern, item: Item) -> tuple[object, ...]:
    """An item's own tests, without the names of its variables."""
    types = pattern.rule.types
    leaves = [
        (types[leaf.name] if isinstance(leaf, tree.Variable) else leaf, place.atom, place.cut)
        for leaf, place in leaf_places(item, types)
    ]
    own = (item.root, pattern.dangling[item]) if isinstance(item, Node) else item.bidirectional
    return item.mark, own, pattern.shapes[item], leaves


def _keeps_ends(images: Mapping[Item, Item]) -> bool:
    for edge, image in images.items():
        if isinstance(edge, Edge) and isinstance(image, Edge):
            ways = [(image.source, image.target), (image.target, image.source)]
            if not any(
                images.get(edge.source, source) is source
                and images.get(edge.target, target) is target
                for source, target in ways[: 1 + edge.bidirectional]
            ):
                return False
    return True
