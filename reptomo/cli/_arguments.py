"""Argument types that the commands share."""

import argparse
import re
from fractions import Fraction


def exact_number(text: str) -> Fraction:
    """A decimal or a ratio, read exactly, so that a certificate speaks of the number that was typed."""
    try:
        if len(text) > 100 or re.search(r"[eE][-+]?[\d_]{4}", text):
            raise ValueError
        return Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise argparse.ArgumentTypeError(f"expected a number such as 0.1, 1e-3 or 2/3, got {text!r}") from None


def real_number(text: str) -> float:
    try:
        return float(exact_number(text))
    except OverflowError:
        raise argparse.ArgumentTypeError(f"{text} is past the range of floats") from None
