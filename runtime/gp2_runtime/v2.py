"""What modules that gp2c 0.2 linked with `--link shared` import: today's runtime, and adapters."""

# ruff: noqa: F403

from ._compat.v2 import *
from .shared import *
