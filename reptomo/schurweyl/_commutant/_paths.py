"""Paths in the Bratteli diagram of a word in U and its conjugate.

The copies of an irrep in the whole word are the paths that lead to it from the zero weight (see ``_pieri.py``).
"""

from __future__ import annotations

from itertools import accumulate
from typing import Any

from reptomo.combinatorics.internal import count_patterns, weight_label

from .._pieri import Weight, neighbours, next_layer

Path = tuple[Weight, ...]

CHANGE = {"+": 1, "-": -1}


def predecessors(weight: Weight, letter: str, pluses: int) -> list[Weight]:
    """Return the weights from which ``letter`` leads to ``weight``, after a word with this many letters "+".

    A weight of the right total occurs in a word if its positive entries add up to at most the number of letters "+".
    """
    candidates = neighbours(weight, -CHANGE[letter])
    return [source for source in candidates if sum(entry for entry in source if entry > 0) <= pluses]


def bratteli_paths(word: str, weight: Weight) -> list[Path]:
    """Return the paths to a weight that occurs in the word, each with ``len(word) + 1`` weights.

    They are ordered by the weight before the last step, highest first, then by the one before that, and so on.
    """
    pluses = list(accumulate((letter.count("+") for letter in word), initial=0))
    paths: list[Path] = [(weight,)]
    for place in reversed(range(len(word))):
        sources = {head: predecessors(head, word[place], pluses[place]) for head in {path[0] for path in paths}}
        paths = [(source, *path) for path in paths for source in sources[path[0]]]
    return paths


def content(smaller: Weight, larger: Weight) -> int:
    """Return column minus row of the box by which two weights differ."""
    row = next(row for row, (low, high) in enumerate(zip(smaller, larger)) if low != high)
    return smaller[row] - row


def bratteli_graph(word: str, d: int) -> Any:
    """Return the whole diagram, as :attr:`Commutant.graph` describes it."""
    import networkx

    graph = networkx.DiGraph()
    graph.add_node((0, weight_label(())), level=0, dim=1, multiplicity=1)
    counts = {(0,) * d: 1}
    for level, letter in enumerate(word, 1):
        counts, edges = next_layer(counts, CHANGE[letter])
        for source, target, _ in edges:
            graph.add_edge((level - 1, weight_label(source)), (level, weight_label(target)), letter=letter)
        for target, count in counts.items():
            graph.add_node((level, weight_label(target)), level=level, dim=count_patterns(target), multiplicity=count)
    return graph
