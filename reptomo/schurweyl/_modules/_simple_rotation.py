"""The rotation of two neighbouring coordinates, ``exp(angle (F - E))``, on a Weyl module in floats.

E is the raising operator E[k, k+1] and F is its transpose. They generate a copy of SU(2), so the eigenvalues of
``i (F - E)`` are integers, and the largest is the largest difference R of the weights k and k + 1. There are two
methods.

**Dense blocks.** E changes one row of a pattern, so it is block diagonal. Each distinct block is diagonalised once,
and its eigenvalues are rounded to the integers that they are. Any angle then costs a few products.

**Chebyshev series.** Write J for the Bessel functions and T for the Chebyshev polynomials. For x in [-1, 1], the
Jacobi-Anger expansion is ``exp(i z x) = J_0(z) + 2 sum of i**n J_n(z) T_n(x)``, summed over n >= 1. Put
``A = (F - E) / R = i x``, ``z = angle * R`` and ``P_n = i**n T_n(x)``. Chebyshev's recurrence becomes real::

    P_0 = 1,   P_1 = A,   P_(n+1) = 2 A P_n + P_(n-1),
    exp(angle (F - E)) = J_0(z) + 2 sum of J_n(z) P_n.

Each P_n has norm at most 1, so the error is bounded by the coefficients that are left out.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from reptomo.combinatorics.internal import PatternTree
from reptomo.core.internal import Array, numbers_named, require_memory, require_time

from ._gelfand_tsetlin import raising_entries

# The cost of one term of the series, in units of the sum of the squared block widths over all patterns: a part
# for each entry of the vectors, and an overhead for the calls. These only choose between the two methods.
_TERM_COST_PER_ENTRY = 16
_TERM_OVERHEAD = 30_000


def _chebyshev_terms(z: float) -> int:
    """Return a number of terms after which the coefficients ``J_n(z)`` are below 1e-17, for z >= 0.

    For large z, ``J_n(z)`` at ``n = z + t z**(1/3)`` falls like the Airy function, as
    ``exp(-(2 t)**1.5 / 3)``, which is 1e-17 at t = 12. The 15 further terms cover small z, where
    ``J_n(z) <= (z / 2)**n / n!``.
    """
    return int(z + 12 * z ** (1 / 3)) + 15


def _highest_patterns(raised: Array, lowered: Array, dim: int) -> Array:
    """Return the highest pattern in the block of each pattern, given the places of the entries of E.

    In a block, each entry of the changing row runs over an interval of its own. So raising a pattern in any order ends
    at the same one. We follow one such chain from each pattern, and double the stride in every round.
    """
    above = np.arange(dim)
    above[lowered] = raised
    while ((further := above[above]) != above).any():
        above = further
    return above


def _distinct(blocks: Array) -> tuple[Array, Array]:
    """Return the place of one block of each kind, and the kind of each block. Only equal blocks share a kind."""
    numbers: dict[bytes, int] = {}
    kinds = np.array([numbers.setdefault(block.tobytes(), len(numbers)) for block in blocks])
    examples = np.empty(len(numbers), dtype=np.int64)
    examples[kinds] = np.arange(len(kinds))
    return examples, kinds


class _Spectra(NamedTuple):
    """The eigenvalues and eigenvectors of ``i (E - F)`` on all blocks of one width.

    Block b consists of the patterns ``indices[b]``, and has ``values[kinds[b]]`` and ``vectors[kinds[b]]``.
    """

    indices: Array
    kinds: Array
    values: Array
    vectors: Array


class SimpleRotation:
    """The rotations of the coordinates k and k + 1 on the module of ``tree``, by any angle."""

    def __init__(self, tree: PatternTree, k: int) -> None:
        self._heights = tree.weights[:, k]
        self._top_eigenvalue = max(int(abs(tree.weights[:, k] - tree.weights[:, k + 1]).max()), 1)
        self._entries = raising_entries(tree, k + 1, numbers_named("float"))
        self._block = _highest_patterns(*self._entries[:2], tree.dim)
        self._widths = np.bincount(self._block)[self._block]
        self._cost_of_blocks = float(np.square(self._widths, dtype=float).sum())

    def turn(self, angle: Array | float, vectors: Array) -> None:
        """Rotate real columns in place: by dense blocks, or by a series if the blocks are wide and the columns few.

        The axes of ``angle`` are the leading axes of ``vectors``.
        """
        angles = np.asarray(angle)
        dim, columns = vectors.shape[-2:]
        terms = _chebyshev_terms(float(abs(angles).max()) * self._top_eigenvalue)
        if terms * (_TERM_COST_PER_ENTRY * dim * columns + _TERM_OVERHEAD) < self._cost_of_blocks:
            require_time(f"rotating a module of dimension {dim}", terms, vectors.size, 5e-9)
            for member in np.ndindex(angles.shape):  # only large modules come here, so the loop costs nothing
                vectors[member] = self._by_series(float(angles[member]), vectors[member], terms)
            return
        for indices, blocks in self.blocks(angles):
            vectors[..., indices, :] = blocks @ vectors.take(indices, axis=-2)

    def _by_series(self, angle: float, vectors: Array, terms: int) -> Array:
        """Return the rotated vectors from the Chebyshev series, at one sparse product a term."""
        from scipy.special import jv

        step = self._series_step
        first, *coefficients = jv(np.arange(terms), angle * self._top_eigenvalue)
        previous = vectors
        current = step @ vectors / 2
        total = first * vectors
        for coefficient in coefficients:
            total += 2 * coefficient * current
            previous, current = current, step @ current + previous
        return total

    @cached_property
    def _series_step(self) -> Any:
        """The sparse matrix 2 A of the recurrence."""
        raising = numbers_named("float").assemble(*self._entries, (len(self._block),) * 2)
        return ((raising.T - raising) * (2 / self._top_eigenvalue)).tocsr()

    def blocks(self, angles: Array) -> list[tuple[Array, Array]]:
        """Return a pair ``(patterns[b, i], entries[..., b, i, j])`` for the blocks b of each width above 1."""
        exponents = 1j * angles[..., None, None]
        blocks = []
        for indices, kinds, values, vectors in self._spectra:
            # The real part of V exp(i angle values) V† is a real product of the interleaved parts.
            turned = vectors * np.exp(exponents * values)[..., None, :]
            blocks.append((indices, (turned.view(float) @ vectors.view(float).mT).take(kinds, axis=-3)))
        return blocks

    @cached_property
    def _spectra(self) -> list[_Spectra]:
        """Diagonalise the distinct blocks, in one batch for each width."""
        rows, columns, entries = self._entries
        widths = self._widths
        require_memory(f"rotating a module of dimension {len(widths)}", float(widths.sum()), 64)
        order = np.lexsort((self._block, widths))
        place = np.empty(len(widths), dtype=np.int64)
        spectra = []
        for width in (2 + np.flatnonzero(np.bincount(widths)[2:])).tolist():
            indices = order[widths[order] == width].reshape(-1, width)
            place[indices.ravel()] = np.arange(indices.size)
            inside = widths[rows] == width
            upper = np.zeros((indices.size, width))
            upper[place[rows[inside]], place[columns[inside]] % width] = entries[inside]
            # Patterns that differ only in distant rows give equal blocks, and most blocks are such repeats.
            blocks = upper.reshape(-1, width, width)
            examples, kinds = _distinct(blocks)
            values, vectors = np.linalg.eigh(blocks[examples], UPLO="U")
            # Powers of i turn the real symmetric E + F into i (E - F); the eigenvalues are integers.
            twist = np.array([1, 1j, -1, -1j])[self._heights[indices[examples]] % 4]
            spectra.append(_Spectra(indices, kinds, np.rint(values), twist[:, :, None] * vectors))
        return spectra
