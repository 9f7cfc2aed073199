"""The Schur transform and its mixed form, as matrices and applied to vectors."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from reptomo.combinatorics import count_partitions, partitions
from reptomo.combinatorics.internal import count_patterns, weight_label
from reptomo.core import Block, Decomposition, Domain, Matrix
from reptomo.core.internal import (
    Array,
    Numbers,
    as_columns,
    as_int,
    brief_count,
    division_seconds,
    guarded,
    numbers_named,
    numbers_of,
    require_memory,
    require_time,
    rough_power,
    within_floats,
)

from .._modules._dimensions import specht_dimension, weyl_dimension
from .._pieri import next_layer
from ._cascade import Cascade
from ._two_factors import is_wide, schur_entries


@guarded
def schur_transform(n: int, d: int, domain: Domain = "float") -> Decomposition:
    """The real orthogonal matrix that splits n copies of C^d into Weyl modules times Specht modules.

    Blocks come in the order of ``partitions(n, max_rows=d)``. On the block ``lam``, a tensor power
    of U acts as ``kron(WeylModule(lam, d).matrix(U), eye)`` and a permutation s acts as
    ``kron(eye, SpechtModule(lam).matrix(s))``.

    >>> [(tuple(b.label), b.dim, b.multiplicity) for b in schur_transform(3, 2).blocks]
    [((3,), 4, 1), ((2, 1), 2, 2)]
    """
    n = as_int(n, "n")
    d = as_int(d, "d")
    return Decomposition(_transform_matrix(f"schur_transform({n}, {d})", n, 0, d, domain), schur_blocks(n, d))


@guarded
def mixed_schur_transform(n: int, m: int, d: int, domain: Domain = "float") -> Decomposition:
    """The real orthogonal matrix that splits n copies of U, followed by m copies of its complex conjugate.

    The labels are weights with at most n boxes above zero and at most m below, in decreasing order.
    The copies of a block are the paths to its label that add n boxes and then remove m, ordered by the
    weight before the last step, highest first, and so on backwards. With m = 0 it is :func:`schur_transform`.

    >>> octet_and_singlet = mixed_schur_transform(1, 1, 3, domain="exact")
    >>> octet_and_singlet.matrix[octet_and_singlet.rows(()), :]
    Matrix([[sqrt(3)/3, 0, 0, 0, sqrt(3)/3, 0, 0, 0, sqrt(3)/3]])
    """
    n = as_int(n, "n")
    m = as_int(m, "m")
    d = as_int(d, "d")
    return Decomposition(
        _transform_matrix(f"mixed_schur_transform({n}, {m}, {d})", n, m, d, domain), mixed_schur_blocks(n, m, d)
    )


@guarded
def apply_schur_transform(n: int, d: int, vectors: Matrix, *, inverse: bool = False, conjugates: int = 0) -> Matrix:
    """``schur_transform(n, d).matrix @ vectors``, for one vector or columns, without forming the matrix.

    It holds a few copies of the vectors, and the irreps' patterns. :func:`schur_blocks` gives the layout.
    ``inverse`` goes back, and ``conjugates=m`` applies :func:`mixed_schur_transform` instead.

    >>> apply_schur_transform(2, 2, [0, 1, -1, 0]).round(4)  # all in the singlet, which comes last
    array([0.    , 0.    , 0.    , 1.4142])
    """
    numbers = numbers_of(vectors)
    n = as_int(n, "n")
    d = as_int(d, "d")
    m = as_int(conjugates, "conjugates")
    what = f"the Schur transform of {brief_count(n + m)} copies of C^{d}"
    require_memory(what, rough_power(d, n + m), 4 * numbers.entry_bytes)
    columns = as_columns(vectors, "vectors", numbers, d ** (n + m))
    if d <= 1 or n + m == 0 or columns.size == 0:
        return numbers.matrix(columns)
    require_memory(what, columns.size, 4 * numbers.entry_bytes)
    if n + m <= 2 and is_wide(d):
        return numbers.matrix(within_floats(_apply_entries, schur_entries(n, m, d, numbers), columns, inverse, numbers))
    cascade = Cascade(n, m, d, numbers)
    return numbers.matrix(within_floats(cascade.undo if inverse else cascade.apply, columns).reshape(columns.shape))


def _apply_entries(
    entries: tuple[Array, Array, Array, Any], vectors: Array, transposed: bool, numbers: Numbers
) -> Array:
    """Multiply ``vectors`` by the sparse matrix with these rows, columns, values and shape, or by its transpose."""
    rows, columns, values, shape = entries
    if transposed:
        rows, columns = columns, rows
    if numbers.name == "float":
        return numbers.assemble(rows, columns, values, shape) @ vectors
    result = numbers.zeros(vectors.shape)  # a working matrix would be dense here
    np.add.at(result, rows, (vectors[columns].T * values).T)
    return result


def schur_blocks(n: int, d: int) -> tuple[Block, ...]:
    """The blocks of :func:`schur_transform`, without the matrix.

    >>> [(tuple(b.label), b.dim, b.multiplicity) for b in schur_blocks(3, 3)]
    [((3,), 10, 1), ((2, 1), 8, 2), ((1, 1, 1), 1, 1)]
    """
    n = as_int(n, "n")
    d = as_int(d, "d")
    _require_blocks(n, 0, d)
    return tuple(Block(lam, weyl_dimension(lam, d), specht_dimension(lam)) for lam in partitions(n, d))


def mixed_schur_blocks(n: int, m: int, d: int) -> tuple[Block, ...]:
    """The blocks of :func:`mixed_schur_transform`, without the matrix.

    >>> [(tuple(b.label), b.dim, b.multiplicity) for b in mixed_schur_blocks(2, 1, 3)]
    [((2, 0, -1), 15, 1), ((1, 1, -1), 6, 1), ((1,), 3, 2)]
    """
    n = as_int(n, "n")
    m = as_int(m, "m")
    d = as_int(d, "d")
    if m == 0 or d == 0:
        return schur_blocks(n + m, d)
    if d == 1:
        return (Block(weight_label((n - m,)), 1, 1),)
    _require_blocks(n, m, d)
    layer = {block.label.padded(d): block.multiplicity for block in schur_blocks(n, d)}
    for _ in range(m):
        layer = next_layer(layer, -1)[0]
    return tuple(Block(weight_label(weight), count_patterns(weight), count) for weight, count in layer.items())


def _require_blocks(n: int, m: int, d: int) -> None:
    """Refuse if the list of blocks for n copies and m conjugates would pass the limits on memory or time."""
    what = f"the blocks of {brief_count(n + m)} copies of C^{d}"

    def shapes(boxes: int, rows: int) -> float:
        """About how many partitions there are; counting them is slow where there are far too many."""
        rows = min(rows, boxes)
        if rows <= 1:
            return 1
        if boxes < 2000:
            return count_partitions(boxes, rows)
        # For many boxes, nearly all partitions have distinct parts. With 13 rows there are over 1e21 of them.
        return math.inf if rows > 12 else rough_power(boxes, rows - 1) / math.factorial(rows) / math.factorial(rows - 1)

    if d > 1:
        # A label is a pair of partitions, and a multiplicity has about (n + m) log d bits.
        count = shapes(n + m * (d - 1), d)
        count = min(count, shapes(n, d) * shapes(m, d) * rough_power(min(n, m) + 1, 1))
        weight_bytes = 24 * d if m else 0  # with conjugates, a label is padded to length d
        require_memory(what, count, 300 + (n + m) * d.bit_length() // 8 + weight_bytes)
        require_time(what, shapes(n, d), 3 * division_seconds(n * math.log2(d)))
        require_time(what, count, m, d, 1e-7)  # each conjugate is a pass over the labels so far


def _transform_matrix(what: str, n: int, m: int, d: int, domain: Domain) -> Matrix:
    """Return the matrix of the mixed Schur transform. ``what`` names the call in a refusal."""
    numbers = numbers_named(domain)
    if 1 <= n + m <= 2 and is_wide(d):
        return numbers.sparse_matrix(*schur_entries(n, m, d, numbers))
    require_memory(what, rough_power(d, n + m), _largest_weight_space(n, m, d), 4 * numbers.entry_bytes)
    if domain != "float":
        require_memory(what, rough_power(d, 2 * (n + m)), 16)
    if d <= 1 or n + m == 0:
        # The space has dimension 0 or 1, and the transform is the identity.
        index = np.arange(d ** min(n + m, 1))
        return numbers.sparse_matrix(index, index, numbers.integers(index + 1), (len(index),) * 2)
    matrix = Cascade(n, m, d, numbers).matrix()
    return matrix if domain == "float" else numbers.matrix(matrix)


def _largest_weight_space(n: int, m: int, d: int) -> float:
    """Return the multinomial coefficient of n + m letters shared evenly among d, which bounds the entries of a row.

    It is the largest weight space without conjugates. With them it is a fair guess at the average, which is what
    the cost depends on. Past 1000 factors the number of rows alone is refused, so 1 will do.
    """
    if d <= 1 or n + m > 1000:
        return 1
    share, extra = divmod(n + m, d)
    return math.factorial(n + m) // (math.factorial(share) ** min(d, n + m) * (share + 1) ** extra)
