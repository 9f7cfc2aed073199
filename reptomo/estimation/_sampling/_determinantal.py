"""Sampling a projection determinantal process on the circle, by the chain rule and rejection.

Angles are integrated against ``dx / 2 pi``. Let ``phi(x)`` be the vector of d orthonormal orbitals. The phases have
the density ``|det[phi(x_j)]|**2 / d!``. The modulus of the determinant is the volume spanned by the vectors
``phi(x_j)``, so by Gram-Schmidt the density is the product of::

    |P_j phi(x_j)|**2 / (d - j),    j = 0 .. d - 1

where ``P_j`` projects away from the earlier vectors. Each factor integrates to ``tr P_j / (d - j) = 1``, so it is
the density of phase j given the earlier ones. It is sampled by rejection: a proposal is a uniform point under a
step function above ``|phi(x)|**2``, and is accepted if it lies under ``|P_j phi(x)|**2``.

The orbitals may also be ``sqrt(w(x)) phi(x)``, for a weight w that is constant on each step. That factor changes
neither ``P_j`` nor the test of a proposal, so it enters only in the choice of the step.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from reptomo.core.internal import Array

OrbitalValues = Callable[[Array], Array]

_BATCH_ENTRIES = 500_000  # 8 MB of complex numbers in each work array
_GUIDE_SHARES = 4096  # a power of two, so that multiplying by it rounds nothing


def batches(shots: int, entries_each: int) -> list[slice]:
    """Split ``range(shots)`` into slices whose work fits in ``_BATCH_ENTRIES`` numbers."""
    size = max(1, _BATCH_ENTRIES // entries_each)
    return [slice(start, min(start + size, shots)) for start in range(0, shots, size)]


class _Proposals:
    """Uniform points under an even step function, given from 0 to pi. Each step may have a weight."""

    def __init__(self, edges: Array, heights: Array, rng: Generator, weights: Array | float = 1) -> None:
        self._edges = edges
        self._widths = np.diff(edges)
        self._heights = heights
        self._rng = rng
        self._running = np.cumsum(self._widths * heights * weights)
        # Cut the area into equal shares, and store the step in which each begins. Only a draw that lands past
        # that step needs a binary search.
        self._guide = np.searchsorted(self._running, np.arange(_GUIDE_SHARES) / _GUIDE_SHARES * self._running[-1])

    def needed(self, dimension: int) -> float:
        """Return the mean number of proposals until one is accepted, when ``P_j`` has the rank ``dimension``.

        It is the area under the steps, ``2 * _running[-1]``, over the area under ``|P_j phi|**2``, ``2 pi dimension``.
        """
        return self._running[-1] / (np.pi * dimension)

    def __call__(self, *shape: int) -> tuple[Array, Array]:
        """Draw an array of proposals of this shape, and return their angles and their heights."""
        shares = self._rng.random(shape)
        areas = shares * self._running[-1]
        cells = self._guide.take((shares * _GUIDE_SHARES).astype(np.intp))
        is_later = self._running.take(cells) < areas
        cells[is_later] = self._running.searchsorted(areas[is_later])
        angles = self._edges.take(cells) + self._widths.take(cells) * self._rng.random(shape)
        angles *= 2.0 * self._rng.integers(2, size=shape) - 1
        return angles, self._rng.random(shape) * self._heights.take(cells)


def determinantal_phases(
    orbitals: OrbitalValues,
    d: int,
    edges: Array,
    heights: Array,
    shots: int,
    rng: Generator,
    weights: Array | float = 1,
) -> Array:
    """Return one row of d phases for each shot.

    ``orbitals`` maps angles to ``phi`` along a new last axis. ``edges``, from 0 to pi, and ``heights`` describe
    an even step function above ``|phi|**2``. The orbitals must be orthonormal for the ``weights`` of the steps.
    """
    proposals = _Proposals(edges, heights, rng, weights)
    phases = np.empty((shots, d))
    if shots < d // 4 or d >= 64:  # where the speeds of the two methods were measured to cross
        for row in phases:
            row[:] = _one_draw(orbitals, d, proposals)
    else:
        for batch in batches(shots, d * (d + 20)):
            phases[batch] = _parallel_draws(orbitals, d, proposals, batch.stop - batch.start)
    return phases


def _squared_norms(rows: Array) -> Array:
    """Return the squared norms along the last axis. Complex entries are read as pairs of floats."""
    parts = np.ascontiguousarray(rows).view(float)
    return np.einsum("...i,...i->...", parts, parts)


def _one_draw(orbitals: OrbitalValues, d: int, proposals: _Proposals) -> Array:
    """Return the d phases of one shot. All steps read one stream of proposals, whose orbitals are found in bulk.

    The first ``step`` rows of ``basis`` are an orthonormal basis of the vectors ``phi`` accepted so far. A proposal's
    ``room`` is ``|P_j phi|**2`` minus its height, and it is accepted if that is positive at its turn. The room only
    falls from step to step, so a proposal that has none now can be dropped ahead of its turn.
    """
    phases = np.empty(d)
    step = 0
    basis = np.empty((d, d), dtype=orbitals(np.zeros(1)).dtype)
    while step < d:
        # Half as many again as the last and hardest step needs on average, within the memory of a batch.
        angles, heights = proposals(math.ceil(min(1.5 * proposals.needed(1), 1 + _BATCH_ENTRIES / (8 * d))))
        rows = orbitals(angles)
        room = _squared_norms(rows) - _squared_norms(rows @ basis[:step].conj().T) - heights
        angles, rows, room = (array[room > 0] for array in (angles, rows, room))
        for index, row in enumerate(rows):
            if room[index] > 0 and step < d:
                known = basis[:step]
                for _ in range(2):  # the second pass removes what rounding left of the first
                    row = row - (known @ row.conj()).conj() @ known
                basis[step] = row / math.sqrt(np.vdot(row, row).real)
                phases[step] = angles[index]
                room[index:] -= abs(rows[index:] @ basis[step].conj()) ** 2
                step += 1
    return phases


def _parallel_draws(orbitals: OrbitalValues, d: int, proposals: _Proposals, count: int) -> Array:
    """Return the phases of ``count`` shots, which take each step together.

    For each shot, the columns of ``complement`` are the complex conjugates of an orthonormal basis of the range of
    ``P_j``. So ``phi(x) @ complement`` holds the coordinates of ``P_j phi(x)``, and ``found`` those of the accepted x.
    """
    phases = np.empty((count, d))
    kind = orbitals(np.zeros(1)).dtype
    complement = np.broadcast_to(np.eye(d), (count, d, d))
    for step in range(d):
        pending = np.arange(count)
        found = np.empty((count, d - step), dtype=kind)
        while len(pending):
            # Proposals after the accepted one are wasted. With many draws pending, that outweighs the overhead
            # of more rounds, so each round takes a third of the proposals needed on average.
            tries = math.ceil(proposals.needed(d - step) / (3 if len(pending) > 500 else 1))
            angles, heights = proposals(len(pending), tries)
            parts = orbitals(angles)
            if step:  # the first complement is the identity
                parts = parts @ complement.take(pending, axis=0)
            accepted = heights < _squared_norms(parts)
            first = tries * np.arange(len(pending)) + accepted.argmax(axis=1)
            done = accepted.take(first)
            phases[pending[done], step] = angles.take(first[done])
            found[pending[done]] = parts.reshape(-1, d - step).take(first[done], axis=0)
            pending = pending[~done]
        if step == d - 1:
            break
        # The Householder reflection 1 - conj(v) v^T, with v = found + |found| sign(found[0]) e_0 scaled to the length
        # sqrt(2), moves the new direction into the first column, which is then dropped. The sign avoids cancellation.
        found[:, 0] += np.sqrt(_squared_norms(found)) * np.where(found[:, 0] == 0, 1, np.sign(found[:, 0]))
        found *= np.sqrt(2 / _squared_norms(found))[:, None]
        complement = (
            complement[..., 1:] - np.einsum("sij,sj->si", complement, found.conj())[..., None] * found[:, None, 1:]
        )
    return phases
