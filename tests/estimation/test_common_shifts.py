from unittest.mock import Mock

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reptomo import memory_limit
from reptomo.estimation import slepian_probe
from reptomo.estimation._orbitals._nonuniform_fft import InterpolatedOrbitals
from reptomo.estimation._orbitals._taylor import TaylorOrbitals
from reptomo.estimation._sampling import _sector_sampling
from reptomo.estimation._sampling._common_shifts import ShiftAverages, _StretchSums
from reptomo.estimation._sampling._sector_sampling import sector_phases_by_rejection


@pytest.mark.parametrize(("d", "L", "size"), [(1, 5, 5), (2, 30, 30), (3, 40, 63), (4, 41, 80), (7, 12, 24)])
def test_the_bounds_enclose_the_direct_means_and_meet_at_them(d, L, size):
    rng, degree = np.random.default_rng(d), d * (L - 1) // 2
    modes = np.linalg.qr(slepian_probe(d, L, 0.6).modes() * np.exp(np.arange(L) / L)[:, None]).Q
    phases = rng.uniform(-np.pi, np.pi, (60, 1)) + rng.normal(size=(60, d)) * np.linspace(0.3, 3, 60)[:, None] ** 2
    phases[0] = np.pi * (2 * np.arange(d) + 1) / size  # on the edges of cells
    shifts = 2 * np.pi * np.arange(size) / size
    angles = phases[:, None] + shifts[:, None]
    values = np.linalg.det(np.exp(1j * angles[..., None] * np.arange(L)) @ modes)
    growth = 0.5 + abs(np.sin(shifts / 2)) + rng.random(size)
    products = growth[(np.rint(phases * (size / (2 * np.pi))).astype(int)[:, None] + np.arange(size)[:, None]) % size]
    products = products.prod(axis=-1)
    weight = np.mean(abs(values) ** 2 * products, axis=1)
    expected = abs(np.mean(values * np.exp(-1j * degree * shifts), axis=1)) ** 2 / weight

    averages = ShiftAverages(modes, degree, growth)
    assert_allclose(averages.ceiling(phases, size), np.mean(1 / products, axis=1), rtol=1e-13)
    for bound in averages.bounds(phases, size):
        assert_allclose(bound, expected, rtol=1e-7, atol=1e-12)
    for near in (2, 9, size // 2, size - 1, 2 * size):
        lower, upper = averages.bounds(phases, near)
        assert (lower <= expected + 1e-9).all() and (expected <= upper + 1e-9).all()
        assert (np.mean(1 / products, axis=1) <= averages.ceiling(phases, near) * (1 + 1e-12)).all()


@pytest.mark.parametrize(("size", "shortest"), [(1, 1), (11, 1), (16, 2), (100, 5)])
def test_the_stretches_cover_each_far_shift_once(size, shortest):
    """Hadamard's inequality is slack enough to hide a misplaced stretch from the test above.

    Hölder's inequality is an equality for phases in one cell.
    """
    rng = np.random.default_rng(0)
    values = rng.random(size)
    together, apart = np.tile(np.arange(size), (3, 1)), rng.integers(size, size=(3, 50))
    for first in range(size + 1):
        sums = [values[(x[..., None] + np.arange(first, size)) % size].prod(0).sum(1) for x in (together, apart)]
        assert_allclose(_StretchSums(values, 3, shortest).bound(together, first), sums[0], rtol=1e-12)
        assert (_StretchSums(values, 3, shortest).bound(apart, first) >= sums[1] * (1 - 1e-12)).all()


@pytest.mark.parametrize("L", [1, 2, 7, 224])
def test_interpolated_orbitals_agree_with_their_sums(L):
    rng = np.random.default_rng(L)
    modes = np.linalg.qr(rng.normal(size=(L, min(L, 3)))).Q
    angles = np.append(rng.uniform(-np.pi, np.pi, 300), np.linspace(-np.pi, np.pi, 2 * L + 1))
    expected = np.exp(1j * angles[:, None] * (np.arange(L) - (L - 1) / 2)) @ modes
    orbitals = InterpolatedOrbitals(modes)
    assert_allclose(orbitals(angles), expected, rtol=0, atol=5e-14 + 1e-15 * L)
    edges, heights = orbitals.ceiling(1000)
    cells = np.searchsorted(edges[1:-1], abs(angles))
    assert len(heights) > 500 and ((abs(expected) ** 2).sum(axis=1) <= heights[cells] * (1 + 1e-12)).all()


@pytest.mark.parametrize(("L", "size"), [(1, 1), (2, 8), (7, 7), (224, 8192)])
def test_taylor_orbitals_agree_with_their_sums_up_to_a_common_phase(L, size):
    rng = np.random.default_rng(L)
    modes = np.linalg.qr(rng.normal(size=(L, min(L, 3)))).Q
    angles = np.append(rng.uniform(-np.pi, np.pi, 300), np.pi * np.array([-1, -1 / size, 0, 1 / size, 1]))
    expected = np.exp(1j * angles[:, None] * np.arange(L)) @ modes
    found = TaylorOrbitals(modes, size)(angles)
    assert_allclose(found * np.sign(np.vecdot(found, expected))[:, None], expected, rtol=0, atol=5e-15 + 1e-15 * L)


def test_the_table_of_orbitals_is_built_only_for_many_proposals_and_within_the_memory_limit(monkeypatch):
    spy = Mock(wraps=TaylorOrbitals)
    monkeypatch.setattr(_sector_sampling, "TaylorOrbitals", spy)
    parent = slepian_probe(2, 9, 1).outcome_law.orbitals
    for shots, limit, tables in [(1, "4GB", 0), (9000, "5MB", 0), (9000, "4GB", 1)]:
        with memory_limit(limit):
            sector_phases_by_rejection(parent, 7, shots, np.random.default_rng(0))
        assert spy.call_count == tables


@pytest.mark.parametrize("by_table", [False, True])
@pytest.mark.parametrize(("d", "L", "eps", "n"), [(1, 2, 1, 0), (2, 9, 1, 3), (3, 40, 1.9, 50), (4, 41, 0.6, 60)])
def test_the_proposals_orbitals_are_orthonormal_and_under_their_steps(d, L, eps, n, by_table, monkeypatch):
    """The chain rule needs both. An error in either would bias the law too little for a statistical test to see."""
    monkeypatch.setattr(_sector_sampling, "_is_table_quicker", lambda *_: by_table)
    spy = Mock(wraps=_sector_sampling.determinantal_phases)
    monkeypatch.setattr(_sector_sampling, "determinantal_phases", spy)
    sector_phases_by_rejection(slepian_probe(d, L, eps).outcome_law.orbitals, n, 1, np.random.default_rng(0))
    orbitals, _, edges, heights, _, _, growth = spy.call_args.args
    nodes, weights = np.polynomial.legendre.leggauss(3)
    widths = np.diff(edges)[:, None]
    angles = edges[:-1, None] + widths * (nodes + 1) / 2
    values = orbitals(np.array([angles, -angles]))
    gram = np.einsum("cn,scni,scnj->ij", growth[:, None] * widths * weights / (4 * np.pi), values.conj(), values)
    assert_allclose(gram, np.eye(d), atol=1e-11)
    assert ((abs(values) ** 2).sum(axis=-1) <= heights[:, None] * (1 + 1e-12))[:, widths[:, 0] > 1e-12].all()
