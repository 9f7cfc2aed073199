"""The arrays of .npy, .npz and .mat files. Sizes are checked before anything is unpacked."""

from __future__ import annotations

import io
import math
import struct
import zipfile
import zlib
from collections.abc import Callable, Sequence
from typing import IO, Any

import numpy as np

from reptomo.core import InvalidInputError
from reptomo.core._domains import Array

from ._limits import MAX_BYTES, decoding, require_bytes, require_entries

_MAT_HEADER, _MAT_COMPRESSED = 128, 15


def npy_array(stream: IO[bytes], require: Callable[[Sequence[int]], None] = require_entries) -> Array:
    with decoding(".npy"):
        npy = np.lib.format
        header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, fortran_order, dtype = header(stream)
        if dtype.hasobject:
            raise InvalidInputError("it holds pickled objects, which are never loaded; save array.astype(complex)")
        require(shape)
        values = np.frombuffer(stream.read(math.prod(shape) * dtype.itemsize), dtype)
        return values.reshape(shape, order="F" if fortran_order else "C").copy()


def npz_arrays(data: bytes) -> dict[str, Array]:
    with decoding(".npz"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise InvalidInputError("it is an archive without numpy arrays; save a spreadsheet as CSV")
        require_bytes(sum(member.file_size for member in members))
        return {member.filename.removesuffix(".npy"): npy_array(archive.open(member)) for member in members}


def mat_arrays(data: bytes) -> dict[str, Array]:
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InvalidInputError("MATLAB's -v7.3 format is not read; use save(..., '-v7')")
    with decoding(".mat"):
        if data.startswith(b"MATLAB"):
            _require_small_when_unpacked(data)
        for _, shape, _ in whosmat(io.BytesIO(data)):
            require_entries(shape)
        variables = loadmat(io.BytesIO(data))
        return {name: _from_matlab(value) for name, value in variables.items() if not name.startswith("__")}


def _require_small_when_unpacked(data: bytes) -> None:
    tag = struct.Struct("<II" if data[_MAT_HEADER - 2 : _MAT_HEADER] == b"IM" else ">II")
    position, total = _MAT_HEADER, 0
    while position + tag.size <= len(data):
        kind, size = tag.unpack_from(data, position)
        position += tag.size + size
        if kind == _MAT_COMPRESSED:
            total += len(zlib.decompressobj().decompress(data[position - size : position], MAX_BYTES + 1))
            require_bytes(total)


def _from_matlab(value: Any) -> Array:
    if hasattr(value, "toarray"):
        require_entries(value.shape)
        return np.asarray(value.toarray())
    if value.dtype == object:  # a cell array, which is of use if it holds matrices of one shape
        cells = [_from_matlab(cell) for cell in value.flat]
        return np.array(cells) if len({cell.shape for cell in cells}) == 1 else value
    return np.moveaxis(value, 2, 0) if value.ndim == 3 else value  # MATLAB counts its pages last
