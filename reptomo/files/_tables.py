"""Matrices with one row a line: ``numpy.savetxt``, spreadsheets and MATLAB's display."""

from __future__ import annotations

import csv
import re

import numpy as np

from reptomo.core import InvalidInputError
from reptomo.core._domains import Array

from ._entries import parse_entry
from ._limits import require_entries
from ._rows import split_at_spaces, stack, unquote

_Line = tuple[int, str]
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")


def parse_table(text: str) -> Array:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]
    start = next((index for index, (_, line) in enumerate(lines) if not _is_title(line)), None)
    if start is None:
        raise InvalidInputError("it holds no row that starts with a number; remove any column of labels")
    separator = _separator([line for _, line in lines[start:]])
    rows = [(number, _cells(line, separator, number)) for number, line in lines[start:]]
    require_entries([sum(len(cells) for _, cells in rows)])
    _require_one_decimal_mark(rows)
    margin = min(next((index for index, cell in enumerate(cells) if cell), 0) for _, cells in rows)
    matrix = stack(
        [
            (number, np.array([parse_entry(_DECIMAL_COMMA.sub(".", cell), number) for cell in cells[margin:]]))
            for number, cells in rows
        ]
    )
    if start and matrix.shape[0] != matrix.shape[1]:
        _require_no_lost_row(lines[start - 1], separator, matrix.shape[1] + margin)
    return matrix


def _is_number(text: str) -> bool:
    try:
        parse_entry(text)
    except InvalidInputError:
        return False
    return True


def _is_title(line: str) -> bool:
    """Whether a line starts with a word that no entry starts with, or holds words after a number."""
    if re.match(r"""[\s,;|"']*(?:nan|inf)\b""", line, re.IGNORECASE):
        return False
    words = re.findall(r"[^\W\d_]+", line)
    foreign = [word for word in words if not _is_number(word) and not _is_number(f"{word}(1)") and word not in "dD"]
    foreign = [word for word in foreign if word not in ("np", "numpy", "math", "cmath")]
    first = re.split(r"[\s,;|]", line.lstrip(" \t,;|\"'"), maxsplit=1)[0].strip("\"'")
    return bool(foreign) and not _is_number(first) and not re.match(r"[-+(.]|\d+[.,/]", first)


def _require_no_lost_row(title: _Line, separator: str | None, width: int) -> None:
    cells = _cells(title[1], separator, title[0])
    if len(cells) == width and any(_is_number(_DECIMAL_COMMA.sub(".", cell)) for cell in cells):
        raise InvalidInputError(
            f"line {title[0]}: {title[1][:30]!r} could be a title or a row with a mistake; "
            f"correct it, or start it with #"
        )


def _separator(lines: list[str]) -> str | None:
    """The character between entries; ``None`` for runs of spaces."""
    bare = "\n".join(re.sub(r'"[^"]*"', "0", line).strip().rstrip(";") for line in lines)
    for separator in ";|":
        if separator in bare:
            return separator
    if "," in bare and not (re.search(r"[0-9ij)][ \t]+[-+(]?[0-9]", bare) and "," not in _DECIMAL_COMMA.sub("", bare)):
        return ","
    return "\t" if "\t" in bare else None


def _cells(line: str, separator: str | None, number: int) -> list[str]:
    line = line.rstrip("; \t")
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if separator else None
    except csv.Error as error:
        raise InvalidInputError(f"line {number}: {error}") from None
    cells = [unquote(cell) for cell in (split_at_spaces(line) if cells is None else cells)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _require_one_decimal_mark(rows: list[tuple[int, list[str]]]) -> None:
    comma, point = (
        next(((number, cell) for number, cells in rows for cell in cells if re.search(mark, cell)), None)
        for mark in (_DECIMAL_COMMA, r"\.[0-9]")
    )
    if comma and point:
        raise InvalidInputError(
            f"line {comma[0]}: the comma in {comma[1][:30]!r} is ambiguous, because {point[1][:30]!r} at line "
            f"{point[0]} has a decimal point; use one decimal mark, and a different character between entries"
        )
