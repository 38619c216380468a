"""`python -m pylpcm` is the `pylpcm` command."""

from pylpcm.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
