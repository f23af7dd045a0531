"""Matches and single runs on a host graph, with the host's own keys."""
