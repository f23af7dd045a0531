"""The core: the host graph, its undo log, and the machine that runs a program on them."""
