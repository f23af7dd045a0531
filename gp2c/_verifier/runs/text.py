"""Events as lines of text."""

from __future__ import annotations

from gp2_runtime._core.labels import UNMARKED, Label, format_label

from .events import Event

_LONGEST = 80  # Characters of a label.


def shown(label: Label | int | str) -> str:
    text = format_label(label if isinstance(label, tuple) else (label,), UNMARKED)
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST - 20]}...{text[-17:]}"


def new_item_name(key: str) -> str:
    """What to call an item that a rule has made, until it gets an identifier in the result."""
    return f"new{key[1:]}"


class Narrator:
    """Describes events. They must come in order, since an item is named when it first appears."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}

    def tell(self, event: Event) -> str:
        kind = event["event"]
        changes = event.get("changes", {})
        for key, state in changes.items():
            if key not in self.names:
                self.names[key] = state["id"] or new_item_name(key)
        if kind == "start":
            count = sum(key[0] == "n" for key in changes)
            return f"0 start: {count} nodes, {len(changes) - count} edges"
        if kind == "end":
            told = event["graph"].rstrip() if "graph" in event else event["message"]
            told += f": {event['reason']}" if "reason" in event else ""
            return f"{event['step']} end, {event['outcome']}: {told}"
        place = f"line {event['line']}" + (f" of {event['file']}" if "file" in event else "")
        words = [f"{event['step']} {kind}", event.get("rule", ""), f"({place})"]
        if nodes := event.get("nodes"):
            words.append("at " + ", ".join(f"{id}->{self.names[key]}" for id, key in nodes.items()))
        if values := event.get("variables"):
            words.append("with " + ", ".join(f"{name}={value}" for name, value in values.items()))
        if "reason" in event:
            words.append(f"as {event['reason']}")
        if changes:
            words.append("=> " + " ".join(self._item(key, state) for key, state in changes.items()))
        return " ".join(filter(None, words))

    def _item(self, key: str, state: Event | None) -> str:
        name = self.names[key]
        if state is None:
            return f"(no {'node' if key[0] == 'n' else 'edge'} {name})"
        label = state["label"] + ("" if state["mark"] == "none" else f" # {state['mark']}")
        if key[0] == "n":
            return f"({name}{'(R)' if state['root'] else ''}, {label})"
        return f"({name}, {self.names[state['source']]}, {self.names[state['target']]}, {label})"
