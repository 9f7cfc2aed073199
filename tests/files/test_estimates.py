import json

import numpy as np
import pytest

from reptomo.core import InvalidInputError
from reptomo.files import read_estimates, write_estimates

RUN = (np.arange(8).reshape(2, 2, 2) * 1j, [0.1, 0.2], np.eye(2))


def test_round_trip(tmp_path):
    write_estimates(tmp_path / "run", *RUN, {"seed": 2**100})
    saved = read_estimates(tmp_path / "run")
    assert all(map(np.array_equal, (saved.estimates, saved.errors, saved.target), RUN))
    assert saved.parameters == {"seed": 2**100}


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def fail(stream, **arrays):
        stream.write(b"half")
        raise OSError(28, "No space left on device")

    write_estimates(tmp_path / "run", *RUN, {"seed": 1})
    monkeypatch.setattr(np, "savez", fail)
    with pytest.raises(InvalidInputError, match="No space"):
        write_estimates(tmp_path / "run", *RUN, {"seed": 2})
    assert [read_estimates(path).parameters for path in tmp_path.iterdir()] == [{"seed": 1}]


def test_other_files_are_refused(tmp_path):
    newer = json.dumps({"format": "reptomo-estimates", "format_version": 2})
    for arrays, message in (({"header": newer}, "version 2"), ({"U": np.eye(2)}, "not a file of estimates")):
        np.savez(tmp_path / "a.npz", **arrays)
        with pytest.raises(InvalidInputError, match=message):
            read_estimates(tmp_path / "a.npz")
