"""Chooses how each rule is searched for: the order of its items, its indexes and worklists."""
