import numpy as np
import pytest

from smtflow.base.config.tuning import OptimiserSettings
from smtflow.base.formats.nbest import NBestList
from smtflow.base.io.files import write_json
from smtflow.stages.tune.held_out import Folds
from smtflow.stages.tune.pool import Pool
from smtflow.stages.tune.results import best_of

WORDS = [f"w{number}" for number in range(10)]


def pool_with(noise_features, sentences=60):
    """The first feature tells a little of a hypothesis's quality, and the others nothing."""
    random, lists = np.random.default_rng(1), []
    for _ in range(sentences):
        wrong = random.random((30, len(WORDS))) < 0.3
        texts = [" ".join(np.where(row, "x", WORDS)) for row in wrong]
        signal = random.normal(-wrong.sum(axis=1), 2)
        noise = np.random.default_rng(len(lists)).normal(size=(30, noise_features))
        features = np.column_stack([signal, noise]).astype(np.float32)
        lists.append(NBestList(texts, features, features[:, 0].copy()))
    return Pool.of_lists(lists, [[" ".join(WORDS)]] * sentences)


def tuned(pool, folds=4):
    start = {f"f{column}": float(column == 0) for column in range(pool.features.shape[1])}
    settings = OptimiserSettings(method="mert")
    scores = pool.scores(pool.optimise(start, (), settings, 1, 1)[0])
    counts = Folds.fit(pool, [start] * folds, (), settings, 1, 1).counts(pool, scores)
    return {"dev_bleu": scores["bleu"], **counts}


def test_features_of_pure_noise_win_on_the_dev_set_but_not_when_held_out(tmp_path):
    plain, padded = tuned(pool_with(0)), tuned(pool_with(30))
    assert padded["dev_bleu"] > plain["dev_bleu"] + 2
    assert plain["held_out_bleu"] == pytest.approx(plain["dev_bleu"])
    for name, counts in {"padded": padded, "plain": plain}.items():
        write_json(tmp_path / name, counts)
    assert best_of([tmp_path / "padded", tmp_path / "plain"]) == 1


@pytest.mark.parametrize(("sentences", "folds"), [(3, 4), (60, 0), (60, 1)])
def test_without_enough_sentences_or_folds_there_is_no_held_out_score(sentences, folds):
    assert tuned(pool_with(1, sentences), folds).keys() == {"dev_bleu"}


def test_the_best_rows_are_the_first_of_the_highest_score():
    features = np.array([[1], [3], [3], [5], [2], [2]], np.float32)
    pool = Pool(np.array([0, 0, 0, 1, 2, 2], np.int32), features, np.zeros((6, 10), np.int32))
    assert pool.best_rows({"only": 1.0}).tolist() == [1, 3, 4]
    assert pool.best_rows({"only": -1.0}).tolist() == [0, 3, 4]
