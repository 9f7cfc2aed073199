import itertools

import mpmath
import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from reptomo.fermions import (
    antisymmetrizer,
    exterior_generator,
    exterior_power,
    occupation_basis,
    slater_wavefunction,
    wedge,
)


def test_reference_values(reference):
    for case in reference("exterior_power")["cases"]:
        V, expected = (np.array(case[f"{name}_re"]) + 1j * np.array(case[f"{name}_im"]) for name in ("V", "matrix"))
        order = np.argsort([sum(2**mode for mode in S) for S in itertools.combinations(range(case["n"]), case["k"])])
        assert_allclose(exterior_power(V, case["k"])[np.ix_(order, order)], expected, atol=1e-13)


@pytest.mark.parametrize(
    ("rows", "columns", "k"), [(0, 0, 0), (3, 3, 0), (3, 3, 3), (2, 3, 3), (5, 4, 2), (6, 6, 4), (11, 11, 11)]
)
def test_entries_are_minors_in_every_domain(rows, columns, k):
    V = np.random.default_rng(k).integers(-2, 3, (rows, columns))
    subsets = [list(map(list, itertools.combinations(range(n), k))) for n in V.shape]
    expected = np.reshape([np.linalg.det(V[S][:, T]) for S in subsets[0] for T in subsets[1]], list(map(len, subsets)))
    exact = sympy.Matrix(rows, columns, V.ravel().tolist())
    for matrix in (V, exact, mpmath.matrix(V.tolist()) if rows else mpmath.matrix(0, 0)):
        found = np.array(exterior_power(matrix, k).tolist(), dtype=float).reshape(expected.shape)
        assert_allclose(found, expected, rtol=1e-12, atol=1e-8)


@pytest.mark.parametrize(("L", "d"), [(1, 1), (3, 0), (2, 3), (3, 3), (5, 3)])
def test_wedges_in_floats(L, d):
    rng = np.random.default_rng(L)
    V, H = rng.normal(size=(L, d)) + 1j * rng.normal(size=(L, d)), rng.normal(size=(L, L))
    basis = occupation_basis(L, d).toarray()
    assert_allclose(basis @ basis.T, antisymmetrizer(L, d).toarray(), atol=1e-14)
    assert_allclose(wedge(V), (basis @ exterior_power(V, d)).ravel(), atol=1e-13)
    derivative = exterior_power(np.eye(L) + 1e-30j * H, d).imag / 1e-30
    assert_allclose(exterior_generator(H, d).toarray(), derivative, atol=1e-13)


def test_slater_wavefunction_in_every_domain():
    expected = (np.exp(6j + 1j) - np.exp(2j + 3j)) / np.sqrt(2)
    for angles in ([1.0, 2.0], [mpmath.mpf(1), 2], [sympy.S.One, 2]):
        assert complex(slater_wavefunction((1, 3), angles)) == pytest.approx(expected)
    assert slater_wavefunction((), []) == 1
