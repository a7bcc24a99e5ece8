import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import BLEU

from smtflow.stages.combine.pool import expected_sub_losses, pairwise_losses, pool_lists

texts = st.lists(st.sampled_from(["a", "b", "|||", "ä"]), max_size=9).map(" ".join)


def ngrams(words, order):
    return Counter(tuple(words[start : start + order]) for start in range(len(words) - order + 1))


def sub_losses(hypothesis, reference):
    losses = []
    for order in range(1, 5):
        own = ngrams(hypothesis, order)
        matches, total = (own & ngrams(reference, order)).total(), own.total()
        losses.append(1 - (matches / max(total, 1) if order == 1 else (matches + 1) / (total + 1)))
    if len(hypothesis) >= len(reference):
        return [*losses, 0]
    return [*losses, 1 - math.exp(1 - len(reference) / len(hypothesis)) if hypothesis else 1]


@given(st.lists(texts, min_size=1, max_size=8))
def test_linear_expectations_equal_the_quadratic_sum(pool):
    pairs = [[sub_losses(own.split(), other.split()) for other in pool] for own in pool]
    assert expected_sub_losses(pool) == pytest.approx(np.mean(pairs, axis=1))


def test_pairwise_losses_are_one_minus_sentence_bleu():
    pool = ["a b c d e", "a b c e", "b a c d e f g"]
    metric = BLEU(tokenize="none", smooth_method="add-k", effective_order=True)
    scores = [[metric.sentence_score(own, [other]).score for other in pool] for own in pool]
    assert pairwise_losses(pool) == pytest.approx(1 - np.array(scores) / 100)


def test_pool_is_ordered_by_rank_and_keeps_repeats():
    pool = pool_lists([["a"], ["b", "a", "c"]], top_k=2)
    assert [(h.text, h.system, h.rank) for h in pool] == [("a", 0, 0), ("b", 1, 0), ("a", 1, 1)]
