"""The commutant of a word in U and its conjugate, as a direct sum of matrix algebras."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from reptomo.combinatorics.internal import as_permutation, highest_weight, weight_label
from reptomo.core import Block, Decomposition, Domain, InvalidInputError, Matrix, Scalar
from reptomo.core.internal import (
    Array,
    Numbers,
    Part,
    Printed,
    Table,
    Words,
    as_index,
    as_int,
    as_square,
    brief_count,
    brief_label,
    brief_repr,
    counted,
    held_precision_for,
    label_columns,
    numbers_named,
    numbers_of,
    require_memory,
    require_time,
    rough_power,
    within_floats,
)
from reptomo.operators.internal import is_expression

from .._coupling._schur import mixed_schur_blocks
from .._pieri import Weight, neighbours
from ._expressions import expanded, placed, positive_block, trace_of_product
from ._paths import CHANGE, bratteli_graph, bratteli_paths
from ._recoupling import contraction_block, permuted_word, recoupling_block
from ._transform import mean_over_patterns, on_every_pattern, sorting_images, word_transform

Blocks = dict[Any, Any]
_MOST_BLOCKS_SHOWN = 20


class Commutant(Printed):
    """The operators on n copies of C^d that commute with a word in U and its conjugate, for every unitary U.

    The word has a "+" for each U and a "-" for each conjugate, so "++-" stands for ``kron(U, U, conj(U))``.
    By Schur's lemma, such an operator is one matrix for each irrep, acting on the copies of that irrep. These
    matrices are its *blocks*, held in a dict by label. Their rows and columns are the :meth:`paths`.

    ``domain`` is that of :attr:`decomposition`, and the default of the methods that take no matrix. Only
    :attr:`decomposition`, :meth:`matrix_unit`, :meth:`to_blocks` and :meth:`from_blocks` form anything of size d^n.

    >>> commutant = Commutant("++-", 3)
    >>> [(tuple(b.label), b.dim, b.multiplicity) for b in commutant.blocks]
    [((2, 0, -1), 15, 1), ((1, 1, -1), 6, 1), ((1,), 3, 2)]
    >>> commutant.contraction(1, 2, domain="exact")[(1,)]
    Matrix([
    [      2, sqrt(2)],
    [sqrt(2),       1]])
    """

    def __init__(self, word: str, d: int, *, domain: Domain = "float") -> None:
        if not isinstance(word, str) or word.strip("+-"):
            raise InvalidInputError(
                f"the word must be a text such as '++-', with a + for each U and a - for each conjugate, "
                f"got {brief_repr(word)}"
            )
        self._word = word
        self._d = as_int(d, "d", 1)
        self._numbers = numbers_named(domain)
        self._transforms: dict[str, Any] = {}
        require_memory(f"the weights of {self!r}", len(word) + 1, self._d, 200)
        blocks = mixed_schur_blocks(word.count("+"), word.count("-"), self._d)
        require_memory(f"the weights of {self!r}", len(blocks), self._d, 200)
        self._blocks = {self._padded(block.label): block for block in blocks}

    def __repr__(self) -> str:
        domain = "" if self._numbers.name == "float" else f", domain={self._numbers.name!r}"
        return f"Commutant({brief_repr(self._word)}, {brief_count(self._d)}{domain})"

    @property
    def word(self) -> str:
        """The word, with a "+" for each U and a "-" for each conjugate."""
        return self._word

    @property
    def d(self) -> int:
        """The dimension of each factor."""
        return self._d

    @property
    def blocks(self) -> tuple[Block, ...]:
        """The irreps of U(d) in the word, with their dimensions and multiplicities, highest weight first."""
        return tuple(self._blocks.values())

    @property
    def dim(self) -> int:
        """The dimension of the algebra, the sum of the squared multiplicities. It is n! once d >= n."""
        return sum(block.multiplicity**2 for block in self.blocks)

    @property
    def decomposition(self) -> Decomposition:
        """The real orthogonal matrix that splits the word into irreps, with one copy for each path.

        If every "+" comes before every "-", it is :func:`mixed_schur_transform`.

        >>> Commutant("-+", 2, domain="exact").decomposition.matrix[-1, :]
        Matrix([[sqrt(2)/2, 0, 0, sqrt(2)/2]])
        """
        with held_precision_for(self._numbers.name):
            transform = self._transform(self._numbers)
            matrix = transform.copy() if self._numbers.name == "float" else self._numbers.matrix(transform)
        return Decomposition(matrix, self.blocks)

    @property
    def graph(self) -> Any:
        """The Bratteli diagram, as a ``networkx.DiGraph`` with the nodes (number of factors, label).

        Each node has the attributes ``level``, ``dim`` and ``multiplicity``, and each edge has its ``letter``.

        >>> graph = Commutant("+-+", 3).graph
        >>> [tuple(label) for _, label in graph.predecessors((3, (1,)))]
        [(1, 0, -1), ()]
        """
        edges = len(self._word) * len(self._blocks) * min(self._d, len(self._word))
        require_memory(f"the graph of {self!r}", edges, 500 + 8 * self._d + len(self._word))
        return bratteli_graph(self._word, self._d)

    def paths(self, label: Iterable[int]) -> tuple[tuple[Any, ...], ...]:
        """The copies of an irrep, in the order of a block's rows. Each lists the irreps of the first 0 .. n factors.

        >>> [[tuple(step) for step in path] for path in Commutant("+-+", 2).paths((1,))]
        [[(), (1,), (1, -1), (1,)], [(), (1,), (), (1,)]]
        """
        weight = self._weight(label)
        self._require_paths(self._blocks[weight].multiplicity, 1)
        return tuple(tuple(map(weight_label, path)) for path in bratteli_paths(self._word, weight))

    def matrix_unit(self, label: Iterable[int], i: int, j: int, *, domain: Domain | None = None) -> Matrix:
        """The operator that maps copy j of an irrep to copy i, and everything else to zero.

        >>> Commutant("++", 2).matrix_unit((1, 1), 0, 0, domain="exact")[1:3, 1:3]  # the singlet's projector
        Matrix([
        [ 1/2, -1/2],
        [-1/2,  1/2]])
        """
        numbers = self._numbers_for(domain)
        weight = self._weight(label)
        copies = self._blocks[weight].multiplicity
        i = as_index(i, "i", copies)
        j = as_index(j, "j", copies)
        self._require_operator(numbers)
        with held_precision_for(numbers.name):
            rows = self._rows(numbers)[weight]
            return numbers.matrix(numbers.matmul(rows[i::copies].T, rows[j::copies]))

    def to_blocks(self, X: Matrix) -> Blocks:
        """The blocks of an operator of the commutant. For any other X, they are the blocks of its twirl.

        >>> swap = [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]
        >>> {tuple(label): block.round(12).tolist() for label, block in Commutant("++", 2).to_blocks(swap).items()}
        {(2,): [[1.0]], (1, 1): [[-1.0]]}
        """
        if is_expression(X):
            raise InvalidInputError("X is a cvxpy expression; for an invariant one, start from Commutant.variable()")
        numbers = numbers_of(X, integers=self._numbers.name)
        self._require_operator(numbers)
        with held_precision_for(numbers.name):
            operator = as_square(X, "X", numbers, self._d ** len(self._word))
            return {
                self._blocks[weight].label: numbers.matrix(
                    within_floats(mean_over_patterns, operator, rows, self._blocks[weight], numbers)
                )
                for weight, rows in self._rows(numbers).items()
            }

    def from_blocks(self, blocks: Mapping[Any, Any]) -> Matrix:
        """The operator with these blocks, which may be cvxpy expressions. A label that is left out has a zero block.

        >>> Commutant("+-", 2).from_blocks({(): [[2]]}).round(12)
        array([[1., 0., 0., 1.],
               [0., 0., 0., 0.],
               [0., 0., 0., 0.],
               [1., 0., 0., 1.]])
        """
        numbers = self._numbers_of(blocks)
        self._require_operator(numbers)
        with held_precision_for(numbers.name):
            matrices = self._lifted(blocks, numbers)
            rows = self._rows(numbers)
            if _holds_expressions(blocks):
                return sum(expanded(matrix, self._blocks[weight], rows[weight]) for weight, matrix in matrices.items())
            terms = (on_every_pattern(matrix, rows[weight], numbers) for weight, matrix in matrices.items())
            return numbers.matrix(within_floats(sum, terms, numbers.zeros((self._d ** len(self._word),) * 2)))

    def recoupling(self, permutation: Iterable[int], *, domain: Domain | None = None) -> Blocks:
        """The orthogonal matrices R that change the order of the factors, by moving factor i to ``permutation[i]``.

        Columns are the paths of this word, and rows those of the permuted word. An operator with the blocks X has
        the blocks ``R X R^T`` in the new order.

        >>> Commutant("++-", 3).recoupling((1, 2, 0), domain="exact")[(1,)]  # to the word "-++"
        Matrix([
        [sqrt(3)/3, sqrt(6)/3],
        [sqrt(6)/3, -sqrt(3)/3]])
        """
        images = as_permutation(permutation, len(self._word))
        swaps = sum(abs(image - place) for place, image in enumerate(images))
        return self._each_block(recoupling_block, (images,), swaps, domain)

    def permutation(self, permutation: Iterable[int], *, domain: Domain | None = None) -> Blocks:
        """The blocks of the operator that moves factor i to ``permutation[i]``, where the same letter must stand.

        >>> Commutant("+++", 2).permutation((0, 2, 1), domain="exact")[(2, 1)]
        Matrix([
        [     -1/2, sqrt(3)/2],
        [sqrt(3)/2,       1/2]])
        """
        images = as_permutation(permutation, len(self._word))
        if permuted_word(self._word, images) != self._word:
            raise InvalidInputError(
                f"this permutation moves a + to the place of a -, so it is not in {self!r}; "
                f"recoupling gives its blocks as a map to the permuted word"
            )
        return self.recoupling(images, domain=domain)

    def contraction(self, i: int, j: int, *, domain: Domain | None = None) -> Blocks:
        """The blocks of ``sum |aa><bb|`` on the factors i and j, of which one is U and the other its conjugate.

        It is d times the projector on their maximally entangled state.

        >>> Commutant("+-", 5).contraction(0, 1, domain="exact")[()]
        Matrix([[5]])
        """
        first, second = sorted((as_index(i, "i", len(self._word)), as_index(j, "j", len(self._word))))
        if self._word[first] == self._word[second]:
            raise InvalidInputError(
                f"a contraction joins a + with a -, but the factors {first} and {second} of {self!r} are both "
                f"{self._word[first]}"
            )
        return self._each_block(contraction_block, (first, second), second - first, domain)

    def partial_trace(self, blocks: Mapping[Any, Any]) -> Blocks:
        """The blocks of the partial trace over the last factor, in ``Commutant(word[:-1], d)``.

        The paths that reach an irrep b from the irrep a form a square on the diagonal of its block. That square is
        added to the block of a, times ``dim b / dim a``. The blocks may be cvxpy expressions.

        >>> commutant = Commutant("++", 3, domain="exact")
        >>> commutant.partial_trace(commutant.permutation((1, 0)))[(1,)]
        Matrix([[1]])
        """
        numbers = self._numbers_of(blocks)
        shorter = self._shorter
        self._require_blocks(numbers)
        with held_precision_for(numbers.name), np.errstate(over="ignore", invalid="ignore"):
            matrices = self._lifted(blocks, numbers)
            traced = shorter._zeros(numbers)
            for source, target, copies in self._last_steps():
                if target in matrices:
                    ratio = numbers.rational(self._blocks[target].dim, shorter._blocks[source].dim)
                    traced[source] = traced[source] + matrices[target][copies, copies] * ratio
            return shorter._labelled(traced, numbers)

    def embed(self, blocks: Mapping[Any, Any]) -> Blocks:
        """The blocks of ``kron(X, eye(d))``, from those of X in ``Commutant(word[:-1], d)`` or from cvxpy expressions.

        >>> swap = Commutant("++", 2).permutation((1, 0))
        >>> Commutant("++-", 2).embed(swap)[(1,)]
        array([[ 1.,  0.],
               [ 0., -1.]])
        """
        numbers = self._numbers_of(blocks)
        self._require_blocks(numbers)
        with held_precision_for(numbers.name):
            matrices = self._shorter._lifted(blocks, numbers)
            embedded = self._zeros(numbers)
            for source, target, copies in self._last_steps():
                if source in matrices and _holds_expressions(blocks):
                    size = self._blocks[target].multiplicity
                    embedded[target] = embedded[target] + placed(matrices[source], copies.start, size)
                elif source in matrices:
                    embedded[target] = embedded[target].astype(np.result_type(embedded[target], matrices[source]))
                    embedded[target][copies, copies] = matrices[source]
            return self._labelled(embedded, numbers)

    def trace(self, blocks: Mapping[Any, Any], other: Mapping[Any, Any] | None = None) -> Scalar:
        """The trace of the operator with these blocks, or of its product with ``other``. Both may hold expressions.

        Each block counts as often as the dimension of its irrep.

        >>> commutant = Commutant("+++", 10, domain="exact")
        >>> commutant.trace(commutant.permutation((1, 0, 2)))
        100
        """
        operands = [blocks] if other is None else [blocks, other]
        numbers = self._numbers_of(*operands)
        with held_precision_for(numbers.name), np.errstate(over="ignore", invalid="ignore"):
            first = self._lifted(blocks, numbers)
            if other is None:
                second = {weight: numbers.eye(matrix.shape[0]) for weight, matrix in first.items()}
            else:
                second = self._lifted(other, numbers)
            has_expressions = any(map(_holds_expressions, operands))
            total = numbers.rational(0)
            for weight in (weight for weight in first if weight in second):
                left = first[weight]
                right = second[weight]
                term = trace_of_product(left, right) if has_expressions else (left * right.T).sum()
                total = total + term * numbers.array(self._blocks[weight].dim, "the dimension of an irrep")[()]
            return total if is_expression(total) else numbers.scalar(within_floats(np.asarray, total)[()])

    def variable(self, *, real: bool = False) -> Blocks:
        """A positive semidefinite operator of the commutant, as a cvxpy expression for each block (the extra ``sdp``).

        Positivity is built in, so it needs no constraint. The blocks are Hermitian, or with ``real`` symmetric, which
        is enough if the rest of the program is real. :meth:`trace`, :meth:`partial_trace`, :meth:`embed` and
        :meth:`from_blocks` take them.

        >>> import cvxpy
        >>> commutant = Commutant("-++", 2)  # the Choi operator of a covariant cloner, with the input first
        >>> choi = commutant.variable(real=True)
        >>> fidelity = sum(commutant.trace(choi, commutant.contraction(0, clone)) for clone in (1, 2)) / 8
        >>> print(f"{cvxpy.Problem(cvxpy.Maximize(fidelity), [commutant.trace(choi) == 2]).solve():.3f}")
        0.750
        """
        require_memory(f"a variable of {self!r}", self.dim, 1000)
        return {block.label: positive_block(block.multiplicity, real) for block in self.blocks}

    def _display(self) -> list[Part]:
        shown = self.blocks[:_MOST_BLOCKS_SHOWN]
        names = label_columns(shown)
        rows = [
            (*labels, brief_count(b.dim), brief_count(b.multiplicity)) for b, *labels in zip(shown, *names.values())
        ]
        title = f"{self!r}: an algebra of dimension {brief_count(self.dim)} with {counted(len(self._blocks), 'block')}"
        parts: list[Part] = [Words(title, bold=True), Table((*names, "dim", "paths"), "l" * len(names) + "rr", rows)]
        if hidden := len(self._blocks) - len(shown):
            parts.append(Words(f"... and {counted(hidden, 'more block')}"))
        return parts

    @cached_property
    def _shorter(self) -> Commutant:
        if not self._word:
            raise InvalidInputError("the empty word has no last factor")
        return Commutant(self._word[:-1], self._d)

    def _last_steps(self) -> Iterator[tuple[Weight, Weight, slice]]:
        """Yield the last edges of the Bratteli diagram, each with the target's paths that run through it."""
        starts = dict.fromkeys(self._blocks, 0)
        for source, block in self._shorter._blocks.items():
            for target in neighbours(source, CHANGE[self._word[-1]]):
                yield source, target, slice(starts[target], starts[target] + block.multiplicity)
                starts[target] += block.multiplicity

    def _padded(self, label: Iterable[int]) -> Weight:
        return highest_weight(label, self._d) or ()

    def _weight(self, label: Iterable[int]) -> Weight:
        weight = self._padded(label)
        if weight not in self._blocks:
            labels = ", ".join(label_columns(self.blocks[:_MOST_BLOCKS_SHOWN])["irrep"])
            more = ", ..." if len(self._blocks) > _MOST_BLOCKS_SHOWN else ""
            raise InvalidInputError(f"{self!r} has no block {brief_repr(label)}; its labels are {labels}{more}")
        return weight

    def _numbers_for(self, domain: Domain | None) -> Numbers:
        return self._numbers if domain is None else numbers_named(domain)

    def _numbers_of(self, *operands: Mapping[Any, Any]) -> Numbers:
        """Return the domain of some dicts of blocks. cvxpy computes in floats."""
        for blocks in operands:
            if not isinstance(blocks, Mapping):
                raise InvalidInputError(
                    f"blocks are a dict from labels to matrices, as to_blocks returns it, got {brief_repr(blocks)}"
                )
        if any(map(_holds_expressions, operands)):
            return numbers_named("float")
        return numbers_of(*(matrix for blocks in operands for matrix in blocks.values()), integers=self._numbers.name)

    def _lifted(self, blocks: Mapping[Any, Any], numbers: Numbers) -> dict[Weight, Any]:
        """Return the caller's blocks by weight, as working matrices or expressions."""
        matrices = {}
        for label, matrix in blocks.items():
            weight = self._weight(label)
            name = f"the block {brief_label(label)}"
            size = self._blocks[weight].multiplicity
            if weight in matrices:
                raise InvalidInputError(f"{name} is given twice, under two spellings of its label")
            if is_expression(matrix) and matrix.shape != (size, size):
                raise InvalidInputError(f"{name} must be {size} x {size}, got shape {matrix.shape}")
            matrices[weight] = matrix if is_expression(matrix) else as_square(matrix, name, numbers, size)
        return matrices

    def _labelled(self, matrices: dict[Weight, Any], numbers: Numbers) -> Blocks:
        """Return blocks in the caller's form."""
        labelled = {}
        for weight, matrix in matrices.items():
            finished = matrix if is_expression(matrix) else numbers.matrix(within_floats(np.asarray, matrix))
            labelled[self._blocks[weight].label] = finished
        return labelled

    def _zeros(self, numbers: Numbers) -> dict[Weight, Any]:
        return {weight: numbers.zeros((block.multiplicity,) * 2) for weight, block in self._blocks.items()}

    def _each_block(self, build: Callable[..., Array], arguments: tuple, swaps: int, domain: Domain | None) -> Blocks:
        """Return ``build(word, weight, *arguments, numbers)`` for every label. It makes about ``swaps`` exchanges."""
        numbers = self._numbers_for(domain)
        self._require_exchanges(swaps, numbers)
        with held_precision_for(numbers.name):
            return self._labelled({w: build(self._word, w, *arguments, numbers) for w in self._blocks}, numbers)

    def _transform(self, numbers: Numbers) -> Any:
        if numbers.name in self._transforms:
            return self._transforms[numbers.name]
        require_memory(f"the transform of {self!r}", rough_power(self._d, len(self._word)), numbers.entry_bytes)
        if self._d > 1 and "-+" in self._word:
            self._require_exchanges(sum(abs(to - at) for at, to in enumerate(sorting_images(self._word))), numbers)
        transform = word_transform(self._word, self._d, self._blocks, numbers)
        if numbers.name != "mp":  # mpmath's precision may differ at the next call
            self._transforms[numbers.name] = transform
        return transform

    def _rows(self, numbers: Numbers) -> dict[Weight, Any]:
        """Return the rows of the transform for each irrep; row ``pattern * multiplicity + path`` is one vector."""
        transform = self._transform(numbers)
        ends = np.cumsum([block.size for block in self.blocks])
        return {weight: transform[end - block.size : end] for (weight, block), end in zip(self._blocks.items(), ends)}

    def _require_operator(self, numbers: Numbers) -> None:
        entries = rough_power(self._d, 2 * len(self._word))
        require_memory(f"a whole operator of {self!r}", entries, 4 * numbers.entry_bytes)

    def _require_blocks(self, numbers: Numbers) -> None:
        require_memory(f"the blocks of {self!r}", self.dim, 2 * numbers.entry_bytes)

    def _require_paths(self, count: int, passes: int) -> None:
        length = len(self._word) + 1
        require_memory(f"the paths of {self!r}", count, length, 100 + 8 * self._d)
        require_time(f"working through the paths of {self!r}", passes, count, length, 1e-6 + 1e-8 * (length + self._d))

    def _require_exchanges(self, swaps: int, numbers: Numbers) -> None:
        self._require_blocks(numbers)
        self._require_paths(sum(block.multiplicity for block in self.blocks), swaps + 1)
        require_time(f"the blocks of {self!r}", swaps + 1, self.dim, 5e-9 if numbers.name == "float" else 1e-5)


def _holds_expressions(blocks: Mapping[Any, Any]) -> bool:
    return any(map(is_expression, blocks.values()))
