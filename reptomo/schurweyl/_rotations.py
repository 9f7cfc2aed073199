"""The action of a matrix of floats on a Weyl module, as a product of block-diagonal rotations."""

from __future__ import annotations

import numpy as np

from reptomo.combinatorics._pattern_tree import PatternTree
from reptomo.core._domains import Array, numbers_named
from reptomo.core._givens import Rotation, rotation_factors
from reptomo.core._limits import require_memory

from ._gelfand_tsetlin import raising_entries


class FloatAction:
    """Applies group elements to vectors of one module, and keeps the spectral data that they share."""

    def __init__(self, tree: PatternTree) -> None:
        self._tree = tree
        self._spectra: dict[int, list[tuple[Array, Array, Array]]] = {}

    def apply(self, U: Array, vectors: Array) -> Array:
        result = np.array(vectors, dtype=complex, order="C")
        for factor in rotation_factors(U):
            if isinstance(factor, Rotation):
                real_view = result.view(float)
                for indices, blocks in self._blocks(factor):
                    real_view[indices] = blocks @ real_view[indices]
            else:
                moved = np.flatnonzero(factor != 1)
                result *= (factor[moved] ** self._tree.weights[:, moved]).prod(axis=1)[:, None]
        return result

    def _blocks(self, rotation: Rotation) -> list[tuple[Array, Array]]:
        """exp(angle (F - E)) as (indices, real blocks), one pair for each size of block."""
        k = rotation.index
        if k not in self._spectra:
            self._spectra[k] = self._diagonalise(k)
        return [
            (
                indices,
                ((vectors * np.exp(1j * rotation.angle * values)[:, None, :]) @ vectors.conj().mT).real.copy(),
            )
            for indices, values, vectors in self._spectra[k]
        ]

    def _diagonalise(self, k: int) -> list[tuple[Array, Array, Array]]:
        """The rotation changes only the row of length k + 1, so its blocks are small."""
        from scipy.sparse.csgraph import connected_components

        numbers, dim = numbers_named("float"), self._tree.dim
        rows, columns, entries = raising_entries(self._tree, k + 1, numbers)
        _, block = connected_components(numbers.assemble(rows, columns, entries, (dim, dim)), directed=False)
        size = np.bincount(block)[block]
        require_memory(f"rotating a module of dimension {dim}", float(size.sum()), 64)
        order = np.lexsort((block, size))
        place = np.empty(dim, dtype=np.int64)
        spectra = []
        for width in np.unique(size[size > 1]).tolist():
            indices = order[size[order] == width].reshape(-1, width)
            place[indices.ravel()] = np.arange(indices.size)
            inside = size[rows] == width
            upper = np.zeros((indices.size, width))
            upper[place[rows[inside]], place[columns[inside]] % width] = entries[inside]
            values, vectors = np.linalg.eigh(upper.reshape(-1, width, width), UPLO="U")
            # Powers of i turn the real symmetric E + F into i (E - F); the eigenvalues are integers.
            twist = np.array([1, 1j, -1, -1j])[self._tree.weights[indices, k] % 4]
            spectra.append((indices, np.rint(values), twist[:, :, None] * vectors))
        return spectra
