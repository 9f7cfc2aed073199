"""The memory limit, and size estimates that stay cheap however absurd the request."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from numbers import Rational, Real
from typing import Any

from ._errors import InvalidInputError, TooLargeError
from ._labels import brief_number, brief_repr

_VARIABLE = "REPTOMO_MEMORY_LIMIT"
_DEFAULT_BYTES = 4e9
_LARGEST_LIMIT: Any = 10**300
_UNITS = ("B", "kB", "MB", "GB", "TB", "PB")
_override: ContextVar[float | None] = ContextVar("memory_limit", default=None)


def _parse_bytes(size: object, origin: str) -> float:
    """Return the bytes in a number, or in a text such as "16GB" or "2 GiB". Errors call the value ``origin``."""
    if isinstance(size, Rational) and not -_LARGEST_LIMIT <= size <= _LARGEST_LIMIT:
        raise InvalidInputError(
            f"{origin} must be a positive size such as '16GB', or math.inf for no limit, got {brief_repr(size)}"
        )
    if isinstance(size, Real) and not isinstance(size, bool) and float(size) > 0:
        return float(size)
    match = re.fullmatch(r"\s*(\d+\.?\d*(?:e\+?\d+)?)\s*(?:([kmgtp])(i?))?b?\s*", brief_number(size).lower())
    if not match or float(match[1]) <= 0:
        raise InvalidInputError(f"{origin} must be a positive size such as '16GB', got {brief_repr(size)}")
    number, prefix, binary = match.groups()
    base = 1024 if binary else 1000
    return float(number) * base ** " kmgtp".index(prefix or " ")


def _format_bytes(size: float) -> str:
    if size > 1e300:
        return "more than 1e300 bytes"
    step = int(math.log10(max(size, 1)) // 3)
    return f"{size / 1000**step:.3g} {_UNITS[step]}" if step < len(_UNITS) else f"{size:.1e} bytes"


@contextmanager
def memory_limit(size: float | str) -> Iterator[None]:
    """Set, inside a ``with`` block, the memory that one call may need before it is refused.

    ``size`` is a number of bytes or a text such as ``"16GB"``. Outside any block the limit is the
    environment variable ``REPTOMO_MEMORY_LIMIT``, or 4 GB.

    >>> from reptomo.schurweyl import schur_transform
    >>> with memory_limit("1kB"):
    ...     schur_transform(6, 2)
    Traceback (most recent call last):
    reptomo.core._errors.TooLargeError: schur_transform(6, 2) would need about ...
    """
    token = _override.set(_parse_bytes(size, "the memory limit"))
    try:
        yield
    finally:
        _override.reset(token)


def current_limit() -> float:
    """Return the limit in bytes, from the innermost :func:`memory_limit`, the environment or the default."""
    return _override.get() or _limit_from_environment(os.environ.get(_VARIABLE))


@lru_cache(maxsize=1)
def _limit_from_environment(text: str | None) -> float:
    return _parse_bytes(text, _VARIABLE) if text else _DEFAULT_BYTES


def require_memory(what: str, *factors: float) -> None:
    """Refuse ``what`` if the product of ``factors``, in bytes, is past the limit."""
    size = rough_product(factors)
    limit = current_limit()
    if size > limit:
        needed = _format_bytes(size) if size > 1e300 else f"about {_format_bytes(size)}"
        raise TooLargeError(
            f"{what} would need {needed}, past the limit of {_format_bytes(limit)}. Ask for a smaller "
            f"size, or raise the limit with `with reptomo.memory_limit('64GB'):` or the environment "
            f"variable {_VARIABLE}=64GB."
        )


def range_length(values: range) -> int:
    """``len(values)``, which Python refuses to give past 2**63."""
    return max(-((values.start - values.stop) // values.step), 0)


def rough_product(factors: tuple[float, ...]) -> float:
    """The product as a float, infinite past the range of floats. A zero factor wins over an infinite one."""
    if 0 in factors:
        return 0.0
    product = 1.0
    for factor in factors:
        product *= math.inf if factor > 1e300 else float(factor)
    return product


def rough_power(base: int, exponent: int) -> float:
    """``base ** exponent`` as a float, infinite past the range of floats."""
    if base <= 1 or exponent == 0:
        return float(base ** min(exponent, 1))
    return math.inf if exponent > 1000 or exponent * math.log2(base) > 1000 else float(base**exponent)


def rough_binomial(n: int, k: int) -> float:
    """``C(n, k)`` as a float, infinite past the range of floats."""
    if not 0 <= k <= n:
        return 0.0
    k = min(k, n - k)
    if k > 1000 or (k > 0 and k * math.log2(n // k) > 1000):  # C(n, k) >= (n / k)**k, and floats end at 2**1024
        return math.inf
    return float(min(math.comb(n, k), 1e308))


def rough_factorial(n: int) -> float:
    """``n!`` as a float, infinite past the range of floats."""
    return math.inf if n > 170 else float(math.factorial(n))
