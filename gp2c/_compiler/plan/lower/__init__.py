"""Turns commands, search plans and rewrites into the IR."""
