"""A change of basis that splits a representation into irreducible blocks."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._domains import Matrix
from ._errors import InvalidInputError


@dataclass(frozen=True)
class Block:
    """One isotypic component: ``multiplicity`` copies of the irrep ``label``, of dimension ``dim``."""

    label: Any
    dim: int
    multiplicity: int

    @property
    def size(self) -> int:
        """The number of rows that the block takes."""
        return self.dim * self.multiplicity


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A unitary ``matrix`` T and the ``blocks`` that it produces, in row order.

    For the representation rho that was decomposed, ``T @ rho(U) @ T.conj().T`` is block diagonal,
    with ``kron(WeylModule(b.label, d).matrix(U), eye(b.multiplicity))`` for each block ``b``.
    In floats, T is a ``scipy.sparse.csr_array``.

    >>> from reptomo.schurweyl import schur_transform
    >>> triplet_and_singlet = schur_transform(2, 2, domain="exact")
    >>> triplet_and_singlet.matrix[triplet_and_singlet.rows((1, 1)), :]
    Matrix([[0, sqrt(2)/2, -sqrt(2)/2, 0]])
    """

    matrix: Matrix = field(repr=False)
    blocks: tuple[Block, ...]

    def rows(self, label: Any) -> slice:
        """The rows of ``matrix`` that belong to the block with this label."""
        start = 0
        for block in self.blocks:
            if _without_trailing_zeros(block.label) == _without_trailing_zeros(label):
                return slice(start, start + block.size)
            start += block.size
        labels = ", ".join(str(tuple(block.label)) for block in self.blocks)
        raise InvalidInputError(f"no block has the label {label}; the labels are {labels}")


def _without_trailing_zeros(label: Any) -> list[int]:
    entries = list(label)
    while entries and entries[-1] == 0:
        entries.pop()
    return entries
