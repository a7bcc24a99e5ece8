"""Fitting a combination to a dev set, and choosing its top k and regulariser."""

import logging
import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from smtflow.base.config.combine import CombinationSettings
from smtflow.base.errors import InputError
from smtflow.stages.combine.brevity import PoolTable, fit_brevity_weight
from smtflow.stages.combine.dev_set import DevSentence, read_dev
from smtflow.stages.combine.model import Combination
from smtflow.stages.combine.pool import (
    expected_sub_losses,
    gmbr_risks,
    pairwise_losses,
    smoothed_bleu,
    with_scorer,
)
from smtflow.stages.combine.ranking import Pairs, draw_pairs, fit_weights
from smtflow.stages.evaluate.bleu import LENGTH, bleu
from smtflow.stages.evaluate.bootstrap import Bootstrap

logger = logging.getLogger(__name__)

# The best of many trials is tested, so the level is strict.
_LEVEL = 0.005
_LEAST_SHARE = 0.001


@dataclass(frozen=True)
class Trial:
    top_k: int
    regulariser: float | None
    bleu: float
    """On the dev set; for GMBR, each fold is decided by weights fitted to the others."""


@dataclass(frozen=True)
class CombinationReport:
    system_bleu: list[float]
    trials: list[Trial]
    best: Trial


@dataclass(frozen=True)
class _Outcome:
    trial: Trial
    statistics: NDArray[np.int32]
    """Each sentence's BLEU statistics, which the trial's score is the sum of."""
    fitted: dict[str, Any]
    """The model's weights, fitted to the whole dev set."""


def train_combination(
    nbest: Sequence[Path],
    references: Sequence[Path],
    settings: CombinationSettings,
    seed: int = 1,
    threads: int = 1,
    weights: Sequence[Path] = (),
    shared_scorer: bool = False,
) -> tuple[Combination, CombinationReport]:
    """Given the members' `weights`, it keeps their tuning on this dev set from biasing any choice.

    `shared_scorer` says that all lists end in the log probability of one and the same model.
    """
    if not shared_scorer:
        settings = settings.model_copy(update={"scorer_weight": 0.0})
    if settings.method == "confusion":
        raise InputError("`confusion` has a command of its own", "Use `smtflow train-confusion`.")
    sizes = sorted(set(settings.top_k))
    if settings.method == "mbr":
        sizes = [top_k for top_k in sizes if top_k <= settings.largest_mbr_k]
    dev = read_dev(nbest, references, sizes[-1], weights)
    # A pool starts with each system's first entry.
    firsts = np.sum([sentence.statistics[: len(nbest)] for sentence in dev], axis=0)
    system_bleu = [float(bleu(statistics)) for statistics in firsts]
    shares = _shares(system_bleu, settings) if settings.method == "gmbr" else ()
    with threadpool_limits(1), ThreadPoolExecutor(threads) as workers:
        if settings.method == "mbr":
            outcomes = _try_mbr(dev, sizes, workers)
        else:
            results = workers.map(lambda k: _try_gmbr(dev, k, shares, settings, seed), sizes)
            outcomes = [outcome for result in results for outcome in result]
    best = _chosen(outcomes, settings.preferred_k, seed)
    model = Combination(settings.method, len(nbest), best.trial.top_k, shares=shares, **best.fitted)
    if settings.fall_back and best.trial.bleu < max(system_bleu):
        system = system_bleu.index(max(system_bleu))
        logger.warning(
            "No combination reaches the dev BLEU of %s; it is used alone.", nbest[system]
        )
        model = replace(model, top_k=1, only_system=system)
    return model, CombinationReport(system_bleu, [each.trial for each in outcomes], best.trial)


def _shares(system_bleu: Sequence[float], settings: CombinationSettings) -> tuple[float, ...]:
    if settings.member_gap is None:
        return (1.0,) * len(system_bleu)
    gaps = ((max(system_bleu) - score) / settings.member_gap for score in system_bleu)
    return tuple(max(_LEAST_SHARE, round(math.exp(-gap), 3)) for gap in gaps)


def _chosen(outcomes: Sequence[_Outcome], preferred_k: int, seed: int) -> _Outcome:
    """Most trials differ only by noise. So the preferred k and the strongest regulariser win,
    unless the best trial is clearly better."""
    preferred = min(
        outcomes,
        key=lambda each: (
            abs(math.log(each.trial.top_k / preferred_k)),
            -(each.trial.regulariser or 0),
        ),
    )
    best = max(outcomes, key=lambda each: each.trial.bleu)
    samples = Bootstrap({"preferred": preferred.statistics, "best": best.statistics}, seed)
    return best if samples.p_value("preferred", "best") < _LEVEL else preferred


def _outcome(top_k: int, regulariser: float | None, rows: Any, **fitted: Any) -> _Outcome:
    statistics = np.vstack(rows)
    trial = Trial(top_k, regulariser, float(bleu(statistics.sum(axis=0))))
    return _Outcome(trial, statistics, fitted)


def _try_mbr(
    dev: Sequence[DevSentence], sizes: Sequence[int], workers: ThreadPoolExecutor
) -> list[_Outcome]:
    def choose_for_each_size(sentence: DevSentence) -> list[NDArray[np.int32]]:
        losses = pairwise_losses(sentence.texts)
        choices = (losses[:n, :n].mean(axis=1).argmin() for n in map(sentence.size, sizes))
        return [sentence.statistics[choice] for choice in choices]

    chosen = zip(*workers.map(choose_for_each_size, dev), strict=True)
    return [_outcome(top_k, None, rows) for top_k, rows in zip(sizes, chosen, strict=True)]


def _try_gmbr(
    dev: Sequence[DevSentence],
    top_k: int,
    shares: Sequence[float],
    settings: CombinationSettings,
    seed: int,
) -> list[_Outcome]:
    """Cross-validate each regulariser."""
    random = np.random.default_rng([seed, top_k])
    sub_losses = []
    for sentence in dev:
        size = sentence.size(top_k)
        own_shares = [shares[system] for system in sentence.systems[:size]]
        texts, values = sentence.texts[:size], sentence.last_features[:size]
        sub_losses.append(with_scorer(expected_sub_losses(texts, own_shares), texts, values))
    pairs = [
        draw_pairs(np.delete(expected, -2, axis=1), true, settings.pairs, random)
        for expected, true in zip(sub_losses, _true_losses(dev, top_k), strict=True)
    ]
    table = PoolTable.build(sub_losses, [sentence.statistics for sentence in dev])
    # Tuning has given the members' first entries a good length, so the combination keeps to it.
    lengths = table.statistics[:, : len(shares), LENGTH].mean(axis=1)
    # Folds are stretches of the text, so that a document is seldom on both sides.
    everything = np.arange(len(dev))
    folds = np.array_split(everything, min(settings.folds, len(dev)))

    def fit(sentences: NDArray[np.intp], regulariser: float) -> NDArray[np.float64]:
        weights = fit_weights(Pairs.join([pairs[index] for index in sentences]), regulariser)
        # The SVM's last digits depend on the processor's BLAS.
        weights = np.array([float(f"{weight:.4g}") for weight in weights])
        weights = np.insert(weights, -1, settings.scorer_weight * np.abs(weights[:-1]).sum())
        return fit_brevity_weight(weights, table.part(sentences), lengths[sentences].sum())

    def held_out(fold: NDArray[np.intp], regulariser: float) -> NDArray[np.int32]:
        part, weights = table.part(fold), fit(np.delete(everything, fold), regulariser)
        return part.statistics_of(gmbr_risks(part.sub_losses, weights))

    outcomes = []
    for regulariser in sorted(set(settings.regularisers), reverse=True):
        rows = [held_out(fold, regulariser) for fold in folds]
        *precisions, scorer, brevity = fit(everything, regulariser).tolist()
        fitted = {"weights": (*precisions, brevity), "scorer_weight": scorer}
        outcomes.append(_outcome(top_k, regulariser, rows, **fitted))
    return outcomes


def _true_losses(dev: Sequence[DevSentence], top_k: int) -> list[NDArray[np.float64]]:
    """Minus the dev set's BLEU with each hypothesis, the other sentences at their pools' means.

    Sentence BLEU would favour short output, and count short sentences as much as long ones.
    """
    pools = [sentence.statistics[: sentence.size(top_k)] for sentence in dev]
    means = [statistics.mean(axis=0) for statistics in pools]
    total = np.sum(means, axis=0)
    return [
        -smoothed_bleu(total - mean + statistics)
        for statistics, mean in zip(pools, means, strict=True)
    ]
