import itertools
from collections import Counter
from random import Random

import numpy as np
import pytest

from smtflow import _native
from smtflow.base.config.parser import ParserTrainingSettings
from smtflow.stages.parser.train import make_trainer
from support.trees import toy_tree


@pytest.mark.parametrize("length", [1, 2, 3, 4])
def test_inside_outside_agrees_with_enumeration(length):
    scores = np.random.default_rng(length).normal(0, 2, (length, length + 1)).astype(np.float32)
    spans = list(itertools.combinations(range(length + 1), 2))
    total, expected = 0.0, np.zeros(scores.shape)
    for size in range(len(spans) + 1):
        for chosen in itertools.combinations(spans, size):
            if not any(a < c < b < d for (a, b), (c, d) in itertools.permutations(chosen, 2)):
                weight = np.exp(sum(float(scores[span]) for span in chosen))
                total += weight
                for span in chosen:
                    expected[span] += weight
    log_partition, posteriors = _native.parser.bracket_posteriors(scores)
    assert log_partition == pytest.approx(np.log(total), abs=1e-4)
    assert posteriors == pytest.approx(expected / total, abs=1e-4)


def test_the_gradient_agrees_with_finite_differences():
    random = Random(1)
    settings = ParserTrainingSettings(embedding_size=32, hidden_size=32, span_size=96)
    trainer = make_trainer([toy_tree(random) for _ in range(3)], {}, settings, 1, Counter())
    weights = trainer.weights() + np.random.default_rng(1).normal(0, 0.1, trainer.weights().size)
    weights = weights.astype(np.float32)
    _, gradient = trainer.loss_at(weights)
    assert np.count_nonzero(gradient) > 0.8 * gradient.size
    for part in np.array_split(np.arange(weights.size), 40):
        step = np.zeros_like(weights)
        step[part] = 0.01 * gradient[part] / np.linalg.norm(gradient[part])
        change = trainer.loss_at(weights + step)[0] - trainer.loss_at(weights - step)[0]
        assert change == pytest.approx(2 * gradient @ step, rel=0.03, abs=2e-4)
