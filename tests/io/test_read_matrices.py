import io
import pickle
import sys

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import sinrpower as sp

GAIN = np.array([[2e-7, 1e-9], [3e-8, 4e-6], [5e-7, 6e-10]])
PHASES = np.exp(1j * np.arange(6).reshape(3, 2))
STACK = np.random.default_rng(0).exponential(size=(4, 3, 3))
UNITS = {"noise": 0.01, "p_max": 1}


def save_hdf5(path, array):
    h5py = pytest.importorskip("h5py")
    if array.dtype.kind == "c":
        array = np.rec.fromarrays([array.real, array.imag], names="real,imag")
    with h5py.File(path, "w", userblock_size=512) as file:
        file.create_dataset("H", data=array.T).attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


SAVERS = {
    "commas.csv": lambda path, array: np.savetxt(path, array, delimiter=","),
    "spaces.txt": np.savetxt,
    "plain.npy": np.save,
    "packed.npz": lambda path, array: np.savez_compressed(path, H=array, seed=3),
    "v4.mat": lambda path, array: scipy.io.savemat(path, {"H": array}, format="4"),
    "v7.mat": lambda path, array: scipy.io.savemat(
        path, {"H": array, "note": "text", "setup": {"a": 1}}, do_compression=True
    ),
    "v73.mat": save_hdf5,
}
KINDS = {
    "gain": GAIN,
    "gain_db": 10 * np.log10(GAIN),
    "path_loss": 1 / GAIN,
    "path_loss_db": -10 * np.log10(GAIN),
    "rss": 20 + 10 * np.log10(GAIN),
    "amplitude": np.sqrt(GAIN) * PHASES,
}


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", SAVERS)
def test_every_kind_in_every_format(tmp_path, name, kind, transpose):
    SAVERS[name](tmp_path / name, KINDS[kind].T if transpose else KINDS[kind])
    network = sp.read_network(tmp_path / name, kind=kind, transpose=transpose)
    assert_allclose(network.gain, GAIN)
    assert_allclose(network.p_max, 100)
    assert network.serving.tolist() == [0, 1, 0]


@pytest.mark.parametrize("name", SAVERS)
def test_amplitudes_are_squared_only_when_asked(tmp_path, name):
    SAVERS[name](tmp_path / name, KINDS["amplitude"])
    for kind in (None, "gain"):
        with pytest.raises(sp.ReadError, match=r"complex.*\|h\|\^2"):
            sp.read_network(tmp_path / name, kind=kind)


@pytest.mark.parametrize(
    ("array", "keywords", "message"),
    [
        (KINDS["path_loss_db"], UNITS, "look like decibels"),
        (KINDS["gain_db"], {}, "look like decibels"),
        (KINDS["path_loss_db"], {"kind": "path_loss"}, "path_loss_db"),
        (KINDS["gain_db"], {"kind": "path_loss_db"}, "gain_db"),
        (GAIN, {"kind": "rss"}, "negative"),
        (GAIN * np.nan, {}, r"gain\[0, 0\] is nan"),
        (STACK[0], {}, "give `noise` and `p_max`"),
        (STACK[0], {"noise": 1}, "both"),
        (STACK, UNITS, "holds 4 networks.*`index`"),
        (STACK, {"index": 4}, "from 0 to 3"),
        (STACK.T, UNITS, "`stack_axis`"),
        (GAIN[0], {}, "not a matrix"),
        (GAIN, {"merge": "X"}, "`merge` does not apply"),
        (np.array([["a"]]), {}, "must hold numbers"),
    ],
)
def test_a_doubtful_array_is_refused(tmp_path, array, keywords, message):
    np.save(tmp_path / "h.npy", array)
    with pytest.raises(sp.ReadError, match=message):
        sp.read_network(tmp_path / "h.npy", **keywords)


def test_stacks(tmp_path):
    np.save(tmp_path / "first.npy", STACK)
    np.save(tmp_path / "middle.npy", np.moveaxis(STACK, 0, 1))
    scipy.io.savemat(tmp_path / "last.mat", {"H": np.moveaxis(STACK, 0, 2)})
    np.savetxt(tmp_path / "rows.csv", STACK.reshape(-1, 3), delimiter=",", header="A,B,C")
    blocks = ("\n".join(",".join(map(str, row)) for row in matrix) for matrix in STACK)
    (tmp_path / "blocks.csv").write_text("\n\n".join(blocks))
    for name, keywords in {
        "first.npy": {},
        "middle.npy": {"stack_axis": 1},
        "last.mat": {},
        "rows.csv": {"stack_rows": 3},
        "blocks.csv": {},
    }.items():
        keywords |= {"kind": "gain", **UNITS}
        networks = sp.read_networks(tmp_path / name, **keywords)
        assert_array_equal([network.gain for network in networks], STACK)
        assert_array_equal(sp.read_network(tmp_path / name, index=2, **keywords).gain, STACK[2])


def test_a_square_matrix_pairs_ap_and_station_unless_told(read):
    keywords = {"kind": "gain", **UNITS}
    assert read("0.1,0.5\n0.7,0.2\n", **keywords).serving.tolist() == [0, 1]
    assert read("0.1,0.5\n0.7,0.2\n", serving="strongest", **keywords).serving.tolist() == [1, 0]


@pytest.mark.parametrize(
    "content",
    [
        "80,100\n90,\n",
        "80 dB;100,0\n90;inf\n",
        ",0,1\n0,80,100\n1,90,\n",
        "station,101,102\n1,80,100\n2,90,\n",
        "station,X,AP1,AP2\na,3,80,100\nb,4,90,\n",
        "Path loss\nAP1,AP2\n80,100\n90,\n",
        "station,ap,path loss (dB)\na,N,80\na,S,100\nb,N,90\n",
        "rx,tx,loss\n1,1,80\n1,2,100\n2,1,90\n",
    ],
)
def test_path_loss_tables(read, content):
    assert_allclose(read(content, kind="path_loss_db").gain, [[1e-8, 1e-10], [1e-9, 0]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('"1,234",2\n3,4\n', "row 1, column 1 is '1,234'.*`decimal`"),
        ("1.234;0,5\n3;4\n", "row 1, column 1 is '1.234'.*`decimal`"),
        ("0,1\n0.5,0.2\n0.1,0.7\n", "`header`"),
        ("1,0.5,0.2\n2,0.1,0.7\n3,0.1,0.7\n", "`station_column`"),
        ("0,5 0,2\n0,1 0,7\n", "row 1, column 2"),
        ("0.5,nan\n0.1,0.7\n", "row 1, column 2"),
        ("0.5,0.2\n0.1\n", "row 2 has 1 cell"),
        ("0.5,0.2\n0.1,-3\n", "row 2, column 2"),
    ],
)
def test_a_doubtful_gain_table_is_refused(read, content, message):
    with pytest.raises(sp.ReadError, match=message):
        read(content, kind="gain", **UNITS)


@pytest.mark.parametrize(("decimal", "gain"), [(",", 1.234), (".", 1234)])
def test_the_decimal_mark_settles_thousands(read, decimal, gain):
    assert read("1,234;2\n3;4\n", kind="gain", decimal=decimal, **UNITS).gain[0, 0] == gain


def test_variables_are_chosen_by_name(tmp_path):
    path = tmp_path / "site.mat"
    scipy.io.savemat(
        path, {"A": GAIN, "B": scipy.sparse.csc_array(2 * GAIN), "noise": 3, "p_max": [1, 2]}
    )
    with pytest.raises(sp.ReadError, match=r"A \(3, 2\), B \(3, 2\).*`variable`"):
        sp.read_network(path)
    network = sp.read_network(path, variable="B", noise=5)
    assert_array_equal(network.gain, 2 * GAIN)
    assert (network.noise[0], network.p_max.tolist()) == (5, [1, 2])
    np.savez(tmp_path / "site.npz", path_loss_db=KINDS["path_loss_db"], other=GAIN)
    assert_allclose(sp.read_network(tmp_path / "site.npz").gain, GAIN)


def test_version_73_without_h5py_says_what_to_do(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(sp.ReadError, match="pip install h5py"):
        read(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400), "h.mat")


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_no_pickle_is_loaded(tmp_path, read):
    trap = np.array([[Trap(tmp_path / "sprung")]])
    npy, npz = io.BytesIO(), io.BytesIO()
    np.save(npy, trap)
    np.savez(npz, H=trap)
    for content, name, message in [
        (npy.getvalue(), "h.npy", "pickle"),
        (npz.getvalue(), "h.npz", "pickle"),
        (pickle.dumps(trap), "h.pkl", "pickle"),
        (pickle.dumps(trap), "h.npy", "not a .npy"),
    ]:
        with pytest.raises(sp.ReadError, match=message):
            read(content, name)
    assert not (tmp_path / "sprung").exists()
