"""The options, tables and JSON that the two commands share."""

from __future__ import annotations

import argparse
import json
import os
import platform
import re
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from .exchange import Values
from .measure import Meter

FORMAT_VERSION = 1
DOCS_PAGE = Path(__file__).resolve().parents[2] / "docs" / "benchmarks.md"
Named = TypeVar("Named")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a positive integer, got {text!r}")
    return int(text)


def common_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    add = parser.add_argument
    add("--only", action="append", metavar="NAME", help="run the rows whose name starts so; may be repeated")
    add("--list", action="store_true", help="print the names of the rows")
    add("--repeat", type=_positive, default=1, help="fresh processes for a median; tripled for short calls")
    add("--threads", type=_positive, default=1, help="threads for each process; past 1, times are wall times")
    add("--timeout", type=_positive, default=600, help="seconds before one process is given up")
    add("--json", action="store_true", help="print JSON instead of the Markdown table")
    add("--update-docs", action="store_true", help="also put the table of a full run into docs/benchmarks.md")
    return parser


def chosen(parser: argparse.ArgumentParser, options: argparse.Namespace, rows: Sequence[Named]) -> list[Named]:
    """The rows that the options ask for. ``--list`` and mistakes end the program here."""
    names = [getattr(row, "name") for row in rows]  # noqa: B009
    if options.list:
        print("\n".join(dict.fromkeys(names)))
        parser.exit()
    for prefix in options.only or ():
        if not any(name.startswith(prefix) for name in names):
            parser.error(f"no row's name starts with {prefix!r}; --list shows them")
    if options.only and options.update_docs:
        parser.error("--update-docs replaces the whole table, so it cannot go with --only")
    return [row for row, name in zip(rows, names) if name.startswith(tuple(options.only or [""]))]


def seconds(value: float) -> str:
    scaled, unit = (value, "s") if value >= 0.9995 else (value * 1000, "ms")
    return f"{float(f'{scaled:.3g}'):g} {unit}"


def factor(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def markdown(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    cells = [header, ["---"] * len(header), *([" ".join(cell.split()) for cell in row] for row in rows)]
    return "\n".join("| " + " | ".join(re.sub(r"([|<])", r"\\\1", cell) for cell in row) + " |" for row in cells)


def table_rows(text: str) -> list[list[str]]:
    """Return the rows that :func:`markdown` wrote into ``text``, without the header."""
    lines = [line for line in text.splitlines() if line.startswith("| ")][2:]
    return [[re.sub(r"\\([|<])", r"\1", cell) for cell in line[2:-2].split(" | ")] for line in lines]


def _setting(meter: Meter) -> Values:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return {
        "processor": model[1] if model else platform.machine(),
        "cores": os.cpu_count(),
        "versions": {"Python": platform.python_version()} | {n: version(n) for n in ("reptomo", "numpy", "scipy")},
        "clock": meter.clock,
        "threads": meter.threads,
        "repeat": meter.repeat,
    }


def caption(name: str, meter: Meter) -> str:
    """Return the sentence that names a table's command, machine and versions."""
    setting = _setting(meter)
    versions = ", ".join(f"{package} {number}" for package, number in setting["versions"].items())
    return (
        f"`python benchmarks/{name}.py --repeat {meter.repeat} --threads {meter.threads}` on {setting['processor']}, "
        f"{setting['cores']} cores; {versions}."
    )


def show(name: str, options: argparse.Namespace, meter: Meter, records: list[Any], table: str) -> None:
    """Print the records or the table."""
    document = {"format_version": FORMAT_VERSION, "setting": _setting(meter), "rows": records}
    print(json.dumps(document, indent=1) if options.json else f"{caption(name, meter)}\n\n{table}")


def revise_section(name: str, revise: Callable[[str], str]) -> None:
    """Pass the text between a command's two marks in the docs through ``revise``."""
    opening, closing = f"<!-- {name} -->", f"<!-- end of {name} -->"
    before, _, rest = DOCS_PAGE.read_text().partition(opening)
    section, found, after = rest.partition(closing)
    if not found:
        sys.exit(f"{DOCS_PAGE} lacks the marks {opening} and {closing}; put them where the table belongs")
    draft = DOCS_PAGE.with_suffix(".partial")
    draft.write_text(f"{before}{opening}\n\n{revise(section)}\n\n{closing}{after}")
    draft.replace(DOCS_PAGE)
