"""Alternates decoding and optimising, and trusts only the scores of real decodes."""

import logging
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import reduce
from statistics import fmean
from typing import Any

from smtflow.base.config.tuning import TuningSettings
from smtflow.base.formats.weights import require_known_features
from smtflow.stages.decode.interface import Decoder
from smtflow.stages.tune.held_out import Folds
from smtflow.stages.tune.pool import Pool, require_usable
from smtflow.stages.tune.rounds import Checkpoints, Round

log = logging.getLogger(__name__)

Weights = dict[str, float]

# The first lists show little of the search space, so the first steps go only part of the way.
FIRST_STEPS = (0.6, 0.85)
# After a round so far below the best, in points or as a share, the next starts from the best again.
COLLAPSE = 1.0
COLLAPSE_SHARE = 0.05
AVERAGED_ROUNDS = 3
_NAMES = {"bleu": "BLEU", "chrf": "chrF"}


@dataclass
class Tuner:
    decoder: Decoder
    sentences: Sequence[str]
    references: Sequence[Sequence[str]]
    settings: TuningSettings
    seed: int = 1
    threads: int = 1
    join: Callable[[str], str] | None = None
    checkpoints: Checkpoints | None = None
    rounds: list[Round] = field(default_factory=list, init=False)
    warnings: list[str] = field(default_factory=list, init=False)

    def run(self) -> Round:
        """The round whose decode of the dev set scored best."""
        start = self._initial_weights()
        if self._decode(start).score == 0 and self.settings.metric == "bleu":
            self._warn("matched no 4-gram of the dev set's references, so it turned to chrF")
            self.settings = self.settings.model_copy(update={"metric": "chrf"})
            self.rounds.clear()
            self._decode(start)
        pool = self.rounds[0].lists
        setbacks = 0
        for iteration in range(self.settings.iterations):
            proposal, _ = pool.optimise(
                start, self._fixed, self.settings, self.seed + iteration, self.threads
            )
            step = (FIRST_STEPS[iteration] if iteration < len(FIRST_STEPS) else 1) / 2**setbacks
            start = _normalised(start, self._fixed)
            latest = self._decode(
                {name: start[name] + step * (proposal[name] - start[name]) for name in start}
            )
            size, pool = len(pool), pool.merged(latest.lists)
            best = self._ranked()[0]
            floor = best.score - min(COLLAPSE, COLLAPSE_SHARE * best.score)
            setbacks = setbacks + 1 if latest.score < floor else 0
            start = best.weights if setbacks else latest.weights
            recent = self.rounds[-self.settings.patience :]
            if len(pool) == size or not (setbacks or any(entry is best for entry in recent)):
                break
        self._try_average()
        return self._result()

    def counts(self, best: Round) -> dict[str, Any]:
        """What to record of a finished run: its dev scores, its rounds and its held-out scores."""
        pool = reduce(Pool.merged, (entry.lists for entry in self.rounds))
        starts = [self.rounds[0].weights] * (self.settings.folds if len(self.rounds) > 1 else 0)
        folds = Folds.fit(pool, starts, self._fixed, self.settings, self.seed, self.threads)
        scores = best.lists.scores()
        return {
            **{f"dev_{metric}": score for metric, score in scores.items()},
            "rounds": [entry.bleu for entry in self.rounds],
            **folds.counts(pool, scores),
        }

    @property
    def _fixed(self) -> Collection[str]:
        return self.decoder.fixed_features

    def _initial_weights(self) -> Weights:
        names = self.decoder.feature_names
        require_known_features(self.settings.initial_weights, names, "tuning.initial_weights")
        weights = self.decoder.default_weights | self.settings.initial_weights
        return {name: weights[name] for name in names}

    def _decode(self, weights: Weights) -> Round:
        number = len(self.rounds)
        decoded = self.checkpoints.load(number, weights) if self.checkpoints else None
        if decoded is None or decoded.lists.metric != self.settings.metric:
            lists = self.decoder.decode(self.sentences, weights, self.settings.nbest, self.threads)
            pool = Pool.of_lists(lists, self.references, self.join, self.settings.metric)
            decoded = Round(weights, pool)
            if self.checkpoints:
                self.checkpoints.save(number, decoded)
        else:
            log.info("round %d: taken from the checkpoint", number)
        log.info("round %d: dev %s %.2f", number, _NAMES[self.settings.metric], decoded.score)
        self.rounds.append(decoded)
        return decoded

    def _ranked(self) -> list[Round]:
        return sorted(self.rounds, key=lambda entry: -entry.score)

    def _try_average(self) -> None:
        """The best rounds scatter around an optimum, and their mean is often nearer to it."""
        if len(self.rounds) > AVERAGED_ROUNDS:
            best = [
                _normalised(entry.weights, self._fixed)
                for entry in self._ranked()[:AVERAGED_ROUNDS]
            ]
            self._decode({name: fmean(weights[name] for weights in best) for name in best[0]})

    def _result(self) -> Round:
        best = self._ranked()[0]
        require_usable(best.weights, self._fixed)
        best.lists.require_words()
        if best.bleu == 0:
            self._warn(
                "ended at BLEU 0: no round matched a 4-gram of the references. Check that the dev "
                "set's two sides match line for line"
            )
        elif best is self.rounds[0] and self._ranked()[-1].score < best.score:
            self._warn("found only worse weights than it started with, and kept those")
        return best

    def _warn(self, what: str) -> None:
        self.warnings.append(f"tuning {what}.")
        log.warning("warning: %s", self.warnings[-1])


def _normalised(weights: Weights, fixed: Collection[str]) -> Weights:
    """The same ranking, on the scale that the optimisers return."""
    norm = sum(abs(weight) for name, weight in weights.items() if name not in fixed) or 1
    return {name: weight if name in fixed else weight / norm for name, weight in weights.items()}
