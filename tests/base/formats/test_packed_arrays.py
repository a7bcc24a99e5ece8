import numpy as np
import pytest

from smtflow import _native
from smtflow.base.errors import ModelError
from smtflow.base.formats.model_file import read_model, write_model
from smtflow.base.formats.packed_arrays import MOST_BYTES, pack_arrays
from smtflow.base.io.compression import zstd
from support.mutations import write_sections


def test_matrices_are_rounded_and_all_else_comes_back_exactly(tmp_path):
    random, path = np.random.default_rng(0), tmp_path / "model"
    scales = np.logspace(-6, 3, 300)[:, None]
    arrays = {
        "matrix": (random.normal(size=(300, 64)) * scales).astype(np.float32),
        "zeros": np.zeros((3, 7), np.float32),
        "bias": random.normal(size=(1, 50)).astype(np.float32),
        "numbers": np.arange(1_000_000, dtype=np.uint64),
    }
    write_model(path, "rnnlm", 2, {"words": ["ä"] * 5000}, arrays)
    (original := tmp_path / "original").hardlink_to(path)
    pack_arrays(path)
    assert path.stat().st_size < original.stat().st_size / 4
    stored = read_model(path, "rnnlm", 2)
    assert (stored.version, stored.metadata) == (2, {"words": ["ä"] * 5000})
    errors = np.abs(stored.arrays["matrix"] - arrays["matrix"]).max(axis=1)
    assert np.all((errors > 0) & (errors <= np.abs(arrays["matrix"]).max(axis=1) / 250))
    for name in ("zeros", "bias", "numbers"):
        assert np.array_equal(stored.arrays[name], arrays[name])
    packed = path.read_bytes()
    pack_arrays(path)
    assert path.read_bytes() == packed


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.zst", b"no frame"),
        ("a.zst", zstd.compress(bytes(999))[:-2]),
        ("a.zst", zstd.compress(bytes(2 * MOST_BYTES))),
        ("a.planes", b""),
        ("a.planes", bytes(9)),
        ("a.planes", b"\x04ab"),
        ("a.q8", bytes(9)),
        ("a.q8", (33).to_bytes(8, "little") + bytes(36)),
    ],
    ids=range(8),
)
def test_a_forged_array_is_refused(tmp_path, name, data):
    write_sections(tmp_path / "model", "rnnlm", {name: data}, 1 | _native.support.PACKED)
    with pytest.raises(ModelError, match="damaged"):
        _native.support.ModelReader(tmp_path / "model", "rnnlm", 1)


@pytest.mark.parametrize("rest", [0, 1, 11])
def test_records_come_back_from_their_planes(tmp_path, rest):
    dice = np.random.default_rng(1)
    columns = dice.integers(9, size=50_000).cumsum(), dice.integers(4, size=50_000), [7] * 50_000
    data = np.append(np.column_stack(columns).astype("<u4").view("u1"), np.ones(rest, "u1"))
    write_model(tmp_path / "m", "test", 1, {}, {"records": data})
    pack_arrays(tmp_path / "m")
    assert b"records.planes.zst" in (tmp_path / "m").read_bytes()
    assert (tmp_path / "m").stat().st_size < len(data) / 8
    assert np.array_equal(read_model(tmp_path / "m", "test", 1).arrays["records"], data)
