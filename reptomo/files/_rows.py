"""Splitting a row into entries, and stacking rows into an array."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from reptomo.core import InvalidInputError
from reptomo.core._domains import Array

from ._limits import require_entries


def split_at_spaces(text: str) -> list[str]:
    """Split as MATLAB does: ``1 -2`` is two entries, while ``1 - 2`` and ``(1 -2)`` are one."""
    entries: list[list[str]] = []
    depth = 0
    for word in text.split():
        if entries and (depth > 0 or entries[-1][-1][-1] in "+-*/^" or word in ("+", "-") or word[0] in "*/^"):
            entries[-1].append(word)
        else:
            entries.append([word])
        depth += word.count("(") + word.count("[") - word.count(")") - word.count("]")
    return [" ".join(words) for words in entries]


def unquote(text: str) -> str:
    return re.sub(r"""\A(["'])(.*)\1\Z""", r"\2", text.strip())


def stack(parts: Sequence[tuple[int, Array]]) -> Array:
    """One array from parts that each come with their line number."""
    first_line, first = parts[0]
    require_entries((len(parts), first.size))
    for line, part in parts:
        if part.shape != first.shape:
            found, wanted = (" x ".join(map(str, array.shape)) or "1" for array in (part, first))
            raise InvalidInputError(
                f"line {line}: this row has {found} entries, but the one at line {first_line} has {wanted}; "
                f"all rows must be equally long"
            )
    return np.array([part for _, part in parts])
