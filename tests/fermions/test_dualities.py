import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from reptomo import TooLargeError
from reptomo.core import random_orthogonal, random_unitary
from reptomo.fermions import (
    apply_gaussian_unitary,
    passive_unitary,
    realify,
    skew_howe,
    skew_howe_blocks,
    two_copy_lifting,
)
from reptomo.schurweyl import WeylModule


@pytest.mark.parametrize("n", range(7))
def test_lifting_on_product_states(n):
    R, J, rng = random_orthogonal(2 * n, n), two_copy_lifting(np.int32(n)), np.random.default_rng(n)
    R[:1] *= np.linalg.det(R)
    states = np.linalg.qr(rng.normal(size=(2**n, 2)))[0][:, [0, -1]]
    lifted = J @ np.kron(*apply_gaussian_unitary(R, states).T)
    expected = apply_gaussian_unitary(realify(R), J @ np.kron(*states.T))
    assert np.linalg.norm(lifted) == pytest.approx(1)
    assert_allclose(lifted, expected * np.vdot(expected, lifted), atol=1e-12)


@pytest.mark.parametrize(("d", "m"), [(0, 0), (0, 3), (2, 0), (1, 1), (1, 5), (2, 4), (4, 2), (3, 3)])
def test_skew_howe_splits_both_actions(d, m):
    howe, V, W = skew_howe(d, m), random_unitary(d, 0), random_unitary(m, 1)
    blocks = [
        np.kron(WeylModule(b.label, d).matrix(V), WeylModule(b.label.conjugate(), m).matrix(W)) for b in howe.blocks
    ]
    assert_allclose(howe.matrix @ passive_unitary(np.kron(V, W)) @ howe.matrix.T, block_diag(*blocks), atol=1e-12)


def test_skew_howe_on_twelve_modes():
    howe, V, W = skew_howe(4, 3), random_unitary(4, 0), random_unitary(3, 1)
    state = np.random.default_rng(0).normal(size=2**12)
    before, after = howe.matrix @ state, howe.matrix @ apply_gaussian_unitary(realify(np.kron(V, W)), state)
    for b in howe.blocks:
        left, right, rows = (
            WeylModule(b.label, 4).matrix(V),
            WeylModule(b.label.conjugate(), 3).matrix(W),
            howe.rows(b.label),
        )
        assert_allclose(after[rows], (left @ before[rows].reshape(b.dim, -1) @ right.T).ravel(), atol=1e-11)


@pytest.mark.parametrize("domain", ["exact", "mp"])
def test_the_domains_agree(domain):
    for build in (lambda *domain: two_copy_lifting(3, *domain), lambda *domain: skew_howe(3, 2, *domain).matrix):
        assert_allclose(np.array(build(domain).tolist(), dtype=complex), build().toarray(), atol=1e-14)


def test_blocks_are_lazy_and_matrices_are_limited():
    assert [b.size for b in itertools.islice(skew_howe_blocks(10**6, 10**9), 2)] == [1, 10**15]
    for call in (lambda: skew_howe(6, 6), lambda: skew_howe(10**6, 10**6), lambda: two_copy_lifting(12)):
        with pytest.raises(TooLargeError):
            call()
