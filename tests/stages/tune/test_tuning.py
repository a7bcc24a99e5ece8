from itertools import combinations, pairwise

import numpy as np
import pytest

from smtflow import _native
from smtflow.base.config.tuning import OptimiserSettings, TuningSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList
from smtflow.stages.evaluate.bleu import bleu
from smtflow.stages.tune.loop import Tuner
from smtflow.stages.tune.pool import Pool
from smtflow.stages.tune.rounds import Checkpoints


class ListDecoder:
    """Ranks fixed candidates. The feature `errors` tells their quality; `noise` does not."""

    feature_names = ("errors", "noise", "unknown")
    fixed_features = frozenset({"unknown"})

    def __init__(self, seed=0, sentences=20, size=40, fail_at=None):
        random = np.random.default_rng(seed)
        self.default_weights = {"errors": -0.02, "noise": 1.0, "unknown": 1.0}
        self.calls, self.fail_at = 0, fail_at
        self.references = [[" ".join("abcdefghijkl")]] * sentences
        self.candidates = []
        for _ in range(sentences):
            wrong = random.random((size, 12)) < 0.25
            texts = [" ".join(np.where(row, "x", list("abcdefghijkl"))) for row in wrong]
            noise = random.integers(-6, 6, size)
            features = np.column_stack([wrong.sum(1), noise, np.zeros(size)]).astype("f")
            self.candidates.append((texts, features))

    def decode(self, sentences, weights, nbest=1, threads=1):
        self.calls += 1
        if self.calls == self.fail_at:
            raise KeyboardInterrupt
        lists = []
        for texts, features in self.candidates:
            scores = features @ np.array([weights[name] for name in self.feature_names], "f")
            best = np.argsort(-scores, kind="stable")[:nbest]
            lists.append(NBestList([texts[row] for row in best], features[best], scores[best]))
        return lists

    def pool(self):
        return Pool.of_lists(self.decode([], self.default_weights, 1000), self.references)


def tuner(decoder, checkpoints=None, threads=1, **settings):
    settings = TuningSettings(nbest=10, **settings)
    return Tuner(decoder, [], decoder.references, settings, 1, threads, None, checkpoints)


@pytest.mark.parametrize("seed", range(20))
def test_line_search_equals_trying_every_interval(seed):
    pool = ListDecoder(seed, sentences=3, size=8).pool()
    random = np.random.default_rng(seed)
    start, direction = random.normal(size=3), random.integers(-2, 3, 3).astype(float)
    intercepts, slopes = pool.features @ start, pool.features @ direction

    def score(step):
        scores = intercepts + step * slopes
        rows = [first + scores[first:end].argmax() for first, end in pairwise(pool.offsets())]
        return bleu(pool.statistics[rows].sum(0))

    crossings = {
        round((intercepts[a] - intercepts[b]) / (slopes[b] - slopes[a]), 9)
        for a, b in combinations(range(len(pool)), 2)
        if slopes[a] != slopes[b]
    }
    best = max(score((a + b) / 2) for a, b in pairwise([-1e3, *sorted(crossings), 1e3]))
    candidates = _native.tune.Candidates(
        pool.features, np.zeros(len(pool), "f"), pool.statistics, pool.offsets()
    )
    step, found = candidates.line_search(start.tolist(), direction.tolist())
    assert 100 * found == pytest.approx(best)
    assert score(step) == pytest.approx(best)


@pytest.mark.parametrize("method", ["mert", "mira"])
def test_tuning_finds_the_useful_feature_and_returns_the_best_decode(method):
    run = tuner(ListDecoder(), method=method)
    best = run.run()
    assert best.bleu == max(entry.bleu for entry in run.rounds) > run.rounds[0].bleu + 15
    assert best.weights["errors"] < -abs(best.weights["noise"])
    assert best.weights["unknown"] == 1
    assert tuner(ListDecoder(), threads=3, method=method).run().weights == best.weights


@pytest.mark.parametrize("method", ["mert", "mira"])
def test_chrf_can_be_the_metric(method):
    run = tuner(ListDecoder(), method=method, metric="chrf")
    best = run.run()
    assert best.lists.scores()["chrf"] > run.rounds[0].lists.scores()["chrf"] + 15
    assert not run.warnings


def test_without_a_matching_4gram_tuning_turns_to_chrf():
    decoder = ListDecoder()
    decoder.references = [["ab cd ef gh ij kl"]] * len(decoder.references)
    run = tuner(decoder)
    assert run.run().score > run.rounds[0].score + 15
    assert "turned to chrF" in run.warnings[0]


def test_tuning_never_ends_below_its_start_and_says_so():
    class Treacherous(ListDecoder):
        def decode(self, sentences, weights, nbest=1, threads=1):
            if self.calls:
                weights = {"errors": 1, "noise": 0, "unknown": 1}
            return super().decode(sentences, weights, nbest, threads)

    run = tuner(decoder := Treacherous())
    assert run.run().weights == decoder.default_weights
    assert "kept those" in run.warnings[0]


def test_an_interrupted_run_resumes_to_the_same_weights(tmp_path):
    undisturbed, resumed, other = ListDecoder(), ListDecoder(), ListDecoder()
    expected = tuner(undisturbed).run().weights
    with pytest.raises(KeyboardInterrupt):
        tuner(ListDecoder(fail_at=3), Checkpoints(tmp_path, "run")).run()
    assert tuner(resumed, Checkpoints(tmp_path, "run")).run().weights == expected
    assert resumed.calls == undisturbed.calls - 2
    tuner(other, Checkpoints(tmp_path, "another run")).run()
    assert other.calls == undisturbed.calls


def test_merging_drops_only_repeats():
    pool = ListDecoder().pool()
    once = pool.merged(pool)
    rows = np.column_stack([pool.sentences, pool.features, pool.statistics])
    assert len(once) == len({tuple(row) for row in rows})
    assert once.first_best_bleu() == pool.first_best_bleu()


@pytest.mark.parametrize("method", ["mert", "mira"])
def test_zero_weights_are_a_failure(method):
    pool = ListDecoder(size=1).pool()
    with pytest.raises(InputError, match="all zero"):
        pool.optimise({"a": 0, "b": 0, "c": 1}, {"c"}, OptimiserSettings(method=method), 1, 1)


@pytest.mark.parametrize("weight", [0, 1e-60, 1e60])
def test_weights_that_a_decoder_takes_for_zero_or_infinite_are_no_result(weight):
    decoder = ListDecoder()
    weights = {name: weight for name in decoder.feature_names if name != "unknown"}
    with np.errstate(all="ignore"), pytest.raises(InputError, match="all zero or not finite"):
        tuner(decoder, iterations=0, initial_weights=weights).run()


@pytest.mark.parametrize("value", [np.nan, -np.inf])
def test_a_feature_that_is_not_finite_is_a_failure(value):
    decoder = ListDecoder()
    pool = decoder.pool()
    pool.features[3, 0] = value
    with pytest.raises(InputError, match="not finite"):
        pool.optimise(decoder.default_weights, (), OptimiserSettings(), 1, 1)


@pytest.mark.parametrize("changed", ["dev", "model/table"])
def test_checkpoints_of_changed_inputs_are_ignored(tmp_path, changed):
    def decodes():
        decoder, inputs = ListDecoder(), [tmp_path / "dev", tmp_path / "model"]
        tuner(decoder, Checkpoints.beside(tmp_path / "weights", inputs, "settings")).run()
        return decoder.calls

    (tmp_path / "model").mkdir()
    for name in ("dev", "model/table"):
        (tmp_path / name).write_text("first")
    afresh = decodes()
    assert decodes() == 0
    (tmp_path / changed).write_text("the second")
    assert decodes() == afresh > 0


def test_a_misspelt_initial_weight_is_refused():
    with pytest.raises(InputError, match="did you mean 'noise'"):
        tuner(ListDecoder(), initial_weights={"nose": 1}).run()
