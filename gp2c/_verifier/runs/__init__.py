"""Single runs: as the events of a trace, as text, and as steps for Python programmers."""
