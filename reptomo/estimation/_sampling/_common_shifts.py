"""The acceptance ratio of ``_sector_sampling``: means of a Slater determinant over the common shifts of its phases.

The determinant is large only for the few shifts that bring the phases near 0, so only those are evaluated. At the
others, Hadamard's inequality bounds it by a product ``prod_j f(theta_j + s)``, where f is the norm of one row.
Over any stretch of consecutive shifts, Hölder's inequality gives::

    sum_s prod_j f(theta_j + s)  <=  prod_j (sum_s f(theta_j + s)**d)**(1 / d)

Each factor on the right depends on one phase, so it is read from a table. The stretches double in length away from
the evaluated shifts, and their number grows only like the logarithm of the number of shifts.
"""

from __future__ import annotations

import itertools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reptomo.core.internal import Array

from .._orbitals._nonuniform_fft import power_table
from .._orbitals._taylor import cells_and_places, taylor_coefficients
from ._determinantal import batches

# The matrices of this many entries stay in the processor's cache while their determinants are expanded.
_ENTRIES_TOGETHER = 65_536


def _leading_determinants(matrices: Array) -> Array:
    """Return the determinants over the first two axes, up to a common sign.

    For tiny matrices, expanding by minors is faster than one LAPACK call each.
    """
    d = len(matrices)
    if d > 6:  # the expansion takes d 2**(d - 1) products
        return np.linalg.det(np.moveaxis(matrices, (0, 1), (-2, -1)))
    minors: dict[tuple[int, ...], Array] = {(column,): matrices[0, column] for column in range(d)}
    for row in range(1, d):
        previous = minors
        minors = {}
        for columns in itertools.combinations(range(d), row + 1):
            total = matrices[row, columns[0]] * previous[columns[1:]]
            for place in range(1, row + 1):
                term = matrices[row, columns[place]] * previous[columns[:place] + columns[place + 1 :]]
                np.subtract(term, total, out=total)
            minors[columns] = total
    return minors[tuple(range(d))]


class _StretchSums:
    """Hölder's bounds on sums of ``prod_j values[starts[j] + s]``, for positive values on the cells of the circle.

    The shortest stretches have about ``shortest`` cells. Row i of ``_logs`` holds, for each cell, the logarithm of
    the sum of ``values**d`` over the ``2**i`` cells from there on. The powers themselves could overflow.
    """

    def __init__(self, values: Array, d: int, shortest: int) -> None:
        self._d = d
        self._size = len(values)
        self._first_level = shortest.bit_length() - 1
        self._logs = np.empty((self._size.bit_length(), self._size))
        self._logs[0] = d * np.log(values)
        for level, (shorter, longer) in enumerate(itertools.pairwise(self._logs)):
            np.logaddexp(shorter, np.roll(shorter, -(2**level)), out=longer)

    def bound(self, starts: Array, first: int) -> Array:
        """Bound the sum over s from ``first`` to the end of the turn, for each column of ``starts``."""
        stretches: list[tuple[int, int]] = []
        low = first
        high = self._size
        while low < high:  # both ends of the range adjoin the evaluated shifts, so take from them in turn
            level = min(self._first_level + len(stretches) // 2, (high - low).bit_length() - 1)
            if len(stretches) % 2:
                high -= 2**level
                stretches.append((level, high))
            else:
                stretches.append((level, low))
                low += 2**level
        levels, offsets = np.array(stretches, dtype=np.int64).reshape(-1, 2).T
        is_used = np.bincount(starts.ravel(), minlength=1) > 0
        cells = np.flatnonzero(is_used)
        factors = np.exp(self._logs[levels, (cells[:, None] + offsets) % self._size] / self._d)
        products = np.ones((starts.shape[1], len(levels)))
        for row in (is_used.cumsum() - 1).take(starts):
            products *= factors.take(row, axis=0)
        return np.einsum("ps->p", products)


class ShiftAverages:
    """Two means over equally spaced common shifts s, for F the Slater determinant of the modes:

    - the *amplitude* is the modulus of the mean of ``F(theta + s) exp(-i degree s)``;
    - the *weight* is the mean of ``|F(theta + s)|**2 prod_j growth(theta_j + s)``.

    The shifts are the middles of as many cells, and ``growth`` is a step function with one positive value for each.
    A shift moves each phase by whole cells and leaves its place inside the cell alone,
    so one table of Taylor coefficients gives the orbitals at all shifts.
    """

    def __init__(self, modes: Array, degree: int, growth: Array) -> None:
        L, d = modes.shape
        size = len(growth)
        self._d = d
        self._size = size
        self._growth = sliding_window_view(np.tile(growth, 2), size)  # row c holds the values from the cell c on
        coefficients = taylor_coefficients(modes, size)
        norms = np.linalg.norm(coefficients, axis=2).sum(axis=0)
        self._table = np.empty((d, len(coefficients), 2 * size), dtype=complex)  # two turns, so that no window wraps
        self._table[..., :size] = self._table[..., size:] = coefficients.transpose(2, 0, 1)
        cells = np.arange(size)
        self._wave = np.exp(-2j * np.pi * (cells * degree % size) / size)
        shortest = max(size // L, 1)  # the orbitals change little over so many cells
        self._far_amplitude = _StretchSums(norms, d, shortest)
        self._far_weight = _StretchSums(norms**2 * growth, d, shortest)
        self._far_inverse_growth = _StretchSums(1 / growth, d, shortest)

    def ceiling(self, phases: Array, near: int) -> Array:
        """Return an upper bound on ``amplitude**2 / weight`` for each row of phases, without evaluating F.

        By the Cauchy-Schwarz inequality, the ratio is at most the mean of ``1 / prod_j growth(theta_j + s)``.
        """
        near = min(near, self._size)
        starts, _ = self._located(phases, near)
        total = self._far_inverse_growth.bound(starts, near)
        for batch in batches(len(phases), near * self._d):
            total[batch] += (1 / self._growth_products(starts[:, batch], near)).sum(axis=1)
        return total / self._size

    def bounds(self, phases: Array, near: int) -> tuple[Array, Array]:
        """Return a lower and an upper bound on ``amplitude**2 / weight``, for each row of phases.

        The ``near`` shifts that bring the phases closest to 0 are evaluated. With all shifts, the bounds are equal.
        """
        size = self._size
        near = min(near, size)
        starts, places = self._located(phases, near)
        amplitude = np.empty(len(phases))
        weight = np.empty(len(phases))
        step = 1 + _ENTRIES_TOGETHER // (near * self._d**2)
        # One allocation serves all batches; the system would clear the pages of each new one.
        work = np.empty((2, min(step, len(phases)) * near * self._d**2), dtype=complex)
        # ``_sums`` takes one matrix product for each distinct cell, so proposals in the same cells go together.
        alike = np.lexsort(starts)
        for first in range(0, len(phases), step):
            batch = alike[first : first + step]
            amplitude[batch], weight[batch] = self._sums(starts[:, batch], places[:, batch], near, work)
        slack = self._far_amplitude.bound(starts, near)
        extra = self._far_weight.bound(starts, near)
        with np.errstate(divide="ignore"):
            lower = np.maximum(amplitude - slack, 0) ** 2 / (size * (weight + extra))
            upper = (amplitude + slack) ** 2 / (size * weight)
        return lower, upper

    def _located(self, phases: Array, near: int) -> tuple[Array, Array]:
        """Return the cell of each phase at the first of ``near`` shifts, and its place inside the cell.

        Both have one column for each proposal, in increasing order of the phases; neither mean depends on their order.
        Half-way through these shifts, the median phase is at 0.
        """
        cells, places = cells_and_places(np.ascontiguousarray(np.sort(phases).T), self._size)
        medians = (cells[self._d // 2] + cells[(self._d - 1) // 2]) // 2
        return (cells - (medians + near // 2)) % self._size, places

    def _sums(self, starts: Array, places: Array, count: int, work: Array) -> tuple[Array, Array]:
        """Return the amplitude and the weight as sums, not means, over ``count`` consecutive shifts.

        The two rows of ``work`` are overwritten with the orbitals, sorted by cell and sorted by proposal.
        """
        d, terms, _ = self._table.shape
        order = starts.argsort(axis=None)
        cells = starts.take(order)
        powers = power_table(places.take(order), terms)
        # The phases that start in one cell share their coefficients. Real and imaginary parts are treated alike.
        table = self._table.view(float)
        by_cell, by_proposal = work[:, : d * len(order) * count].reshape(2, d, len(order), count)
        values = by_cell.view(float)
        firsts = [0, *(1 + np.flatnonzero(cells[1:] != cells[:-1])).tolist()]
        for first, last, cell in zip(firsts, [*firsts[1:], len(order)], cells[firsts].tolist()):
            np.matmul(powers[first:last], table[..., 2 * cell : 2 * (cell + count)], out=values[:, first:last])
        by_cell.take(order.argsort(), axis=1, out=by_proposal, mode="clip")  # the default mode would buffer
        shifted = _leading_determinants(by_proposal.reshape(d, d, -1, count))
        weights = self._growth_products(starts, count)
        return abs(shifted @ self._wave[:count]), np.vecdot(shifted.real**2 + shifted.imag**2, weights)

    def _growth_products(self, starts: Array, count: int) -> Array:
        """Return ``prod_j growth(theta_j + s)`` at ``count`` consecutive shifts, with a row for each proposal."""
        return self._growth[:, :count][starts].prod(axis=0)
