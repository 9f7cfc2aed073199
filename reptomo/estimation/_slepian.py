"""The probe of discrete prolate sequences, which concentrate best on an arc."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from reptomo.core import Domain, InvalidInputError, Matrix, Scalar
from reptomo.core._checks import as_between
from reptomo.core._domains import Array, numbers_named
from reptomo.core._limits import require_memory

from ._probes import SlaterProbe

# A Kaiser-Bessel kernel that reaches this many points each way, on a grid twice as fine as the
# levels need, interpolates to rounding.
_REACH = 8
_SHAPE = 1.5 * math.pi
_TAYLOR_TERMS = 6


class SlepianProbe(SlaterProbe):
    """The probe of the first d discrete prolate sequences. Make one with :func:`slepian_probe`."""

    def __init__(self, d: int, L: int, eps: Scalar) -> None:
        super().__init__(d, L)
        self._eps = float(as_between(eps, "eps", 0, 2))
        require_memory(f"the modes of {self!r}", self._L, self._d + 4, 40)

    @property
    def eps(self) -> float:
        """The accuracy whose arc the modes concentrate on."""
        return self._eps

    def __repr__(self) -> str:
        return f"slepian_probe({self._d}, {self._L}, {self._eps!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SlepianProbe) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def modes(self, domain: Domain = "float") -> Matrix:
        """The L by d matrix of the sequences. They are computed in floats, and those floats define the probe."""
        numbers = numbers_named(domain)
        if domain == "exact":
            raise InvalidInputError("prolate sequences have no closed form; use domain='float' or 'mp'")
        return self._modes.copy() if domain == "float" else numbers.matrix(numbers.lift(self._modes, "the modes"))

    @cached_property
    def _modes(self) -> Array:
        from scipy.linalg import eigh_tridiagonal

        # Slepian's tridiagonal matrix has the eigenvectors of the arc's Gram matrix, with its eigenvalues apart.
        d, L, t = self._d, self._L, np.arange(self._L, dtype=float)
        diagonal = ((L - 1) / 2 - t) ** 2 * math.sqrt(1 - self._eps**2 / 4)
        _, vectors = eigh_tridiagonal(diagonal, t[1:] * (L - t[1:]) / 2, select="i", select_range=(L - d, L - 1))
        modes = vectors[:, ::-1] + vectors[::-1, ::-1] * (-1.0) ** np.arange(d)
        first_clear_of_noise = (abs(modes) > 1e-4 * abs(modes).max(axis=0)).argmax(axis=0)
        return modes * np.sign(modes[first_clear_of_noise, range(d)]) / np.linalg.norm(modes, axis=0)

    @cached_property
    def _grid(self) -> tuple[int, Array]:
        """The orbitals, divided by the kernel's spectrum, on a grid that overhangs -pi and pi."""
        from scipy.fft import fft, next_fast_len
        from scipy.special import i0

        L, size = self._L, 2 * next_fast_len(self._L)
        frequencies = 2 * np.pi * (np.arange(L) - (L - 1) / 2) / size
        spectrum = i0(_REACH * np.sqrt(_SHAPE**2 - frequencies**2))
        points = np.arange(-size // 2 - _REACH, size // 2 + _REACH + 1)
        centring = np.exp(-1j * np.pi * (points * (L - 1) % (2 * size)) / size)
        table = np.empty((len(points), self._d))
        for index, mode in enumerate(self._modes.T):
            values = fft(mode / spectrum, size)[-points % size] * centring
            table[:, index] = values.imag if index % 2 else values.real
        return size, table

    def _envelopes(self, angles: Array) -> Array:
        from scipy.sparse import csr_array

        size, table = self._grid
        turns = np.ravel(angles) / (2 * np.pi)
        places = (turns - np.rint(turns)) * size
        near = np.floor(places).astype(np.int64)[:, None] + np.arange(1 - _REACH, _REACH + 1)
        root = np.sqrt(np.maximum(_REACH**2 - (places[:, None] - near) ** 2, 1e-30))
        weights = np.sinh(_SHAPE * root) / (np.pi * root)
        layout = (weights.ravel(), near.ravel() + size // 2 + _REACH, 2 * _REACH * np.arange(len(places) + 1))
        return (csr_array(layout, shape=(len(places), len(table))) @ table).reshape(*np.shape(angles), self._d)

    def _density_ceiling(self) -> tuple[Array, Array]:
        return self._ceiling

    @cached_property
    def _ceiling(self) -> tuple[Array, Array]:
        from scipy.fft import next_fast_len, rfft

        # Taylor's theorem about the middle of each cell; Bessel's inequality bounds the remainder.
        L, size = self._L, 4 * next_fast_len(self._L)
        swing = np.pi * (np.arange(L) - (L - 1) / 2) / size
        norms = np.linalg.norm(swing**_TAYLOR_TERMS) / math.factorial(_TAYLOR_TERMS)
        for order in range(_TAYLOR_TERMS):
            squares = sum(abs(rfft(mode * swing**order, size)) ** 2 for mode in self._modes.T)
            norms = norms + np.sqrt(squares) / math.factorial(order)
        edges = np.clip((2 * np.arange(size // 2 + 2) - 1) * np.pi / size, 0, np.pi)
        return edges, np.minimum(norms**2, L)

    def _mode_balls(self) -> list[list[Any]]:
        from flint import arb

        return [[arb(value) for value in mode] for mode in self._modes.T.tolist()]


def slepian_probe(d: int, L: int, eps: Scalar) -> SlepianProbe:
    """The probe on L > d levels that is most likely to put every eigenphase within ``arcsin(eps / 2)`` of 0.

    Its failure probability falls exponentially in L, where the sine probe's falls like ``L**-3``.
    Success leaves the arc's centre free, so the best ``eps`` to pass here is not quite the accuracy
    that you want; :func:`plan` tunes it.

    >>> from reptomo.estimation import sine_probe, success_probability
    >>> [f"{1 - success_probability(p, 0.5):.0e}" for p in (sine_probe(2, 100), slepian_probe(2, 100, 0.5))]
    ['2e-04', '5e-10']
    """
    return SlepianProbe(d, L, eps)
