"""Forms of results that depend on no package's order, signs or bases. Both sides put theirs into these."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .exchange import Values

LATER_CALLS = 15
DRAWS = 100


def by_label(items: Iterable[tuple[Iterable[int], Any]]) -> Values:
    return {",".join(str(int(entry)) for entry in label): value for label, value in items}


def by_dynkin_label(items: Iterable[tuple[Sequence[int], int]], d: int) -> Values:
    """Counts by SU(d) irrep, named by the differences between successive rows."""
    return by_label((dynkin_label(shape, d), count) for shape, count in items)


def dynkin_label(shape: Sequence[int], d: int) -> list[int]:
    return [upper - lower for upper, lower in pairwise([*shape, *[0] * d][:d])]


def sorting(labels: Sequence[Any]) -> np.ndarray:
    return np.array(sorted(range(len(labels)), key=labels.__getitem__))


def projections(blocks: Iterable[tuple[Sequence[int], Any]], d: int, vectors: np.ndarray) -> Values:
    """The isotypic projector of each block of real rows, applied to the vectors, by SU(d) weight."""
    padded = (([*label, *[0] * d][:d], rows) for label, rows in blocks)
    return by_label(([entry - label[-1] for entry in label], rows.T @ (rows @ vectors)) for label, rows in padded)


def coefficients(function: Any, symbol: Any) -> str:
    """A rational function in lowest terms with a monic denominator, as text."""
    import sympy

    top, bottom = (sympy.Poly(part, symbol, domain="QQ") for part in sympy.fraction(sympy.cancel(function)))
    return str([[entry / bottom.LC() for entry in part.all_coeffs()] for part in (top, bottom)])
