"""``python -m reptomo`` is the ``reptomo`` command."""

from reptomo.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
