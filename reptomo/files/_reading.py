"""Reading a matrix, or a list of Kraus operators, from a file of any supported format."""

from __future__ import annotations

import io
import os

import numpy as np

from reptomo.core import InvalidInputError
from reptomo.core._domains import Array

from ._binary import mat_arrays, npy_array, npz_arrays
from ._limits import MAX_BYTES, naming, require_bytes, require_entries
from ._text import text_arrays


def read_matrix(path: str | os.PathLike[str], variable: str | None = None) -> Array:
    """The matrix in a file, as an array of floats, or of complex numbers if any entry is not real.

    The file may be .npy, .npz, .mat, JSON, or text as numpy, MATLAB, Mathematica or a spreadsheet
    writes it; its content decides. ``variable`` chooses among several named matrices. Nothing in
    the file is run or unpickled.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "gate.txt")
    ...     _ = path.write_text("U = [0 -i; sqrt(-1) 0]")
    ...     read_matrix(path).imag
    array([[ 0., -1.],
           [ 1.,  0.]])
    """
    with naming(path):
        arrays = _arrays(path, variable, 2)
        if len(arrays) > 1:
            raise _several(arrays)
        (array,) = arrays.values()
        if array.ndim > 2:
            raise InvalidInputError(
                f"it holds an array of shape {array.shape}, not a matrix; Kraus operators are read by "
                f"read_kraus, or with --kind channel"
            )
        return np.atleast_2d(array)


def read_kraus(path: str | os.PathLike[str], variable: str | None = None) -> Array:
    """The Kraus operators in a file, as an array of shape (count, rows, columns).

    The formats are those of :func:`read_matrix`. The file holds a list of matrices, or several
    named matrices of one shape. A single matrix is a list of one.
    """
    with naming(path):
        arrays = _arrays(path, variable, 3)
        first = next(iter(arrays.values()))
        if len(arrays) > 1:
            if any(array.ndim != 2 or array.shape != first.shape for array in arrays.values()):
                raise _several(arrays)
            return np.array(list(arrays.values()))
        if first.ndim > 3:
            raise InvalidInputError(f"it holds an array of shape {first.shape}, not a list of matrices")
        return first.reshape((1,) * (3 - first.ndim) + first.shape)


def _several(arrays: dict[str, Array]) -> InvalidInputError:
    return InvalidInputError(f"it holds several arrays, {list(arrays)}; choose one with variable= or --variable")


def _arrays(path: str | os.PathLike[str], variable: str | None, axes: int) -> dict[str, Array]:
    """The one or more numeric arrays that could be meant."""
    with open(path, "rb") as stream:
        data = stream.read(MAX_BYTES + 1)
    require_bytes(len(data))
    suffix = os.path.splitext(path)[1].lower()
    if data.startswith(b"\x93NUMPY"):
        found = {"": npy_array(io.BytesIO(data))}
    elif data.startswith(b"PK\x03\x04"):
        found = npz_arrays(data)
    elif (data.startswith(b"MATLAB") and 0 in data[:128]) or (suffix == ".mat" and 0 in data[:4]):
        found = mat_arrays(data)
    else:
        found = text_arrays(data)
    found = {name: array for name, array in found.items() if array.dtype.kind in "biufc" and array.size}
    if variable is not None:
        if variable not in found:
            raise InvalidInputError(f"it has no matrix named {variable!r}; its names are {list(filter(None, found))}")
        found = {variable: found[variable]}
    # Scalars and vectors that were saved beside a matrix are not candidates.
    found = {name: array for name, array in found.items() if array.size > max(array.shape, default=1)} or found
    if not found:
        raise InvalidInputError("it holds no matrix of numbers")
    return {name: _as_floats(array, axes + 1 if suffix == ".json" else None) for name, array in found.items()}


def _as_floats(array: Array, axes_with_pairs: int | None) -> Array:
    require_entries(array.shape)
    array = array.astype(complex)
    if not np.isfinite(array).all():
        raise InvalidInputError(f"the entry at index {np.argwhere(~np.isfinite(array))[0].tolist()} is not finite")
    if array.ndim == axes_with_pairs and array.shape[-1] == 2 and not array.imag.any():
        array = np.asarray(array[..., 0] + 1j * array[..., 1])
    return array if array.imag.any() else array.real.copy()
