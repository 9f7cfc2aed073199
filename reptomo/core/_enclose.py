"""Rigorous evaluation of exact constants."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational
from typing import Any

from ._checks import as_int
from ._enclosure import Enclosure
from ._errors import InvalidInputError, UndecidedError

_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "conjugate")


def enclose(value: Any, digits: int = 50) -> Enclosure:
    """An interval proved to contain a real constant, found in ball arithmetic at ``digits`` digits.

    The value is a rational, a sympy expression or :class:`Exact` without symbols, a ``flint.arb``
    or an :class:`Enclosure`. Floats and mpmath numbers carry no error bound and are refused.

    >>> import sympy
    >>> enclose(sympy.pi**2 / 6)
    Enclosure[1.64493406684822, 1.64493406684823]
    """
    import flint
    import sympy

    from ._lifting import lift

    if isinstance(value, Enclosure):
        return value
    if isinstance(value, flint.arb):
        return Enclosure.from_ball(value)
    expression = value if isinstance(value, sympy.Expr) else lift(value).to_sympy()
    if isinstance(expression, Rational):
        point = Fraction(int(expression.numerator), int(expression.denominator))
        return Enclosure(point, point)
    if expression.free_symbols or expression.has(sympy.Float):
        raise InvalidInputError(f"only an exact constant can be enclosed, got {expression}")
    with flint.ctx.workprec(math.ceil(3.33 * as_int(digits, "digits", 1)) + 20):
        ball = _ball(expression)
    if not ball.imag.is_zero() and not (ball.imag.contains(0) and lift(expression) == lift(expression).conjugate()):
        raise InvalidInputError(f"only a real number can be enclosed, got {expression}")
    return Enclosure.from_ball(ball.real)


def _ball(expression: Any) -> Any:
    import sympy
    from flint import acb, fmpq

    if expression.is_Rational:
        return acb(fmpq(expression.p, expression.q))
    if expression in (sympy.pi, sympy.I, sympy.E):
        return acb.pi() if expression is sympy.pi else acb(0, 1) if expression is sympy.I else acb(1).exp()
    arguments, name = [_ball(argument) for argument in expression.args], expression.func.__name__
    if expression.is_Add:
        return sum(arguments)
    if expression.is_Mul:
        return math.prod(arguments)
    if expression.is_Pow:
        return arguments[0] ** arguments[1]
    if name in _FUNCTIONS:
        return getattr(arguments[0], name)()
    if name in ("Abs", "re", "im"):
        return acb({"Abs": abs(arguments[0]), "re": arguments[0].real, "im": arguments[0].imag}[name])
    raise UndecidedError(f"{name} has no rigorous evaluation here; pass a flint.arb ball for it")
