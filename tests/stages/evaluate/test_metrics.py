import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import BLEU, TER

from smtflow.stages.evaluate.bleu import bleu
from smtflow.stages.evaluate.bootstrap import Bootstrap
from smtflow.stages.evaluate.nist import nist
from smtflow.stages.evaluate.ribes import ribes
from smtflow.stages.evaluate.scores import FROM_STATISTICS, score
from smtflow.stages.evaluate.ter import ter

sentences = st.lists(st.sampled_from(["a", "b", "c", "D", "d", "e"]), max_size=14).map(" ".join)


@given(sentences, sentences, sentences)
def test_ter_equals_sacrebleu(hypothesis, first, second):
    expected = TER().sentence_score(hypothesis, [first, second]).score
    assert ter([hypothesis], [[first, second]]) == pytest.approx(expected)


@pytest.mark.parametrize(("length", "other", "words"), [(60, 70, 40), (2, 130, 9), (40, 40, 3)])
def test_ter_equals_sacrebleu_where_the_search_is_cut_short(length, other, words):
    generator = random.Random(0)
    hypothesis, reference = (
        " ".join(str(generator.randrange(words)) for _ in range(size)) for size in (length, other)
    )
    expected = TER().sentence_score(hypothesis, [reference]).score
    assert ter([hypothesis], [[reference]]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("hypothesis", "reference", "expected"),
    [
        ("a b c d", "a b c d", 1),
        ("d c b a", "a b c d", 0),
        ("a c b d", "a b c d", 5 / 6),
        ("a b x y", "a b c d", 0.5**0.25),
        ("a b", "a b c d", math.exp(-1) ** 0.1),
        # Each "the" is told from the other by its neighbour: the ranks are 3 4 2 0 1.
        ("the book read the boy", "the boy read the book", 2 / 10),
        ("", "a", 0),
    ],
)
def test_ribes(hypothesis, reference, expected):
    assert ribes([hypothesis.split()], [[reference.split()]]) == pytest.approx(100 * expected)


def test_nist_weighs_rare_matches_and_halves_at_two_thirds_of_the_length():
    # a is 2 of 3 words and b 1 of 3; b follows 1 of the 2 occurrences of a.
    unigrams, bigrams = (math.log2(3 / 2) + math.log2(3)) / 2, 1
    assert nist([["a", "b"]], [[["a", "b", "a"]]]) == pytest.approx((unigrams + bigrams) / 2)


def test_scores_are_sacrebleus_and_the_statistics_add_up_to_them():
    hypotheses = ["The cat sat on the mat, twice.", "", "a dog barks at the Moon"]
    references = [["The cat sat on the mat.", "Hello.", "A dog barks at the moon"]]
    scores = score(hypotheses, references)
    assert scores["bleu"] == BLEU().corpus_score(hypotheses, references).score
    assert scores["bleu_uncased"] > scores["bleu"]
    assert bleu(np.loadtxt(scores["statistics"]).sum(axis=0)) == pytest.approx(scores["bleu"])
    assert "tok:13a" in scores["signature"]


def test_bootstrap_tells_a_real_difference_from_noise():
    generator = np.random.default_rng(0)

    def system(precision):
        return np.column_stack([generator.binomial(20, precision, (300, 4)), np.full((300, 5), 20)])

    first = system(0.4)
    systems = {"first": first, "shuffled": generator.permutation(first), "better": system(0.44)}
    bootstrap = Bootstrap(systems, seed=1)
    assert bootstrap.p_value("first", "better") < 0.01
    assert bootstrap.p_value("first", "shuffled") == 1
    low, high = bootstrap.interval("first")
    assert low < bleu(first.sum(axis=0)) < high < low + 2


def test_sentence_statistics_add_up_to_sacrebleus_scores():
    lines = ["The Cat sat on a mat, purring.", "", "it rains AND it pours down here"]
    references = [["the cat sat on a mat, asleep.", "No.", "It rains and it pours down here"]]
    scores = score(lines, references, detailed=True)
    sums = {name: np.loadtxt(rows).sum(0) for name, rows in scores["sentence_statistics"].items()}
    for name, total in sums.items():
        assert FROM_STATISTICS[name](total) == pytest.approx(scores[name]), name
    assert scores["bleu_uncased"] > scores["bleu"]
    cased = TER(case_sensitive=True).corpus_score(lines, references).score
    assert scores["ter_cased"] == pytest.approx(cased) and cased > scores["ter"]


def test_the_campaigns_ter_splits_punctuation_off():
    lines, streams = (
        ["The dog is sleeping, and the cat eats fish."],
        [["The dog sleeps, and the cat eats."]],
    )
    scores = score(lines, streams, detailed=True)
    for name, cased in (("ter_normalised", False), ("ter_normalised_cased", True)):
        expected = TER(normalized=True, case_sensitive=cased).corpus_score(lines, streams).score
        assert scores[name] == pytest.approx(expected) != scores["ter"]
