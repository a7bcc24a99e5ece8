import numpy as np
import pytest

from smtflow.base.config.tuning import OptimiserSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList, write_nbest
from smtflow.base.io.files import write_json, write_lines
from smtflow.stages.rescore.rerank import read_scored_lists, reranked, tune_rescoring


@pytest.fixture
def files(tmp_path):
    """The decoder prefers the wrong translation, and the RNNLM the right one."""
    paths = [tmp_path / name for name in ("nbest", "scores", "weights")]
    entries = NBestList(["a b x d", "a b c d"], np.float32([[-1], [-2]]), np.float32([-1, -2]))
    swapped = NBestList(entries.texts[::-1], entries.features, entries.scores)
    write_nbest(paths[0], ["lm"], [entries, swapped])
    write_lines(paths[1], ["-9", "-3", "-3", "-9"])
    write_json(paths[2], {"lm": 1})
    return paths


def test_the_new_feature_gets_the_weight_that_mends_the_ranking(files):
    settings = OptimiserSettings(method="mert")
    weights, counts = tune_rescoring(*files, [["a b c d"]] * 2, settings, 1, 1)
    assert counts["dev_bleu_before"] < 70 < counts["dev_bleu"] == 100
    for entries in read_scored_lists(*files[:2]):
        best = reranked(entries, weights, keep=1)
        assert best.texts == ["a b c d"]
        assert best.scores == pytest.approx(best.features @ list(weights.values()))


def test_a_bad_score_is_named(files):
    write_lines(files[1], ["-9", "nan", "-3", "-9"])
    with pytest.raises(InputError, match="scores, line 2"):
        list(read_scored_lists(*files[:2]))
