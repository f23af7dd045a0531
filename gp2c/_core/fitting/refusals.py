"""Words the generated code's refusal of a host in the user's terms, with the options that help."""

from collections.abc import Iterator
from contextlib import contextmanager

from gp2_runtime._core.labels import MARK_NAMES
from gp2_runtime._errors import GraphError
from gp2c._compiler.signature import ItemType, Kind, Signature
from gp2c._graphs.attributed import NULL
from gp2c._graphs.mapping.origin import LABEL_AT, Origin, Rows
from gp2c._graphs.wording import excerpt
from gp2c._messages import Message, Option


@contextmanager
def reworded(signature: Signature | None, rows: Rows, origin: Origin) -> Iterator[None]:
    """`rows` may be empty for a host that went straight into the machine."""
    try:
        yield
    except GraphError as error:
        if signature is None or not isinstance(error.__cause__, ValueError):
            raise
        found, wanted, item, position, lacks_mark = error.__cause__.args
        is_fitted = origin.items(item).outputs
        if is_fitted and position >= 0:
            each = [*rows[0].values()][position] if item == "node" else rows[1][position]
            has_mark = any(each[LABEL_AT[item] + 1] == kind.mark for kind in signature.of(item))
            if has_mark and origin.items(item).scales:
                found = _values(origin, item, origin.items(item).rows[each[0]])
        cause = f"{found}, but the program takes {wanted}"
        kind = signature.of(item)[0] if lacks_mark else None
        raise GraphError(cause if is_fitted else _advised(cause, kind, origin)) from None


def _values(origin: Origin, item: ItemType, row: int) -> str:
    """An item with its attributes as the user has them."""
    table, parts = origin.graph.table(item), []
    for name in origin.items(item).scales:
        value = (table.shown.get(name) or table.columns.get(name, table.keys))[row]
        parts.append(f"no {name}" if value is None or value is NULL else f"{name} {excerpt(value)}")
    return f"{origin.graph.item(item, row)} has {' and '.join(parts)}"


def _advised(cause: str, kind: Kind | None, origin: Origin) -> Message:
    """The refusal of a graph that was taken as it is. A node may lack the mark of `kind`."""
    anyway = Option("ignore_signature", True)
    if not origin.graph.is_encoded:
        return Message(cause, "call the program on the graph to make it fit, or give {}", anyway)
    if not (kind and kind.mark):
        return Message(cause, "change the host, or give {}", anyway)
    mark = {"NODE": MARK_NAMES[kind.mark]} if kind.name else MARK_NAMES[kind.mark]
    return Message(cause, "change the host, or give {} or {}", Option("marks", mark), anyway)
