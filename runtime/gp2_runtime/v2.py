"""What modules that gp2c 0.2 linked with `--link shared` import: today's runtime, and adapters."""

# ruff: noqa: F403, I001

from .shared import *
from ._compat.v2 import *  # type: ignore[assignment]
