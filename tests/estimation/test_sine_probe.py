from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from reptomo import estimation as es
from reptomo.core import random_unitary
from reptomo.schurweyl import character

# d, L, eps, the success probability and the fixed-centre probability, from a separate double-precision program.
KNOWN = [
    (2, 6, 1.2, 0.7093482311, 0.2566984444),
    (3, 7, 1.8, 0.8410836799, 0.4225360995),
    (4, 220, 0.1, 0.6767061530, 0.2771211713),
    (4, 1005, 0.1, 0.9998359317, 0.9989556977),
]


@pytest.mark.parametrize(("d", "L", "eps", "free", "fixed"), KNOWN)
def test_known_probabilities(d, L, eps, free, fixed):
    for centre, expected in (("free", free), ("fixed", fixed)):
        value = es.success_probability(es.sine_probe(d, L), eps, centre=centre)
        enclosure = es.success_enclosure(es.sine_probe(d, L), eps, centre=centre)
        assert value == pytest.approx(expected, abs=6e-11)
        assert enclosure.width < 1e-20 and float(enclosure) == pytest.approx(value, abs=1e-13)


@pytest.mark.parametrize(("d", "L"), [(1, 2), (1, 9), (2, 3), (2, 8), (3, 4), (3, 6)])
@pytest.mark.parametrize("eps", [Fraction(1, 100), Fraction(199, 100)])
@pytest.mark.parametrize("centre", ["free", "fixed"])
def test_the_three_domains_agree(d, L, eps, centre):
    probe = es.sine_probe(d, L)
    expected = es.success_probability(probe, eps, centre=centre, domain="exact").evalf(50, maxn=500)
    assert es.success_probability(probe, eps, centre=centre) == pytest.approx(float(expected), abs=1e-13)
    with mpmath.workdps(40):
        assert abs(es.success_probability(probe, eps, centre=centre, domain="mp") / mpmath.mpf(expected) - 1) < 1e-38


def test_paper_levels():
    assert [es.sine_probe(d, es.paper_levels(d, eps)).queries for d, eps in [(2, 0.1), (3, 0.5), (4, 0.1)]] == [
        1000,
        441,
        4004,
    ]
    assert es.paper_levels(1, 8 * sympy.pi / 20) == 19


@pytest.mark.parametrize(("d", "L"), [(1, 2), (2, 3), (3, 8)])
def test_amplitudes_are_the_ground_state(d, L):
    energies, states = np.linalg.eigh(es.exterior_hopping_hamiltonian(L, d).toarray())
    assert energies[0] == pytest.approx(sum(es.hopping_energies(L)[:d]))
    for domain in ("float", "mp", "exact"):
        assert_allclose(
            [float(a) for a in es.sine_probe(d, L).amplitudes(domain).values()], abs(states[:, 0]), atol=1e-13
        )


def test_born_rule_on_literal_operators():
    probe, U, V = es.sine_probe(2, 4), random_unitary(2, 0), random_unitary(2, 1)
    queries = np.kron(np.eye(5), np.kron(np.kron(np.kron(U, U), np.kron(U, U)), np.eye(16)))
    born = np.sum((es.measurement_operator(probe, V) @ queries) * (queries.conj() @ es.mixed_probe(probe).T))
    terms = [(lam.size, a * character(lam, V.conj().T @ U)) for lam, a in probe.amplitudes().items()]
    assert born == pytest.approx(sum(abs(sum(x for size, x in terms if size == n)) ** 2 for n in range(5)))
