"""The Pfaffian of an antisymmetric matrix, in every domain.

Floats, mpmath numbers and rationals go through the elimination in ``_elimination.py``. Other exact entries go
through a recurrence that divides by integers only, so polynomials stay polynomials and no entry is tested for zero.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from reptomo.core import InvalidInputError, Matrix, Scalar
from reptomo.core.internal import (
    Array,
    Numbers,
    as_squares,
    as_table,
    check_members,
    defect,
    extra_mp_digits,
    guarded,
    map_members,
    member_name,
    numbers_of,
    require_memory,
    require_time,
    tolerance,
    within_floats,
)

from ._elimination import largest_in_rows, mantissa_and_exponent, signed_pivots, times_power_of_two

_GUARD_DIGITS = 10
_COPIES = 5  # of one matrix, while it is checked, balanced and eliminated
_BAND_ROWS = 32  # so many rows and their transposes stay in the cache while they are compared


@guarded
def pfaffian(A: Matrix, *, atol: float | None = None) -> Scalar:
    """The Pfaffian of an antisymmetric matrix: the signed sum over all pairings of its indices. Its square is det A.

    It is 0 for an odd size, and 1 for the empty matrix. In floats, ``A`` may be a stack with leading axes, and the
    result is then an array of their shape. A Pfaffian too large for a float is refused, and one too small rounds to 0;
    :func:`log_pfaffian` gives both.

    The entries of ``A + A.T`` must vanish within ``atol``, by default in the first half of the digits of A's largest
    entry. The result is that of ``(A - A.T) / 2``.

    >>> import sympy
    >>> a, b, c, d, e, f = sympy.symbols("a:f")
    >>> pfaffian(sympy.Matrix([[0, a, b, c], [-a, 0, d, e], [-b, -d, 0, f], [-c, -e, -f, 0]]))
    a*f - b*e + c*d
    >>> pfaffian([[[0, 2], [-2, 0]], [[0, -3], [3, 0]]])
    array([ 2., -3.])
    """
    numbers = numbers_of(A)
    value = working_pfaffian(_as_antisymmetric(A, numbers, atol), numbers)
    return value if np.ndim(value) else numbers.scalar(value)


@guarded
def log_pfaffian(A: Matrix, *, atol: float | None = None) -> tuple[Scalar, Scalar]:
    """The pair (sign, logarithm) with ``pfaffian(A) = sign * exp(logarithm)``. It neither overflows nor underflows.

    The sign is 1 or -1 for a real matrix, and a phase for a complex one. A zero Pfaffian gives 0 and minus infinity,
    as ``numpy.linalg.slogdet`` does. The arguments are those of :func:`pfaffian`; a stack gives two arrays.

    >>> sign, logarithm = log_pfaffian(np.kron(np.eye(3), [[0, -1e200], [1e200, 0]]))
    >>> sign, round(logarithm / math.log(10))
    (-1.0, 600)
    """
    numbers = numbers_of(A)
    matrices = _as_antisymmetric(A, numbers, atol)
    if numbers.name == "float":
        mantissa, exponent = _float_pfaffian(matrices)
        with np.errstate(divide="ignore"):
            logarithm = np.log(2 * abs(mantissa)) + (exponent - 1) * math.log(2)  # exactly 0 for a Pfaffian of 1
        sign = np.sign(mantissa) + 0  # the sum turns -0.0 into 0.0
        return (sign, logarithm) if matrices.ndim > 2 else (numbers.scalar(sign), float(logarithm))
    value = working_pfaffian(matrices, numbers)
    if numbers.name == "mp":
        import mpmath

        return mpmath.sign(value), mpmath.log(abs(value))
    import sympy

    if value.is_zero():
        return sympy.S.Zero, -sympy.oo
    expression = numbers.scalar(value)
    return expression / abs(expression), sympy.log(abs(expression))


def working_pfaffian(matrix: Array, numbers: Numbers) -> Any:
    """Return the Pfaffian of an antisymmetric working matrix, or of a stack of floats. The argument is overwritten."""
    if numbers.name == "float":
        with np.errstate(all="ignore"):
            values = times_power_of_two(*_float_pfaffian(matrix)) + 0  # the sum turns -0.0 into 0.0
        if not np.isfinite(values).all():
            name = member_name("A", np.argwhere(~np.isfinite(values))[0])
            raise InvalidInputError(f"the Pfaffian of {name} is too large for a float; use log_pfaffian")
        return values
    size = len(matrix)
    if size % 2:
        return numbers.rational(0)
    what = f"the Pfaffian of a {size} x {size} matrix in the domain {numbers.name!r}"
    if numbers.name == "mp":
        require_time(what, 3e-6, size**3)
        with extra_mp_digits(_GUARD_DIGITS):
            return math.prod(signed_pivots(matrix), start=numbers.rational(1))
    entries = [numbers.scalar(entry) for entry in matrix.flat]
    if not all(entry.is_Rational for entry in entries):
        require_time(what, 1e-6, size**4)
        return _division_free_pfaffian(matrix, numbers)
    from flint import fmpq

    require_time(what, 1e-6, size**3, 1 + size / 100)  # the fractions lengthen as the elimination goes on
    fractions = np.array([fmpq(entry.p, entry.q) for entry in entries], dtype=object).reshape(size, size)
    value = math.prod(signed_pivots(fractions), start=fmpq(1))
    return numbers.rational(int(value.p), int(value.q))


def _float_pfaffian(matrices: Array) -> tuple[Array, Array]:
    """Return (m, e) with Pfaffian ``m * 2**e``, for a matrix of floats or for each member of a stack."""
    require_time(f"Pfaffians of shape {matrices.shape}", 1e-10, matrices.size, matrices.shape[-1])

    def compute(members: Array) -> Array:
        return within_floats(lambda: np.array(mantissa_and_exponent(members)).T)

    bytes_each = _COPIES * matrices.itemsize * matrices.shape[-1] ** 2
    pairs = map_members(compute, {"A": matrices}, "the Pfaffian", ((2,), matrices.dtype), bytes_each=bytes_each)
    return pairs[..., 0], pairs[..., 1].real.astype(int)


def _division_free_pfaffian(matrix: Array, numbers: Numbers) -> Any:
    """Return the Pfaffian of a matrix of size 2m by m matrix products, as Faddeev and LeVerrier find a determinant.

    Let J be the direct sum of m blocks [[0, 1], [-1, 0]], and M = J^-1 A. The polynomial p(t) = Pf(t J + A) has the
    square det(t + M), and its constant term is Pf A. Write p(t) = sum c_k t^(m - k), and p(t) (t + M)^-1 =
    sum N_k t^(m - 1 - k). Multiplying by t + M gives N_0 = 1 and N_k = c_k - M N_(k-1). The derivative of p is half
    the trace of p(t) (t + M)^-1, which gives c_k = tr(M N_(k-1)) / 2k.
    """
    M = matrix.copy()
    M[::2] = -matrix[1::2]
    M[1::2] = matrix[::2]
    identity = numbers.eye(len(M))
    N = identity
    coefficient = numbers.rational(1)
    for k in range(1, len(M) // 2 + 1):
        product = numbers.matmul(M, N)
        coefficient = product.trace() / (2 * k)
        N = identity * coefficient - product
    return coefficient


def _as_antisymmetric(A: Matrix, numbers: Numbers, atol: float | None) -> Array:
    """Return the antisymmetric part of A as a working array, and refuse A if it has another part."""
    table = as_table(A, "A")
    member = table.shape[-2:]
    require_memory(f"the Pfaffian of a matrix of shape {member}", *member, _COPIES * numbers.entry_bytes)
    allowed = tolerance(atol, A, numbers)
    matrix = as_squares(table if numbers.name == "float" else A, "A", numbers)
    if numbers.name == "float":
        check_members(partial(_make_antisymmetric, allowed=allowed, is_relative=atol is None), matrix, "A")
        return matrix
    if numbers.name == "mp" and atol is None:
        allowed *= abs(matrix).max(initial=0)
    if miss := defect(matrix + matrix.T, numbers, allowed):
        raise InvalidInputError(f"A must be antisymmetric, but A + A.T has an entry of {miss}")
    return matrix if numbers.name == "exact" else (matrix - matrix.T) / 2


def _make_antisymmetric(matrices: Array, name: str, *, allowed: float, is_relative: bool) -> None:
    """Overwrite each matrix of floats with ``(A - A.T) / 2``. A relative tolerance counts from its largest entry."""
    bands = [np.s_[..., row : row + _BAND_ROWS, row:] for row in range(0, matrices.shape[-1], _BAND_ROWS)]
    if all((matrices[band] == -matrices.mT[band]).all() for band in bands):
        return
    with np.errstate(over="ignore"):
        sums = matrices + matrices.mT
    misses = largest_in_rows(sums).max(axis=-1)
    limits = allowed * largest_in_rows(matrices).max(axis=-1) if is_relative else allowed
    if np.any(misses > limits):
        raise InvalidInputError(
            f"{name} must be antisymmetric, but {name} + {name}.T has an entry of {np.max(misses):.2g}, more than "
            f"atol={np.max(limits):.2g}. Pass its antisymmetric part, or a larger atol=."
        )
    matrices -= sums / 2
