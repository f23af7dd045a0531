"""Why a rule has no match: its nearest miss, and the obstacles that keep that from matching."""
