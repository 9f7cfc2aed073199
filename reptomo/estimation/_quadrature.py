"""Integrals of a Slater probe's orbitals in floats, at a cost that follows the arc and not L."""

from __future__ import annotations

import math

import numpy as np

from reptomo.core._domains import Array
from reptomo.core._limits import require_memory

from ._probes import SlaterProbe

_CHUNK_ENTRIES = 2_000_000
_NEGLIGIBLE = 1e-16


def _panel_grams(probe: SlaterProbe, starts: Array, width: float) -> Array:
    """The Gram matrix over each short arc, by a Gauss rule whose error is below rounding."""
    nodes, weights = np.polynomial.legendre.leggauss(5 + math.ceil(1.2 * probe.L * width))
    values = probe._envelopes(starts[:, None] + width * (nodes + 1) / 2)
    return (values.conj().mT * (weights * width / (4 * np.pi))) @ values


def _chunks(probe: SlaterProbe, first: int, stop: int) -> list[Array]:
    require_memory(f"integrating {probe!r} over so wide an arc", stop - first, probe.d, 8)
    size = max(1, _CHUNK_ENTRIES // (probe.d * (probe.d + 20)))
    return [np.arange(start, min(start + size, stop)) for start in range(first, stop, size)]


def arc_gram(probe: SlaterProbe, start: float, end: float) -> Array:
    """The Gram matrix of the orbitals over an arc, up to a phase for each orbital."""
    count = 1 + math.floor((end - start) * probe.L / 8)
    width = (end - start) / count
    return np.sum([_panel_grams(probe, start + width * k, width).sum(axis=0) for k in _chunks(probe, 0, count)], axis=0)


def bulk_radius(probe: SlaterProbe) -> float:
    """A distance from 0 within which some eigenphase lies, but for a probability below rounding."""
    radius = math.pi * (probe.d + 1) / (2 * probe.L)
    while radius < math.pi:
        if abs(np.linalg.det(np.eye(probe.d) - arc_gram(probe, -radius, radius))) < _NEGLIGIBLE:
            return radius
        radius *= 1.5
    return math.pi


def free_arc_probability(probe: SlaterProbe, width: float) -> float:
    """The probability that some arc of this width, which is below pi, holds all the eigenphases."""
    d, count = probe.d, probe.queries + 1
    if d == 1:
        return 1.0
    # Nodes whose arc misses the bulk contribute nothing that a float could hold.
    step, radius = 2 * math.pi / count, bulk_radius(probe)
    first = math.floor(-(radius + width) / step)
    stop = min(math.ceil(radius / step) + 1, first + count)

    chunks, total = _chunks(probe, first, stop), 0.0
    gram = arc_gram(probe, first * step, first * step + width)
    for chunk in chunks:
        lefts = step * chunk
        changes = _panel_grams(probe, lefts + width, step) - _panel_grams(probe, lefts, step)
        grams = gram + np.cumsum(changes, axis=0)
        values = probe._envelopes(lefts) * math.sqrt(1 / count)
        bordered = np.zeros((len(chunk), d + 1, d + 1), dtype=grams.dtype)
        bordered[0, :d, :d], bordered[1:, :d, :d], gram = gram, grams[:-1], grams[-1]
        bordered[:, d, :d], bordered[:, :d, d] = values, values.conj()
        total -= np.linalg.det(bordered).real.sum()
    return total
