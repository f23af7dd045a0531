"""The entry point of the `gp2c` command."""


def main() -> int:
    try:
        import os
        import signal

        # Importing the compiler takes long enough for a user to press Ctrl-C. An import can swallow
        # a KeyboardInterrupt or turn it into another error, so until it is done we exit at once.
        handler = signal.getsignal(signal.SIGINT)
        if handler is signal.default_int_handler:
            signal.signal(signal.SIGINT, lambda *_: os._exit(130))
        from . import _cli

        signal.signal(signal.SIGINT, handler)
        return _cli.main()
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    raise SystemExit(main())
