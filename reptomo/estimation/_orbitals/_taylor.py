"""The orbitals of stored modes as Taylor series, one about the middle of each of some equal cells of the circle.

The middles are the multiples of ``2 pi / size``. An angle is ``x = 2 pi (c + t / 2) / size`` for a cell c and a place t
from -1 to 1, and each series is in powers of t. Within a cell, level l gets the frequency l - (L - 1) / 2, which
halves the largest one. This multiplies all d orbitals by one phase, which depends on t alone.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from reptomo.core.internal import Array


def taylor_coefficients(modes: Array, size: int) -> Array:
    """Return the coefficients, with axes for the power, the cell and the orbital. Each power takes one FFT.

    The series stops at the first term that is below rounding at the edge of a cell.
    """
    from scipy.fft import ifft

    L, d = modes.shape
    half_cell_phases = np.pi * (np.arange(L) - (L - 1) / 2) / size
    terms = next(k for k in itertools.count(1) if half_cell_phases[-1] ** k / math.factorial(k) < 1e-16)
    table = np.empty((terms, size, d), dtype=complex)
    for k in range(terms):
        table[k] = ifft(modes.T * (1j * half_cell_phases) ** k / math.factorial(k), size, norm="forward").T
    return table


def cells_and_places(angles: Array, size: int) -> tuple[Array, Array]:
    """Return c and t for each angle. The cell c is not reduced modulo ``size``."""
    positions = angles * (size / (2 * np.pi))
    cells = np.rint(positions)
    return cells.astype(np.int64), 2 * (positions - cells)


class TaylorOrbitals:
    """A function of angles from -pi to pi that returns the orbitals along a new last axis, by Horner's rule.

    Narrow cells need few terms, so this is faster than a non-uniform FFT, at the price of a much larger table.
    """

    def __init__(self, modes: Array, size: int) -> None:
        self._table = taylor_coefficients(modes, size).view(float)

    def __call__(self, angles: Array) -> Array:
        _, size, width = self._table.shape
        cells, places = cells_and_places(angles, size)
        places = places[..., None].repeat(width, axis=-1)  # broadcasting along a short axis would be slow
        values = self._table[-1].take(cells, axis=0, mode="wrap")
        for coefficients in self._table[-2::-1]:
            values *= places
            values += coefficients.take(cells, axis=0, mode="wrap")
        return values.view(complex)
