"""Exact samplers of the eigenphases of ``W = Û† U``. Each returns one row of d phases a shot."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from reptomo.core._domains import Array
from reptomo.core._limits import require_memory

from ._amplitudes import SectorProbe, listed_sectors
from ._orbitals import StoredOrbitals
from ._probes import Probe, SlaterProbe
from ._sectors import RARE, sector_weights, weights_of_modes

_BATCH_ENTRIES = 500_000


def batches(shots: int, entries_each: int) -> list[slice]:
    size = max(1, _BATCH_ENTRIES // entries_each)
    return [slice(start, min(start + size, shots)) for start in range(0, shots, size)]


def _draw(weights: Array, rng: Generator) -> Array:
    """One index along the last axis, in proportion to the weights."""
    running = np.cumsum(weights, axis=-1)
    return (running < (1 - rng.random((*weights.shape[:-1], 1))) * running[..., -1:]).sum(axis=-1)


def _determinantal(
    orbitals: Callable[[Array], Array], d: int, edges: Array, heights: Array, shots: int, rng: Generator
) -> Array:
    """The chain rule for orthonormal orbitals whose squared norm is even, and under a step function.

    Given the earlier phases, the next has the density of the orbitals' part orthogonal to their values there.
    """
    widths = np.diff(edges)
    running = np.cumsum(widths * heights)
    phases, kind = np.empty((shots, d)), orbitals(np.zeros(1)).dtype
    for batch in batches(shots, d * (d + 20)):
        count = batch.stop - batch.start
        complement = np.broadcast_to(np.eye(d), (count, d, d))
        for step in range(d):
            tries = math.ceil(running[-1] / (np.pi * (d - step)))
            pending, found = np.arange(count), np.empty((count, d - step), dtype=kind)
            while len(pending):
                shape = (len(pending), tries)
                cells = np.searchsorted(running, rng.random(shape) * running[-1])
                angles = (edges[cells] + widths[cells] * rng.random(shape)) * rng.choice((-1, 1), shape)
                parts = orbitals(angles) @ complement[pending]
                accepted = rng.random(shape) * heights[cells] < (abs(parts) ** 2).sum(axis=-1)
                done = accepted.any(axis=1)
                first = accepted[done].argmax(axis=1)
                phases[batch.start + pending[done], step] = angles[done, first]
                found[pending[done]], pending = parts[done, first], pending[~done]
            # A reflection turns the new direction into the first column, which is then dropped.
            found[:, 0] += np.linalg.norm(found, axis=1) * np.sign(found[:, 0] + (found[:, 0] == 0))
            found *= math.sqrt(2) / np.linalg.norm(found, axis=1, keepdims=True)
            complement = complement[..., 1:] - (complement @ found[:, :, None].conj()) * found[:, None, 1:]
    return phases


def slater_phases(probe: SlaterProbe, shots: int, rng: Generator) -> Array:
    """The coherent law ``mu``."""
    return _determinantal(probe._envelopes, probe.d, *probe._density_ceiling(), shots, rng)


def queries_given_phases(probe: SlaterProbe, phases: Array, rng: Generator) -> Array:
    """Each n in proportion to ``|F_n|**2``, a Fourier coefficient of the determinant along the common shift."""
    from scipy.fft import fft, next_fast_len

    d, size = probe.d, next_fast_len(probe.queries + 1)
    edges, heights = probe._density_ceiling()
    shifts, log_norms = 2 * np.pi * np.arange(size) / size, np.log(heights) / 2
    centring = np.exp(1j * np.pi * (np.arange(size) * probe.queries % (2 * size)) / size)
    queries = np.empty(len(phases), dtype=np.int64)
    for batch in batches(len(phases), size * d * d):
        rows = phases[batch]
        scale = np.linalg.slogdet(probe._centred_orbitals(rows))[1]
        values = np.zeros((len(rows), size))
        for span in batches(size, len(rows) * d * d):
            angles = rows[:, None, :] + shifts[span, None]
            cells = np.searchsorted(edges[1:-1], abs((angles + np.pi) % (2 * np.pi) - np.pi))
            # Hadamard's inequality shows most determinants to be below rounding when d is large.
            shot, shift = np.nonzero(log_norms[cells].sum(axis=-1) > scale[:, None] - 45)
            signs, logs = np.linalg.slogdet(probe._centred_orbitals(angles[shot, shift]))
            values[shot, span.start + shift] = signs * np.exp(logs - scale[shot])
        queries[batch] = _draw(abs(fft(values * centring)[:, : probe.queries + 1]) ** 2, rng)
    return queries


def _leading_determinants(matrices: Array) -> Array:
    """Over the first two axes. For tiny matrices, expanding by minors beats one LAPACK call each."""
    d = len(matrices)
    if d > 6:
        return np.linalg.det(np.moveaxis(matrices, (0, 1), (-2, -1)))
    minors: dict[tuple[int, ...], Array] = {(column,): matrices[0, column] for column in range(d)}
    for row in range(1, d):
        previous, minors = minors, {}
        for columns in itertools.combinations(range(d), row + 1):
            total = matrices[row, columns[0]] * previous[columns[1:]]
            for place in range(1, row + 1):
                total = matrices[row, columns[place]] * previous[columns[:place] + columns[place + 1 :]] - total
            minors[columns] = total
    return minors[tuple(range(d))]


def sector_phases(probe: SectorProbe, shots: int, rng: Generator) -> Array:
    """The law ``|F_n|**2`` up to a common shift."""
    if probe._rough_count() > 1000:
        weights = sector_weights(probe.parent)
        if weights[probe.queries] >= RARE * weights.max():
            return sector_phases_by_rejection(probe, shots, rng)
    return listed_phases(probe, shots, rng)[0]


def _tilted(modes: Array, degree: int) -> Array:
    """Modes with the same sectors, reweighted by ``exp(slope n)`` so that the levels' mean sum is ``degree``."""
    from scipy.optimize import minimize_scalar

    levels = np.arange(len(modes))

    def tilt(slope: float) -> Array:
        return np.linalg.qr(modes * np.exp(slope * levels / len(modes))[:, None]).Q

    return tilt(minimize_scalar(lambda slope: (levels @ (tilt(slope) ** 2).sum(1) - degree) ** 2, bounds=(-12, 12)).x)


def sector_phases_by_rejection(probe: SectorProbe, shots: int, rng: Generator) -> Array:
    """Rejection from ``|F|**2 prod u(theta_j)``, which is determinantal for any positive u.

    ``F_n`` is a mean of F over shifts, so by Cauchy-Schwarz ``|F_n|**2`` is at most the mean of the
    proposal times the mean of ``prod 1 / u``. A u that grows away from 0 makes the last factor as
    small as the sector's weight, so a fair share of the proposals is kept however large L is.
    """
    from scipy.fft import fft, next_fast_len

    parent, d, n = probe.parent, probe.d, probe.queries
    L, size = parent.L, next_fast_len(max(n, parent.queries - n, parent.L - 1) + 1)
    require_memory(f"sampling {probe!r}", size, 64 * d * d + 1000)
    degree, shifts = n + math.comb(d, 2), -2 * np.pi * np.arange(size) / size
    modes = _tilted(parent.modes(), degree)
    stored, widths = StoredOrbitals(modes), d / L * np.array([0.25, 0.35, 0.5, 0.7, 1])
    grid = np.linspace(-np.pi, np.pi, L + math.ceil(24 / math.asinh(widths[0])), endpoint=False)
    on_grid = stored(grid)

    def growth(angles: Array, width: float) -> Array:
        """``u**d``. Its reciprocal is a Poisson kernel, whose mean over the shifts is largest from 0."""
        return 1 + (np.sin(angles / 2) / width) ** 2

    def gram(width: float) -> Array:
        return (on_grid.conj().T * growth(grid, width) ** (1 / d)) @ on_grid / len(grid)

    def waste(width: float) -> float:
        return float(np.mean(1 / growth(shifts, width)) * np.linalg.det(gram(width)).real)

    width = min(widths.tolist(), key=waste)
    eigenvalues, basis = np.linalg.eigh(gram(width))
    basis, ceiling = basis / np.sqrt(eigenvalues), np.mean(1 / growth(shifts, width))
    edges, heights = stored.ceiling
    heights = heights * growth(edges[1:], width) ** (1 / d) / eigenvalues[0]

    def orbitals(angles: Array) -> Array:
        return stored(angles) @ basis * (growth(angles, width) ** (0.5 / d))[..., None]

    wave = np.exp(2j * np.pi * (np.arange(size) * degree % size) / size) / size
    rate, kept, missing = weights_of_modes(modes)[n] / waste(width), [np.empty((0, d))], shots
    while missing > 0:
        proposals = _determinantal(orbitals, d, edges, heights, min(math.ceil(missing / rate), 20_000), rng)
        for batch in batches(len(proposals), 8 * size * d * d):
            angles = proposals[batch].T[:, :, None]
            waves = np.exp(1j * angles * np.arange(L))
            orbit = _leading_determinants(fft(waves[:, None] * modes.T[:, None], size))
            proposed = np.mean(abs(orbit) ** 2 * growth(angles + shifts, width).prod(axis=0) ** (1 / d), axis=1)
            kept.append(proposals[batch][rng.random(len(orbit)) * ceiling * proposed < abs(orbit @ wave) ** 2])
            missing -= len(kept[-1])
    return np.concatenate(kept)[:shots]


def _polynomial_phases(coefficients: Array, rng: Generator) -> Array:
    """For each row c, an angle of density ``|sum c[t] exp(i t x)|**2``, by inverting its distribution function."""
    from scipy.fft import fft, ifft

    count, levels = coefficients.shape
    lags = ifft(abs(fft(coefficients, 2 * levels)) ** 2)[:, :levels]
    terms = lags[:, 1:] / (lags[:, :1].real * np.arange(1, levels))
    target, angles = rng.uniform(-np.pi, np.pi, count), np.zeros(count)
    start = (terms @ (-1.0) ** np.arange(1, levels)).imag
    for halving in range(1, 54):
        waves = np.cumprod(np.broadcast_to(np.exp(1j * angles)[:, None], terms.shape), axis=1)
        reached = angles + 2 * (np.einsum("st,st->s", terms, waves).imag - start)
        angles += np.where(reached < target, np.pi, -np.pi) / 2**halving
    return angles


def _chain_rule(ks: Array, amplitudes: Array, shots: int, rng: Generator) -> Array:
    """Measure one fermion's phase at a time, and keep the state of the others.

    The others may be measured in any basis without changing its law. In the basis of levels, that
    leaves it with a pure state, whose phase has a trigonometric polynomial for a density.
    """
    from scipy.sparse import csr_array

    d, levels, stages, rows = ks.shape[1], int(ks.max()) + 1, [], ks
    for left in range(d, 0, -1):
        require_memory("sampling listed amplitudes", len(rows), left, 24 * left + 64)
        others = np.stack([np.delete(rows, place, axis=1) for place in range(left)], axis=1)
        rests, index = np.unique(others.reshape(rows.size, left - 1), axis=0, return_inverse=True)
        signs = np.tile((-1.0) ** np.arange(left), len(rows))
        stages.append((rows, csr_array((signs, (index.ravel(), np.arange(rows.size)))), index.reshape(rows.shape)))
        rows = rests
    phases = np.empty((shots, d))
    for batch in batches(shots, max(levels, *(rows.size for rows, _, _ in stages))):
        count = batch.stop - batch.start
        state = np.broadcast_to(amplitudes, (count, len(ks)))
        for step, (rows, removal, index) in enumerate(stages):
            chosen = removal[index[_draw(abs(state) ** 2, rng), rng.integers(d - step, size=count)]].tocoo()
            coefficients = np.zeros((count, levels), dtype=complex)
            coefficients[chosen.row, rows.ravel()[chosen.col]] = (
                chosen.data * state[chosen.row, chosen.col // (d - step)]
            )
            phases[batch, step] = _polynomial_phases(coefficients, rng)
            waves = np.exp(1j * phases[batch, step, None] * np.arange(levels))
            state = (removal @ (state[:, :, None] * waves[:, rows]).reshape(count, -1).T).T
    return phases


def listed_phases(probe: Probe, shots: int, rng: Generator) -> tuple[Array, Array]:
    """The phases and the query numbers, for any probe whose amplitudes can be listed."""
    sectors = listed_sectors(probe)
    weights = np.array([a @ a for _, a in sectors.values()])
    queries, phases = rng.choice(list(sectors), shots, p=weights / weights.sum()), np.empty((shots, probe.d))
    for n in np.unique(queries):
        ks, amplitudes = sectors[n]
        phases[queries == n] = _chain_rule(ks - ks.min(), amplitudes, int((queries == n).sum()), rng)
    return phases, queries
