"""Each branch of the float and mpmath paths, on both sides of its threshold, against exact values."""

import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy

from reptomo import InvalidInputError, TooLargeError, memory_limit
from reptomo.combinatorics import partitions
from reptomo.core import random_unitary
from reptomo.core._balls._precision import ball_precision, mp_precision
from reptomo.schurweyl import (
    SpechtModule,
    WeylModule,
    apply_schur_transform,
    apply_tensor_power,
    character,
    clebsch_gordan,
    clebsch_gordan_block,
    isotypic_projector,
    mixed_schur_transform,
    sample_schur_weyl,
    schur_polynomial,
    schur_weyl_distribution,
    specht_dimension,
    twirl,
    young_symmetrizer,
)
from reptomo.schurweyl._characters import _unitary as _characters
from reptomo.schurweyl._counts import _distribution, _sampling
from reptomo.schurweyl._counts._random_strips import _stirling_remainder
from reptomo.schurweyl._coupling._product import Product
from reptomo.schurweyl._haar import _twirl
from reptomo.schurweyl._modules import _dimensions, _float_matrices, _rotations
from reptomo.schurweyl._modules._simple_rotation import SimpleRotation

DIGITS = 60


def to_mp(value):
    """An exact value at mpmath's current precision; a matrix stays one."""
    if not isinstance(value, sympy.MatrixBase):
        return +mpmath.mpmathify(sympy.N(value, mpmath.mp.dps + 10))
    known = {entry: to_mp(entry) for entry in set(value.values())}
    result = mpmath.matrix(*value.shape)
    for place, entry in value.todok().items():
        result[place] = known[entry]
    return result


def to_floats(matrix):
    return np.array(to_mp(matrix).tolist(), dtype=complex)


def assert_close(computed, exact, tolerance=2e-14):
    """Relative to the largest entry."""
    expected = to_floats(exact)
    computed = computed.toarray() if hasattr(computed, "toarray") else computed
    assert abs(computed.reshape(expected.shape) - expected).max() <= tolerance * abs(expected).max()


def unitary(d):
    return random_unitary(d, rng=d, domain="exact")


def skewed(d):
    return sympy.Matrix(d, d, lambda i, j: sympy.Rational(1 + (3 * i + j * j) % 5, 7) * 10**i + sympy.I * j / 3)


def operator(size):
    return sympy.Matrix(size, size, lambda i, j: sympy.Rational((3 * i + j * j + i * j) % 11, 7))


# Each case takes the domain's name and a conversion of exact matrices into that domain.
CASES = {
    "Weyl matrix": lambda name, to: WeylModule((3, 1), 3).matrix(to(unitary(3))),
    "Weyl matrix, not unitary": lambda name, to: WeylModule((2, 1), 3).matrix(to(skewed(3))),
    "Weyl matrix, negative weight": lambda name, to: WeylModule((1, -2), 2).matrix(to(skewed(2))),
    "Weyl matrix, diagonal": lambda name, to: WeylModule((2, -1), 2).matrix(to(sympy.diag(sympy.I / 3, -2))),
    "Weyl action": lambda name, to: WeylModule((4,), 2).apply(to(unitary(2)), to(operator(5))),
    "generator": lambda name, to: WeylModule((3, 1), 3).generator(2, 0, name),
    "generator with many factors": lambda name, to: WeylModule((2,), 9).generator(6, 8, name),
    "five swaps": lambda name, to: SpechtModule((3, 2)).matrix((3, 2, 0, 1, 4), name),
    "six swaps": lambda name, to: SpechtModule((3, 2)).matrix((3, 2, 1, 0, 4), name),
    "tensor power": lambda name, to: apply_tensor_power(to(skewed(2)), 3, to(operator(8))),
    "tensor power of a number": lambda name, to: apply_tensor_power(to(-skewed(1)), 21, to(skewed(1))),
    "coupling": lambda name, to: clebsch_gordan((2, 1), (2, 1), 3, name).matrix,
    "coupling one box": lambda name, to: clebsch_gordan((3, 1), (1,), 3, name).matrix,
    "coupling to one box": lambda name, to: clebsch_gordan((1,), (3, 1), 3, name).matrix,
    "one block": lambda name, to: clebsch_gordan_block((7,), (4,), (9, 2), 2, name),
    "cascade": lambda name, to: mixed_schur_transform(2, 1, 3, name).matrix,
    "two wide factors": lambda name, to: apply_schur_transform(
        1, 17, to(sympy.ones(289, 1) / 7 + sympy.eye(289, 1)), conjugates=1
    ),
    "cascade applied": lambda name, to: apply_schur_transform(2, 2, to(operator(8)), conjugates=1),
    "cascade undone": lambda name, to: apply_schur_transform(3, 2, to(operator(8)), inverse=True),
    "twirl by permutations": lambda name, to: twirl(to(operator(9)), 1, 3, conjugates=1),
    "twirl by the Schur transform": lambda name, to: twirl(to(operator(8)), 3, 2),
    "projector": lambda name, to: isotypic_projector((2, 1), 3, name),
    "symmetriser": lambda name, to: young_symmetrizer([[0, 1], [2]], 3, name),
}


@pytest.mark.parametrize("case", CASES)
def test_floats_and_mpmath_have_their_full_digits(case):
    exact = CASES[case]("exact", lambda matrix: matrix)
    assert_close(CASES[case]("float", to_floats), exact)
    with mpmath.workdps(DIGITS):
        expected = to_mp(exact)
        error = max(map(abs, CASES[case]("mp", to_mp) - expected))
        assert error <= 10 * mpmath.eps * max(map(abs, expected))


@pytest.mark.parametrize(("lam", "d"), [((5,), 2), ((2, 1), 3), ((1, 1), 4)])
def test_every_route_of_a_float_matrix(lam, d, monkeypatch):
    module = WeylModule(lam, d)
    cycle = sympy.eye(d)[[*range(1, d), 0], :]
    for element in (unitary(d), cycle, sympy.diag(unitary(d - 1), 1), unitary(d) + sympy.eye(d) / 9, skewed(d)):
        exact = module.matrix(element)
        dim = module.dim
        for blocks_from, boxes_up_to in [(dim, dim - 1), (dim + 1, dim - 1), (dim + 1, dim)]:
            monkeypatch.setattr(_rotations, "_SMALLEST_BY_BLOCKS", blocks_from)
            monkeypatch.setattr(_float_matrices, "_LARGEST_BY_BOXES", boxes_up_to)
            assert_close(module.matrix(to_floats(element)), exact, 1e-13)
            assert_close(module.apply(to_floats(element), np.eye(module.dim)), exact, 1e-13)


@pytest.mark.parametrize(("lam", "d"), [((2, 1), 3), ((2, 1, 1), 4)])
def test_blocks_with_zeros_and_phases_in_the_last_column(lam, d, monkeypatch):
    """Alone, such a matrix skips some rotations. In a stack, it shares them with the others, at the angle 0."""
    monkeypatch.setattr(_rotations, "_SMALLEST_BY_BLOCKS", 0)
    monkeypatch.setattr(_float_matrices, "_LARGEST_BY_BOXES", 0)
    module, split = WeylModule(lam, d), sympy.diag(unitary(d - 1), -sympy.I)
    elements = [unitary(d), split, split[::-1, :], split[:, ::-1], -sympy.eye(d)[::-1, :]]
    together = module.matrix(np.array([to_floats(element) for element in elements]))
    for element, member in zip(elements, together):
        exact = module.matrix(element)
        assert_close(member, exact, 1e-13)
        assert_close(module.matrix(to_floats(element)), exact, 1e-13)


def test_a_matrix_with_one_large_block_counts_its_work_arrays():
    """The result has 26 MB, and the call's peak was measured at 122 MB."""
    with memory_limit("100MB"), pytest.raises(TooLargeError, match="dimension 1275"):
        WeylModule((2,), 50).matrix(np.roll(np.eye(50), 1, axis=0))


@pytest.mark.parametrize("n", [90, 3000])
def test_a_rotation_by_blocks_and_by_its_series(n, monkeypatch):
    """The image of the highest vector is a coherent state, whose squared amplitudes are binomial."""
    calls, series = [], SimpleRotation._by_series
    monkeypatch.setattr(SimpleRotation, "_by_series", lambda *arguments: calls.append(1) or series(*arguments))
    image = WeylModule((n,), 2).apply(np.array([[9999, -200], [200, 9999]]) / 10001, np.eye(1, n + 1)[0])
    assert bool(calls) == (n == 3000)
    expected = [
        math.sqrt(math.comb(n, k) * 9999 ** (2 * n - 2 * k) * 200 ** (2 * k) / 10001 ** (2 * n)) for k in range(90)
    ]
    assert abs(image[:90] - expected).max() < n * 2**-52  # the entries are rounded, and enter to the power n
    assert abs(image[90:]).max() < 1e-13


def test_the_series_has_enough_terms_at_any_angle():
    module = WeylModule((120,), 2)
    rotation = SimpleRotation(module._tree, 0)
    for angle in (1e-9, 0.01, 0.7, -math.pi / 2):
        by_blocks, by_series = np.eye(121), np.eye(121)
        rotation._cost_of_blocks = 0
        rotation.turn(angle, by_blocks)
        rotation._cost_of_blocks = math.inf
        rotation.turn(angle, by_series)
        assert abs(by_blocks - by_series).max() < 5e-14


@pytest.mark.parametrize("exponent", [-240, -37, -35, 35, 37, 240])
def test_scales_on_both_sides_of_the_safe_logarithm(exponent):
    element = unitary(2) * sympy.Integer(2) ** exponent
    for weight in [(4, 0), (2, -2)]:
        assert_close(WeylModule(weight, 2).matrix(to_floats(element)), WeylModule(weight, 2).matrix(element), 2e-13)


def test_high_powers_of_the_determinant():
    phase, highest = (3 + 4j) / 5, _float_matrices._HIGHEST_POWER
    with mpmath.workdps(40):
        expected = complex(mpmath.mpc(phase) ** highest)
    assert abs(WeylModule((highest,), 1).matrix([[phase]])[0, 0] - expected) < 1e-6
    with pytest.raises(InvalidInputError, match="so high a power"):
        WeylModule((highest + 1,), 1).matrix([[phase]])
    assert WeylModule((10**30 + 1,), 1).matrix([[1j]])[0, 0] == apply_tensor_power([[1j]], 10**30 + 1, [1])[0] == 1j


@pytest.mark.parametrize("is_dense", [False, True])
@pytest.mark.parametrize(("lam", "mu", "d"), [((9,), (6,), 2), ((3, 1), (2, 1), 3), ((1, 1), (2, 1, 1), 4)])
def test_coupling_with_and_without_dense_weight_spaces(lam, mu, d, is_dense, monkeypatch):
    monkeypatch.setattr(Product, "has_full_weight_spaces", is_dense)
    assert_close(clebsch_gordan(lam, mu, d).matrix, clebsch_gordan(lam, mu, d, "exact").matrix, 2e-15)


@pytest.mark.parametrize("spin", [10, 60, 200])
def test_coupling_where_the_norms_leave_the_range_of_floats(spin):
    singlet = clebsch_gordan_block((2 * spin,), (2 * spin,), (2 * spin, 2 * spin), 2)
    assert abs(singlet.data * math.sqrt(2 * spin + 1) - (-1.0) ** np.arange(2 * spin + 1)).max() < 2e-15


def test_twirl_on_both_sides_of_its_most_copies(monkeypatch):
    exact = twirl(operator(27), 3, 3)
    for most in (2, 3):
        monkeypatch.setattr(_twirl, "_MOST_COPIES_BY_PERMUTATIONS", most)
        assert_close(twirl(to_floats(operator(27)), 3, 3), exact)


@pytest.mark.parametrize("d", [_characters._LARGEST_BALL_MATRIX, _characters._LARGEST_BALL_MATRIX + 1])
def test_characters_by_balls_and_by_eigenvalues(d):
    A = np.random.default_rng(d).integers(-3, 4, (d, d))
    p1, p3 = np.trace(A), np.trace(A @ A @ A)
    assert character((2, 1), A * 1.0) == pytest.approx((p1**3 - p3) // 3, rel=1e-12)
    assert character((2, 1), A * 1j) == pytest.approx(-1j * ((p1**3 - p3) // 3), rel=1e-12)
    adjoint = (1,) + (0,) * (d - 2) + (-1,)
    inverse_trace = sum(flint.fmpq_mat(A.tolist()).inv().entries()[:: d + 1])
    assert character(adjoint, A * 1.0) == pytest.approx(p1 * float(inverse_trace) - 1, rel=1e-10)
    A[0] = A[1] + A[2]
    with pytest.raises(InvalidInputError, match="invertible"):
        character(adjoint, A * 1.0)


@pytest.mark.parametrize("n", [0, 1, 31, 32, 33, 64, 65, 66, 500])
def test_characters_with_and_without_squaring(n):
    x, y = Fraction(9, 8), Fraction(-9, 8) + Fraction(1, 2**40)
    expected = sympy.Rational((x ** (n + 1) - y ** (n + 1)) / (x - y))
    assert schur_polynomial((n,), [x, y]) == expected
    assert schur_polynomial((n,), [float(x), float(y)]) == pytest.approx(float(expected), rel=3e-16)
    with mpmath.workdps(DIGITS):
        assert abs(schur_polynomial((n,), [to_mp(x), to_mp(y)]) / to_mp(expected) - 1) <= 2 * mpmath.eps


def test_characters_at_the_ends_of_the_range_of_floats():
    assert [schur_polynomial((n,), [0.5, 0.0]) for n in (1074, 1076, 1200)] == [5e-324, 0, 0]
    assert schur_polynomial((1023,), [2.0, 0.0]) == 2.0**1023
    with pytest.raises(InvalidInputError, match="range of floats"):
        schur_polynomial((1024,), [2.0, 0.0])


def test_specht_dimensions_in_python_and_in_flint(monkeypatch):
    for half in (5000, 5001):
        assert specht_dimension((half, half)) == math.comb(2 * half, half) // (half + 1)
    expected = [specht_dimension(lam) for lam in partitions(12)]
    monkeypatch.setattr(_dimensions, "_MOST_BOXES_IN_PYTHON", 0)
    assert [specht_dimension(lam) for lam in partitions(12)] == expected


def test_a_small_shape_in_many_variables():
    xs = list(range(1, 3001))
    assert schur_polynomial((2, 1), xs) == (sum(xs) ** 3 - sum(x**3 for x in xs)) // 3


@pytest.mark.parametrize("batch", [1, _distribution._BATCH])
def test_the_distribution_in_one_batch_and_in_many(batch, monkeypatch):
    monkeypatch.setattr(_distribution, "_BATCH", batch)
    spectrum = [Fraction(1, 2), Fraction(1, 4), Fraction(1, 4) - Fraction(1, 2**50), Fraction(1, 2**50)]
    exact, floats = schur_weyl_distribution(spectrum, 12), schur_weyl_distribution(list(map(float, spectrum)), 12)
    with mpmath.workdps(DIGITS):
        precise = schur_weyl_distribution(list(map(to_mp, spectrum)), 12)
        for lam in partitions(12, 4):
            assert abs(floats[lam] / to_mp(exact[lam]) - 1) < 3e-16
            assert abs(precise[lam] / to_mp(exact[lam]) - 1) <= 2 * mpmath.eps


def test_stirlings_remainder_by_table_and_by_series():
    with mpmath.workdps(40):
        for z in (1, 2, 63, 64, 65, 10**6):
            expected = mpmath.loggamma(z) - (z - 0.5) * mpmath.log(z) + z - mpmath.log(2 * mpmath.pi) / 2
            assert abs(_stirling_remainder(np.array([float(z)]))[0] - expected) < 1e-13


@pytest.mark.parametrize("n", [40, 300])
def test_strips_follow_the_exact_law_across_batches(n, monkeypatch):
    """The levels lie below and above 64, where Stirling's series takes over."""
    monkeypatch.setattr(_sampling, "_cheapest_method", lambda *sizes: _sampling._by_strips)
    monkeypatch.setattr(_sampling, "_BATCH", 2**14)
    spectrum, shots = [Fraction(11, 20), Fraction(9, 20)], 20_000
    law = np.cumsum([float(p) for p in schur_weyl_distribution(spectrum, n).values()])
    seen = np.bincount(sample_schur_weyl(spectrum, n, shots, rng=0)[:, 1], minlength=len(law)).cumsum() / shots
    # By the Dvoretzky-Kiefer-Wolfowitz inequality, a right sampler fails this with probability below 1e-6.
    assert abs(seen - law).max() < math.sqrt(math.log(2e6) / (2 * shots))


def test_results_keep_their_digits_while_other_threads_change_the_precision():
    def compute(to):
        return (
            character((40, 7), to(skewed(3))),
            schur_weyl_distribution(to(sympy.Matrix([1, 2, 5]) / 8), 9),
            WeylModule((3,), 2).matrix(to(unitary(2))),
        )

    def disturb():
        with mp_precision(20), ball_precision(20):
            return sum(mpmath.sqrt(k) for k in range(3000))

    with mpmath.workdps(DIGITS):
        before = mpmath.mp.prec, flint.ctx.prec
        converted = {}
        expected = compute(lambda matrix: converted.setdefault(str(matrix), to_mp(matrix)))
        with ThreadPoolExecutor(4) as pool:
            jobs = [
                (pool.submit(compute, lambda matrix: converted[str(matrix)]), pool.submit(disturb)) for _ in range(12)
            ]
        assert all(job.result() == expected for job, _ in jobs)
        assert (mpmath.mp.prec, flint.ctx.prec) == before
