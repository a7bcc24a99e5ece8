import itertools
import random

import numpy as np
import pytest

from smtflow import _native

WORDS = ["a", "b", "c"]


def random_graph(rng):
    nodes = []
    for node in range(rng.randint(1, 5)):
        edges = []
        for _ in range(rng.randint(1, 3)):
            target = [rng.randrange(len(WORDS)) for _ in range(rng.randint(0, 2))]
            target += [~tail for tail in rng.sample(range(node), min(node, rng.randint(0, 3)))]
            rng.shuffle(target)
            score = rng.randint(-64, 16) / 8
            edges.append((target, [score, 2 * score, target.count(0)]))
        nodes.append(edges)
    return nodes


def enumerate_translations(nodes):
    """The best score of every string of the last node."""
    tables = []
    for edges in nodes:
        best = {}
        for target, (score, *_) in edges:
            choices = [tables[~s].items() if s < 0 else [((WORDS[s],), 0)] for s in target]
            for parts in itertools.product(*choices):
                words = tuple(word for part, _ in parts for word in part)
                total = score + sum(value for _, value in parts)
                best[words] = max(total, best.get(words, total))
        tables.append(best)
    return {" ".join(words): score for words, score in tables[-1].items()}


@pytest.mark.parametrize("k", [1, 7, 10_000])
def test_k_best_agrees_with_enumeration(k):
    for seed in range(150):
        nodes = random_graph(random.Random(seed))
        expected = enumerate_translations(nodes)
        found = _native.hypergraph.k_best(nodes, WORDS, k)
        assert found.scores.tolist() == sorted(expected.values(), reverse=True)[:k]
        assert found.scores.tolist() == [expected[text] for text in found.texts]
        assert len(set(found.texts)) == len(found.texts)
        counts = [text.count("a") for text in found.texts]
        assert np.array_equal(found.features.T, [found.scores, 2 * found.scores, counts])


def test_a_deep_lattice_with_one_string_and_countless_derivations():
    nodes = [[([], [0.0])]]
    nodes += [[([~node, 0], [-1.0]), ([~node, 0], [-2.0])] for node in range(50_000)]
    found = _native.hypergraph.k_best(nodes, WORDS, 10)
    assert found.scores.tolist() == [-50_000]
