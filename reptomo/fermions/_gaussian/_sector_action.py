"""The action of a matrix of floats on states of k fermions, without forming a large exterior power.

The exterior power of a product is the product of the exterior powers. So we cut the modes into blocks, split a
unitary into steps on windows of two neighbouring blocks (see ``_cosine_sine.py``), and apply one after another.
Any other matrix is first written as a product of unitaries and diagonals.

For each step and each number of fermions in its window, we gather the amplitudes into a matrix, with a row for each
filling of the window. ``_window_action.py`` acts on that matrix, and we put the result back.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from reptomo.core.internal import Array, is_unitary_to_rounding, numbers_named

from .._exterior._powers import minors
from ._cosine_sine import window_steps
from ._window_action import StepAction, Window, exterior_powers, window_of_blocks

# A block has at most this many modes, and its occupations must fit a byte. Longer blocks make fewer passes over the
# state, but the cost of a pass nearly doubles with each mode.
_LONGEST_BLOCK = 7
# Up to this dimension, a matrix that is not unitary acts by its minors, which take at most 16 MB. They keep the
# small entries of the result accurate, where rotations would mix them with the rounding errors of the large ones.
_LARGEST_BY_MINORS = 1000
# The tables of a sector take at most 2 bytes for each mode and state. They are kept for the next call up to this size.
_CACHED_BYTES = 16_000_000
# So many entries stay near the processor from being gathered until they are put back.
_ENTRIES_TOGETHER = 65_536


def act_on_sector(matrix: Array, k: int, columns: Array) -> Array:
    """Return ``exterior_power(matrix, k) @ columns``, which may overwrite ``columns``."""
    n = len(matrix)
    columns = np.ascontiguousarray(columns, dtype=np.result_type(matrix, columns))
    if k == 0 or not columns.size:
        return columns
    if k == 1:
        return matrix @ columns
    is_unitary = is_unitary_to_rounding(matrix)
    if not is_unitary and len(columns) <= _LARGEST_BY_MINORS:
        return minors(matrix, k, numbers_named("float")) @ columns
    if n <= _LONGEST_BLOCK:  # one block has no window, and at this size its own expansion is quicker than ``minors``
        return exterior_powers(matrix, k)[k] @ columns
    sector = _small_sector(n, k) if 2 * n * len(columns) < _CACHED_BYTES else _Sector(n, k)
    for factor in [matrix] if is_unitary else _graded_factors(matrix):
        if factor.ndim == 2:
            sector.rotate(factor, columns)
        else:
            sector.scale(factor, columns)
    return columns


def _graded_factors(matrix: Array) -> list[Array]:
    """Return unitaries and diagonals (as vectors) whose product is ``matrix``, in the order in which they act.

    An SVD alone loses the small singular values of a badly scaled matrix. So a QR decomposition with sorted rows and
    pivoted columns first takes the scales out: up to those permutations, the matrix is Q D T, with a diagonal D and
    a triangular T whose entries have moduli of at most 1. Only T goes through the SVD.
    """
    from scipy.linalg import qr

    rows = np.argsort(-abs(matrix).max(axis=1), kind="stable")
    Q, R, columns = qr(matrix[rows], pivoting=True, check_finite=False)
    scales = abs(R.diagonal())
    unscaled = np.divide(R, scales[:, None], out=np.eye(len(R), dtype=R.dtype), where=scales[:, None] > 0)
    left, singular_values, right = np.linalg.svd(unscaled[:, np.argsort(columns)])
    return [right, singular_values, left, scales, Q[np.argsort(rows)]]


class _Sector:
    """The basis of k fermions in n modes, in at least two blocks. All methods change the amplitudes in place.

    ``_bits[start]`` has one byte for each basis state, which holds the occupations of the block that begins at the
    mode ``start``. So no state needs an integer of n bits.
    """

    def __init__(self, n: int, k: int) -> None:
        self._k = k
        self._block = math.ceil(n / math.ceil(n / _LONGEST_BLOCK))
        self._edges = [*range(0, n, self._block), n]
        self._bits: dict[int, Array] = {}
        self._tables: dict[int, dict[int, Array]] = {}
        # The states that share their first blocks are neighbours, in decreasing order of the next block's bits.
        # For each filling of the blocks so far, ``unplaced`` counts the fermions that are left for the later ones.
        unplaced = np.array([k])
        total = math.comb(n, k)
        for start, stop in pairwise(self._edges[:-1]):
            bits = np.arange(2 ** (stop - start), dtype=np.uint8)[::-1]
            rest = np.arange(k + 1)[:, None] - np.bitwise_count(bits)
            earlier, choice = np.nonzero(((rest >= 0) & (rest <= n - stop))[unplaced])
            unplaced = unplaced[earlier] - np.bitwise_count(bits)[choice]
            # The ways to place r fermions in the later modes. The cap keeps unused counts within machine integers.
            endings = np.array([min(math.comb(n - stop, r), total) for r in range(k + 1)])
            self._bits[start] = bits[choice].repeat(endings[unplaced])
        bits = np.arange(2 ** (n - self._edges[-2]), dtype=np.uint8)[::-1]
        fits = np.bitwise_count(bits) == unplaced[:, None]
        self._bits[self._edges[-2]] = np.broadcast_to(bits, fits.shape)[fits]

    def rotate(self, unitary: Array, amplitudes: Array) -> None:
        """Apply the exterior power of a unitary."""
        most_rows = math.comb(2 * self._block, min(self._k, self._block))
        # One allocation serves all steps; the system would clear the pages of each new one.
        work = np.empty((2, min(_ENTRIES_TOGETHER + most_rows * amplitudes[0].size, amplitudes.size)), amplitudes.dtype)
        for step in window_steps(unitary, self._edges):
            window = window_of_blocks(self._block, len(step.angles))
            action = StepAction(window, step, self._k, amplitudes.dtype)
            for count, table in self._states_by_filling(window, step.start).items():
                _apply_to_table(partial(action, count), table, amplitudes, work)

    def scale(self, diagonal: Array, amplitudes: Array) -> None:
        """Multiply each amplitude by the entries of ``diagonal`` at its filled modes."""
        for start, stop in pairwise(self._edges):
            products = np.ones(1)
            for entry in diagonal[start:stop][::-1]:  # the last mode has the lowest bit
                products = np.concatenate([products, entry * products])
            amplitudes.T[...] *= products.take(self._bits[start])

    def _states_by_filling(self, window: Window, start: int) -> dict[int, Array]:
        """Return a table of basis states for each positive number of fermions in the window that begins at ``start``.

        It has a row for each filling of the window, and a column for each filling of all other modes.
        """
        if start not in self._tables:
            fillings = self._bits[start].astype(np.uint16) << window.pairs | self._bits[start + self._block]
            keys = window.ranks.take(fillings)
            states = np.flatnonzero(keys)
            states = states[np.argsort(keys[states], kind="stable")]
            groups = np.split(states, np.searchsorted(keys[states], window.first_ranks[1:-1]))
            self._tables[start] = {
                count: group.reshape(math.comb(self._block + window.pairs, count), -1)
                for count, group in enumerate(groups)
                if len(group)
            }
        return self._tables[start]


_small_sector = lru_cache(maxsize=2)(_Sector)


def _apply_to_table(action: Callable[[Array, Array], Array], table: Array, amplitudes: Array, work: Array) -> None:
    """Gather the amplitudes of a few columns of ``table`` at a time into ``work``, act on them, and put them back."""
    width = amplitudes[0].size
    together = 1 + _ENTRIES_TOGETHER // (len(table) * width)
    for first in range(0, table.shape[1], together):
        states = np.ascontiguousarray(table[:, first : first + together])
        part, spare = work[:, : states.size * width].reshape(2, len(states), -1)
        shape = (*states.shape, *amplitudes.shape[1:])
        amplitudes.take(states, axis=0, out=part.reshape(shape), mode="wrap")  # the default mode would buffer
        amplitudes[states] = action(part, spare).reshape(shape)
