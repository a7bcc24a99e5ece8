from itertools import pairwise

import numpy as np
import pytest

from smtflow import _native

STRAIGHT, INVERTED, TERMINAL, LEFT_S, RIGHT_S, LEFT_I, RIGHT_I, SWAP = range(8)
MAX_TERMINAL = 3


def random_scores(length, seed):
    spans = length * (length + 1) // 2
    return np.random.default_rng(seed).normal(size=(spans, 8)).astype(np.float32)


def all_parses(scores, start, end):
    """The score and order of every derivation."""

    def row(start, end):
        return scores[end * (end - 1) // 2 + start].tolist()

    own = row(start, end)
    parses = [(own[TERMINAL], [*range(start, end)])] if end - start <= MAX_TERMINAL else []
    for split in range(start + 1, end):
        left, right = row(start, split), row(split, end)
        swaps = sum(row(a, b + 1)[SWAP] for a in range(start, split) for b in range(split, end))
        straight = own[STRAIGHT] + left[LEFT_S] + right[RIGHT_S]
        inverted = own[INVERTED] + left[LEFT_I] + right[RIGHT_I] + swaps
        right_parses = all_parses(scores, split, end)
        for left_score, left_order in all_parses(scores, start, split):
            for right_score, right_order in right_parses:
                parses.append((left_score + right_score + straight, left_order + right_order))
                parses.append((left_score + right_score + inverted, right_order + left_order))
    return parses


def search(length, scores, k_best=1, cube_growing=True, threads=1, ranks=(), gain=0.0):
    options = _native.preorder.SearchOptions(MAX_TERMINAL, k_best, cube_growing, threads)
    return _native.preorder.search(length, scores, options, ranks, gain)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("cube_growing", [True, False])
@pytest.mark.parametrize("length", range(1, 7))
def test_k_best_are_those_of_exhaustive_search(length, cube_growing, threads):
    for seed in range(4):
        scores = random_scores(length, seed)
        expected = sorted(all_parses(scores, 0, length), reverse=True)[:200]
        found, order = search(length, scores, 200, cube_growing, threads)
        assert found == pytest.approx([score for score, _ in expected], abs=1e-4)
        assert order == expected[0][1]


@pytest.mark.parametrize("seed", range(10))
def test_the_oracle_is_the_best_parse_in_target_order(seed):
    scores = random_scores(6, seed)
    parses = all_parses(scores, 0, 6)
    target = parses[np.random.default_rng(seed).integers(len(parses))][1]
    found, order = search(6, scores, ranks=np.argsort(target).tolist(), gain=-1e5)
    assert order == target
    assert found[0] == pytest.approx(max(s for s, each in parses if each == target), abs=1e-4)


def test_every_parse_gains_its_chunk_loss():
    scores, ranks = random_scores(4, 0), [2, 0, 1, 1]

    def breaks(order):
        ordered = [-1, *(ranks[word] for word in order), 3]
        return sum(right - left not in (0, 1) for left, right in pairwise(ordered))

    expected = [score + 0.5 * breaks(order) for score, order in all_parses(scores, 0, 4)]
    found, _ = search(4, scores, k_best=1000, ranks=ranks, gain=0.5)
    assert sorted(found) == pytest.approx(sorted(expected), abs=1e-4)
