"""The action of a matrix of floats on a Weyl module, as a product of block-diagonal rotations.

Givens elimination writes a unitary as a product of diagonal matrices and of rotations of neighbouring coordinates.
The singular value decomposition extends that to any matrix. A diagonal matrix x multiplies a basis vector of weight
w by ``prod x ** w``, and a rotation acts by a :class:`SimpleRotation`. No eigenvalues or logarithms of U are taken,
so repeated eigenvalues need no care.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from reptomo.combinatorics.internal import PatternTree, spread
from reptomo.core.internal import Array, Rotation, require_memory, rotation_factors

from ._simple_rotation import SimpleRotation

# Below about this dimension, the bookkeeping of blocks costs more than it saves. It affects only the speed.
_SMALLEST_BY_BLOCKS = 50


def _factors_from_last_column(U: Array, are_unitary: bool) -> list[Array | Rotation]:
    """Return ``rotation_factors`` with the coordinates reversed, so that the elimination starts at the last column.

    A unitary then has at most one rotation of the last two coordinates, whose blocks are usually the widest.
    """
    d = U.shape[-1]
    return [
        Rotation(d - 2 - factor.index, -factor.angle) if isinstance(factor, Rotation) else factor[:, ::-1]
        for factor in rotation_factors(U[:, ::-1, ::-1], are_unitary=are_unitary)
    ]


class FloatAction:
    """Applies group elements to vectors of one module, and keeps the spectral data that they share.

    Matrices, vectors and results all have one leading axis, for the members of a stack.
    """

    def __init__(self, tree: PatternTree) -> None:
        self.tree = tree
        self._exponents = np.arange(tree.rows[tree.d].max(initial=0) + 1)  # every entry that a weight can have
        self._rotations: dict[int, SimpleRotation] = {}

    def apply(self, U: Array, vectors: Array, *, are_unitary: bool) -> Array:
        """Return the matrix of ``U`` on the module times the columns ``vectors``, without forming that matrix."""
        return self._apply_factors(rotation_factors(U, are_unitary=are_unitary), vectors, len(U))

    def matrix(self, U: Array, *, are_unitary: bool) -> Array:
        """Return the complex matrix of ``U`` on the module.

        A unitary is ``D B G A``. The diagonal D holds the phases of its last column. Real rotations carry the last
        basis vector to the moduli of that column: first G, of the last two coordinates, and then those in B, which
        leave the last coordinate alone. What remains, A, lies in U(d - 1) x U(1).

        On the module, A and B have one diagonal block for each irrep of U(d - 1). G changes only the row of length
        d - 1, so it joins a pattern to at most one pattern of each block: the one with the same lower rows. Each entry
        of ``G A`` is therefore a single product, and each block of rows of the result costs one real matrix product.
        Small modules and non-unitary matrices apply the factors to the identity instead.
        """
        tree = self.tree
        d = tree.d
        count = len(U)
        if d < 3 or tree.dim < _SMALLEST_BY_BLOCKS or not are_unitary:
            return self._apply_factors(_factors_from_last_column(U, are_unitary), np.eye(tree.dim), count)
        phases = np.exp(1j * np.angle(U[:, :, -1]))
        dephased = U / phases[:, :, None]
        dephased[:, :, -1] = abs(U[:, :, -1])
        factors = _factors_from_last_column(dephased, are_unitary)
        is_last = [isinstance(factor, Rotation) and factor.index == d - 2 for factor in factors]
        cut = is_last.index(True) if any(is_last) else len(factors)
        # The diagonals that follow G are identities, since the last column is real and not negative.
        real_rotations = [factor for factor in factors[cut:] if isinstance(factor, Rotation)]
        return self._product_by_blocks(phases, real_rotations, factors[:cut])

    def _product_by_blocks(self, phases: Array, rotations: list[Rotation], factors: list[Array | Rotation]) -> Array:
        """Return ``D B G A``. The ``rotations``, if any, are G and then those of B. A has the ``factors``."""
        tree = self.tree
        count = len(phases)
        every = np.arange(tree.dim)
        starts = tree.first_pattern[tree.d - 1]
        sizes = tree.pattern_count[tree.d - 1]
        # Beside the result, about four complex arrays hold a row of the largest block for each pattern.
        require_memory(f"a matrix of a module of dimension {tree.dim}", tree.dim, tree.dim + 4 * int(sizes.max()), 16)
        spans = [(slice(start, start + size), size) for start, size in zip(starts.tolist(), sizes.tolist())]
        block, place = spread(sizes)
        # A block-diagonal matrix is stored with its blocks one below the other. B starts as the identity, and A
        # is built from a copy of it.
        B = np.zeros((count, tree.dim, sizes.max()))
        B[:, every, place] = 1
        stacked = self._apply_factors(factors, B, count)
        for rotation in rotations[1:]:
            self._rotation(rotation.index).turn(rotation.angle, B)

        lower = self._lower_patterns
        # A[member, lower pattern, column] is the entry of A in the row of that column's block with that lower pattern.
        A = np.zeros((count, lower.max() + 1, tree.dim), dtype=complex)
        for span, size in spans:
            A[:, lower[span], span] = stacked[:, span, :size]
        # G[member, row, block] is the entry of G that joins the row to its partner in that block.
        G = np.zeros((count, tree.dim, len(sizes)))
        G[:, every, block] = 1
        for rotation in rotations[:1]:
            for indices, entries in self._rotation(rotation.index).blocks(rotation.angle):
                G[:, indices[:, :, None], block[indices][:, None, :]] = entries

        result = np.empty((count, tree.dim, tree.dim), dtype=complex)
        D = self.monomials(phases)[:, :, None]
        work = stacked.ravel()  # it has been copied into A, and a new array would cost page faults
        for span, size in spans:
            rows = work[: count * size * tree.dim].reshape(count, size, tree.dim)
            A.take(lower[span], axis=1, out=rows, mode="clip")  # the default mode would buffer
            # G and B are real, so they act on real and imaginary parts alike.
            parts = rows.view(float)
            parts *= G[:, span].repeat(2 * sizes, axis=2)
            np.matmul(B[:, span, :size], parts, out=result[:, span].view(float))
            result[:, span] *= D[:, span]
        return result

    @cached_property
    def _lower_patterns(self) -> Array:
        """For each pattern, a number that names its part below the top two rows."""
        rows = self.tree.rows[self.tree.d - 2]
        counts = self.tree.pattern_count[self.tree.d - 2]
        _, first, kind = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        node, place = spread(counts)
        return np.asarray((counts[first].cumsum() - counts[first])[kind.ravel()[node]] + place)

    def _apply_factors(self, factors: list[Array | Rotation], vectors: Array, count: int) -> Array:
        """Apply the factors of ``count`` members, the first factor first, to their own or to common ``vectors``."""
        result = np.empty((count, *vectors.shape[-2:]), dtype=complex)
        result[...] = vectors
        for factor in factors:
            if isinstance(factor, Rotation):
                self._rotation(factor.index).turn(factor.angle, result.view(float))
            else:
                result *= self.monomials(factor)[:, :, None]
        return result

    def monomials(self, diagonals: Array) -> Array:
        """Return ``prod diagonal ** weight`` for each row of ``diagonals`` and the weight of each pattern."""
        values = np.ones((len(diagonals), self.tree.dim), dtype=diagonals.dtype)
        for k in (diagonals != 1).any(axis=0).nonzero()[0].tolist():
            values *= (diagonals[:, k, None] ** self._exponents).take(self.tree.weights[:, k], axis=1)
        return values

    def _rotation(self, k: int) -> SimpleRotation:
        if k not in self._rotations:
            self._rotations[k] = SimpleRotation(self.tree, k)
        return self._rotations[k]
