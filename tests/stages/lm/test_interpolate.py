import json

import numpy as np
import pytest

from smtflow.base.io.files import write_lines
from smtflow.stages.lm.interpolate import fit_weights, interpolate_models
from support.ngrams import ArpaModel, random_sentences

FIRST = random_sentences(1, 150, words=15)
SECOND = [
    line.replace("w3", "x3").replace("w4", "x4") for line in random_sentences(2, 150, words=25)
]


@pytest.fixture
def dev(tmp_path):
    write_lines(tmp_path / "dev", [*FIRST[100:], *SECOND[130:], "never"])
    return tmp_path / "dev"


@pytest.fixture
def parts(train):
    return [
        train(FIRST[:100], "first.arpa", order=4),
        train(SECOND[:130], "second.arpa", order=3, prune=[0, 0, 1]),
    ]


def test_weights_agree_with_a_grid_search():
    probabilities = np.random.default_rng(1).random((2, 200)) ** [[2], [3]]
    grid = np.linspace(0, 1, 1001)
    best = max(grid, key=lambda weight: np.log([weight, 1 - weight] @ probabilities).sum())
    assert fit_weights(probabilities) == pytest.approx([best, 1 - best], abs=2e-3)


def test_the_merged_model_is_the_mixture_and_sums_to_one(smtflow, parts, dev, tmp_path):
    smtflow("lm", "interpolate", *parts, "--dev", dev, "-o", tmp_path / "mixed.arpa")
    counts = json.loads((tmp_path / "mixed.arpa.json").read_text())
    merged, models = ArpaModel(tmp_path / "mixed.arpa"), [ArpaModel(path) for path in parts]

    def probability(model, ngram):
        ngram = model.known(ngram)
        sharers = len(merged.words) - len(model.words) + 1 if ngram[-1] == "<unk>" else 1
        return 10 ** model.log10(ngram) / sharers

    assert set(merged.ngrams) == set(models[0].ngrams) | set(models[1].ngrams)
    weights = [part["weight"] for part in counts["parts"]]
    for ngram in set(merged.ngrams) - {("<s>",)}:
        expected = np.dot(weights, [probability(model, ngram) for model in models])
        assert 10 ** merged.log10(ngram) == pytest.approx(expected, rel=1e-4)
    assert np.allclose(merged.total_probabilities(), 1, atol=1e-5)
    assert counts["dev_perplexity"] < min(part["dev_perplexity"] for part in counts["parts"])
    assert counts["dev_unknown_words"] >= 1


def test_a_single_part_keeps_its_perplexity(parts, dev, tmp_path):
    counts = interpolate_models(parts[:1], dev, tmp_path / "mixed")
    assert counts["dev_perplexity"] == pytest.approx(counts["parts"][0]["dev_perplexity"], rel=1e-4)


def test_threads_do_not_change_the_file(parts, dev, tmp_path):
    for threads in (1, 3):
        interpolate_models(parts, dev, tmp_path / str(threads), threads)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()
