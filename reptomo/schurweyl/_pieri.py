"""Pieri's rule for U(d), and the layers of the Bratteli diagram that it builds. Weights here have all d entries.

Tensoring an irrep with C^d adds 1 to one entry of its highest weight, and tensoring it with the dual subtracts 1, in
every way that keeps the weight non-increasing. Each result occurs once. So the copies of an irrep in a product of such
factors are the paths that lead to it from the zero weight.
"""

from __future__ import annotations

from typing import NamedTuple

Weight = tuple[int, ...]
# The multiplicity of each highest weight, in decreasing order of the weights.
Layer = dict[Weight, int]


class Edge(NamedTuple):
    """The copies of ``source`` become the copies of ``target`` from number ``offset`` on."""

    source: Weight
    target: Weight
    offset: int


def neighbours(weight: Weight, change: int) -> list[Weight]:
    """Return the highest weights with one entry changed by ``change``, which is 1 or -1, in decreasing order."""
    found = [
        (*weight[:row], entry + change, *weight[row + 1 :])
        for row, entry in enumerate(weight)
        # The weight stays non-increasing unless the entry would pass an equal neighbour.
        if not 0 <= row - change < len(weight) or weight[row - change] != entry
    ]
    return sorted(found, reverse=True)


def next_layer(layer: Layer, change: int) -> tuple[Layer, list[Edge]]:
    """Return the irreps after adding a box (``change`` is 1) or removing one (-1), and the edges that lead to them."""
    counts: Layer = {}
    edges = []
    for weight, count in layer.items():
        for target in neighbours(weight, change):
            edges.append(Edge(weight, target, counts.get(target, 0)))
            counts[target] = counts.get(target, 0) + count
    return dict(sorted(counts.items(), reverse=True)), edges
