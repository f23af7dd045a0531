"""The entry point of the `gp2c` command."""

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType


def main() -> int:
    try:
        import signal

        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, _interrupt)
        import gc

        gc.set_threshold(1_000_000)  # The compiler makes many objects, and hardly any cycles.
        from . import _cli

        return _cli.main()
    except KeyboardInterrupt:
        return 130


def _interrupt(_: int, frame: "FrameType | None") -> None:
    """An import can swallow a KeyboardInterrupt or turn it into another error, so there we exit."""
    while frame is not None:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            os._exit(130)
        frame = frame.f_back
    raise KeyboardInterrupt


if __name__ == "__main__":
    raise SystemExit(main())
