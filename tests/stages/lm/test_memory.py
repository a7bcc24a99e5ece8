import numpy as np
import pytest

from smtflow import _native
from smtflow.base.config.lm import LmSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import write_lines
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from support.memory import workspace

SENTENCES = [
    " ".join(f"w{word}" for word in words)
    for words in np.random.default_rng(1).zipf(1.5, (3000, 9)) % 200
]
BUDGETS = [0, 50_000, 400_000, 2_000_000]


def estimate(space, thresholds=(0, 0, 0, 0, 0), threads=1):
    text = _native.lm.TrainingText(space)
    text.add_lines("\n".join(SENTENCES).encode())
    return _native.lm.estimate_kneser_ney(text, list(thresholds), threads)[0]


def written(ngrams, writer, path, threads=1):
    getattr(ngrams, writer)(path, threads)
    return path.read_bytes()


@pytest.mark.parametrize("thresholds", [(0,), (0, 0), (0, 0, 0, 0, 0, 0), (0, 0, 1, 1, 2)])
@pytest.mark.parametrize("writer", ["write_store", "write_arpa", "write_packed_store"])
def test_the_model_does_not_depend_on_the_budget(tmp_path, thresholds, writer):
    whole = estimate(workspace(tmp_path), thresholds)
    expected = written(whole, writer, tmp_path / "expected")
    for budget in BUDGETS:
        ngrams = estimate(workspace(tmp_path, budget), thresholds, threads=2)
        assert written(ngrams, writer, tmp_path / "found", 2) == expected
        assert ngrams.counts == whole.counts
    assert sorted(path.name for path in tmp_path.iterdir()) == ["expected", "found"]


def interpolated(train, space):
    models = [train(SENTENCES[:2000], "first", order=4), train(SENTENCES[1500:], "last", order=3)]
    parts = [LanguageModel(path).native for path in models]
    return _native.lm.Mixture(parts).merge([0.7, 0.3], space, 2)


def converted(train, space):
    path = train(SENTENCES, "text.arpa")
    reader = _native.lm.ArpaReader(path, space, 2)
    reader.add_lines(path.read_bytes())
    return reader.finish()


def pruned(train, space):
    ngrams = _native.lm.read_store(LanguageModel(train(SENTENCES, "whole")).native, space, 2)
    ngrams.prune_by_entropy(5000, 2)
    return ngrams


@pytest.mark.parametrize("make", [interpolated, converted, pruned])
def test_nor_does_a_model_that_is_made_from_others(tmp_path, train, make):
    stores = {
        written(make(train, workspace(tmp_path, budget)), "write_store", tmp_path / "found")
        for budget in [*BUDGETS, 10**9]
    }
    assert len(stores) == 1


@pytest.mark.parametrize(("budget", "spills"), [(10**9, False), (10**5, True)])
def test_only_a_tight_budget_uses_the_disk(tmp_path, budget, spills):
    estimate(space := workspace(tmp_path, budget))
    assert (space.spilled_bytes > 0) == spills


def test_a_folder_that_takes_no_files_is_named(tmp_path):
    with pytest.raises(InputError, match=r"missing.*cannot hold temporary data"):
        estimate(workspace(tmp_path / "missing", 0))


@pytest.mark.parametrize(("memory_mb", "warns"), [(1, True), (1000, False)])
def test_a_limit_that_cannot_be_kept_is_reported(tmp_path, caplog, memory_mb, warns):
    write_lines(tmp_path / "text", SENTENCES)
    output = tmp_path / "new" / "lm.bin"
    train_language_model([tmp_path / "text"], output, LmSettings(), memory_mb=memory_mb)
    assert output.exists()
    assert (f"more than the {memory_mb} given" in caplog.text) == warns
