"""The Schur transform, as a cascade of Clebsch-Gordan steps that each add one box."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from reptomo.combinatorics import Partition, partitions
from reptomo.combinatorics._pattern_tree import pattern_tree
from reptomo.core import Block, Decomposition, Domain
from reptomo.core._checks import as_int
from reptomo.core._domains import Array, Numbers, numbers_named
from reptomo.core._limits import require_memory, rough_power

from ._dimensions import specht_dimension, weyl_dimension
from ._gelfand_tsetlin import pieri_entries


def schur_transform(n: int, d: int, domain: Domain = "float") -> Decomposition:
    """The real orthogonal matrix that splits n copies of C^d into Weyl modules times Specht modules.

    Blocks come in the order of ``partitions(n, max_rows=d)``. On the block ``lam``, a tensor power
    of U acts as ``kron(WeylModule(lam, d).matrix(U), eye)`` and a permutation s acts as
    ``kron(eye, SpechtModule(lam).matrix(s))``.

    >>> [(tuple(b.label), b.dim, b.multiplicity) for b in schur_transform(3, 2).blocks]
    [((3,), 4, 1), ((2, 1), 2, 2)]
    """
    numbers, n, d = numbers_named(domain), as_int(n, "n"), as_int(d, "d")
    require_memory(
        f"schur_transform({n}, {d})", rough_power(d, n), _largest_weight_space(n, d), 4 * numbers.entry_bytes
    )
    if domain != "float":
        require_memory(f"schur_transform({n}, {d})", rough_power(d, 2 * n), 16)
    blocks = tuple(Block(lam, weyl_dimension(lam, d), specht_dimension(lam)) for lam in partitions(n, d))
    if d <= 1 or n == 0:
        index = np.arange(len(blocks))
        return Decomposition(
            numbers.sparse_matrix(index, index, numbers.integers(index + 1), (len(index),) * 2), blocks
        )

    # Each shape holds its rows of the transform as a matrix [pattern, (tableau, tensor index)].
    origin = np.zeros(1, dtype=np.int64)
    layer = {Partition(): numbers.assemble(origin, origin, numbers.integers([1]), (1, 1))}
    for size in range(1, n + 1):
        layer = {lam: _grown(lam, layer, d, numbers) for lam in partitions(size, d)}
    pieces, start, width = [], 0, d**n
    for block in blocks:
        patterns, columns, values = numbers.entries(layer.pop(block.label))
        pieces.append((start + patterns * block.multiplicity + columns // width, columns % width, values))
        start += block.size
    rows, columns, values = map(np.concatenate, zip(*pieces))
    return Decomposition(numbers.sparse_matrix(rows, columns, values, (width, width)), blocks)


def _largest_weight_space(n: int, d: int) -> float:
    if d <= 1 or n > 1000:
        return 1
    share, extra = divmod(n, d)
    return math.factorial(n) // (math.factorial(share) ** d * (share + 1) ** extra)


def couplings(lam: Partition, d: int, numbers: Numbers) -> Iterator[tuple[Partition, Any]]:
    """For each shape one box smaller, in basis order: the matrix [(pattern of lam, j), smaller pattern]."""
    target = pattern_tree(lam.padded(d))
    for smaller in lam.with_box_removed():
        source = pattern_tree(smaller.padded(d))
        new, old, vector, values = pieri_entries(source, target, numbers)
        yield smaller, numbers.assemble(new * d + vector, old, values, (target.dim * d, source.dim))


def _grown(lam: Partition, layer: dict[Partition, Any], d: int, numbers: Numbers) -> Any:
    pieces: list[tuple[Array, Array, Array]] = []
    start = 0
    for smaller, coupling in couplings(lam, d, numbers):
        rows, columns, values = numbers.entries(numbers.matmul(coupling, layer[smaller]))
        pieces.append((rows // d, (start + columns) * d + rows % d, values))
        start += layer[smaller].shape[1]
    rows, columns, values = map(np.concatenate, zip(*pieces))
    return numbers.assemble(rows, columns, values, (weyl_dimension(lam, d), start * d))
