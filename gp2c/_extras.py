"""Optional dependencies, and the message for a missing one."""

import importlib.util

from gp2_runtime._errors import Error


class ToolError(Error):
    """Something that a command needs is missing or has failed, or the command is misused."""


def require_extra(extra: str, purpose: str, *modules: str) -> None:
    missing = [name for name in modules if importlib.util.find_spec(name) is None]
    if missing:
        raise ToolError(
            f"{purpose} needs the extra gp2c[{extra}], as {missing[0]} is missing;"
            f' in a checkout of gp2c, run: pip install ".[{extra}]"'
        )
