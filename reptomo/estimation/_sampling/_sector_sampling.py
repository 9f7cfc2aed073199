"""Sampling one sector of a Slater probe, by rejection from a determinantal process.

The target is ``|F_n|**2``, where ``F_n(theta) = mean_s F(theta + s) exp(-i degree s)`` over equally spaced common
shifts s, and ``degree = n + C(d, 2)``. The proposal is ``q = |F|**2 prod_j g(theta_j)`` for a positive
function g. It is determinantal, since its orbitals are those of F times ``sqrt(g)``. We take a step function, constant
on the cell around each shift. The inequalities of Cauchy-Schwarz and Hölder give::

    |F_n(theta)|**2  <=  mean_s q(theta + s) * C,    where C is the mean of g**(-d)

We accept with the ratio of the two sides. That ratio ignores the shifts s, so up to a common shift the accepted
phases have the law ``|F_n|**2``. The acceptance rate is the weight of the sector divided by C and by the mass of q.

Two choices keep that rate from falling as L grows. We tilt the modes, so that n is a typical query number. And we
choose g to make C times the mass small. The mass is the determinant of a Gram matrix, so it is at most the d-th power
of the mean of ``rho g / d``, where ``rho = sum_l |phi_l|**2``. With that in its place, the product is least for
``g = rho**(-1 / (d + 1))``, by Hölder's inequality again.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.random import Generator

from reptomo.core.internal import Array, current_limit, require_memory

from .._integrals._sectors import weights_of_modes
from .._orbitals._nonuniform_fft import InterpolatedOrbitals
from .._orbitals._orbitals import Orbitals
from .._orbitals._taylor import TaylorOrbitals
from ._common_shifts import ShiftAverages
from ._determinantal import determinantal_phases

# These choices change the speed of the sampler, and not its law.
_LARGEST_TILT = 12  # of c L; the rows then differ by at most exp(12), which costs five digits
_FLOOR_SHARE = 0.01  # of C, given up to keep g moderate where the orbitals nearly vanish
_NEAR_SHIFTS = (2, 4, 12)  # evaluated in a proposal's first tests, in units of d / L turns, the orbitals' width
_FEWEST_CELLS = 8192  # of the step function above the proposal's density; finer steps waste fewer trials
_TAYLOR_CELLS = 8192  # of the table from which many proposals read their orbitals
_MOST_PHASES = 400_000  # of all proposals in one round, to bound the memory


def _tilted(modes: Array, degree: int) -> Array:
    """Return orthonormal modes with the same state in each sector, whose occupied levels sum to ``degree`` on average.

    We use exponential tilting. Multiplying row t of R by ``exp(c t)`` multiplies every n-query amplitude by
    ``exp(c n)`` and a constant, so the state given n is unchanged. Orthonormalising the columns only rescales
    all minors alike. We choose c to bring the mean query number to n.
    """
    from scipy.optimize import minimize_scalar

    levels = np.arange(len(modes))

    def tilt(slope: float) -> Array:
        return np.linalg.qr(modes * np.exp(slope * levels / len(modes))[:, None]).Q

    def squared_offset(slope: float) -> float:
        return (levels @ (tilt(slope) ** 2).sum(1) - degree) ** 2

    return tilt(minimize_scalar(squared_offset, bounds=(-_LARGEST_TILT, _LARGEST_TILT)).x)


def _growth(modes: Array, size: int) -> Array:
    """Return g on each of ``size`` cells. It is even, and its least value is about 1."""
    from scipy.fft import rfft

    L, d = modes.shape
    half_turn = sum(abs(rfft(mode, 2 * size)) ** 2 for mode in modes.T)  # rho at the middles and edges of the cells
    middles = 2 * np.minimum(np.arange(size), np.arange(size, 0, -1))
    mirrored = np.pad(half_turn, 1, mode="reflect")
    density = mirrored[middles] + 2 * mirrored[middles + 1] + mirrored[middles + 2]
    return ((density / density.max()) ** (d / (d + 1)) + _FLOOR_SHARE * d / L) ** (-1 / d)


def _gram_matrix(modes: Array, growth: Array) -> Array:
    """Return the Gram matrix of the orbitals times ``sqrt(g)``. Its determinant is the mass of q.

    It is ``R^T T R`` for the Toeplitz matrix T of the Fourier coefficients of g. Those of a step function are the
    discrete transform of its values, times the transform of one cell.
    """
    from scipy.fft import ifft
    from scipy.linalg import matmul_toeplitz

    L = len(modes)
    coefficients = ifft(growth)[:L].real * np.sinc(np.arange(L) / len(growth))
    return modes.T @ matmul_toeplitz(coefficients, modes)


def _is_table_quicker(L: int, d: int, proposals: float) -> bool:
    """Return whether the proposals should read their orbitals from a table of Taylor coefficients."""
    has_few_terms = 4 * L <= _TAYLOR_CELLS  # with four cells for each level, the series has at most 14 terms
    repays_its_cost = proposals >= _TAYLOR_CELLS
    table_bytes = 14 * _TAYLOR_CELLS * d * 16
    return has_few_terms and repays_its_cost and table_bytes < current_limit() / 10


def sector_phases_by_rejection(parent: Orbitals, n: int, shots: int, rng: Generator) -> Array:
    """Return one row of d phases for each shot, from the sector of n queries, up to a common shift."""
    from scipy.fft import next_fast_len

    d = parent.d
    L = parent.L
    size = next_fast_len(max(n, parent.queries - n, L - 1) + 1)  # so many shifts alias no other sector onto n
    require_memory(f"sampling sector_probe({parent!r}, {n})", size, 64 * d * d + 1000 * d)
    degree = n + math.comb(d, 2)
    modes = _tilted(parent.modes(), degree)
    growth = _growth(modes, size)
    bound = np.mean(growth**-d)  # C
    eigenvalues, basis = np.linalg.eigh(_gram_matrix(modes, growth))
    rate = weights_of_modes(modes)[n] / (bound * eigenvalues.prod())
    # Make the modes orthonormal for the weight g. This multiplies F by a constant, which cancels in the ratio.
    modes = modes @ basis / np.sqrt(eigenvalues)
    interpolated = InterpolatedOrbitals(modes)
    orbitals = TaylorOrbitals(modes, _TAYLOR_CELLS) if _is_table_quicker(L, d, shots / rate) else interpolated
    # Split the steps above the density where g jumps, so that g is constant on each.
    own_edges, own_heights = interpolated.ceiling(_FEWEST_CELLS)
    jumps = np.arange(1, size, 2) * np.pi / size
    edges = np.union1d(own_edges, jumps)
    heights = own_heights[np.searchsorted(own_edges, edges[1:]) - 1]
    weights = growth[np.searchsorted(jumps, edges[1:])]

    averages = ShiftAverages(modes, degree, growth)
    near_shifts = [math.ceil(widths * d * size / L) for widths in _NEAR_SHIFTS]
    kept = [np.empty((0, d))]
    missing = shots
    while missing > 0:
        count = min(math.ceil(missing / rate), 1 + _MOST_PHASES // d)
        proposals = determinantal_phases(orbitals, d, edges, heights, count, rng, weights)
        thresholds = rng.random(count) * bound
        accepted = np.zeros(count, dtype=bool)
        undecided = np.flatnonzero(thresholds < averages.ceiling(proposals, near_shifts[0]))
        # Bounds from a few shifts decide nearly every proposal. The last test takes all shifts, and is exact.
        for near in (*near_shifts, size):
            lower, upper = averages.bounds(proposals[undecided], near)
            accepted[undecided] = thresholds[undecided] < lower
            undecided = undecided[~accepted[undecided] & (thresholds[undecided] < upper)]
        kept.append(proposals[accepted])
        missing -= len(kept[-1])
    return np.concatenate(kept)[:shots]
