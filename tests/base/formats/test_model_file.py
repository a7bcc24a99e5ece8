import numpy as np
import pytest

from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import read_model, write_model


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "model.bin"
    arrays = {"matrix": np.arange(6, dtype=np.float32).reshape(2, 3), "none": np.zeros(0, int)}
    write_model(path, "example", 2, {"words": ["über"]}, arrays)
    return path


def test_round_trip(model):
    stored = read_model(model, "example", 3)
    assert (stored.version, stored.metadata) == (2, {"words": ["über"]})
    assert stored.arrays["matrix"].tolist() == [[0, 1, 2], [3, 4, 5]]
    assert stored.arrays["none"].shape == (0,)


def test_newer_version_and_other_kind_are_refused(model):
    with pytest.raises(InputError, match=r"version 2.*Upgrade"):
        read_model(model, "example", 1)
    with pytest.raises(InputError, match="of the kind 'example'"):
        read_model(model, "other", 2)


def test_every_truncation_and_every_changed_byte_is_refused(model):
    whole = model.read_bytes()
    for position in range(len(whole)):
        flipped = whole[:position] + bytes([whole[position] ^ 128]) + whole[position + 1 :]
        for damaged in (whole[:position], flipped):
            model.write_bytes(damaged)
            with pytest.raises(InputError, match=r"model\.bin"):
                read_model(model, "example", 2)
