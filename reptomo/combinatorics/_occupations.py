"""Occupations of d levels out of L, and their bijection with partitions in a d by (L - d) box."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

from reptomo.core import InvalidInputError
from reptomo.core._checks import as_int, as_ints
from reptomo.core._limits import require_memory

from ._partitions import Partition, trusted_partition


def as_occupation(value: Any) -> tuple[int, ...]:
    levels = as_ints(value, "an occupation")
    if any(a >= b for a, b in itertools.pairwise(levels)):
        raise InvalidInputError(f"an occupation lists distinct levels in increasing order, got {levels}")
    return levels


def occupations(L: int, d: int, boxes: int | None = None) -> Iterator[tuple[int, ...]]:
    """The increasing ``d``-tuples of levels 0 .. L-1, lazily, in the order of an exterior power's basis.

    With ``boxes``, only those whose partition has that size.

    >>> list(occupations(4, 2, boxes=2))
    [(0, 3), (1, 2)]
    """
    L, d = as_int(L, "L"), as_int(d, "d")
    require_memory(f"a list of {L} levels", L, 40)
    if boxes is None:
        return itertools.combinations(range(L), d)
    boxes = as_int(boxes, "boxes")
    return _occupations_with_sum(0, L, d, boxes + d * (d - 1) // 2)


def _occupations_with_sum(lowest: int, L: int, d: int, total: int) -> Iterator[tuple[int, ...]]:
    if d == 0:
        if total == 0:
            yield ()
        return
    most_of_rest = (d - 1) * (2 * L - d) // 2
    for level in range(max(lowest, total - most_of_rest), min(L - d, (total - d * (d - 1) // 2) // d) + 1):
        for rest in _occupations_with_sum(level + 1, L, d - 1, total - level):
            yield (level, *rest)


def occupation_from_partition(lam: Iterable[int], d: int) -> tuple[int, ...]:
    """The levels ``k[j] = lam[d - 1 - j] + j``: each row of the diagram lifts one fermion.

    >>> occupation_from_partition((3, 1), 3)
    (0, 2, 5)
    """
    shape, d = Partition(lam), as_int(d, "d")
    if len(shape) > d:
        raise InvalidInputError(f"{shape} has more than d = {d} rows, so it has no occupation of {d} levels")
    return tuple(part + j for j, part in enumerate(reversed(shape.padded(d))))


def partition_from_occupation(occupation: Iterable[int]) -> Partition:
    """The inverse of :func:`occupation_from_partition`.

    >>> partition_from_occupation((0, 2, 5))
    Partition((3, 1))
    """
    return trusted_partition(reversed([level - j for j, level in enumerate(as_occupation(occupation))]))
