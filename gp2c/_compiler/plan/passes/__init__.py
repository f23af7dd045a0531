"""Passes from IR to IR. Each opens with an example; `pipeline.py` gives their order."""
