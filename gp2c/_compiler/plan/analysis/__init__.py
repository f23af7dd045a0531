"""Facts about a checked program, which decide nothing yet."""
