"""Characters of U(d), which are Schur polynomials of the eigenvalues.

Weyl's quotient is 0/0 at repeated eigenvalues and loses every digit near them. So the division is
done once and for all: with p the characteristic polynomial, the character is the determinant of the
coefficients of ``x ** (lam[i] + d - 1 - i)`` modulo p. Inexact input runs through that formula in
ball arithmetic, at whatever precision makes the result accurate.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from reptomo.combinatorics._partitions import highest_weight
from reptomo.core import InvalidInputError, Matrix, Scalar
from reptomo.core._domains import Array, Numbers, numbers_of
from reptomo.core._enclosure import ball_point, to_complex_ball
from reptomo.core._linalg import elementary_invariants
from reptomo.core._matrices import as_square, as_vector

# Past this size LAPACK's eigenvalues replace the characteristic polynomial in balls, which costs d**4.
_LARGEST_BALL_MATRIX = 24


def character(lam: Iterable[int], U: Matrix) -> Scalar:
    """The trace of ``U`` in the irrep ``lam``, for any square matrix, in the domain of ``U``.

    It stays accurate at repeated and clustered eigenvalues. A weight with negative entries needs
    an invertible matrix.

    >>> import sympy
    >>> character((1, 1), sympy.Matrix(2, 2, sympy.symbols("a b c d")))
    a*d - b*c
    >>> character((2, 1), np.eye(3))
    8.0
    """
    numbers = numbers_of(U)
    matrix = as_square(U, "U", numbers)
    if numbers.name == "float" and len(matrix) > _LARGEST_BALL_MATRIX:
        value = schur_polynomial(lam, np.linalg.eigvals(matrix))
        return value if np.iscomplexobj(matrix) else value.real
    return _evaluate(lam, matrix, numbers, elementary_invariants)


def schur_polynomial(lam: Iterable[int], xs: Any) -> Scalar:
    """The Schur polynomial at the values ``xs``: the character of ``diag(xs)``.

    Integers, fractions and sympy values give an exact result.

    >>> import sympy
    >>> schur_polynomial((2, 1), sympy.symbols("x y"))
    x**2*y + x*y**2
    >>> schur_polynomial((2, 1), [1, 2, 3])
    60
    """
    numbers = numbers_of(xs, integers="float" if isinstance(xs, np.ndarray) and xs.dtype != object else "exact")
    return _evaluate(lam, as_vector(xs, "xs", numbers), numbers, _elementary_symmetric)


def _elementary_symmetric(values: Array, one: Any) -> list[Any]:
    coefficients = [one]
    for value in values:
        coefficients = [a + value * b for a, b in zip([*coefficients, 0], [0, *coefficients])]
    return coefficients


def _evaluate(lam: Any, data: Array, numbers: Numbers, invariants: Callable[[Array, Any], list[Any]]) -> Scalar:
    weight = highest_weight(lam, len(data))
    if weight is None:
        return numbers.scalar(numbers.rational(0) * data.sum())
    if numbers.name == "exact":
        return numbers.scalar(_from_invariants(weight, invariants(data, numbers.rational(1))))

    import flint
    import mpmath

    wanted = 53 if numbers.name == "float" else mpmath.mp.prec
    precision = wanted + 64
    while True:
        with flint.ctx.workprec(precision):
            elementary = invariants(np.frompyfunc(to_complex_ball, 1, 1)(data), flint.acb(1))
            ball = _from_invariants(weight, elementary)
        # Binary input is exact, so enough precision shrinks even a true zero to a point.
        if ball.is_finite() and ball.rel_accuracy_bits() > wanted + 2:
            break
        precision *= 2
    real, imaginary = (_rounded(ball_point(part.mid()), numbers) for part in (ball.real, ball.imag))
    is_complex = np.iscomplexobj(data) or any(isinstance(entry, mpmath.mpc) for entry in data.flat)
    return numbers.scalar(real + numbers.i * imaginary if is_complex else real)


def _rounded(value: Fraction, numbers: Numbers) -> Any:
    try:
        return numbers.rational(value.numerator, value.denominator)
    except OverflowError:
        raise InvalidInputError("the character is past the range of floats; pass mpmath or exact numbers") from None


def _from_invariants(weight: tuple[int, ...], elementary: list[Any]) -> Any:
    d, one = len(weight), elementary[0]
    shift = weight[-1] if weight else 0
    if shift < 0 and elementary[d].is_zero():
        raise InvalidInputError(f"the weight {weight} has negative entries, so the matrix must be invertible")
    # x**d modulo the characteristic polynomial, highest power first.
    wrap = np.array([e if k % 2 else -e for k, e in enumerate(elementary)][1:], dtype=object)
    exponents = [entry - shift + d - 1 - i for i, entry in enumerate(weight) if entry > shift]
    rows = _remainders(exponents, wrap, one)
    # The other rows are plain powers below x**d, which leaves this minor.
    minor = np.array([row[: len(rows)] for row in rows], dtype=object).reshape(len(rows), len(rows))
    return elementary_invariants(minor, one)[-1] * elementary[d] ** shift


def _remainders(exponents: list[int], wrap: Array, one: Any) -> list[Array]:
    """The coefficients of x**k modulo the polynomial, highest power first, for each exponent k."""
    d = len(wrap)

    def times_x(remainder: Array) -> Array:
        return np.append(remainder[1:], 0 * one) + wrap * remainder[0]

    def power(exponent: int) -> Array:
        if exponent > 8 * d + 16:
            half, result = power(exponent // 2), wrap * 0
            for coefficient in half:
                result = times_x(result) + half * coefficient
            return times_x(result) if exponent % 2 else result
        while len(small) <= exponent:
            small.append(times_x(small[-1]))
        return small[exponent]

    small = list(np.where(np.eye(d, dtype=bool)[::-1], np.array([one]), np.array([0 * one])))
    return [power(exponent) for exponent in exponents]
