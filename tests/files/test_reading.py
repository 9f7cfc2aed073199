import json
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse

from reptomo.core import InvalidInputError, TooLargeError, random_unitary
from reptomo.files import nearest_isometry, read_kraus, read_matrix

H = np.array([[1, 1], [1, -1]]) / 2**0.5
ROOT_X = np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2
Y = np.array([[0, -1j], [1j, 0]])
TURN = np.array([[0.6, -0.8], [0.8, 0.6]])


@pytest.fixture
def saved(tmp_path):
    def save(text, name="gate.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("U = [0.5+0.5i 0.5-0.5i; 0.5-0.5i, 0.5+0.5i];", ROOT_X),
        ("U =\n\n  0.5000 + 0.5000i   0.5000 - 0.5000i\n  0.5000 - 0.5000i   0.5000 + 0.5000i\n", ROOT_X),
        ("[0 ...\n -1i % first row\n 1i 0]", Y),
        ("[1 -1j; 1 +1j]", [[1, -1j], [1, 1j]]),
        ("(* gate *)\nOut[3]= {{1/Sqrt[2], 2^(-1/2)},\n {Sin[Pi/4], -(1/Sqrt[2])}}", H),
        ("{{1/2 + I/2, 1/2 - 1/2 I}, {0.5` - 5.*^-1 I, E^(I Pi/4)/Sqrt[2]}}", ROOT_X),
        ("1/sqrt(2), 1/np.sqrt(2)\nsqrt(2)/2, -1/sqrt(2)", H),
        ("1/\u221a2 1/\u221a2\n1/\u221a2 \u22121/\u221a2", H),
        ("sep=;\r\nMy gate 2;;\r\n;;\r\n# note\r\n0,6;-0,8;\r\n\r\n0,8;6,0E-01;\r\n", TURN),
        ('first,second\n"0,6","-0,8"\n"0,8","0,6"', TURN),
        ("0,6\t-0,8\r0,8\t0,6", TURN),
        ("Gate 1\n0,6 -0,8\n0,8 0,6", TURN),
        (";0;-i\n;i;0", Y),
        ("Matrix([[0, -I], [(-1)**(1/2), 0]])", Y),
        ("-2^2 2^3^2 2^-1", [[-4, 512, 0.5]]),
        ("i", [[1j]]),
        ("```text\n\uff10 -i\ni 0\n```", Y),
    ],
)
def test_text(saved, text, expected, encoding):
    np.testing.assert_allclose(read_matrix(saved(text, encoding=encoding)), np.array(expected), atol=1e-15)


@pytest.mark.parametrize("d", [1, 2, 9])
def test_what_numpy_and_scipy_write(tmp_path, saved, d):
    for U in (random_unitary(d, d), random_unitary(d, d).real, np.eye(d) * (0.5 - 0.25j), 1e-9j + np.eye(d)):
        np.save(tmp_path / "a.npy", np.asfortranarray(U))
        np.savez_compressed(tmp_path / "a.npz", U=U)
        np.savetxt(tmp_path / "a.txt", U, header="a gate")
        np.savetxt(tmp_path / "a.csv", U, delimiter=",")
        scipy.io.savemat(tmp_path / "a.mat", {"U": U, "note": "text"}, do_compression=True)
        scipy.io.savemat(tmp_path / "a4.mat", {"U": U}, format="4")
        scipy.io.savemat(tmp_path / "as.mat", {"U": scipy.sparse.csc_matrix(U)})
        for path in tmp_path.glob("a*"):
            assert np.array_equal(read_matrix(path), U), path
        for text in (str(U), repr(U), str(U.tolist())):
            np.testing.assert_allclose(read_matrix(saved(text)), U, atol=1e-8)


def test_json(saved):
    U = random_unitary(2, 0)
    for document in (
        {"re": U.real.tolist(), "im": U.imag.tolist()},
        {"name": "gate", "U": [[{"real": z.real, "imag": z.imag} for z in row] for row in U]},
        [[[z.real, z.imag] for z in row] for row in U],
        [[str(z) for z in row] for row in U],
    ):
        assert np.array_equal(read_matrix(saved(json.dumps(document, indent=1), "gate.json")), U)


def test_kraus_operators(tmp_path, saved):
    kraus = random_unitary(6, 0).reshape(3, 2, 6)
    cells = np.empty(3, object)
    cells[:] = list(kraus)
    np.savez(tmp_path / "k.npz", *kraus)
    scipy.io.savemat(tmp_path / "pages.mat", {"K": np.dstack(list(kraus))})
    scipy.io.savemat(tmp_path / "cells.mat", {"K": cells})
    saved(str(kraus))
    for path in tmp_path.iterdir():
        np.testing.assert_allclose(read_kraus(path), kraus, atol=1e-8)
    with pytest.raises(InvalidInputError, match="choose one"):
        read_matrix(tmp_path / "k.npz")
    assert np.array_equal(read_matrix(tmp_path / "k.npz", "arr_1"), kraus[1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no row"),
        ("1 0\n\n0 1 0", "line 3.*3 entries"),
        ("[[1, 0],\n [0]]", "line 2"),
        ("1;;0\n0;1;0", "line 1.*missing"),
        ("0,6;0.8\n1;0", "line 1.*ambiguous"),
        ("1 0\n0 1/2i", "line 2.*ambiguous"),
        ("sqr(2) 0\n0 1", "line 1.*title"),
        ("nan nan\n0 1", "line 1"),
        ("1.0e-03 *\n1 0\n0 1", "line 1"),
        ("1 0\n0 50%", "line 2"),
        ("1 0\n0 open('x')", "line 2.*unknown"),
        ("[1 0; 0 1]'", "follows the matrix"),
        ("[[1, 0], [0, 1]", "never closed"),
        (str(np.eye(40)), "left out"),
        ("1/0", "zero"),
        ("0,6;(0,8)\n0,8;0,6", "line 1.*minus sign"),
        ("9^9^9", "too large"),
        ("[" * 99, "nested"),
        ("(" * 99 + "1", "nested"),
        ('{"U": [[1, 0], [1]]}', r"U\[1\]"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(InvalidInputError, match=message):
        read_matrix(saved(text))


def test_bad_binary_files(tmp_path):
    path = tmp_path / "a.npy"
    with pytest.raises(InvalidInputError, match=r"a\.npy"):
        read_matrix(path)
    for array, message in ((np.array([[None]]), "pickled"), (np.array([[1, np.nan]]), "finite")):
        np.save(path, array)
        with pytest.raises(InvalidInputError, match=message):
            read_matrix(path)
    path.write_bytes(path.read_bytes()[:-3])
    with pytest.raises(InvalidInputError, match="not a readable"):
        read_matrix(path)
    with zipfile.ZipFile(path, "w") as archive, archive.open("U.npy", "w") as stream:
        np.lib.format.write_array_header_1_0(stream, {"descr": "<f8", "fortran_order": False, "shape": (10**6,) * 2})
    with pytest.raises(TooLargeError):
        read_matrix(path)


@pytest.mark.parametrize("d", [1, 2, 64])
def test_projection(d):
    U = random_unitary(d, 0)
    projected, moved = nearest_isometry(U.round(4))
    np.testing.assert_allclose(projected, scipy.linalg.polar(U.round(4))[0], atol=1e-12)
    assert moved == pytest.approx(np.linalg.norm(projected - U.round(4), 2))
    with pytest.raises(InvalidInputError, match=r"defect.* 0\.25,"):
        nearest_isometry(1.25 * U)
