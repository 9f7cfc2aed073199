"""Factoring a unitary into unitaries on single blocks of modes, and real rotations between neighbouring blocks.

``_windows.py`` gives factors on two neighbouring blocks. By the cosine-sine decomposition, each is::

    [ U1    ] [ C  -S ] [ V1    ]
    [    U2 ] [ S   C ] [    V2 ]

with diagonal matrices C and S of cosines and sines. The middle factor is a *layer* of rotations. Each acts on a pair
of modes, one from each block. Outer factors that follow each other on the same block are multiplied together. For m
blocks this leaves m**2 factors on single blocks, and m (m - 1) / 2 layers.

We order the second block so that the pairs are nested. If that block starts at the mode ``middle``, then pair t has
the modes ``middle - 1 - t`` and ``middle + t``.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reptomo.core.internal import Array

from ._windows import window_factors

# Matrices on the two blocks of a window, under the keys 0 and 1. A block without one is left alone.
BlockDiagonal = dict[int, Array]


class WindowStep(NamedTuple):
    """A factor on the window that starts at the mode ``start``: first ``before``, then a layer, and then ``after``.

    The layer has the ``angles``, with that of the innermost pair first.
    """

    start: int
    before: BlockDiagonal
    angles: Array
    after: BlockDiagonal


def window_steps(unitary: Array, edges: list[int]) -> list[WindowStep]:
    """Return steps whose product is ``unitary``, in the order in which they act.

    There must be at least two blocks between the ``edges``. Only the last may be shorter than the others.
    """
    from scipy.linalg import cossin

    block = edges[1]
    steps = []
    # ``latest`` says where each block's last outer factor is stored. The next step on that block removes it from
    # there, and multiplies it into its own ``before``.
    latest = {start: ({0: np.eye(stop - start)}, 0) for start, stop in pairwise(edges)}
    for start, factor in window_factors(unitary, edges):
        (U1, U2), angles, (V1, V2) = cossin(factor, block, block, separate=True)
        step = WindowStep(start, {0: V1, 1: V2[::-1]}, angles[::-1], {0: U1, 1: U2[:, ::-1]})
        for side in (0, 1):
            earlier, earlier_side = latest[start + side * block]
            step.before[side] = step.before[side] @ earlier.pop(earlier_side)
            latest[start + side * block] = (step.after, side)
        steps.append(step)
    return steps
