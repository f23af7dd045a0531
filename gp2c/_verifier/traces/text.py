"""Values and events as text."""

from gp2_runtime._core.labels import UNMARKED, format_label

from .events import Event, ItemState, Name, NodeState, Value

_LONGEST = 80  # The most characters of a label that a message shows.


def value_text(value: Value) -> str:
    return format_label(value if isinstance(value, tuple) else (value,), UNMARKED)


def shown(value: Value) -> str:
    """A value for a message. The middle of a long one is left out."""
    text = value_text(value)
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST - 20]}...{text[-17:]}"


def event_text(number: int, event: Event) -> str:
    if event.kind == "start":
        edges = sum(name.is_edge for name in event.changes)
        return f"0 start: {len(event.changes) - edges} nodes, {edges} edges"
    if stop := event.stop:
        reason = f": {event.reason}" if event.reason else ""
        return f"{number} end, {stop.outcome}: {stop.graph.rstrip() or stop.message}{reason}"
    file = f" of {event.location['file']}" if "file" in event.location else ""
    words = [f"{number} {event.kind}", event.rule, f"(line {event.location['line']}{file})"]
    if event.nodes:
        words.append("at " + ", ".join(f"{id}->{name}" for id, name in event.nodes.items()))
    if event.variables:
        values = (f"{name}={value_text(value)}" for name, value in event.variables.items())
        words.append("with " + ", ".join(values))
    if event.reason:
        words.append(f"as {event.reason}")
    if event.changes:
        words.append("=> " + " ".join(_item_text(*change) for change in event.changes.items()))
    return " ".join(filter(None, words))


def _item_text(name: Name, state: ItemState | None) -> str:
    if state is None:
        return f"(no {'edge' if name.is_edge else 'node'} {name})"
    label = format_label(state.label, state.mark)
    if isinstance(state, NodeState):
        return f"({name}{'(R)' * state.root}, {label})"
    return f"({name}, {state.source}, {state.target}, {label})"
