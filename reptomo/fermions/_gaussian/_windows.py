"""Factoring a unitary matrix of floats into small ones on windows of neighbouring coordinates.

This is the Givens QR decomposition with blocks in place of entries. The coordinates are cut into blocks, and a
*window* is two neighbouring blocks. In one column of blocks, a small QR decomposition gives a unitary on a window
that clears its lower block. Going up the column clears everything under the diagonal. The diagonal block then has
orthonormal columns, so it can be made the identity, and the rest of its row vanishes too. We repeat this for the
next column, until only the last window is left.

On a state, each factor is one dense product, which does the work of many plane rotations in one pass.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from reptomo.core.internal import Array


def window_factors(unitary: Array, edges: list[int]) -> list[tuple[int, Array]]:
    """Return pairs (first coordinate, matrix on a window) whose product is ``unitary``, in the order in which they act.

    The blocks start and end at the ``edges``. They all have the same length, but the outer two may be shorter.
    The first factor ends at the last coordinate. For a real matrix, all the others have determinant 1, so that
    their Gaussian unitaries preserve parity.
    """
    work = unitary.copy()
    windows = list(zip(edges, edges[1:], edges[2:]))
    factors = []
    for column, (left, right) in enumerate(pairwise(edges[:-2])):
        for start, middle, stop in reversed(windows[column:]):
            if start > left and not work[middle:stop, left:right].any():
                continue
            factor, triangle = np.linalg.qr(work[start:stop, left:right], mode="complete")
            if start == left:  # a triangle with orthonormal columns is a diagonal of phases
                factor[:, : right - left] *= np.sign(triangle.diagonal())
            if np.isrealobj(factor) and np.linalg.det(factor) < 0:
                factor[:, -1] *= -1  # this column meets only a zero row of the triangle
            work[start:stop, left:] = factor.conj().T @ work[start:stop, left:]
            factors.append((start, factor))
    last = windows[-1][0] if windows else 0
    return [(last, work[last:, last:]), *reversed(factors)]
