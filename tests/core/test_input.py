"""Bad input and oversized requests, across the public functions."""

import subprocess
import sys

import flint
import mpmath
import numpy as np
import pytest
import sympy

from reptomo import InvalidInputError, Partition, TooLargeError, memory_limit
from reptomo import combinatorics as cb
from reptomo import estimation as es
from reptomo import fermions as fm
from reptomo import schurweyl as sw
from reptomo.core import random_orthogonal, random_unitary

NAN = np.array([[np.nan, 0], [0, 1]])
INVALID = [
    *((Partition, lam) for lam in [(1, 2), (1, -1), (1.5,), (2.0,), "21", 3, {2, 1}, (True,), (1, 0, 1)]),
    (sw.weyl_dimension, (1, 2), 3),
    (sw.weyl_dimension, (1, -1), 3),
    (sw.weyl_dimension, (1,), -1),
    (sw.WeylModule((1,), 2).generator, 0, 2),
    (sw.WeylModule((1,), 2).generator, 0, 1, "double"),
    (sw.WeylModule((1,), 2).apply, np.eye(2), np.ones(3)),
    *(
        (function, matrix)
        for function in (sw.WeylModule((1,), 2).matrix, lambda U: sw.character((1,), U))
        for matrix in [np.ones((2, 3)), NAN, [[1, 0], [1]], [["a", "b"]] * 2, None, sympy.diag(sympy.oo, 1)]
    ),
    (sw.WeylModule((1,), 2).matrix, mpmath.matrix([[mpmath.inf, 0], [0, 1]])),
    (sw.WeylModule((1,), 2).matrix, np.eye(3)),
    *((sw.WeylModule((0, -1), 2).matrix, U) for U in (np.ones((2, 2)), sympy.ones(2), mpmath.ones(2))),
    *((sw.character, (0, -1), U) for U in (np.ones((2, 2)), sympy.ones(2), mpmath.ones(2))),
    (sw.SpechtModule((2, 1)).matrix, (1, 2, 3)),
    (sw.symmetric_character, (2, 1), (2,)),
    *((es.diamond_distance, U, np.eye(2, dtype=int)) for U in (np.ones((2, 2)), NAN, sympy.ones(2), mpmath.ones(2))),
    (es.diamond_distance, np.eye(2), np.eye(3)),
    (es.diamond_distance, 1e200 * np.ones((2, 2)), np.eye(2)),
    *((es.success_probability, es.sine_probe(2, 4), eps) for eps in (0, 2, -1, np.nan, "1", 1j, mpmath.inf)),
    (es.success_enclosure, es.sine_probe(2, 4), 2),
    (es.paper_levels, 2, 2.5),
    (es.sine_probe, 3, 3),
    (es.sine_probe, 0, 3),
    (es.probe_vector, {(1,): 0.6, (2,): 0.8}, 2),
    (cb.partition_from_occupation, (2, 2)),
    (cb.GTPattern, [(1, 0), (2,)]),
    (cb.Tableau, [[0], [1, 2]]),
]
TOO_LARGE = [
    (sw.schur_transform, 40, 5),
    (sw.schur_transform, 10**9, 10**9),
    (sw.schur_transform, 14, 2, "exact"),
    (sw.WeylModule((900, 500, 3), 6).matrix, np.eye(6)),
    (sw.WeylModule((10**30,), 2).generator, 0, 1),
    (sw.SpechtModule((9, 8, 7)).matrix, range(24)),
    (sw.permutation_operator, range(50), 5),
    (fm.exterior_power, np.eye(60), 30),
    (fm.antisymmetrizer, 30, 15),
    (es.hopping_hamiltonian, 10**7),
    (es.sine_probe(10, 1000).amplitudes,),
    (es.mixed_probe, es.sine_probe(3, 9)),
    (es.success_enclosure, es.sine_probe(64, 10**7), 0.5),
    (cb.young_lattice, 500),
    (cb.standard_tableaux, (20, 20, 20)),
    (cb.gt_patterns, (50, 30, 10), 9),
]


@pytest.mark.parametrize("call", INVALID)
def test_invalid_input(call):
    with pytest.raises(InvalidInputError):
        call[0](*call[1:])


@pytest.mark.parametrize("call", TOO_LARGE)
def test_too_large(call):
    with pytest.raises(TooLargeError, match=r"would need .* REPTOMO_MEMORY_LIMIT"):
        call[0](*call[1:])


def test_the_limit_can_be_moved(monkeypatch):
    monkeypatch.setenv("REPTOMO_MEMORY_LIMIT", "1 kB")
    with pytest.raises(TooLargeError):
        sw.schur_transform(5, 2)
    with memory_limit("1GB"):
        assert sw.schur_transform(5, 2).matrix.shape == (32, 32)
    monkeypatch.setenv("REPTOMO_MEMORY_LIMIT", "plenty")
    with pytest.raises(InvalidInputError, match="16GB"):
        sw.schur_transform(5, 2)


def test_inputs_and_global_state_are_left_alone():
    U = random_unitary(3, 0)
    U.flags.writeable = False
    before = mpmath.mp.prec, flint.ctx.prec, np.random.get_state()[1].tolist()
    sw.WeylModule((2, 1, -1), 3).apply(U, np.ones(15))
    sw.character((3, 1), U)
    es.diamond_distance(U, U.T)
    es.diamond_distance(random_unitary(3, 1, domain="mp"), random_unitary(3, 2, domain="mp"))
    es.success_probability(es.sine_probe(2, 5), 1, domain="mp")
    assert (mpmath.mp.prec, flint.ctx.prec, np.random.get_state()[1].tolist()) == before


@pytest.mark.parametrize("d", range(5))
def test_exact_random_matrices_are_unitary(d):
    U, R = random_unitary(d, d, domain="exact"), random_orthogonal(d, d, domain="exact")
    assert (U.H * U).expand() == R.T * R == sympy.eye(d)


def test_importing_loads_nothing_heavy():
    code = "import sys, reptomo.cli; print(sorted({'numpy', 'sympy', 'scipy', 'rich'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
