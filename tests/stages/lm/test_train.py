import gzip
import json
from collections import Counter

import numpy as np
import pytest

from smtflow.base.config.lm import LmSettings
from smtflow.base.errors import InputError
from smtflow.stages.lm.files import read_sentences
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from support.ngrams import ArpaModel, count_ngrams, random_sentences


def slow_discounts(adjusted_counts):
    t = Counter(adjusted_counts)
    if t[1] and t[2] and t[3]:
        y = t[1] / (t[1] + 2 * t[2])
        discounts = [0] + [k - (k + 1) * y * t[k + 1] / t[k] for k in (1, 2, 3)]
        if min(discounts[1:]) > 0:
            return discounts
    return [0, 0.5, 1, 1.5]


def slow_kneser_ney(sentences, thresholds):
    counts = count_ngrams(sentences, len(thresholds))
    del counts[("<s>",)]
    counts[("<unk>",)] = 0
    extensions = Counter(ngram[1:] for ngram in counts)
    probabilities = {(): 1 / sum(len(ngram) == 1 for ngram in counts)}
    for order, threshold in enumerate(thresholds, 1):
        raw = order == len(thresholds)
        adjusted = {
            ngram: count if raw or ngram[0] == "<s>" else extensions[ngram]
            for ngram, count in counts.items()
            if len(ngram) == order
        }
        discounts = slow_discounts(adjusted.values())
        kept = {
            ngram: count - discounts[min(count, 3)]
            for ngram, count in adjusted.items()
            if order == 1 or counts[ngram] > threshold
        }
        totals, freed = Counter(), Counter()
        for ngram, count in adjusted.items():
            totals[ngram[:-1]] += count
            freed[ngram[:-1]] += count - kept.get(ngram, 0)
        for ngram, count in kept.items():
            lower = freed[ngram[:-1]] * probabilities[ngram[1:]]
            probabilities[ngram] = (count + lower) / totals[ngram[:-1]]
    del probabilities[()]
    return probabilities


@pytest.mark.parametrize(
    "thresholds", [[0], [0, 0], [0, 0, 0], [0] * 6, [0, 0, 1, 1], [0, 1, 2, 2, 1000]]
)
def test_estimate_follows_the_definition_and_sums_to_one(train, thresholds):
    sentences = random_sentences(1, 200)
    model = ArpaModel(train(sentences, "lm.arpa", order=len(thresholds), prune=thresholds))
    found = {ngram: 10 ** weights[0] for ngram, weights in model.ngrams.items()}
    del found[("<s>",)]
    assert found == pytest.approx(slow_kneser_ney(sentences, thresholds), rel=1e-5)
    assert np.allclose(model.total_probabilities(), 1, atol=1e-5)


@pytest.mark.parametrize("name", ["lm.arpa", "lm.bin", "lm.arpa.gz"])
def test_threads_do_not_change_the_file(train, name):
    sentences = random_sentences(2, 2000, words=300)
    one = train(sentences, name, prune=[0, 0, 1]).read_bytes()
    assert train(sentences, name, threads=3, prune=[0, 0, 1]).read_bytes() == one


def test_a_tiny_text_falls_back_with_a_warning(smtflow, tmp_path):
    text, model = tmp_path / "text", tmp_path / "new folder" / "lm.arpa"
    text.write_text("a b\n")
    done = smtflow("lm", "train", text, "--order", 6, "-o", model)
    assert "discounts of order 1, 2, 3, 4, 5, 6" in done.stderr
    assert json.loads(model.with_suffix(".arpa.json").read_text())["ngrams"] == [5, 3, 2, 1, 0, 0]
    assert np.allclose(ArpaModel(model).total_probabilities(), 1)
    printed = json.loads(smtflow("lm", "perplexity", model, text).stdout)
    assert printed["perplexity"] == pytest.approx(
        10 ** -np.mean(ArpaModel(model).word_scores("a b"))
    )


@pytest.mark.parametrize(
    "content", [b"\xef\xbb\xbfa b\r\nb\tc", b"a b\rb c\r", gzip.compress(b"a  b\nb c\n", mtime=0)]
)
def test_untidy_text_gives_the_clean_model(train, tmp_path, content):
    (tmp_path / "untidy").write_bytes(content)
    train_language_model([tmp_path / "untidy"], tmp_path / "untidy.bin", LmSettings())
    assert (tmp_path / "untidy.bin").read_bytes() == train(["a b", "b c"], "clean").read_bytes()


@pytest.mark.parametrize(
    ("content", "message"), [(b"\n \n", "has no words"), (b"a\nb\xe4r\n", "line 2: is not UTF-8")]
)
def test_unusable_text_is_refused(tmp_path, content, message):
    (tmp_path / "text").write_bytes(content)
    with pytest.raises(InputError, match=message):
        train_language_model([tmp_path / "text"], tmp_path / "lm", LmSettings())


@pytest.mark.parametrize("prune", ["[1]", "[0, 2, 1]"])
def test_thresholds_that_would_orphan_ngrams_are_refused(prune):
    with pytest.raises(InputError, match="start with 0 and never fall"):
        LmSettings.parse(f"{{prune: {prune}}}")


def test_sentence_scores_agree_with_lmplz(shared_data, tmp_path):
    bench = shared_data / "bench"
    train_language_model([bench / "train.en.gz"], tmp_path / "lm", LmSettings(order=5))
    scores = LanguageModel(tmp_path / "lm").sentence_scores(read_sentences(bench / "tst2010.en"))
    (tmp_path / "lm").unlink()
    assert scores == pytest.approx(np.loadtxt(bench / "peers" / "tst2010.lmplz5.log10"), abs=2e-4)
