"""The value of one entry, such as ``0.5-0.5i`` or ``Exp[I Pi/4]/Sqrt[2]``, by recursive descent."""

from __future__ import annotations

import cmath
import re
import reprlib

from reptomo.core import InvalidInputError

from ._limits import MAX_ENTRY_LENGTH, MAX_NESTING

NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"{NUMBER}(?:(?:im|[ijJ])(?![a-zA-Z]))?|[a-zA-Z]+|\*\*|\S")
_CONSTANTS = {"i": 1j, "j": 1j, "im": 1j, "pi": cmath.pi, "e": cmath.e}
_FUNCTIONS = {"sqrt": cmath.sqrt, "exp": cmath.exp, "cos": cmath.cos, "sin": cmath.sin, "tan": cmath.tan}
_CLOSERS = {"(": ")", "[": "]"}


def parse_entry(text: str, line: int | None = None, *, mathematica: bool = False) -> complex:
    try:
        if len(text) > MAX_ENTRY_LENGTH:
            raise ValueError(f"it is longer than the limit of {MAX_ENTRY_LENGTH} characters")
        if re.fullmatch(r"\s*\([0-9.]+\)\s*", text):
            raise ValueError("parentheses are ambiguous, as spreadsheets use them for a minus sign; leave them out")
        value = _Parser(text, mathematica).whole()
        if not cmath.isfinite(value):
            raise OverflowError
        return value
    except ZeroDivisionError:
        cause = "it divides by zero"
    except OverflowError:
        cause = "it is too large"
    except ValueError as error:
        cause = str(error)
    place = "" if line is None else f"line {line}: "
    raise InvalidInputError(f"{place}cannot read {reprlib.repr(text.strip())} as a number: {cause}")


class _Parser:
    def __init__(self, text: str, mathematica: bool) -> None:
        text = re.sub(r"`[0-9.]*", "", text).replace("*^", "e")  # Mathematica's precision marks and exponents
        text = re.sub(r"\b(?:np|numpy|c?math)\.", "", text)
        text = re.sub(rf"\u221a\s*({NUMBER})", r" sqrt(\1)", text).replace("\u221a", " sqrt")
        self._tokens = [token.lower() for token in reversed(_TOKEN.findall(text))]
        self._mathematica = mathematica

    def _peek(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def whole(self) -> complex:
        value = self._sum(0)
        if self._tokens:
            raise ValueError(f"{self._peek()!r} is unexpected; separate all entries in the same way")
        return value

    def _sum(self, depth: int) -> complex:
        value = self._product(depth)
        while self._peek() in ("+", "-"):
            value += (1 if self._tokens.pop() == "+" else -1) * self._product(depth)
        return value

    def _product(self, depth: int) -> complex:
        value, divided = self._power(depth), False
        while (token := self._peek()) in ("*", "/", "(") or token.isalpha():
            if token in ("*", "/"):
                self._tokens.pop()
                divided = token == "/"
            # People and programs disagree on whether 1/2i is i/2.
            if divided and not self._mathematica and (token != "/" or re.fullmatch(r"[0-9.].*[ijm]", self._peek())):
                raise ValueError("the end of its denominator is ambiguous; add parentheses or a *")
            factor = self._power(depth)
            value = value / factor if token == "/" else value * factor
        return value

    def _power(self, depth: int) -> complex:
        if depth > MAX_NESTING:
            raise ValueError(f"it is nested deeper than the limit of {MAX_NESTING}")
        if self._peek() in ("+", "-"):
            return (1 if self._tokens.pop() == "+" else -1) * self._power(depth + 1)
        value = self._atom(depth)
        if self._peek() in ("^", "**"):
            self._tokens.pop()
            return complex(value ** self._power(depth + 1))
        return value

    def _atom(self, depth: int) -> complex:
        if not self._tokens:
            raise ValueError("a number is missing; write 0 for zero")
        if self._peek() == "(":
            return self._group(depth)
        token = self._tokens.pop()
        if token in _CONSTANTS:
            return complex(_CONSTANTS[token])
        if token in _FUNCTIONS and self._peek() in _CLOSERS:
            return _FUNCTIONS[token](self._group(depth))
        if re.match(NUMBER, token):
            return float(token.rstrip("ijm").replace("d", "e")) * (1j if token[-1] in "ijm" else 1 + 0j)
        raise ValueError(f"{token!r} is unknown; use numbers, i, pi, + - * / ^ and {', '.join(_FUNCTIONS)}")

    def _group(self, depth: int) -> complex:
        closer = _CLOSERS[self._tokens.pop()]
        value = self._sum(depth + 1)
        if self._peek() != closer:
            raise ValueError(f"{closer!r} is missing")
        self._tokens.pop()
        return complex(value.real, value.imag + 0.0)  # a negative zero would put sqrt(-1) across the branch cut
