"""From sympy expressions to :class:`Exact` values."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from numbers import Integral
from typing import Any

import flint
import sympy
from sympy import I, pi

from ._errors import InvalidInputError
from ._exact import ONE, ZERO, Exact, common_ring, over_common_denominator, quotient
from ._rings import RATIONALS, Generator, ring_of, root_of_unity, square_root

# Past this order the cyclotomic field is too large to be of use, and the root stays opaque.
_LARGEST_ORDER = 20_000
# sympy writes sines of multiples of pi/5 and pi/8 as nested radicals; these angles undo that.
_NESTED_ANGLES = tuple(sympy.Rational(*ratio) for ratio in ((1, 5), (2, 5), (1, 8), (3, 8)))
_QUOTIENTS = {
    sympy.tan: lambda x: (sympy.sin(x), sympy.cos(x)),
    sympy.cot: lambda x: (sympy.cos(x), sympy.sin(x)),
    sympy.sec: lambda x: (sympy.S.One, sympy.cos(x)),
    sympy.csc: lambda x: (sympy.S.One, sympy.sin(x)),
}


def lift(value: Any, *, keep_functions: bool = False) -> Exact:
    """The exact value of an integer, a fraction or a sympy expression.

    With ``keep_functions``, sines, exponentials and nested radicals stay as the caller wrote
    them. Results then read well, but zero is no longer recognised by the normal form alone.
    """
    if isinstance(value, Exact):
        return value
    if isinstance(value, Integral | Fraction) and not isinstance(value, bool):
        return _rational(int(value.numerator), int(value.denominator))
    if isinstance(value, sympy.Expr):
        return _lift(value, keep_functions)
    raise _inexact(value)


def _inexact(value: Any) -> InvalidInputError:
    return InvalidInputError(
        f"{value!r} is not an exact number. Write it with integers, fractions.Fraction or sympy.Rational "
        f"(sympy.nsimplify converts a whole matrix), or pass a numpy array to work in floats."
    )


def _rational(numerator: int, denominator: int) -> Exact:
    return Exact(RATIONALS, RATIONALS.context.constant(flint.fmpq(numerator, denominator))) if numerator else ZERO


def _variable(generator: Generator) -> Exact:
    ring = ring_of([generator])
    return Exact(ring, ring.reduce(ring.variable(generator)))


@lru_cache(maxsize=16384, typed=True)
def _lift(expression: sympy.Expr, keep: bool) -> Exact:
    if expression.is_Rational:
        return _rational(expression.p, expression.q)
    if expression is I:
        return Exact(*root_of_unity(1, 4))
    if expression.is_Add:
        terms = [_lift(term, keep) for term in expression.args]
        ring = common_ring(terms)
        tops, bottom = over_common_denominator(ring, terms)
        return quotient(ring, sum(tops[1:], tops[0]), bottom)
    if not expression.is_commutative:
        raise InvalidInputError(f"{expression} does not commute; entries must be scalars")
    if expression.is_Mul:
        return math.prod((_lift(factor, keep) for factor in expression.args), start=ONE)
    if expression.is_Pow and expression.exp.is_Integer:
        return _lift(expression.base, keep) ** int(expression.exp)
    if expression.is_Pow and expression.base.is_Rational and expression.base > 0 and (2 * expression.exp).is_Integer:
        return Exact(*square_root(expression.base.p, expression.base.q)) ** int(2 * expression.exp)
    if expression.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InvalidInputError(f"entries must be finite, got {expression}")
    if expression.has(sympy.Float):
        raise _inexact(expression)
    resolved = None if keep else _resolve(expression)
    if resolved is not None:
        return resolved
    symbol = expression.args[0] if isinstance(expression, sympy.conjugate) else expression
    plain = (symbol.is_Symbol and not symbol.is_zero) or expression is pi
    return _variable(Generator("free", expression, independent=plain))


def _resolve(expression: sympy.Expr) -> Exact | None:
    """The normal form of a trigonometric function, an exponential or a radical."""
    if isinstance(expression, sympy.exp):
        return _phase(expression.exp / I)
    if isinstance(expression, sympy.cos | sympy.sin):
        forward, backward = _phase(expression.args[0]), _phase(-expression.args[0])
        return (forward + backward) / 2 if isinstance(expression, sympy.cos) else (forward - backward) / (2 * I)
    if expression.func in _QUOTIENTS:
        top, bottom = _QUOTIENTS[expression.func](expression.args[0])
        return lift(top) / lift(bottom)
    if isinstance(expression, sympy.re | sympy.im) and expression.args[0].is_Symbol:
        z = lift(expression.args[0])
        return (z + z.conjugate()) / 2 if isinstance(expression, sympy.re) else (z - z.conjugate()) / (2 * I)
    if expression.is_Pow and expression.exp.is_Rational:
        if expression.base == -1:
            return _phase(pi * expression.exp)
        return _radical(expression.base, expression.exp.q) ** expression.exp.p
    return None


def _phase(angle: sympy.Expr) -> Exact:
    """exp(i angle)."""
    result = ONE
    for term in sympy.Add.make_args(sympy.expand(angle)):
        multiple, unit = term.as_coeff_Mul(rational=True)
        if unit is pi and multiple.q <= _LARGEST_ORDER:
            result *= Exact(*root_of_unity(multiple.p, 2 * multiple.q))
        elif isinstance(unit, sympy.asin) and multiple.q == 1:
            result *= lift(sympy.cos(unit) + I * unit.args[0]) ** multiple.p
        elif multiple:
            plain = unit.is_Symbol and multiple.q == 1 and not unit.is_zero
            value = sympy.exp(I * unit / multiple.q, evaluate=False)
            result *= _variable(Generator("phase", value, independent=plain)) ** multiple.p
    return result


def _radical(base: sympy.Expr, degree: int) -> Exact:
    inner = lift(base)
    if degree == 2 and base.is_number:
        for angle in _NESTED_ANGLES:
            sine = sympy.sin(pi * angle)
            ratio = inner / sympy.expand(sine**2)
            if not ratio._generators():
                return lift(sympy.sqrt(ratio.to_sympy())) * (_phase(pi * angle) - _phase(-pi * angle)) / (2 * I)
    value = sympy.Pow(base, sympy.Rational(1, degree), evaluate=False)
    if degree % 2 == 0 and degree > 2:  # a fourth root must know that its square is the square root
        inner, degree = lift(sympy.sqrt(base)), degree // 2
    # Relations are polynomial, so the generator is the radical times the base's denominator.
    bottom = ONE if inner._bottom is None else Exact(inner._ring, inner._bottom)
    power = Exact(inner._ring, inner._top) * bottom ** (degree - 1)
    scaled = Generator("radical", value * bottom.to_sympy(), 0, degree, False, (power._ring, power._top))
    return _variable(scaled) / bottom
