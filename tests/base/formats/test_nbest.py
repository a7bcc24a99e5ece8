import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList, read_feature_names, read_nbest, write_nbest

reuse_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
texts = st.lists(st.sampled_from(["|||", "|", "a=", "0", "ß\u2028x"]), max_size=4).map(" ".join)


@reuse_folder
@given(st.lists(st.lists(texts, min_size=1, max_size=3), min_size=1, max_size=3))
def test_round_trip(tmp_path, sentences):
    random = np.random.default_rng(0)
    lists = [
        NBestList(each, random.random((len(each), 2), "f"), random.random(len(each), "f"))
        for each in sentences
    ]
    write_nbest(tmp_path / "nbest", ["lm", "words"], lists)
    assert read_feature_names(tmp_path / "nbest") == ["lm", "words"]
    for written, read in zip(lists, read_nbest(tmp_path / "nbest"), strict=True):
        assert read.texts == written.texts
        assert np.array_equal(read.features, written.features)
        assert np.array_equal(read.scores, written.scores)


def test_moses_spacing_grouped_features_and_limit(tmp_path):
    path = tmp_path / "nbest"
    path.write_text("0 ||| a b  ||| LM0= -1 TM0= -2 -3 ||| -4\n" * 2)
    assert read_feature_names(path) == ["LM0", "TM0_0", "TM0_1"]
    [entries] = read_nbest(path, limit=1)
    assert (entries.texts, entries.features.tolist()) == (["a b"], [[-1, -2, -3]])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (b"2 ||| a ||| f= 1 ||| 1", "sentence 1 is due"),
        (b"1 ||| a ||| g= 1 ||| 1", "other features"),
        (b"1 ||| a ||| f= nan ||| 1", "finite number"),
        (b"1 ||| a ||| 1", "four fields"),
        (b"1 ||| \xff ||| f= 1 ||| 1", "UTF-8"),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, message):
    path = tmp_path / "nbest"
    path.write_bytes(b"0 ||| a ||| f= 1 ||| 1\n" + line)
    with pytest.raises(InputError, match=f"line 2: .*{message}"):
        list(read_nbest(path))


@reuse_folder
@given(st.lists(st.sampled_from([b" ||| ", b"0", b"f=", b" ", b"\n", b"1e99", b"\xfe"])))
def test_noise_is_read_whole_or_refused(tmp_path, pieces):
    path = tmp_path / "nbest"
    path.write_bytes(b"0 ||| a ||| f= 1 ||| 1\n" + b"".join(pieces))
    try:
        lists = list(read_nbest(path))
    except InputError as error:
        assert error.line is not None
    else:
        assert sum(len(each.texts) for each in lists) == len(path.read_bytes().splitlines())
