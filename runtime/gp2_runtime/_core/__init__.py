"""The host graph: its labels, its items and its undo log."""
