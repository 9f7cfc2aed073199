from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

from reptomo.combinatorics import partitions
from reptomo.core import random_unitary
from reptomo.schurweyl import character, schur_polynomial, specht_dimension, symmetric_character, weyl_dimension

LARGE = (40, 30, 20, 10, 5, 3, 1)


def test_reference_values(reference):
    for case in reference("weyl_dimension")["cases"]:
        assert weyl_dimension(case["lam"], case["d"]) == int(case["value"])
    for case in reference("specht_dimension")["cases"]:
        assert specht_dimension(case["lam"]) == int(case["value"])
    for case in reference("sn_character")["cases"]:
        assert symmetric_character(case["lam"], case["mu"]) == int(case["value"])
    for case in reference("schur_polynomial")["cases"]:
        xs, expected = [Fraction(x) for x in case["x"]], Fraction(case["value"])
        assert schur_polynomial(case["lam"], xs) == sympy.Rational(expected)


@pytest.mark.parametrize("d", range(7))
def test_character_of_the_identity_is_the_dimension(d):
    """Short rows low in a diagram have exponents below d, which need no reduction."""
    for lam in (lam for n in range(8) for lam in partitions(n)):
        assert schur_polynomial(lam, [1] * d) == weyl_dimension(lam, d)
        assert character(lam, np.eye(d)) == weyl_dimension(lam, d)


def weyl_quotient(lam, phases):
    d = len(phases)
    weight = (*lam, *[0] * (d - len(lam)))
    with mpmath.workdps(900):
        top, bottom = (
            mpmath.det(
                mpmath.matrix(
                    [[mpmath.expj(mpmath.mpf(t) * (w + d - 1 - j)) for j, w in enumerate(ws)] for t in phases]
                )
            )
            for ws in (weight, [0] * d)
        )
        return complex(top / bottom)


@pytest.mark.parametrize("spacing", 10.0 ** -np.arange(2, 13))
def test_clustered_eigenvalues(spacing):
    phases, basis = 0.3 + spacing * np.arange(8), random_unitary(8, 0)
    diagonal, expected = np.diag(np.exp(1j * phases)), weyl_quotient(LARGE, phases)
    for U in (diagonal, basis @ diagonal @ basis.conj().T):
        assert abs(character(LARGE, U) / expected - 1) < 1e-11


def test_repeated_and_defective_eigenvalues():
    assert character(LARGE, -np.eye(8)) == -float(4780348429028644672200)
    assert character((5, 2), np.eye(3) + np.eye(3, k=1)) == 42
    assert character((1,), np.diag([1.0, -1.0])) == 0
    assert character((10**9,), sympy.diag(1, -1)) == 1


@pytest.mark.parametrize(("lam", "d"), [((3, 0, -2), 3), ((500, 77), 2), ((-3,), 1), ((2, 1), 26)])
def test_against_the_weyl_quotient(lam, d):
    U = random_unitary(d, d)
    assert character(lam, U) == pytest.approx(weyl_quotient(lam, np.angle(np.linalg.eigvals(U))), rel=1e-10)


def test_mpmath_answers_at_the_callers_precision():
    U = random_unitary(3, 1, domain="exact")
    with mpmath.workdps(70):
        value = character((4, 1, -1), mpmath.matrix(U.evalf(80)))
        assert abs(value - mpmath.mpmathify(character((4, 1, -1), U).evalf(80))) < 1e-66


def test_dimensions_at_large_sizes():
    d = 10**12
    assert weyl_dimension((2, 1), d) == d * (d * d - 1) // 3
    assert specht_dimension((10**6, 1)) == 10**6
