"""The Schur transform as a cascade of Clebsch-Gordan transforms, one tensor factor at a time.

Suppose that the first k factors are split into irreps. By Pieri's rule, an irrep times C^d holds once each irrep
with one more box, and an irrep times the dual holds once each irrep with one box less. So the factor k + 1 is
absorbed by one-box Clebsch-Gordan coefficients, which do not depend on the copy of the irrep.

The irreps form the *Bratteli diagram*: layer k has a node for each irrep in k factors, and an edge adds or removes
a box. The copies of an irrep are the paths that lead to its node. Without duals a path is a standard tableau, and
the copies carry Young's orthogonal form.

The coefficients for removing a box are those for adding it, transposed. By Schur's lemma that map is a multiple of
an isometry, and comparing traces gives the factor ``sqrt(dim smaller / dim larger)``.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from reptomo.combinatorics.internal import PatternTree, pattern_tree, spread
from reptomo.core.internal import Array, Numbers

from .._modules._gelfand_tsetlin import pieri_entries
from .._pieri import Layer, next_layer


class _Coefficients(NamedTuple):
    """One-box coefficients: on ``edge``, pattern ``old`` times basis ``vector`` has ``value`` along pattern ``new``."""

    edge: Array
    new: Array
    old: Array
    vector: Array
    value: Array


class Cascade:
    """The one-box Clebsch-Gordan coefficients for n copies of C^d and then m of its dual, all found in one pass.

    A node is one irrep at one layer. Nodes, and their patterns, are numbered layer by layer.
    """

    def __init__(self, n: int, m: int, d: int, numbers: Numbers) -> None:
        self._d = d
        self._numbers = numbers
        layer: Layer = {(0,) * d: 1}
        weights = list(layer)
        counts = [1]
        edges = []
        self._layer_starts = [0, 1]
        for step in range(n + m):
            sources = dict(zip(layer, range(self._layer_starts[-2], len(weights))))
            layer, new_edges = next_layer(layer, 1 if step < n else -1)
            targets = {weight: len(weights) + i for i, weight in enumerate(layer)}
            edges += [(sources[edge.source], targets[edge.target], edge.offset) for edge in new_edges]
            weights += layer
            counts += layer.values()
            self._layer_starts.append(len(weights))
        tree = pattern_tree(*weights)
        self._counts = np.array(counts)
        self._dims = tree.pattern_count[d]
        self._sources, self._targets, self._offsets = np.array(sorted(edges)).T
        self._find_coefficients(tree, n, m)

    def _find_coefficients(self, tree: PatternTree, n: int, m: int) -> None:
        """Store the coefficients sorted by edge, so that those of edge e begin at ``_entry_starts[e]``."""
        numbers = self._numbers
        node_count = len(self._counts)
        # Removing a box is the transpose of adding it, rescaled to be an isometry again.
        removes = self._sources >= self._layer_starts[n]
        smaller, larger = np.where(removes, [self._targets, self._sources], [self._sources, self._targets])
        large, small, vectors, values = pieri_entries(tree, tree, numbers, (smaller, larger))
        # Patterns are numbered layer by layer, so the later one has the larger number.
        new = np.maximum(large, small)
        old = np.minimum(large, small)
        node, pattern = spread(self._dims)
        edge = np.searchsorted(self._sources * node_count + self._targets, node[old] * node_count + node[new])
        if m:
            target_dims = self._dims[self._targets]  # the ratio is 1 where a box is added
            scales = numbers.roots(target_dims[:, None], self._dims[larger, None])
            values = values * scales[edge]
        order = np.argsort(edge, kind="stable")
        self._entry_starts = np.searchsorted(edge[order], np.arange(len(self._sources) + 1))
        self._entries = _Coefficients(
            edge[order], pattern[new[order]], pattern[old[order]], vectors[order], values[order]
        )

    def _steps(self) -> list[tuple[range, range, range]]:
        """For each step: its source nodes, its target nodes and its edges."""
        starts = self._layer_starts
        edges = np.searchsorted(self._sources, starts).tolist()
        return [
            (range(*starts[k : k + 2]), range(*starts[k + 1 : k + 3]), range(*edges[k : k + 2]))
            for k in range(len(starts) - 2)
        ]

    def matrix(self) -> Any:
        """Return the working matrix of the whole transform: each step multiplies ``kron(result, eye(d))``.

        Within a layer, a row is numbered by its node, then its pattern, then its copy.
        """
        d = self._d
        numbers = self._numbers
        counts = self._counts
        first_rows = (counts * self._dims).cumsum() - counts * self._dims
        result = numbers.eye(1)
        for sources, targets, edges in self._steps():
            stored = slice(self._entry_starts[edges.start], self._entry_starts[edges.stop])
            # Each coefficient is repeated for every copy of its source.
            entry, copy = spread(counts[self._sources[self._entries.edge[stored]]])
            edge, new, old, vector, values = (column[stored][entry] for column in self._entries)
            source = self._sources[edge]
            target = self._targets[edge]
            rows = first_rows[target] - first_rows[targets.start] + new * counts[target] + self._offsets[edge] + copy
            columns = first_rows[source] - first_rows[sources.start] + old * counts[source] + copy
            size = result.shape[0]
            step = numbers.assemble(rows, vector * size + columns, values, (size * d, size * d))
            result = numbers.matmul(step, self._with_one_more_factor(result))
        return result

    def _with_one_more_factor(self, matrix: Any) -> Any:
        """``kron(matrix, eye(d))``, with the new factor as the leading index of the rows."""
        d = self._d
        size = matrix.shape[0]
        vector = np.arange(self._d)[:, None]
        rows, columns, values = self._numbers.entries(matrix)
        return self._numbers.assemble(
            (vector * size + rows).ravel(), (columns * d + vector).ravel(), np.tile(values, d), (size * d, size * d)
        )

    def _couplings(self, edges: range) -> Iterator[tuple[int, int, slice, Any]]:
        """For each edge: its nodes, its copies in the target, and its matrix [new pattern, (old pattern, vector)]."""
        for edge in edges:
            source = self._sources[edge]
            target = self._targets[edge]
            offset = self._offsets[edge]
            stored = slice(self._entry_starts[edge], self._entry_starts[edge + 1])
            _, new, old, vector, values = (column[stored] for column in self._entries)
            shape = self._dims[target], self._dims[source] * self._d
            matrix = self._numbers.assemble(new, old * self._d + vector, values, shape)
            yield source, target, slice(offset, offset + self._counts[source]), matrix

    def apply(self, columns: Array) -> Array:
        """Return the transform times ``columns``, without forming it.

        Each node of the current layer holds an array [pattern, factors still to couple, copy, column], and each
        edge contracts the pattern with the first of those factors.
        """
        width = columns.size // len(columns)
        states = {0: columns.reshape(1, -1, 1, width)}
        waiting = len(columns)
        for _, targets, edges in self._steps():
            waiting //= self._d
            grown = {t: np.empty((self._dims[t], waiting, self._counts[t], width), columns.dtype) for t in targets}
            for source, target, copies, matrix in self._couplings(edges):
                product = self._numbers.matmul(matrix, states[source].reshape(matrix.shape[1], -1))
                grown[target][:, :, copies] = product.reshape(len(product), waiting, -1, width)
            states = grown
        return np.concatenate([state.reshape(-1, width) for state in states.values()])

    def undo(self, columns: Array) -> Array:
        """Return the inverse transform times ``columns``: the transposed steps of :meth:`apply`, in reverse order."""
        width = columns.size // len(columns)
        steps = self._steps()
        last = steps[-1][1]
        parts = np.split(columns, (self._dims[last] * self._counts[last]).cumsum()[:-1])
        states = {t: part.reshape(self._dims[t], 1, -1, width) for t, part in zip(last, parts)}
        for _, _, edges in reversed(steps):
            shrunk: dict[int, Array] = {}
            for source, target, copies, matrix in self._couplings(edges):
                product = self._numbers.matmul(matrix.T, states[target][:, :, copies].reshape(matrix.shape[0], -1))
                product = product.reshape(self._dims[source], -1, self._counts[source], width)
                shrunk[source] = shrunk[source] + product if source in shrunk else product
            states = shrunk
        return states[0]
