"""Adds the scorers' values as features, fits the weights again, and reranks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from smtflow.base.config.tuning import OptimiserSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList, read_feature_names, read_nbest
from smtflow.base.formats.scores import read_numbers
from smtflow.base.formats.weights import read_weights
from smtflow.base.io.files import require_equal_line_counts
from smtflow.stages.tune.held_out import Folds
from smtflow.stages.tune.pool import Pool

FEATURE = "rnnlm"


def with_feature(entries: NBestList, values: ArrayLike) -> NBestList:
    features = np.column_stack([entries.features, np.asarray(values, dtype=np.float32)])
    return replace(entries, features=features)


def ranking(
    entries: NBestList, weights: Mapping[str, float], keep: int, bonus: Any = 0
) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
    """The best rows, and their scores. `weights` are in the order of the features."""
    scores = (entries.features * np.array(list(weights.values()))).sum(axis=1) + bonus
    best = np.argsort(-scores, kind="stable")[:keep]
    return best, scores[best].astype(np.float32)


def reranked(entries: NBestList, weights: Mapping[str, float], keep: int) -> NBestList:
    best, scores = ranking(entries, weights, keep)
    return NBestList([entries.texts[row] for row in best], entries.features[best], scores)


def read_scored_lists(nbest: Path, scores: Path | Sequence[Path]) -> Iterator[NBestList]:
    """Each of `scores` holds one number for each line of `nbest`."""
    paths = [scores] if isinstance(scores, Path) else scores
    require_equal_line_counts(nbest, *paths)
    values = zip(*(read_numbers(path, "score-nbest") for path in paths), strict=True)
    for entries in read_nbest(nbest):
        yield with_feature(entries, list(islice(values, len(entries.texts))))


def tune_rescoring(
    nbest: Path,
    scores: Path | Sequence[Path],
    decoder_weights: Path,
    references: Sequence[Sequence[str]],
    settings: OptimiserSettings,
    seed: int,
    threads: int,
    names: Sequence[str] = (FEATURE,),
) -> tuple[dict[str, float], dict[str, Any]]:
    """The new weights, and the dev scores before and after. Each of `scores` has a name.

    The weights are the mean of those fitted without each fold. A single fit follows the noise of
    the dev set, so that the least change in a list would give other translations.
    """
    lists = sum(1 for _ in read_nbest(nbest, limit=1))
    if lists != len(references):
        problem = f"has {lists} sentences, but the references have {len(references)}"
        raise InputError(problem, "Give the lists of the dev set.", nbest)
    start = read_weights(decoder_weights, read_feature_names(nbest)) | dict.fromkeys(names, 0.0)
    pool = Pool.of_lists(read_scored_lists(nbest, scores), references, metric=settings.metric)
    pool.require_words()
    earlier = Folds.beside(decoder_weights).weights
    is_usable = len(earlier) == settings.folds and all(
        each.keys() <= start.keys() for each in earlier
    )
    starts = [start | each for each in earlier] if is_usable else [start] * settings.folds
    folds = Folds.fit(pool, starts, (), settings, seed, threads)
    if folds.weights:
        weights = {name: fmean(each[name] for each in folds.weights) for name in start}
    else:
        weights, _ = pool.optimise(start, (), settings, seed, threads)
    before, after = pool.scores(), pool.scores(weights)
    if after["objective"] < before["objective"]:
        weights, after = start, before
    counts = {f"dev_{metric}": score for metric, score in after.items()} | folds.counts(pool, after)
    return weights, counts | {f"dev_{metric}_before": score for metric, score in before.items()}
