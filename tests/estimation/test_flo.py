import math

import numpy as np
import pytest
import scipy.linalg

from reptomo.core import InvalidInputError, random_orthogonal, random_unitary
from reptomo.estimation import (
    diamond_distance,
    estimate_flo,
    flo_distance,
    plan_flo,
    round_to_rotation,
    sine_probe,
    success_probability,
)
from reptomo.fermions import gaussian_unitary, passive_unitary, realify

SIGNS = {"passive": None, "parity-preserving": 1, "parity-flipping": -1, "unknown-parity": -1}


def target(n, sign):
    if sign is None:
        return random_unitary(n, n)
    R = random_orthogonal(2 * n, n)
    R[0] *= sign * np.sign(np.linalg.det(R))
    return R


@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize(("promise", "sign"), SIGNS.items())
def test_estimates_against_fock_space(n, promise, sign):
    R, on_fock_space = target(n, sign), gaussian_unitary if sign else passive_unitary
    run = estimate_flo(R, 0.6, promise=promise, shots=300, rng=0)
    assert run.is_lower_bound and run.success_probability >= 2 / 3
    assert np.mean(run.errors <= 0.6) > run.success_probability - 0.08
    for estimate, error in zip(run.estimates[:5], run.errors):
        assert error == pytest.approx(diamond_distance(on_fock_space(R), on_fock_space(estimate)))
        assert error == pytest.approx(flo_distance(R, estimate, passive=not sign))
    if sign:
        np.testing.assert_allclose(np.linalg.det(run.estimates), sign)


def test_one_passive_mode_attains_the_bound():
    run = estimate_flo([[1j]], 0.5, promise="passive", shots=5000, rng=0)
    assert np.mean(run.errors <= 0.5) == pytest.approx(run.success_probability, abs=0.025)


def test_32_modes():
    run = estimate_flo(target(32, -1), 0.1, rng=0)
    assert run.errors[0] < 0.1 and run.queries < plan_flo(32, 0.1, strategy="paper").queries / 8


def test_the_searched_levels_are_the_least():
    found, chord = plan_flo(2, 0.4, 0.9, "sine"), 2 * math.sin(math.asin(0.2))
    assert success_probability(sine_probe(4, found.probe.L - 1), chord, centre="fixed") < 0.9
    assert success_probability(found.probe, chord, centre="fixed") == pytest.approx(found.success_probability)
    assert plan_flo(2, 0.4, 0.9).queries < found.queries == 2 * (found.probe.L - 4) + 1
    assert plan_flo(1, 1.99).success_probability >= 2 / 3


def test_distance_and_rounding():
    rng = np.random.default_rng(0)
    assert flo_distance(target(2, 1), target(2, -1)) == 2
    for scale in np.geomspace(1e-3, 3, 30):
        H = rng.normal(size=(4, 4)) + 1j * rng.normal(size=(4, 4))
        W, R = scipy.linalg.expm(scale * (H - H.conj().T) / np.linalg.norm(H - H.conj().T, 2)), target(2, 1)
        assert flo_distance(np.eye(4), W, passive=True) == pytest.approx(flo_distance(np.eye(8), realify(W)))
        rounded = round_to_rotation(R @ W)
        assert np.linalg.det(rounded) == pytest.approx(1)
        assert scale > np.pi / 2 or np.linalg.norm(rounded - R, 2) <= np.linalg.norm(W - np.eye(4), 2)


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        (np.eye(3), {}, "even size"),
        (1j * np.eye(2), {}, "real"),
        (np.eye(0), {}, "one mode"),
        (np.eye(2), {"promise": "parity-flipping"}, "breaks"),
        (np.eye(2), {"strategy": "optimal"}, "strategy"),
        (np.eye(2), {"strategy": "paper", "confidence": 1 - 1e-9}, "another strategy"),
    ],
)
def test_refusals(matrix, options, message):
    with pytest.raises(InvalidInputError, match=message):
        estimate_flo(matrix, 0.1, **options)
