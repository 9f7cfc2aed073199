"""Gaussian unitaries from their orthogonal matrices, and back.

The unitary Phi of a matrix R is built in three steps.

1. Its first column, the image of the vacuum, comes from the Householder factorisation in ``_reflections.py``.
   Floats first split R into factors on four neighbouring modes, and take the reflections of those.
2. That column is normalised, and its phase is fixed.
3. The other columns follow from the images of the creation operators, which R gives directly.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from reptomo.core import InvalidInputError, Matrix
from reptomo.core.internal import (
    Array,
    Numbers,
    as_columns,
    as_square,
    defect,
    guarded,
    numbers_of,
    require_isometry,
    require_memory,
    rough_power,
    tolerance,
    within_floats,
)

from .._fock._bits import vacuum_state
from ._float_unitaries import Gate, apply_gates, image_of_vacuum, small_unitary, unitary_from_vacuum
from ._passive import real_and_imaginary
from ._reflections import apply_majorana_sum, apply_reflections, householder_vectors, sample_values
from ._windows import window_factors

# This number is transcendental, so no algebraic ratio of amplitudes ties with it, and all domains pick the same entry.
_PHASE_THRESHOLD = 1 / math.pi
# A window is two blocks of this many Majorana operators, so a gate is a 16 x 16 matrix on four modes. Wider gates
# would make fewer passes over the state, but each further mode doubles the cost of a pass.
_MAJORANAS_IN_BLOCK = 4


@guarded
def gaussian_unitary(R: Matrix, *, atol: float | None = None) -> Matrix:
    """The unitary Phi with ``Phi† majorana(j) Phi = sum_k R[j, k] majorana(k)``, for any R in O(2n).

    That fixes Phi up to a phase. Here the first entry of its first column whose modulus exceeds
    1/pi of the largest is real and positive. A passive unitary therefore fixes the vacuum, and
    products of Gaussian unitaries follow those of their matrices up to a phase. With symbols in R,
    that entry is chosen at a sample point, and the result may be singular where it vanishes.

    >>> import sympy
    >>> gaussian_unitary(sympy.diag(1, -1))
    Matrix([
    [0, 1],
    [1, 0]])
    """
    numbers = numbers_of(R)
    matrix = in_normal_form(as_orthogonal(R, numbers, atol), numbers)
    require_memory(
        f"a dense operator on {len(matrix) // 2} modes", rough_power(2, len(matrix)), 3 * numbers.entry_bytes
    )
    if numbers.name == "float":
        vacuum = image_of_vacuum(_gates(matrix, numbers), len(matrix) // 2)
        entry, modulus = normalisation(vacuum, numbers)
        return unitary_from_vacuum(matrix, vacuum / entry * modulus)
    vacuum = apply_reflections(householder_vectors(matrix, numbers), vacuum_state(len(matrix) // 2, numbers), numbers)
    entry, modulus = normalisation(vacuum, numbers)
    return numbers.matrix(_from_vacuum(matrix, vacuum / entry, numbers) * modulus)


@guarded
def apply_gaussian_unitary(R: Matrix, state: Matrix, *, atol: float | None = None) -> Matrix:
    """``gaussian_unitary(R) @ state``, phase included, for one state or columns, without forming the matrix.

    >>> abs(apply_gaussian_unitary(np.diag([1, -1]), [1, 0]))  # this reflection fills the empty mode
    array([0., 1.])
    """
    numbers = numbers_of(R, state)
    matrix = in_normal_form(as_orthogonal(R, numbers, atol), numbers)
    n = len(matrix) // 2
    require_memory(f"a state of {n} modes", rough_power(2, n), 6 * numbers.entry_bytes)
    columns = as_columns(state, "the state", numbers, 2**n)
    if numbers.name == "float":
        gates = _gates(matrix, numbers)
        entry, modulus = normalisation(image_of_vacuum(gates, n), numbers)
        return within_floats(lambda: apply_gates(gates, columns) * (modulus / entry))
    reflections = householder_vectors(matrix, numbers)
    entry, modulus = normalisation(apply_reflections(reflections, vacuum_state(n, numbers), numbers), numbers)
    return numbers.matrix(apply_reflections(reflections, columns, numbers) / entry * modulus)


@guarded
@np.errstate(over="ignore", invalid="ignore")  # a matrix that overflows fails the test of being Gaussian
def bogoliubov_matrix(unitary: Matrix, *, atol: float | None = None) -> Matrix:
    """The R of a Gaussian unitary of any phase: the inverse of :func:`gaussian_unitary`. Other matrices are refused.

    >>> import sympy
    >>> bogoliubov_matrix(sympy.diag(1, sympy.I))
    Matrix([
    [0, -1],
    [1,  0]])
    """
    numbers = numbers_of(unitary)
    matrix = as_square(unitary, "the unitary", numbers)
    n = len(matrix).bit_length() - 1
    if n < 0 or len(matrix) != 2**n:
        raise InvalidInputError(f"an operator on n modes has 2**n rows, got {len(matrix)}")
    # Eq. (1) on the vacuum gives <m| Phi† majorana(j) Phi |vacuum> = R[j, 2m] + i R[j, 2m + 1], where |m> has
    # only mode m filled. So the columns of the vacuum and of the single fermions determine R.
    vacuum = matrix[:, 0]
    singles = numbers.dagger(matrix[:, 1 << np.arange(n)[::-1]])
    R = numbers.zeros((2 * n, 2 * n))
    for j, unit in enumerate(numbers.eye(2 * n)):
        image = numbers.matmul(singles, apply_majorana_sum(unit, vacuum, numbers))
        R[j, ::2], R[j, 1::2] = real_and_imaginary(image, numbers)

    # The matrix is the Gaussian unitary of R if and only if its first column is a unit vector, R is orthogonal,
    # the images of the annihilation operators send that column to zero, and the other columns follow from it.
    differences = [
        np.array([numbers.matmul(numbers.conj(vacuum), vacuum) - 1]),
        numbers.matmul(R.T, R) - numbers.eye(2 * n),
        *(apply_majorana_sum(R[:, 2 * j] + R[:, 2 * j + 1] * numbers.i, vacuum, numbers) for j in range(n)),
        matrix - _from_vacuum(R, vacuum, numbers),
    ]
    for difference in differences:
        if miss := defect(difference, numbers, tolerance(atol, unitary, numbers)):
            raise InvalidInputError(
                f"the matrix is not a Gaussian unitary: it misses mapping Majorana operators to orthonormal "
                f"combinations of them by {miss}. Check that mode 0 is the most significant bit."
            )
    return numbers.matrix(R)


def as_orthogonal(R: Matrix, numbers: Numbers, atol: float | None) -> Array:
    """Return R as a real working matrix, and refuse it unless it is orthogonal and of even size."""
    matrix = as_square(R, "R", numbers)
    if len(matrix) % 2:
        raise InvalidInputError(f"R must have an even size, two Majorana operators for each mode, got {len(matrix)}")
    real, imaginary = real_and_imaginary(matrix, numbers)
    if miss := defect(imaginary, numbers, tolerance(atol, R, numbers)):
        raise InvalidInputError(f"R must be real, but has an imaginary part of {miss}; for a unitary V, use realify(V)")
    require_isometry(real, R, "R", numbers, atol, "orthogonal")
    return real


def in_normal_form(matrix: Array, numbers: Numbers) -> Array:
    """Return a working matrix with exact entries in normal form, so that reflections see that sin**2 + cos**2 is 1."""
    if numbers.name != "exact":
        return matrix
    from reptomo.core import exact

    return np.asarray(exact(numbers.matrix(matrix)))


def _gates(R: Array, numbers: Numbers) -> list[Gate]:
    """Return gates on neighbouring modes, in the order in which they act, whose product is Phi up to a phase."""
    gates = []
    edges = [0, *reversed(range(len(R), 0, -_MAJORANAS_IN_BLOCK))]
    for start, factor in window_factors(R, edges):
        unitary = small_unitary(householder_vectors(factor, numbers), len(factor) // 2)
        gates.append((start // 2, unitary))
    return gates


def normalisation(vacuum: Array, numbers: Numbers) -> tuple[Any, Any]:
    """Return (entry, modulus) such that ``vacuum / entry * modulus`` is a unit vector with the conventional phase.

    ``entry`` is the one that must become real and positive. The two factors stay apart so that exact arithmetic
    meets the square root in ``modulus`` only at the end.
    """
    sizes = abs(sample_values(vacuum, numbers))
    entry = vacuum[np.argmax(sizes > _PHASE_THRESHOLD * sizes.max())]
    weight = entry * entry.conjugate() / numbers.matmul(numbers.conj(vacuum), vacuum)
    if numbers.name == "exact":
        import sympy

        # Written with cosines instead of phases, sympy can tell that the root is real.
        top, bottom = sympy.fraction(numbers.scalar(weight))
        weight = sympy.expand_complex(top / bottom).as_real_imag()[0] if top.has(sympy.exp) else top / bottom
    return entry, numbers.sqrt(weight)


def _from_vacuum(R: Array, vacuum: Array, numbers: Numbers) -> Array:
    """Return all columns of Phi from its first, ``vacuum``.

    The column with the modes j1 < .. < jk filled is b_j1† .. b_jk† applied to the first, where
    b_j† = Phi c_j† Phi† = sum_k (R[k, 2j] - i R[k, 2j + 1]) majorana(k) / 2. So each mode doubles the columns.
    """
    columns = vacuum[:, None]
    for j in reversed(range(len(R) // 2)):
        creation = (R[:, 2 * j] - R[:, 2 * j + 1] * numbers.i) / 2
        columns = np.hstack([columns, apply_majorana_sum(creation, columns, numbers)])
    return columns
