"""Exchanges and contractions of tensor factors, in closed form on Bratteli paths.

An operator on the neighbouring factors k and k + 1 changes only the weight between them. Write a -> b -> c for that
piece of a path, and dim for the dimension of an irrep of U(d).

* Two letters "+" are exchanged by Young's orthogonal form. With r the content of the second box less that of the
  first, the path keeps the amplitude 1 / r, and the other path from a to c gets ``sqrt(1 - 1 / r**2)``.
* A step that removes a box is the transpose of the step that adds it, times ``sqrt(dim smaller / dim larger)``. So
  two letters "-" follow the same rule, on the path read backwards.
* For unlike letters, transposing the two removals turns the overlap of a -> high -> c with a -> low -> c into Young's
  entry between low -> a -> high and low -> c -> high, times ``sqrt(dim low dim high / (dim a dim c))``. If a and c
  differ, that is 1. If they agree, it is ``sqrt(dim low dim high) / (r dim a)``.
* The contraction of unlike letters vanishes unless a = c. There its entry between b and b' is
  ``sqrt(dim b dim b') / dim a``.

No formula divides by a quantity that vanishes at small d, since only paths with at most d rows occur.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import Any, Protocol

import numpy as np

from reptomo.combinatorics.internal import adjacent_swaps, count_patterns
from reptomo.core.internal import Array

from .._pieri import Weight, neighbours
from ._paths import CHANGE, Path, bratteli_paths, content

# The new middle weights, each with x |x| for its amplitude x. That is rational.
Amplitudes = Iterator[tuple[Weight, Fraction]]


class Arithmetic(Protocol):
    """The part of a number domain that recoupling needs. Ball arithmetic can provide it too."""

    def root(self, numerator: int, denominator: int = 1) -> Any: ...
    def eye(self, size: int) -> Array: ...
    def assemble(self, rows: Array, columns: Array, values: Array, shape: tuple[int, int]) -> Any: ...
    def matmul(self, left: Any, right: Any) -> Any: ...


def recoupling_block(word: str, weight: Weight, images: tuple[int, ...], numbers: Arithmetic) -> Array:
    """Return the matrix of moving factor i to place ``images[i]``, from the word's paths to those of the new word."""
    paths_of = cache(partial(bratteli_paths, weight=weight))
    result = numbers.eye(len(paths_of(word)))
    for place in adjacent_swaps(images):
        letters = word[place : place + 2]
        swapped = word[:place] + letters[::-1] + word[place + 2 :]
        swap = _local_operator(partial(_exchange, letters), place, paths_of(word), paths_of(swapped), numbers)
        result = numbers.matmul(swap, result)
        word = swapped
    return result


def contraction_block(word: str, weight: Weight, first: int, second: int, numbers: Arithmetic) -> Array:
    """Return the matrix of ``sum |aa><bb|`` on the unlike factors ``first < second``, by making them neighbours."""
    images = (*range(first + 1), *range(first + 2, second + 1), first + 1, *range(second + 1, len(word)))
    move = recoupling_block(word, weight, images, numbers)
    paths = bratteli_paths(permuted_word(word, images), weight)
    contraction = _local_operator(partial(_contract, word[first]), first, paths, paths, numbers)
    return numbers.matmul(move.T, numbers.matmul(contraction, move))


def permuted_word(word: str, images: tuple[int, ...]) -> str:
    """Return the word that has ``word[i]`` at place ``images[i]``."""
    return "".join(letter for _, letter in sorted(zip(images, word)))


def _local_operator(
    rule: Callable[..., Amplitudes], place: int, sources: list[Path], targets: list[Path], numbers: Arithmetic
) -> Any:
    """Return the working matrix of an operator on the factors ``place`` and ``place + 1``."""

    @cache
    def amplitudes(piece: Path) -> list[tuple[Weight, Any]]:
        return [(middle, _signed_root(square, numbers)) for middle, square in rule(*piece)]

    row_of = {path: row for row, path in enumerate(targets)}
    rows = []
    columns = []
    values = []
    for column, path in enumerate(sources):
        for middle, value in amplitudes(path[place : place + 3]):
            rows.append(row_of[(*path[: place + 1], middle, *path[place + 2 :])])
            columns.append(column)
            values.append(value)
    shape = len(targets), len(sources)
    return numbers.assemble(np.array(rows, dtype=int), np.array(columns, dtype=int), np.array(values), shape)


def _signed_root(square: Fraction, numbers: Arithmetic) -> Any:
    root = numbers.root(abs(square.numerator), square.denominator)
    return root if square > 0 else -root


def _exchange(letters: str, before: Weight, middle: Weight, after: Weight) -> Amplitudes:
    opposite = tuple(a + c - b for a, b, c in zip(before, middle, after))
    if letters[0] == letters[1]:
        low, high = sorted((before, after))
        distance = content(middle, high) - content(low, middle)
        yield middle, Fraction(1, distance * abs(distance))
        if abs(distance) > 1:
            yield opposite, 1 - Fraction(1, distance**2)
    elif before != after:
        yield opposite, Fraction(1)
    else:
        for other in neighbours(before, CHANGE[letters[1]]):
            low, high = sorted((middle, other))
            distance = content(before, high) - content(low, before)
            yield other, _loop_square(before, low, high) / (distance * abs(distance))


def _contract(letter: str, before: Weight, middle: Weight, after: Weight) -> Amplitudes:
    if before == after:
        for other in neighbours(before, CHANGE[letter]):
            yield other, _loop_square(before, middle, other)


def _loop_square(base: Weight, first: Weight, second: Weight) -> Fraction:
    return Fraction(count_patterns(first) * count_patterns(second), count_patterns(base) ** 2)
