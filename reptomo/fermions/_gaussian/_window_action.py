"""The action of one step of ``_cosine_sine.py`` on the fillings of its window, for each number of fermions there.

Amplitudes come as a matrix, with a row for each filling of the window and a column for each state of all other modes.
The step acts on every column alike, so amplitudes are only ever moved as whole rows.

The rows are sorted by the number of fermions in the first block. Those with given numbers in both blocks then form a
tensor with one axis for each block. A factor on a block with r fermions acts on that axis by its own r-th exterior
power, which is a small dense matrix.

A rotation of the layer changes a filling only if its pair holds exactly one fermion; we call such a pair *active*.
That fermion hops over the inner pairs, so it gains a sign for each active one among them. So on the fillings with a
given set of active pairs, the layer is the Kronecker product of their rotations, with every second angle reversed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from reptomo.core.internal import Array

from .._exterior._subsets import subset_ranks, subset_table
from ._cosine_sine import BlockDiagonal, WindowStep


class _RowGroups(NamedTuple):
    """How the rows with one number of fermions in the window fall into groups."""

    tensors: list[tuple[slice, tuple[int, int]]]  # the rows of each tensor, and the fermions in its two blocks
    by_pairs: Array  # the rows, sorted for the layer
    by_blocks: Array  # the inverse of that order
    groups: list[tuple[slice, int]]  # for each number of active pairs: its slice of the sorted rows, and that number


class Window:
    """The fillings of a block of ``first`` modes and the next one of ``pairs`` modes, which is not longer.

    A filling is an integer with the first mode as its highest bit. ``ranks`` gives its place when all are sorted by
    their number of fermions, and then as the rows are. Those with j fermions start at the rank ``first_ranks[j]``.
    """

    def __init__(self, first: int, pairs: int) -> None:
        every = np.arange(2 ** (first + pairs))
        # Decreasing integers list the sets of filled modes in lexicographic order.
        fillings = np.lexsort((-every, np.bitwise_count(every >> pairs), np.bitwise_count(every)))
        self.ranks = np.empty(len(every), dtype=np.uint16)
        self.ranks[fillings] = every
        self.first_ranks = np.cumsum([0, *np.bincount(np.bitwise_count(every))])
        self._fillings = np.split(fillings, self.first_ranks[1:-1])
        self.pairs = pairs
        self._rows: dict[int, _RowGroups] = {}

    def rows(self, count: int) -> _RowGroups:
        """Return the groups of rows for ``count`` fermions in the window."""
        if count not in self._rows:
            fillings = self._fillings[count]
            pairs = self.pairs
            first = fillings >> pairs  # pair t has the bit t here, and in ``second`` once that is reversed
            second = sum((fillings >> (pairs - 1 - t) & 1) << t for t in range(pairs))
            active = (first ^ second) % 2**pairs
            # By the number of active pairs, their mask, the row in ``_layer_matrices``, and then the other modes.
            order = np.lexsort((first & ~active, second & active, active, np.bitwise_count(active)))
            tensors = [(rows, (held, count - held)) for rows, held in _runs(np.bitwise_count(first))]
            self._rows[count] = _RowGroups(tensors, order, np.argsort(order), _runs(np.bitwise_count(active)))
        return self._rows[count]


window_of_blocks = cache(Window)


def _runs(values: Array) -> list[tuple[slice, int]]:
    """Return where each value would stand if they were sorted, and the value."""
    lengths = np.bincount(values).tolist()
    return [(slice(sum(lengths[:v]), sum(lengths[: v + 1])), v) for v, length in enumerate(lengths) if length]


class StepAction:
    """The small matrices by which one step acts on up to ``most`` fermions in its window."""

    def __init__(self, window: Window, step: WindowStep, most: int, dtype: np.dtype) -> None:
        def powers(factor: BlockDiagonal) -> dict[int, list[Array]]:
            return {side: exterior_powers(matrix.astype(dtype), most) for side, matrix in factor.items()}

        self._window = window
        self._before = powers(step.before)
        self._after = powers(step.after)
        self._layer = list(_layer_matrices(step.angles, min(most, len(step.angles))))

    def __call__(self, count: int, amplitudes: Array, spare: Array) -> Array:
        """Return the image of the rows with ``count`` fermions, in one of the two arrays. Both are overwritten."""
        rows = self._window.rows(count)
        amplitudes, spare = _apply_blocks(self._before, rows, amplitudes, spare)
        amplitudes.take(rows.by_pairs, axis=0, out=spare, mode="wrap")  # the default mode would buffer
        for group, active in rows.groups:
            # The matrices are real, so they act on the real and the imaginary parts as further columns.
            matrices = self._layer[active]
            shape = (*matrices.shape[:2], -1)
            out = amplitudes[group].view(float).reshape(shape)
            np.matmul(matrices, spare[group].view(float).reshape(shape), out=out)
        amplitudes.take(rows.by_blocks, axis=0, out=spare, mode="wrap")
        return _apply_blocks(self._after, rows, spare, amplitudes)[0]


def _apply_blocks(
    powers: dict[int, list[Array]], rows: _RowGroups, amplitudes: Array, spare: Array
) -> tuple[Array, Array]:
    """Apply the exterior ``powers`` of each block. Return the two arrays, with the one that holds the image first."""
    for side, matrices in powers.items():
        for tensor, counts in rows.tensors:
            matrix = matrices[counts[side]]
            earlier = (tensor.stop - tensor.start) // len(matrix) if side else 1
            _along_axis(matrix, earlier, amplitudes[tensor], spare[tensor])
        amplitudes, spare = spare, amplitudes
    return amplitudes, spare


def _along_axis(matrix: Array, earlier: int, tensor: Array, out: Array) -> None:
    """View a contiguous tensor with the shape (earlier, len(matrix), rest), and apply the matrix to the middle axis."""
    size = len(matrix)
    if size == 1:
        np.multiply(tensor, matrix[0, 0], out=out)
    elif earlier * size == tensor.size:
        np.matmul(tensor.reshape(earlier, size), matrix.T, out=out.reshape(earlier, size))
    else:
        np.matmul(matrix, tensor.reshape(earlier, size, -1), out=out.reshape(earlier, size, -1))


@cache
def _active_sets(pairs: int, count: int) -> tuple[Array, Array]:
    """List the sets of ``count`` pairs as increasing masks, in which pair t has the bit t.

    Return the outermost pair of each, and the index of the remaining set among the sets of ``count - 1`` pairs.
    """
    every = np.arange(2**pairs)
    masks = every[np.bitwise_count(every) == count]
    outermost = np.array([mask.bit_length() - 1 for mask in masks.tolist()])
    return outermost, np.searchsorted(every[np.bitwise_count(every) == count - 1], masks - 2**outermost)


def _layer_matrices(angles: Array, most_active: int) -> Iterator[Array]:
    """Yield, for 0 to ``most_active`` active pairs, the layer's matrix on each set of so many, in increasing masks.

    A row or column has one bit for each active pair, the outermost first. It is 0 if the fermion is in the first block.
    """
    cos = np.cos(angles)
    sin = np.sin(angles)
    rotations = np.array([[cos, -sin], [sin, cos]]).transpose(2, 0, 1)
    matrices = np.ones((1, 1, 1))
    yield matrices
    for count in range(1, most_active + 1):
        outermost, inner = _active_sets(len(angles), count)
        products = rotations[outermost, :, None, :, None] * matrices[inner, None, :, None, :]
        matrices = products.reshape(-1, 2**count, 2**count)
        yield matrices
        rotations = rotations.mT


@cache
def _laplace_tables(modes: int, size: int) -> tuple[Array, Array, Array]:
    """Return the indices of :func:`exterior_powers` for the subsets of this size.

    For each set S of rows and each place p in it, the first array locates the row ``(-1)**p V[S[p]]`` in the stack of
    V and -V, and the second holds the rank of S without S[p]. For each set T of columns, the third locates the pair
    (T[0], T[1:]) in a flat table of all pairs of a mode and a smaller set.
    """
    subsets = subset_table(modes, size)
    others = np.stack([subset_ranks(np.delete(subsets, place, axis=1), modes) for place in range(size)], axis=1)
    return subsets + modes * (np.arange(size) % 2), others, subsets[:, 0] * math.comb(modes, size - 1) + others[:, 0]


def exterior_powers(matrix: Array, highest: int) -> list[Array]:
    """Return the exterior powers of a small matrix V from 0 up to ``highest``, as far as they are not empty.

    Laplace's expansion ``det V[S, T] = sum_p (-1)**p V[S[p], T[0]] det V[S without S[p], T[1:]]`` is one matrix
    product for each S.
    """
    signed = np.concatenate([matrix, -matrix])
    powers = [np.ones((1, 1)), matrix]
    for size in range(2, min(highest, len(matrix)) + 1):
        rows, others, columns = _laplace_tables(len(matrix), size)
        sums = signed.take(rows, axis=0).mT @ powers[-1].take(others, axis=0)
        powers.append(sums.reshape(len(sums), -1).take(columns, axis=1))
    return powers
