"""Static analyses of a checked program. The later phases make decisions from their results."""
