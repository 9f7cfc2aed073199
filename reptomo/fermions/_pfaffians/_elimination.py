"""Pfaffians by Gaussian elimination that keeps a matrix antisymmetric, the method of Parlett and Reid.

Let p = A[0, 1], and let u and v be the rest of the rows 0 and 1. Adding a multiple of one row and column to another
leaves the Pfaffian as it is, so

    Pf A = p Pf(A[2:, 2:] + v t^T - t v^T),    where t = u / p.

Exchanging two rows and their columns negates the Pfaffian. Before each step we bring the largest entry of row 0 to
the place of p, so no entry of t exceeds 1. This is partial pivoting, as in an LU factorisation.

The updates of rank 2 are held back for a panel of rows. Within the panel only the two rows that a step reads are
brought up to date, and at its end one matrix product updates all the rest. A stack of small matrices
needs no panels: there each step serves many members at once.
"""

from __future__ import annotations

import numpy as np

from reptomo.core.internal import Array

_PANEL_ROWS = 64
# A matrix is balanced once the largest entry of each row is within about 4**this of 1.
_BALANCED_EXPONENT = 3
# Each round of balancing about halves the exponents, and those of floats are below 2**11.
_BALANCING_ROUNDS = 12
# A product of this many mantissas, each at least 1/2, is far above the smallest float.
_MANTISSAS_TOGETHER = 512


def signed_pivots(matrix: Array) -> Array:
    """Return factors whose product is the Pfaffian of a matrix of even size.

    The entries may be floats, mpmath numbers or fractions. They are overwritten.
    """
    pivots = np.empty(len(matrix) // 2, dtype=matrix.dtype)
    for start in range(0, len(matrix), _PANEL_ROWS):
        _eliminate_panel(matrix[start:, start:], pivots[start // 2 :])
    return pivots


def _eliminate_panel(work: Array, pivots: Array) -> None:
    """Eliminate the first rows of ``work``, store their signed pivots, and update the remaining rows in place.

    Each step leaves t and v in its two rows of ``work``, and v and -t in the same rows of ``left``. So after k rows,
    the current matrix is ``work + left[:k].T @ work[:k]``, from row and column k on.
    """
    rows = min(_PANEL_ROWS, len(work))
    left = np.zeros((rows, len(work)), dtype=work.dtype)
    for k in range(0, rows, 2):
        pending = work[:k, k + 1 :]
        first = work[k, k + 1 :]
        first += left[:k, k] @ pending
        offset = int(abs(first).argmax())
        pivot = first[offset]
        pivots[k // 2] = -pivot if offset else pivot
        if not pivot:  # the whole row is zero, and so is the Pfaffian
            continue
        partner = k + 1 + offset
        second = work[partner, k + 1 :] + left[:k, partner] @ pending
        # The partner's index is used up, so half of the exchange is enough: index k + 1 moves to its place.
        work[partner, k + 1 :] = work[k + 1, k + 1 :]
        work[k + 1, k + 1 :] = second
        work[:, partner] = work[:, k + 1]
        left[:k, partner] = left[:k, k + 1]
        first /= pivot
        left[k] = work[k + 1]
        np.negative(first, out=left[k + 1, k + 1 :])
    for start in range(rows, len(work), _PANEL_ROWS):  # a few rows at a time, so that the product stays in the cache
        band = slice(start, start + _PANEL_ROWS)
        work[band, rows:] += left[:, band].T @ work[:rows, rows:]


def _stack_pivots(stack: Array) -> Array:
    """Return the signed pivots of each member of a stack of floats with one leading axis. It is overwritten."""
    count, size, _ = stack.shape
    if count == 1 or size > _PANEL_ROWS:  # from here on, matrix products gain more than shared steps do
        return np.array([signed_pivots(matrix) for matrix in stack])
    return _pivots_in_step(stack)


def _pivots_in_step(stack: Array) -> Array:
    """Eliminate all members of a stack together, each with its own exchanges."""
    members = np.arange(len(stack))
    pivots = []
    while stack.size:
        partners = 1 + abs(stack[:, 0, 1:]).argmax(axis=1)
        stack[members, partners], stack[:, 1] = stack[:, 1].copy(), stack[members, partners]
        stack[members, :, partners], stack[:, :, 1] = stack[:, :, 1].copy(), stack[members, :, partners]
        pivot = stack[:, 0, 1]
        pivots.append(np.where(partners == 1, pivot, -pivot))
        multipliers = stack[:, 0, 2:] / np.where(pivot == 0, 1, pivot)[:, None]
        update = stack[:, 1, 2:, None] * multipliers[:, None, :]
        stack = stack[:, 2:, 2:] + (update - update.mT)
    return np.stack(pivots, axis=1)


def mantissa_and_exponent(matrices: Array) -> tuple[Array, Array]:
    """Return (m, e) with Pfaffian ``m * 2**e``, for antisymmetric matrices of floats with any leading axes.

    The modulus of m is 0, or between 1/2 and 1, so Pfaffians past the range of floats are no obstacle.
    The matrices are overwritten.
    """
    *stack_shape, size, _ = matrices.shape
    mantissa = np.ones(stack_shape, dtype=matrices.dtype)
    if size % 2:
        return 0 * mantissa, np.zeros(stack_shape, dtype=int)
    if matrices.size == 0:
        return mantissa, np.zeros(stack_shape, dtype=int)
    matrices, exponent = _balanced(matrices)
    pivots = _stack_pivots(matrices.reshape(-1, size, size))
    factors, exponents = _split(pivots.reshape(*stack_shape, -1))
    exponent = exponent + exponents.sum(axis=-1)
    for start in range(0, size // 2, _MANTISSAS_TOGETHER):
        mantissa, carry = _split(mantissa * factors[..., start : start + _MANTISSAS_TOGETHER].prod(axis=-1))
        exponent = exponent + carry
    return mantissa, exponent


def _balanced(matrices: Array) -> tuple[Array, Array]:
    """Return (B, e) with ``Pf A = 2**e Pf B``, where the largest entry in each non-zero row of B is near 1.

    B is D A D for a diagonal D of powers of two, which multiplies the Pfaffian by det D and rounds nothing.
    Without it, a quotient of a tiny entry and a huge one could underflow although its term matters.
    """
    total = np.zeros(matrices.shape[:-2], dtype=int)
    for _ in range(_BALANCING_ROUNDS):
        shifts = np.frexp(largest_in_rows(matrices))[1] // 2
        if abs(shifts).max() <= _BALANCED_EXPONENT:
            break
        matrices = times_power_of_two(matrices, -shifts[..., :, None] - shifts[..., None, :])
        total = total + shifts.sum(axis=-1)
    return matrices, total


def largest_in_rows(matrices: Array) -> Array:
    """Return the largest real or imaginary part in each row, in modulus. Unlike a complex modulus, it is finite."""
    parts = np.ascontiguousarray(matrices).view(float)
    return np.maximum(parts.max(axis=-1, initial=0), -parts.min(axis=-1, initial=0))


def _split(values: Array) -> tuple[Array, Array]:
    """Return (m, e) with ``values = m * 2**e``, as ``numpy.frexp`` does, but for complex values too."""
    exponents = np.frexp(abs(values))[1]
    return times_power_of_two(values, -exponents), exponents


def times_power_of_two(values: Array, exponents: Array) -> Array:
    """Return ``values * 2**exponents``, as ``numpy.ldexp`` does, but for complex values too."""
    if not np.iscomplexobj(values):
        return np.ldexp(values, exponents)
    return np.ldexp(values.real, exponents) + 1j * np.ldexp(values.imag, exponents)
