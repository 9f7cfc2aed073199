"""The Schur transform of any word, and its use in passing between an operator and its blocks."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from reptomo.core import Block
from reptomo.core.internal import Array, Numbers, require_memory

from .._coupling._schur import mixed_schur_transform
from .._modules._tensors import permuted_indices
from .._pieri import Weight
from ._recoupling import recoupling_block


def sorting_images(word: str) -> tuple[int, ...]:
    """Return the permutation that turns the word with all "+" first into this one, and keeps like letters in order."""
    return tuple(sorted(range(len(word)), key=word.__getitem__))


def word_transform(word: str, d: int, blocks: Mapping[Weight, Block], numbers: Numbers) -> Any:
    """Return the working matrix whose rows are the vectors (irrep, pattern, path). In floats it is sparse.

    If P permutes the sorted word into this one and has the blocks R, the transform is ``(1 x R) T_sorted P^T``.
    """
    transform = mixed_schur_transform(word.count("+"), word.count("-"), d, numbers.name).matrix
    if numbers.name != "float":
        transform = numbers.array(transform, "the Schur transform")
    if d == 1 or "-+" not in word:
        return transform
    entries = sum(block.size * block.multiplicity for block in blocks.values())
    require_memory(f"the Schur transform of the word {word}", entries, 4 * numbers.entry_bytes)
    images = sorting_images(word)
    rows, columns, values = numbers.entries(transform)
    permuted = numbers.assemble(rows, permuted_indices(images, d)[columns], values, transform.shape)

    pieces = []
    start = 0
    for weight, block in blocks.items():
        rows, columns, values = numbers.entries(recoupling_block("".join(sorted(word)), weight, images, numbers))
        offsets = start + block.multiplicity * np.arange(block.dim)[:, None]
        pieces.append(((offsets + rows).ravel(), (offsets + columns).ravel(), np.tile(values, block.dim)))
        start += block.size
    rows, columns, values = map(np.concatenate, zip(*pieces))
    return numbers.matmul(numbers.assemble(rows, columns, values, transform.shape), permuted)


def _by_path(rows: Any, copies: int) -> Array:
    """Rearrange a table [(pattern, path), column] as [path, (pattern, column)]."""
    dense = rows.toarray() if hasattr(rows, "toarray") else rows
    return dense.reshape(-1, copies, dense.shape[1]).transpose(1, 0, 2).reshape(copies, -1)


def mean_over_patterns(operator: Array, rows: Any, block: Block, numbers: Numbers) -> Array:
    """Return the partial trace of ``rows @ operator @ rows.T`` over the irrep, divided by its dimension."""
    left = _by_path(numbers.matmul(rows, operator), block.multiplicity)
    return numbers.matmul(left, _by_path(rows, block.multiplicity).T) * numbers.rational(1, block.dim)


def on_every_pattern(matrix: Array, rows: Any, numbers: Numbers) -> Array:
    """Return ``rows.T @ kron(eye, matrix) @ rows``."""
    copies = len(matrix)
    size = rows.shape[1]
    mixed = numbers.matmul(matrix, _by_path(rows, copies))
    return numbers.matmul(rows.T, mixed.reshape(copies, -1, size).transpose(1, 0, 2).reshape(-1, size))
