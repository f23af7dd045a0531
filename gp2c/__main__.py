"""The entry point of the `gp2c` command."""


def main() -> int:
    try:
        from . import _cli  # This takes long enough for a user to press Ctrl-C.

        return _cli.main()
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    raise SystemExit(main())
