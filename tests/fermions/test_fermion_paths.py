"""Each branch of the float and mpmath paths, on both sides of its threshold, against exact values."""

import math
from itertools import combinations

import flint
import mpmath
import numpy as np
import pytest
import sympy

from reptomo import InvalidInputError, TooLargeError
from reptomo.core import random_orthogonal, random_unitary
from reptomo.fermions import (
    FockSpace,
    antisymmetrizer,
    apply_exterior_power,
    apply_gaussian_unitary,
    bogoliubov_matrix,
    exterior_algebra,
    exterior_generator,
    exterior_power,
    gaussian_unitary,
    occupation_basis,
    passive_unitary,
    realify,
    skew_howe,
    slater_wavefunction,
    two_copy_lifting,
    wedge,
)
from reptomo.fermions._exterior import _powers as _exterior
from reptomo.fermions._gaussian import _float_unitaries as _gaussian_floats
from reptomo.fermions._gaussian import _sector_action

DIGITS = 60


def to_mp(matrix):
    known = {entry: +mpmath.mpmathify(sympy.N(entry, mpmath.mp.dps + 10)) for entry in set(matrix.values())}
    result = mpmath.matrix(*matrix.shape)
    for place, entry in matrix.todok().items():
        result[place] = known[entry]
    return result


def to_floats(matrix):
    return np.array(to_mp(matrix).tolist(), dtype=complex)


def assert_close(computed, expected, tolerance=2e-14):
    """Relative to the largest entry."""
    computed = computed.toarray() if hasattr(computed, "toarray") else computed
    assert abs(computed.reshape(expected.shape) - expected).max() <= tolerance * abs(expected).max()


def general(rows, columns):
    return sympy.Matrix(
        rows, columns, lambda i, j: sympy.Rational((3 * i * i + j**3 + i * j) % 11, 7) + sympy.I / (1 + i + j)
    )


def orthogonal(size, seed=0):
    return random_orthogonal(size, rng=seed, domain="exact")


def integer_minors(matrix, k):
    subsets = list(map(list, combinations(range(len(matrix)), k)))
    return np.array(
        [[int(flint.fmpz_mat(matrix[S][:, T].tolist()).det()) for T in subsets] for S in subsets], dtype=float
    )


# Each case takes the domain's name and a conversion of exact matrices into that domain.
CASES = {
    "minors": lambda name, to: exterior_power(to(general(5, 4)), 3),
    "generator": lambda name, to: exterior_generator(to(general(4, 4)), 2),
    "algebra": lambda name, to: exterior_algebra(to(general(3, 3))),
    "passive": lambda name, to: passive_unitary(to(random_unitary(3, rng=0, domain="exact"))),
    "realify": lambda name, to: realify(to(general(2, 2))),
    "sector": lambda name, to: apply_exterior_power(to(general(4, 4)), 2, to(general(6, 2))),
    "one fermion": lambda name, to: apply_exterior_power(to(general(4, 4)), 1, to(general(4, 2))),
    "no fermion": lambda name, to: apply_exterior_power(to(general(4, 4)), 0, to(general(1, 2))),
    "Gaussian": lambda name, to: gaussian_unitary(to(orthogonal(4))),
    "odd Gaussian": lambda name, to: gaussian_unitary(to(orthogonal(4) * sympy.diag(1, 1, 1, -1))),
    "Gaussian applied": lambda name, to: apply_gaussian_unitary(to(orthogonal(6)), to(general(8, 1))),
    "Bogoliubov": lambda name, to: bogoliubov_matrix(to(passive_unitary(random_unitary(2, rng=0, domain="exact")))),
    "lifting": lambda name, to: two_copy_lifting(3, name),
    "Howe": lambda name, to: skew_howe(3, 2, name).matrix,
    "antisymmetriser": lambda name, to: antisymmetrizer(3, 3, name),
    "occupations": lambda name, to: occupation_basis(4, 3, name),
    "wedge": lambda name, to: wedge(to(general(4, 3))),
    "Majorana": lambda name, to: FockSpace(3, name).majorana(3),
    "one-body operator": lambda name, to: FockSpace(3, name).second_quantize(to(general(3, 3))),
}


@pytest.mark.parametrize("case", CASES)
def test_floats_and_mpmath_have_their_full_digits(case):
    exact = CASES[case]("exact", lambda matrix: matrix)
    assert_close(CASES[case]("float", to_floats), to_floats(exact))
    with mpmath.workdps(DIGITS):
        expected = to_mp(exact)
        error = max(map(abs, CASES[case]("mp", to_mp) - expected))
        assert error <= 10 * mpmath.eps * max(map(abs, expected))


@pytest.mark.parametrize(("n", "k"), [(8, 4), (10, 9), (11, 10), (8, 8), (9, 9)])
def test_minors_by_laplace_and_one_by_one(n, k, monkeypatch):
    """The routes change between the two sizes with k = n - 1, and between those with k = n."""
    monkeypatch.setattr(_exterior, "_ENTRIES_TOGETHER", 1)
    matrix = np.random.default_rng(n).integers(-4, 5, (n, n))
    expected = integer_minors(matrix, k)
    assert_close(exterior_power(matrix * 1.0, k), expected)
    if k > 4:
        with mpmath.workdps(DIGITS):
            error = max(map(abs, exterior_power(mpmath.matrix(matrix.tolist()), k) - mpmath.matrix(expected.tolist())))
            assert error <= 100 * mpmath.eps * abs(expected).max()


@pytest.mark.parametrize(("n", "k"), [(3, 2), (6, 3), (7, 3), (9, 4), (10, 2), (10, 8), (17, 2), (22, 21)])
def test_every_route_on_a_sector(n, k, monkeypatch):
    matrix, size = np.random.default_rng(n).integers(-4, 5, (n, n)), math.comb(n, k)
    v = np.arange(1, n + 1)
    reflection = (v @ v) * np.eye(n, dtype=int) - 2 * np.outer(v, v)
    for integers, scale in [(matrix, 1.0), (reflection[::-1], float(v @ v))]:
        expected = integer_minors(integers, k) / scale**k
        for by_minors, cached, together in [(size, 10**9, 10**9), (size - 1, 10**9, 10**9), (0, 0, 1)]:
            monkeypatch.setattr(_sector_action, "_LARGEST_BY_MINORS", by_minors)
            monkeypatch.setattr(_sector_action, "_CACHED_BYTES", cached)
            monkeypatch.setattr(_sector_action, "_ENTRIES_TOGETHER", together)
            assert_close(apply_exterior_power(integers / scale, k, np.eye(size)), expected)


@pytest.mark.parametrize(("n", "sign"), [(4, 1), (4, -1), (5, 1), (6, -1)])
def test_gaussian_unitaries_in_one_window_and_in_several(n, sign, monkeypatch):
    """One column comes from reflections at 60 digits, and Eq. (1) then fixes the others."""
    exact = orthogonal(2 * n) * sympy.diag(sign, sympy.eye(2 * n - 1))
    R, state = to_floats(exact).real, general(2**n, 1)
    with mpmath.workdps(DIGITS):
        expected = np.array(apply_gaussian_unitary(to_mp(exact), to_mp(state)).tolist(), dtype=complex)
    assert_close(apply_gaussian_unitary(R, to_floats(state)), expected)
    majoranas = np.array([FockSpace(n).majorana(j).toarray() for j in range(2 * n)])
    for together in (2, _gaussian_floats._MODES_TOGETHER):
        monkeypatch.setattr(_gaussian_floats, "_MODES_TOGETHER", together)
        Phi = gaussian_unitary(R)
        assert_close(Phi @ to_floats(state), expected)
        assert_close(Phi.conj().T @ majoranas @ Phi, np.tensordot(R, majoranas, 1))


@pytest.mark.parametrize("level", [3, 128, 129, 10**6, 10**18, 10**400], ids=lambda level: str(len(str(level))))
def test_a_wavefunction_keeps_its_digits_at_high_levels(level):
    x, y = 0.1, 2.7
    with mpmath.workdps(600):
        expected = (mpmath.expj(x + level * mpmath.mpf(y)) - mpmath.expj(y + level * mpmath.mpf(x))) / mpmath.sqrt(2)
    assert abs(slater_wavefunction((1, level), [x, y]) - expected) < 1e-13
    with mpmath.workdps(DIGITS):
        angles = [mpmath.mpf(x), mpmath.mpf(y)]
    with mpmath.workdps(16):
        assert abs(slater_wavefunction((1, level), angles) - expected) <= 4 * mpmath.eps
    with mpmath.workdps(DIGITS):
        assert abs(slater_wavefunction((1, level), angles) - expected) <= 4 * mpmath.eps


def test_a_wavefunction_whose_determinant_overflows():
    d = 257  # the Fourier matrix has a determinant of modulus d ** (d / 2)
    value = slater_wavefunction(range(-128, 129), 2 * np.pi * np.arange(d) / d)
    assert abs(value) == pytest.approx(math.sqrt(d**d / math.factorial(d)), rel=1e-11)


def test_overflow_is_refused():
    huge = 1e200 * np.array([[1, 2], [3, 4]])
    for call in (lambda: exterior_power(huge, 2), lambda: exterior_algebra(huge), lambda: wedge(huge)):
        with pytest.raises(InvalidInputError, match="range of floats"):
            call()


@pytest.mark.parametrize("n", [40, 63, 64, 200])
def test_small_sectors_of_a_large_space(n):
    space = FockSpace(n)
    assert (space.n, space.dim) == (n, 2**n)
    for k in (0, 1, 2, n - 1, n):
        assert space.sector(k).tolist() == [sum(2 ** (n - 1 - j) for j in S) for S in combinations(range(n), k)]


@pytest.mark.parametrize("n", [40, 10**12, 10**400], ids=["40", "1e12", "1e400"])
def test_what_is_large_on_a_large_space_is_refused(n):
    space = FockSpace(n)
    assert space.sector(0).tolist() == [0]
    for method in (space.creation, space.annihilation, space.majorana, space.number):
        with pytest.raises(TooLargeError):
            method(0)
    for call in (space.parity, space.vacuum, lambda: space.sector(20), lambda: space.from_ffsim([1], 0)):
        with pytest.raises(TooLargeError):
            call()


def test_powers_past_the_last_are_empty():
    assert exterior_power(np.eye(2), 10**400).shape == exterior_generator(np.ones((2, 2)), 10**400).shape == (0, 0)
    assert antisymmetrizer(10**400, 0).toarray().tolist() == [[1]]
