"""Passive (number-conserving) unitaries: a matrix acting on every fermion at once."""

from __future__ import annotations

import math

import numpy as np

from reptomo.core import Matrix
from reptomo.core.internal import (
    Array,
    Numbers,
    as_columns,
    as_int,
    as_square,
    as_unitary,
    guarded,
    numbers_of,
    require_memory,
    rough_binomial,
    rough_power,
    within_floats,
)

from .._exterior._powers import minors
from .._fock._bits import sector_indices
from ._sector_action import act_on_sector


@guarded
def exterior_algebra(V: Matrix) -> Matrix:
    """All exterior powers of any square matrix, as one matrix on Fock space.

    >>> import sympy
    >>> exterior_algebra(sympy.diag(*sympy.symbols("x y"))).diagonal()
    Matrix([[1, y, x, x*y]])
    """
    numbers = numbers_of(V)
    return _on_fock_space(as_square(V, "V", numbers), numbers)


@guarded
def passive_unitary(V: Matrix, *, atol: float | None = None) -> Matrix:
    """The Fock-space unitary that applies the unitary ``V`` to each fermion, and fixes the vacuum.

    It equals ``gaussian_unitary(realify(V))``, phase included. Exchanging two filled modes gives a sign:

    >>> import sympy
    >>> passive_unitary(sympy.Matrix([[0, 1], [1, 0]]))
    Matrix([
    [1, 0, 0,  0],
    [0, 0, 1,  0],
    [0, 1, 0,  0],
    [0, 0, 0, -1]])
    """
    numbers = numbers_of(V)
    return _on_fock_space(as_unitary(V, "V", numbers, atol), numbers)


def _on_fock_space(matrix: Array, numbers: Numbers) -> Matrix:
    """Return the operator that acts on each sector of k fermions as the k-th exterior power of ``matrix``."""
    n = len(matrix)
    require_memory(f"a dense operator on {n} modes", rough_power(4, n), numbers.entry_bytes)
    result = numbers.zeros((2**n, 2**n)).astype(matrix.dtype)
    for k in range(n + 1):
        sector = sector_indices(n, k)
        result[np.ix_(sector, sector)] = within_floats(minors, matrix, k, numbers)
    return numbers.matrix(result)


@guarded
def realify(V: Matrix) -> Matrix:
    """The real 2n x 2n matrix with the block ``[[a, -b], [b, a]]`` for each entry ``a + i b`` of ``V``.

    For a unitary ``V`` it is the rotation of the Majorana operators under :func:`passive_unitary`.

    >>> import sympy
    >>> realify(sympy.Matrix([[sympy.I]]))
    Matrix([
    [0, -1],
    [1,  0]])
    """
    numbers = numbers_of(V)
    matrix = as_square(V, "V", numbers)
    real, imaginary = real_and_imaginary(matrix, numbers)
    result = numbers.zeros((2 * len(matrix),) * 2)
    result[::2, ::2] = real
    result[::2, 1::2] = -imaginary
    result[1::2, ::2] = imaginary
    result[1::2, 1::2] = real
    return numbers.matrix(result)


def real_and_imaginary(array: Array, numbers: Numbers) -> tuple[Array, Array]:
    """Return the real and the imaginary part of a working array. numpy's own ignore the entries of object arrays."""
    if numbers.name == "exact":
        conjugate = numbers.conj(array)
        return (array + conjugate) / 2, (array - conjugate) / (2 * numbers.i)
    if numbers.name == "mp":
        real, imaginary = np.frompyfunc(lambda z: (z.real, z.imag), 1, 2)(array)
        return real, imaginary
    return array.real, array.imag


@guarded
def apply_exterior_power(V: Matrix, k: int, state: Matrix) -> Matrix:
    """``exterior_power(V, k) @ state`` for a square ``V``, and one state of k fermions or several as columns.

    For n modes, a state has C(n, k) entries, in the order of :func:`exterior_power`. In floats, the call needs a few
    times the memory of the state: the exterior power is formed only if it is small.

    >>> apply_exterior_power([[0, 1], [1, 0]], 2, [1]).round(12)
    array([-1.])
    """
    numbers = numbers_of(V, state)
    matrix = as_square(V, "V", numbers)
    k = as_int(k, "k")
    n = len(matrix)
    require_memory(f"a state of {k} fermions in {n} modes", rough_binomial(n, k), 96 + 3 * n)
    columns = as_columns(state, "the state", numbers, math.comb(n, k))  # in floats, a copy of our own
    if numbers.name != "float":
        return numbers.matrix(numbers.matmul(minors(matrix, k, numbers), columns))
    return within_floats(act_on_sector, matrix, k, columns)
