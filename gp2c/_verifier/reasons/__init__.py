"""Why a rule has no match: the nearest miss, and what stands in its way."""
