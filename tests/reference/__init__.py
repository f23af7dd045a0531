"""The reference interpreter. It is written to be plainly right, not fast.

It reads the checked program and shares no matching code with the product, so the tests can hold
compiled code and the verifier against it.
"""

from .commands import explore
from .rewriting import matches, rewrites

__all__ = ["explore", "matches", "rewrites"]
