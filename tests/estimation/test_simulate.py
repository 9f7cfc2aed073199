"""Seeded tests of the samplers against the computed laws and the literal state-vector run."""

import math
import tracemalloc
from unittest.mock import Mock

import numpy as np
import pytest
from scipy import stats

from reptomo import InvalidInputError, TooLargeError
from reptomo import estimation as est
from reptomo.core import random_unitary
from reptomo.estimation import amplitude_probe, sector_probe, simulate, sine_probe, slepian_probe
from reptomo.estimation._probes import _sector
from reptomo.estimation._sampling import _determinantal, _slater
from reptomo.estimation._sampling._determinantal import _one_draw, _Proposals
from reptomo.estimation._sampling._listed import listed_phases
from reptomo.estimation._sampling._sector_sampling import sector_phases_by_rejection
from reptomo.operators._distances import distance_of_phases

LEVEL = 1e-4
SIGNED = amplitude_probe({(): 1, (2,): 2, (1, 1): -1, (2, 1): 2, (3,): 1}, 2)


def fit_to_law(errors, probe):
    """The p-value of a chi-squared test on bins of the error."""
    edges = np.quantile(errors[errors < 1.999], [0.1, 0.3, 0.5, 0.7, 0.9])
    expected = np.diff([0, *est.error_cdf(probe, edges), 1]) * len(errors)
    return stats.chisquare(np.bincount(np.searchsorted(edges, errors)), expected).pvalue


def fit_to_runs(first, second):
    """The least p-value over statistics that see the phases' spread, their sum, and the eigenvectors."""

    def statistics(estimates):
        traces = np.trace(estimates, axis1=1, axis2=2)
        return abs(traces), traces.real, np.angle(np.linalg.det(estimates)), abs(estimates[:, 0, 1])

    return min(stats.ks_2samp(a, b).pvalue for a, b in zip(statistics(first), statistics(second)))


@pytest.mark.parametrize(
    "probe",
    [
        sine_probe(2, 3),
        sine_probe(3, 7),
        sine_probe(4, 220),
        sine_probe(3, 10**9),
        slepian_probe(2, 76, 0.12),
        slepian_probe(5, 41, 0.7),
        sector_probe(slepian_probe(4, 40, 0.6), 56),
        sector_probe(sine_probe(3, 9), 7),
        est.optimal_probe(3, 31, 0.5),
        SIGNED,
    ],
    ids=repr,
)
def test_errors_follow_the_exact_law(probe):
    U = random_unitary(probe.d, 1)
    runs = simulate(U, probe, 4000, rng=2)
    assert fit_to_law(runs.errors, probe) > LEVEL
    assert [est.diamond_distance(U, V) for V in runs.estimates[:20]] == pytest.approx(runs.errors[:20], abs=1e-13)


@pytest.mark.parametrize("probe", [sine_probe(2, 4), slepian_probe(3, 4, 1), SIGNED], ids=repr)
def test_agrees_with_the_state_vector_jointly_with_the_query_number(probe):
    U = random_unitary(probe.d, 3)
    fast, slow = simulate(U, probe, 4000, 4, draw_queries=True), est.simulate_state_vector(U, probe, 4000, 5)
    assert fit_to_runs(U.conj().T @ fast.estimates, U.conj().T @ slow.estimates) > LEVEL
    for n in np.unique(slow.queries):
        assert stats.ks_2samp(fast.errors[fast.queries == n], slow.errors[slow.queries == n]).pvalue > LEVEL


@pytest.mark.parametrize("probe", [sine_probe(1, 4), sine_probe(4, 9), slepian_probe(3, 20, 0.8)], ids=repr)
def test_draws_made_one_at_a_time_follow_the_exact_law(probe):
    orbitals = probe.outcome_law.orbitals
    proposals = _Proposals(*orbitals.density_ceiling(), np.random.default_rng(10))
    mixing = random_unitary(probe.d, 0)  # the law depends on the span of the orbitals only
    phases = np.array([_one_draw(lambda x: orbitals.envelopes(x) @ mixing, probe.d, proposals) for _ in range(1500)])
    assert stats.ttest_1samp((4 * np.sin(phases / 2) ** 2).sum(axis=1), est.holevo_cost(probe)).pvalue > LEVEL
    assert probe.d == 1 or fit_to_law(distance_of_phases(phases), probe) > LEVEL


def test_proposals_reach_the_steps_that_are_narrower_than_a_share_of_the_guide_table():
    """Such steps hold the tails, where a wrong choice would bias the law too little for the tests above to see."""
    edges = np.linspace(0, np.pi, 4 * _determinantal._GUIDE_SHARES + 1)
    heights = np.resize([1.0, 0, 2, 5], len(edges) - 1)
    angles, _ = _Proposals(edges, heights, np.random.default_rng(0))(20_000)
    counts = np.bincount((np.searchsorted(edges, abs(angles)) - 1) % 4, minlength=4)
    assert counts[1] == 0
    assert stats.chisquare(counts[[0, 2, 3]], [2500, 5000, 12_500]).pvalue > LEVEL


def test_single_shots_follow_the_exact_law():
    probe, rng = sine_probe(16, 200), np.random.default_rng(11)
    errors = np.concatenate([simulate(np.eye(16), probe, 2, rng).errors for _ in range(300)])
    assert fit_to_law(errors, probe) > LEVEL


def test_wrong_samplers_fail_the_same_tests():
    probe, rng = sine_probe(2, 4), np.random.default_rng(6)
    literal = est.simulate_state_vector(np.eye(2), probe, 4000, rng)
    unshifted = simulate(np.eye(2), probe, 4000, rng, coherent=True)
    assert fit_to_runs(unshifted.estimates, literal.estimates) < 1e-20
    independent = rng.permutation(unshifted.phases.ravel()).reshape(-1, 2)
    assert fit_to_law(distance_of_phases(independent), probe) < 1e-20
    assert stats.ks_2samp(unshifted.errors[literal.queries == 0], literal.errors[literal.queries == 0]).pvalue < LEVEL


@pytest.mark.parametrize(("d", "L", "n"), [(2, 9, 3), (2, 9, 7), (3, 12, 9), (4, 9, 13), (7, 10, 9)])
def test_two_samplers_of_one_sector_agree(d, L, n):
    probe, rng = sector_probe(slepian_probe(d, L, 1), n), np.random.default_rng(7)
    by_rejection = sector_phases_by_rejection(probe.parent.outcome_law.orbitals, n, 3000, rng)
    samples = by_rejection, listed_phases(probe.outcome_law.listed_sectors(), d, 3000, rng)[0]
    for power in (1, 2, 3):
        assert stats.ks_2samp(*(abs(np.exp(1j * power * x).sum(axis=1)) for x in samples)).pvalue > LEVEL


@pytest.mark.parametrize("probe", [sine_probe(1, 6), sine_probe(3, 11), slepian_probe(4, 12, 1.2)], ids=repr)
def test_query_numbers_and_coherent_phases_follow_their_laws(probe):
    queries = simulate(np.eye(probe.d), probe, 4000, 8, draw_queries=True).queries
    observed = np.bincount(queries, minlength=probe.queries + 1).cumsum() / 4000
    assert abs(observed - est.query_law(probe).cumsum()).max() < stats.kstwo(4000).isf(LEVEL)
    phases = simulate(np.eye(probe.d), probe, 4000, 9, coherent=True).phases
    costs = (4 * np.sin(phases / 2) ** 2).sum(axis=1)
    assert stats.ttest_1samp(costs, est.holevo_cost(probe)).pvalue > LEVEL


@pytest.mark.parametrize(
    "probe",
    [sine_probe(1, 2), sine_probe(5, 6), sine_probe(4, 300), slepian_probe(1, 2, 1), slepian_probe(4, 301, 0.1)],
    ids=repr,
)
def test_the_proposal_lies_above_the_density(probe):
    edges, heights = probe.outcome_law.orbitals.density_ceiling()
    angles = edges[:-1, None] + np.diff(edges)[:, None] * np.linspace(0, 1, 40)
    assert (est.one_point_density(probe, angles) <= heights[:, None] * (1 + 1e-12)).all()


def test_memory_does_not_grow_with_the_levels():
    for L in (est.paper_levels(64, 1e-3), 10**12):
        tracemalloc.start()
        runs = simulate(np.eye(64), sine_probe(64, L), 3, rng=1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 5e6
        assert runs.errors * L / (2 * math.pi * 64) == pytest.approx(1, abs=0.1)


def test_phase_estimation_has_the_optimal_cost():
    costs = 4 * np.sin((est.simulate_phase_estimation(3, 8, 5000, rng=1) - 3) / 2) ** 2
    assert stats.ttest_1samp(costs, 2 - 2 * math.cos(math.pi / 9)).pvalue > LEVEL


@pytest.mark.parametrize("probe", [sine_probe(1, 2), amplitude_probe({(): 1}, 1), SIGNED], ids=repr)
def test_seeds_repeat_and_no_shots_is_empty(probe):
    U = np.eye(probe.d)
    assert np.array_equal(simulate(U, probe, 3, 1).estimates, simulate(U, probe, 3, 1).estimates)
    assert simulate(U, probe, 0, draw_queries=True).estimates.shape == (0, probe.d, probe.d)


def test_bad_input_is_refused():
    for message, U, probe, options in [
        ("unitary", 2 * np.eye(2), SIGNED, {}),
        ("2 x 2", np.eye(3), SIGNED, {}),
        ("expected a probe", np.eye(2), 5, {}),
        ("Slepian", np.eye(2), SIGNED, {"coherent": True}),
        ("no definite", np.eye(2), sine_probe(2, 4), {"coherent": True, "draw_queries": True}),
    ]:
        with pytest.raises(InvalidInputError, match=message):
            simulate(U, probe, **options)
    with pytest.raises(TooLargeError):
        simulate(np.eye(2), SIGNED, 10**12)
    with pytest.raises(TooLargeError):
        est.simulate_state_vector(np.eye(2), sine_probe(2, 50))


@pytest.mark.parametrize(
    ("probe", "coherent"),
    [(sine_probe(3, 7), False), (sine_probe(3, 7), True), (sector_probe(sine_probe(3, 9), 7), False), (SIGNED, False)],
    ids=repr,
)
@pytest.mark.parametrize("batch_entries", [20, _determinantal._BATCH_ENTRIES])
def test_the_phases_are_those_of_the_estimates(probe, coherent, batch_entries, monkeypatch):
    monkeypatch.setattr(_determinantal, "_BATCH_ENTRIES", batch_entries)
    U = random_unitary(probe.d, 1)
    runs = simulate(U, probe, 25, rng=2, coherent=coherent)
    eigenphases = np.sort(np.angle(np.linalg.eigvals(runs.estimates.conj().mT @ U)))
    np.testing.assert_allclose(runs.phases, eigenphases, atol=1e-12)
    np.testing.assert_allclose(runs.errors, distance_of_phases(eigenphases), atol=1e-12)


def fit_to_enclosures(errors, probe):
    """As :func:`fit_to_law`, with the law from ball arithmetic."""
    edges = np.quantile(errors[errors < 1.999], [0.2, 0.5, 0.8])
    law = [float(est.success_enclosure(probe, edge, digits=4)) for edge in edges]
    return stats.chisquare(np.bincount(np.searchsorted(edges, errors)), np.diff([0, *law, 1]) * len(errors)).pvalue


@pytest.mark.parametrize(("shots", "runs"), [(1, 300), (2, 150), (500, 2), (1500, 1)])
def test_any_number_of_shots_follows_the_enclosed_law(shots, runs):
    """With d = 8, one shot is drawn alone and two together, and past 500 each round has fewer proposals."""
    probe, rng = sine_probe(8, 14), np.random.default_rng(shots)
    errors = np.concatenate([simulate(np.eye(8), probe, shots, rng).errors for _ in range(runs)])
    assert fit_to_enclosures(errors, probe) > LEVEL


@pytest.mark.parametrize("d", [63, 64])  # from 64 on, the shots are drawn one by one
def test_large_dimensions_have_the_exact_mean_cost(d):
    probe = sine_probe(d, 200)
    phases = simulate(np.eye(d), probe, 50, rng=d, coherent=True).phases
    energy = sum(2 - 2 * math.cos(math.pi * mode / 201) for mode in range(1, d + 1))
    assert stats.ttest_1samp((4 * np.sin(phases / 2) ** 2).sum(axis=1), energy).pvalue > LEVEL


@pytest.mark.parametrize(
    ("n", "most_listed", "by_rejection"),
    [(15, 27, False), (15, 26, True), (4, 0, False)],  # 15 has 27 partitions, and 4 is too rare for rejection
)
def test_sectors_follow_the_enclosed_law_with_either_sampler(n, most_listed, by_rejection, monkeypatch):
    probe = sector_probe(sine_probe(3, 14), n)
    monkeypatch.setattr(_sector, "_MOST_LISTED_TO_SAMPLE", most_listed)
    spy = Mock(wraps=sector_phases_by_rejection)
    monkeypatch.setattr(_sector, "sector_phases_by_rejection", spy)
    assert fit_to_enclosures(simulate(np.eye(3), probe, 2000, rng=3).errors, probe) > LEVEL
    assert spy.called == by_rejection


def test_a_narrow_sector_follows_its_own_law_and_not_its_parents():
    """Most shifts are bounded here, not evaluated. Without the rejection, the law would be near the parent's."""
    parent = slepian_probe(3, 30, 0.6)
    probe = sector_probe(parent, 32)
    phases = sector_phases_by_rejection(parent.outcome_law.orbitals, 32, 10_000, np.random.default_rng(6))
    errors = distance_of_phases(phases)
    assert fit_to_law(errors, probe) > LEVEL
    assert fit_to_law(errors, parent) < LEVEL


@pytest.mark.parametrize("probe", [slepian_probe(3, 12, 1), sector_probe(sine_probe(3, 9), 7), SIGNED], ids=repr)
def test_small_batches_follow_the_enclosed_law(probe, monkeypatch):
    monkeypatch.setattr(_determinantal, "_BATCH_ENTRIES", 3000)
    assert fit_to_enclosures(simulate(np.eye(probe.d), probe, 1500, rng=4).errors, probe) > LEVEL


@pytest.mark.parametrize("batch_entries", [2000, _determinantal._BATCH_ENTRIES])
@pytest.mark.parametrize("probe", [sine_probe(2, 9), sine_probe(12, 60)], ids=repr)
def test_the_law_of_the_query_number_given_the_phases(probe, batch_entries, monkeypatch):
    """At d = 12 most shifts are skipped by Hadamard's inequality. The expected law evaluates every one."""
    monkeypatch.setattr(_determinantal, "_BATCH_ENTRIES", batch_entries)
    rng, count = np.random.default_rng(5), probe.queries + 1
    phases = _slater.slater_phases(probe.outcome_law.orbitals, 1, rng)
    spy = Mock(wraps=_slater.draw_index)
    monkeypatch.setattr(_slater, "draw_index", spy)
    _slater.queries_given_phases(probe.outcome_law.orbitals, phases, rng)
    found = spy.call_args.args[0][0]
    angles = phases + 2 * np.pi * np.arange(count)[:, None] / count
    orbit = np.linalg.det(np.exp(1j * angles[..., None] * np.arange(probe.L)) @ probe.modes())
    expected = np.roll(abs(np.fft.fft(orbit)) ** 2, -math.comb(probe.d, 2))
    np.testing.assert_allclose(found / found.sum(), expected / expected.sum(), atol=1e-12)


@pytest.mark.parametrize("row", [10**12, 10**30, 10**400])
def test_amplitudes_on_a_huge_partition_are_refused(row):
    with pytest.raises(TooLargeError):
        simulate(np.eye(2), amplitude_probe({(row,): 1}, 2))
