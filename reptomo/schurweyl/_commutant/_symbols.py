"""The F and R symbols of U(d): the changes of basis that move a bracket and that exchange two irreps.

By Schur's lemma, two coupled vectors of one irrep have the same overlap on every pattern. So only highest weight
vectors are formed. They come from :func:`clebsch_gordan_block`, whose gauge the symbols therefore have.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from reptomo.combinatorics.internal import count_patterns, highest_weight, weight_label
from reptomo.core import Domain, InvalidInputError, Matrix
from reptomo.core.internal import Array, Numbers, as_int, brief_repr, guarded, numbers_named, require_memory

from .._coupling._clebsch_gordan import clebsch_gordan_block, clebsch_gordan_blocks
from .._pieri import Weight

Channel = tuple[Any, int, int]


@dataclass(frozen=True, eq=False)
class FSymbol:
    """The orthogonal ``matrix`` of :func:`f_symbol`, with the meaning of its ``rows`` and ``columns``.

    Each is a triple: the irrep of the pair that is coupled first, its copy in that pair, and the copy of the total
    irrep in the second coupling.
    """

    matrix: Matrix
    rows: tuple[Channel, ...]
    columns: tuple[Channel, ...]


@guarded
def f_symbol(
    a: Iterable[int], b: Iterable[int], c: Iterable[int], total: Iterable[int], d: int, *, domain: Domain = "float"
) -> FSymbol:
    """The overlaps ``<(a b) c | a (b c)>`` between two ways to couple three irreps of U(d) to the irrep ``total``.

    The gauge is that of :func:`clebsch_gordan`. For d = 2 and spins a, b, c, J, the entry between the spins e and f
    is ``(-1)**(a + b + c + J) sqrt((2e + 1) (2f + 1))`` times Wigner's symbol {a b e; c J f}.

    >>> symbol = f_symbol((1,), (1,), (1,), (2, 1), 2, domain="exact")
    >>> symbol.matrix
    Matrix([
    [      1/2, sqrt(3)/2],
    [sqrt(3)/2,      -1/2]])
    >>> [tuple(label) for label, _, _ in symbol.rows]
    [(2,), (1, 1)]
    """
    numbers = numbers_named(domain)
    first, second, third, target = _weights(d, a, b, c, total)
    dims = [count_patterns(weight) for weight in (first, second, third)]
    require_memory("the product of the three irreps", *dims, 8 * numbers.entry_bytes)
    rows, left = _bracketed(first, second, third, target, numbers, pair_is_first=True)
    columns, right = _bracketed(second, third, first, target, numbers, pair_is_first=False)
    matrix = numbers.matmul(np.array(left), np.array(right).T) if rows else numbers.zeros((0, 0))
    return FSymbol(numbers.matrix(matrix), tuple(rows), tuple(columns))


@guarded
def r_symbol(a: Iterable[int], b: Iterable[int], total: Iterable[int], d: int, *, domain: Domain = "float") -> Matrix:
    """The matrix of exchanging two irreps of U(d), from the copies of ``total`` in a x b to its copies in b x a.

    The gauge is that of :func:`clebsch_gordan`. For d = 2 and spins a, b, J it is ``(-1)**(a + b - J)``.

    >>> r_symbol((1,), (1,), (1, 1), 3, domain="exact")
    Matrix([[-1]])
    """
    numbers = numbers_named(domain)
    first, second, target = _weights(d, a, b, total)
    before = _highest_vectors(first, second, target, numbers)
    if not len(before):
        return numbers.matrix(numbers.zeros((0, 0)))
    after = _highest_vectors(second, first, target, numbers).transpose(0, 2, 1)
    return numbers.matrix(numbers.matmul(after.reshape(len(after), -1), before.reshape(len(before), -1).T))


def _weights(d: int, *labels: Iterable[int]) -> list[Weight]:
    d = as_int(d, "d", 1)
    require_memory("the weights of these irreps", d, 1000)
    weights = []
    for label in labels:
        weight = highest_weight(label, d)
        if weight is None:
            raise InvalidInputError(f"{brief_repr(label)} has more than d = {d} rows, so it is no irrep of U({d})")
        weights.append(weight)
    return weights


def _coupling(first: Weight, second: Weight, target: Weight, numbers: Numbers, patterns: int) -> Array:
    """Return Clebsch-Gordan coefficients for the target's first few patterns, as [pattern, copy, first, second]."""
    shape = count_patterns(first), count_patterns(second)
    require_memory("the Clebsch-Gordan coefficients", patterns, *shape, numbers.entry_bytes)
    rows = clebsch_gordan_block(first, second, target, len(target), numbers.name)
    copies = rows.shape[0] // count_patterns(target)
    if not copies:
        return numbers.zeros((patterns, 0, *shape))
    require_memory("the Clebsch-Gordan coefficients", patterns, copies, *shape, numbers.entry_bytes)
    return numbers.array(rows[: patterns * copies, :], "the coefficients").reshape(patterns, copies, *shape)


def _highest_vectors(first: Weight, second: Weight, target: Weight, numbers: Numbers) -> Array:
    return _coupling(first, second, target, numbers, 1)[0]


def _bracketed(
    left: Weight, right: Weight, single: Weight, target: Weight, numbers: Numbers, *, pair_is_first: bool
) -> tuple[list[Channel], list[Array]]:
    """Return the channels and highest weight vectors of (left right) single, or else of single (left right)."""
    channels: list[Channel] = []
    vectors = []
    for block in clebsch_gordan_blocks(left, right, len(target)):
        (pair,) = _weights(len(target), block.label)
        if pair_is_first:
            outer = _highest_vectors(pair, single, target, numbers)
        else:
            outer = _highest_vectors(single, pair, target, numbers).transpose(0, 2, 1)
        if not len(outer):
            continue
        inner = _coupling(left, right, pair, numbers, block.dim)
        for i, j in np.ndindex(block.multiplicity, len(outer)):
            vector = numbers.matmul(inner[:, i].reshape(block.dim, -1).T, outer[j])
            channels.append((weight_label(pair), i, j))
            vectors.append((vector if pair_is_first else vector.T).ravel())
    return channels, vectors
