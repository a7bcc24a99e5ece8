"""A large model is checked block by block, as it is used."""

import numpy as np
import pytest

from smtflow.base.config.lm import LmSettings
from smtflow.base.errors import InputError
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from smtflow.systems.components.engines import load_decoder
from support.phrase_tables import train_table

WORDS = np.random.default_rng(1).integers(3000, size=(8000, 12))
SENTENCES = [" ".join(f"w{word}" for word in words) for words in WORDS]


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("large")
    corpus = [(line.split(), line.split(), [(at, at) for at in range(12)]) for line in SENTENCES]
    table = train_table(folder, corpus)
    train_language_model([folder / "target"], folder / "lm.bin", LmSettings(order=5))
    return {"table": table, "lm": folder / "lm.bin"}


def score(path, sentences):
    return LanguageModel(path).sentence_scores(sentences).tolist()


def translate(path, sentences):
    decoder = load_decoder("phrase", path, [], {"pop_limit": 1, "distortion_limit": 0})
    lists = decoder.decode(sentences, decoder.default_weights)
    return [(each.texts, each.features.tolist()) for each in lists]


@pytest.mark.parametrize(("kind", "use"), [("lm", score), ("table", translate)])
def test_damage_is_refused_or_never_reached(models, tmp_path, kind, use):
    whole, path = models[kind].read_bytes(), tmp_path / "damaged.bin"
    expected, refused = use(models[kind], SENTENCES[:20]), []
    for at in range(0, len(whole), len(whole) // 80):
        path.unlink(missing_ok=True)
        path.write_bytes(
            whole[:at] + bytes(byte ^ 1 for byte in whole[at:][:64]) + whole[at + 64 :]
        )
        try:
            assert use(path, SENTENCES[:20]) == expected
        except InputError as error:
            refused.append(error)
    assert 0 < len(refused) < 70
    assert all("damaged.bin" in str(error) for error in refused)


def test_a_damaged_block_is_refused_when_it_is_first_used(models, tmp_path):
    damaged = bytearray(models["lm"].read_bytes())
    damaged[len(damaged) // 2] ^= 1
    (tmp_path / "lm").write_bytes(damaged)
    model = LanguageModel(tmp_path / "lm")
    for _ in range(2):
        with pytest.raises(InputError, match="damaged"):
            model.sentence_scores(SENTENCES)


def test_a_truncated_model_is_refused_on_opening(models, tmp_path):
    whole = models["lm"].read_bytes()
    for size in (len(whole) - 1, len(whole) - 64, len(whole) - 4096, len(whole) // 2):
        (tmp_path / "lm").write_bytes(whole[:size])
        with pytest.raises(InputError, match="truncated"):
            LanguageModel(tmp_path / "lm")
