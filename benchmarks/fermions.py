"""Time, peak memory and error of the largest fermionic objects: ``python benchmarks/fermions.py``. Linux and macOS."""

import math
import resource
import subprocess
import sys
import time

import numpy as np

from reptomo import fermions
from reptomo.core import random_orthogonal, random_unitary
from reptomo.schurweyl import WeylModule


def timed(function, *arguments):
    """The result, with the seconds that it took and the process's peak memory so far."""
    start = time.perf_counter()
    result = function(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{time.perf_counter() - start:6.1f} s {peak:6.0f} MB", end="")
    return result


def unit_vector(length):
    vector = np.random.default_rng(0).normal(size=length)
    return vector / np.linalg.norm(vector)


def exterior_power():
    V, state = random_unitary(20, 0), unit_vector(math.comb(20, 10))
    return fermions.apply_exterior_power(V.conj().T, 10, timed(fermions.apply_exterior_power, V, 10, state)) - state


def gaussian_unitary():
    R, state = random_orthogonal(40, 0), unit_vector(2**20)
    back = fermions.apply_gaussian_unitary(R.T, timed(fermions.apply_gaussian_unitary, R, state))
    return back - state * np.vdot(state, back)


def lifting():
    J, R, state = timed(fermions.two_copy_lifting, 8), random_orthogonal(16, 0), unit_vector(2**8)
    R[0] *= np.linalg.det(R)
    image = fermions.apply_gaussian_unitary(R, state)
    expected = fermions.apply_gaussian_unitary(fermions.realify(R), J @ np.kron(state, state))
    lifted = J @ np.kron(image, image)
    return lifted - expected * np.vdot(expected, lifted)


def howe(d, m):
    split, V, W, state = timed(fermions.skew_howe, d, m), random_unitary(d, 0), random_unitary(m, 1), unit_vector(2**16)
    before = split.matrix @ state
    errors = split.matrix @ fermions.apply_gaussian_unitary(fermions.realify(np.kron(V, W)), state)
    for block in split.blocks:
        rows = split.rows(block.label)
        half = WeylModule(block.label, d).apply(V, before[rows].reshape(block.dim, -1))
        errors[rows] -= WeylModule(block.label.conjugate(), m).apply(W, half.T).T.ravel()
    return errors


WORKLOADS = {
    "apply_exterior_power, 10 fermions in 20 modes": exterior_power,
    "apply_gaussian_unitary, 20 modes": gaussian_unitary,
    "two_copy_lifting(8)": lifting,
    "skew_howe(4, 4)": lambda: howe(4, 4),
    "skew_howe(2, 8)": lambda: howe(2, 8),
    "skew_howe(16, 1)": lambda: howe(16, 1),
}

if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(f"   error {np.linalg.norm(WORKLOADS[sys.argv[1]]()):.0e}   {sys.argv[1]}")
    else:
        for name in WORKLOADS:  # a fresh process each, so that peak memory is its own
            subprocess.run([sys.executable, __file__, name], check=True)
