import math
import random
from dataclasses import replace

import numpy as np
import pytest

from smtflow.base.errors import InputError
from smtflow.stages.rnnlm.model import RnnLanguageModel
from smtflow.stages.rnnlm.network import write_network
from support.rnnlm import WORDS, random_network, word_log_probabilities


@pytest.fixture(params=["elman", "gru"])
def network(request):
    return random_network(request.param, hidden=21)


def random_lines(count, longest):
    rng = random.Random(0)
    words = [*WORDS, "unseen"]
    return [" ".join(rng.choices(words, k=rng.randrange(longest))) for _ in range(count)]


def test_word_scores_match_the_equations(network, tmp_path):
    write_network(tmp_path / "model", network)
    lines = [*random_lines(40, longest=6), "a b " * 150]
    vocabulary = network.vocabulary
    scored = RnnLanguageModel(tmp_path / "model").score_words(lines)
    for line, scores in zip(lines, scored, strict=True):
        words = [vocabulary.words.index(w) if w in WORDS else 1 for w in line.split()] + [0]
        expected, _ = word_log_probabilities(network.weights, vocabulary.class_offsets, [0, *words])
        expected -= math.log(vocabulary.unknown_words) * np.equal(words, 1)
        assert scores == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("history", [[], ["a"], ["unseen", "|||", "b"]])
def test_distributions_sum_to_one(network, history):
    model = RnnLanguageModel(network)
    unseen = [f"unseen{number}" for number in range(model.unknown_words)]
    lines = [" ".join([*history, word]) for word in [*WORDS, *unseen, ""]]
    total = sum(math.exp(scores[len(history)]) for scores in model.score_words(lines))
    assert total == pytest.approx(1, abs=1e-5)


def test_sharing_prefixes_and_threads_change_no_score(network):
    model = RnnLanguageModel(network)
    lines = random_lines(5000, longest=10)
    shared = model.score_nbest(lines)
    assert shared == pytest.approx(model.score_sentences(lines), abs=1e-4)
    assert shared == pytest.approx([scores.sum() for scores in model.score_words(lines)], abs=1e-4)
    assert shared.tobytes() == model.score_nbest(lines, threads=3).tobytes()
    lists = [lines[start : start + 500] for start in range(0, 5000, 500)]
    expected = [model.score_nbest(each).tobytes() for each in lists]
    assert [scores.tobytes() for scores in model.score_lists(lists, threads=3)] == expected


def test_a_network_stored_as_int8_scores_nearly_alike_whatever_the_batch(network, tmp_path):
    write_network(tmp_path / "model", replace(network, int8=True))
    model, lines = RnnLanguageModel(tmp_path / "model"), random_lines(200, longest=8)
    scores, exact = model.score_nbest(lines), RnnLanguageModel(network).score_nbest(lines)
    assert (
        scores == pytest.approx(exact, rel=0.03, abs=0.03) and np.abs(scores - exact).max() > 1e-4
    )
    assert scores.tolist() == [model.score_sentences([line])[0] for line in lines]


def test_no_lines_have_no_scores(network):
    model = RnnLanguageModel(network)
    assert len(model.score_nbest([])) == len(model.score_words([])) == 0


def test_refuses_arrays_that_do_not_fit_together(network, tmp_path):
    network.weights["word_output"] = network.weights["word_output"][:-1]
    write_network(tmp_path / "model", network)
    with pytest.raises(InputError, match="not a consistent RNNLM"):
        RnnLanguageModel(tmp_path / "model")
