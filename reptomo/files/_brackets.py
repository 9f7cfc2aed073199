"""Matrices in brackets or braces: numpy, MATLAB, Mathematica, sympy and plain lists."""

from __future__ import annotations

import re

import numpy as np

from reptomo.core import InvalidInputError
from reptomo.core._domains import Array

from ._entries import NUMBER, parse_entry
from ._limits import MAX_NESTING, require_entries
from ._rows import split_at_spaces, stack, unquote

# A line that opens a list, perhaps after "U =", "Out[1]=" or "np.array(".
OPENING = re.compile(r"^[ \t]*(?:[\w\[\]]{1,60} ?[:=]{1,2} *)?(?:[\w.]{1,60}\( *)?(?=[\[{])", re.MULTILINE)
_ENDING = re.compile(r"(?:,\s*(?:shape=\([\d, ]*\)|dtype=[\w.]+))*[\s);]*")
_MARK = re.compile(r"[a-zA-Z]\[|[\[\]{}]")
_PADDED_IMAGINARY = re.compile(rf"(?<=[0-9.]) +(?=[+-]{NUMBER}j)")


def parse_brackets(text: str, start: int) -> Array:
    reader = _Reader(text, start)
    array = reader.read_list(0)
    rest = text[reader.position :].strip()
    if not _ENDING.fullmatch(rest):
        line = reader.line + text[reader.position :].split(rest[0])[0].count("\n")
        raise InvalidInputError(f"line {line}: {rest[:30]!r} follows the matrix; a file holds one matrix and no more")
    return array


class _Reader:
    def __init__(self, text: str, start: int) -> None:
        self._text, self._mathematica, self._entries = text, text[start] == "{", 0
        self.position, self.line = start, text.count("\n", 0, start) + 1

    def _take(self, end: int) -> str:
        piece = self._text[self.position : end]
        self.position, self.line = end, self.line + piece.count("\n")
        return piece

    def _next_bracket(self, opened_at: int) -> int:
        calls = 0  # the brackets of Sqrt[2] belong to an entry
        for mark in _MARK.finditer(self._text, self.position):
            if len(mark[0]) == 2:
                calls += 1
            elif calls and mark[0] == "]":
                calls -= 1
            else:
                return mark.start()
        raise InvalidInputError(f"line {opened_at}: a bracket is never closed; the file may be cut short")

    def read_list(self, depth: int) -> Array:
        line = self.line
        parts: list[tuple[int, Array]] = []
        if depth > MAX_NESTING:
            raise InvalidInputError(f"line {line}: brackets are nested deeper than the limit of {MAX_NESTING}")
        closer = "]" if self._take(self.position + 1) == "[" else "}"
        while True:
            before = self.line
            between = self._take(self._next_bracket(line))
            opens = self._text[self.position] in "[{"
            if "..." in between and not re.search(r"\.\.\. *\n", between if not parts and not depth else ""):
                raise InvalidInputError(f"line {before}: '...' stands for entries left out; use numpy.save instead")
            if (opens or parts) and between.strip(",; \t\n"):
                raise InvalidInputError(f"line {before}: {between.strip()[:30]!r} stands between rows in brackets")
            if not opens:
                break
            parts.append((self.line, self.read_list(depth + 1)))
        if self._take(self.position + 1) != closer:
            raise InvalidInputError(f"line {self.line}: expected {closer!r}, to close the bracket of line {line}")
        if parts:
            return stack(parts)
        if depth or self._mathematica:  # a long row wraps, and numpy pads "0.5 +0.5j"
            return self._row(_PADDED_IMAGINARY.sub("", between), line)
        return self._matlab_rows(between, line)

    def _matlab_rows(self, text: str, line: int) -> Array:
        rows, pending = [], ""
        for number, content in enumerate(text.split("\n"), line):
            pending += content.rstrip().removesuffix("...") + " "
            if not content.rstrip().endswith("..."):
                rows += [(number, self._row(row, number)) for row in pending.split(";") if row.strip()]
                pending = ""
        return stack(rows) if rows else np.zeros((0, 0))

    def _row(self, text: str, line: int) -> Array:
        has_commas = "," in text or self._mathematica
        cells = text.strip().removesuffix(",").split(",") if has_commas else split_at_spaces(text)
        self._entries += len(cells)
        require_entries([self._entries])
        return np.array([parse_entry(unquote(cell), line, mathematica=self._mathematica) for cell in cells])
