import json
import math

import pytest

from smtflow.base.io.files import write_lines
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.rnnlm.mixture import compare_with_ngram
from smtflow.stages.rnnlm.model import RnnLanguageModel
from smtflow.stages.rnnlm.network import write_network
from support.rnnlm import random_network

UNIGRAMS = {"<unk>": 0.1, "<s>": 1e-9, "</s>": 0.02, "a": 0.5, "b": 0.08, "ngram-only": 0.3}


@pytest.fixture
def arpa(tmp_path):
    entries = [f"{math.log10(probability)}\t{word}" for word, probability in UNIGRAMS.items()]
    write_lines(
        tmp_path / "lm.arpa", ["\\data\\", "ngram 1=6", "", "\\1-grams:", *entries, "", "\\end\\"]
    )
    return tmp_path / "lm.arpa"


def test_interpolates_on_the_words_that_both_models_know(arpa):
    rnnlm, lines = RnnLanguageModel(random_network("gru")), ["a c ngram-only b"]
    (scores,) = rnnlm.score_words(lines)
    mixed = [
        0.25 * math.exp(scores[position]) + 0.75 * UNIGRAMS[word]
        for position, word in [(0, "a"), (3, "b"), (4, "</s>")]
    ]
    fixed = compare_with_ngram(rnnlm, LanguageModel(arpa), lines, weight=0.25)
    assert (fixed.tokens, fixed.skipped_words) == (3, 2)
    assert fixed.interpolated == pytest.approx(math.prod(mixed) ** (-1 / 3), rel=1e-5)
    fitted = compare_with_ngram(rnnlm, LanguageModel(arpa), lines)
    assert fitted.interpolated < min(fixed.interpolated, fixed.rnnlm, fixed.ngram)


def test_command_prints_the_perplexities(smtflow, arpa, tmp_path):
    write_network(tmp_path / "model", random_network("elman"))
    write_lines(tmp_path / "text", ["a"])
    done = smtflow("rnnlm-perplexity", tmp_path / "model", tmp_path / "text", "--ngram", arpa)
    assert json.loads(done.stdout)["ngram"] == pytest.approx(10, rel=1e-5)
