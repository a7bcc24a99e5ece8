"""An experiment's scores, over its tuning runs, and which of their differences are significant."""

from collections.abc import Iterable, Sequence
from functools import cache
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np

from smtflow.base.io.files import read_json
from smtflow.stages.evaluate.bootstrap import SAMPLES, Bootstrap
from smtflow.stages.evaluate.scores import FROM_STATISTICS
from smtflow.workflow.indexes.results import ResultIndex
from smtflow.workflow.tables.table import Cell

LEVEL = 0.05
METRIC_NAMES = {
    "bleu": "BLEU",
    "bleu_uncased": "Uncased BLEU",
    "chrf": "chrF",
    "ter": "TER",
    "ter_cased": "Cased TER",
    "ter_normalised": "TER",
    "ter_normalised_cased": "Cased TER",
    "ribes": "RIBES",
    "nist": "NIST",
}
SYNTHETIC_NOTE = (
    "These scores come from synthetic text. They show that the workflow runs, "
    "and say nothing about translation quality."
)
BOLD_NOTE = (
    f"Bold: the best of the systems compared, and those that do not differ from it at the {LEVEL} "
    f"level in {SAMPLES:,} paired bootstrap samples."
)


class Contest(NamedTuple):
    """What systems can be compared on."""

    direction: str
    test_set: str
    metric: str

    @property
    def sign(self) -> int:
        """Makes higher better."""
        return -1 if self.metric.startswith("ter") else 1


class Figures:
    def __init__(self, index: ResultIndex) -> None:
        self._seed = index.seed
        self._synthetic = index.synthetic
        self._runs = {
            (result.direction, result.test_set, result.system): [
                read_json(path) for path in (result.files["scores"], *result.further_runs)
            ]
            for result in index.results
        }
        self.bootstrap = cache(self._bootstrap)

    def systems(self, direction: str, test_set: str) -> list[str]:
        return [key[2] for key in self._runs if key[:2] == (direction, test_set)]

    def runs(self, contest: Contest, system: str) -> list[float]:
        runs = self._runs[contest.direction, contest.test_set, system]
        return [run[contest.metric] for run in runs]

    def mean(self, contest: Contest, system: str) -> float:
        return fmean(self.runs(contest, system))

    def leaders(self, contest: Contest, systems: Sequence[str]) -> set[str]:
        """The best of two or more systems, and those not significantly different from it."""
        if len(set(systems)) < 2 or not self._can_resample(contest, systems[0]):
            return set()
        best = max(systems, key=lambda system: contest.sign * self.mean(contest, system))
        return {name for name in systems if self.bootstrap(contest).p_value(name, best) >= LEVEL}

    def cell(
        self, contest: Contest, system: str, bold: bool, scale: float = 1, digits: int = 2
    ) -> Cell:
        runs = [scale * score for score in self.runs(contest, system)]
        spread = f" ± {stdev(runs):.{digits}f}" if len(runs) > 1 else ""
        return Cell(f"{fmean(runs):.{digits}f}{spread}", bold, fmean(runs))

    def notes(self, contests: Iterable[Contest]) -> list[str]:
        """How these scores were made."""
        signatures: dict[str, None] = {}
        runs = []
        for contest in contests:
            system = self.systems(contest.direction, contest.test_set)[0]
            runs = self._runs[contest.direction, contest.test_set, system]
            if signature := runs[0].get("signatures", {}).get(contest.metric):
                signatures[f"{METRIC_NAMES[contest.metric]} {signature}"] = None
        notes = [f"sacrebleu signatures: {'; '.join(signatures)}"] if signatures else []
        if len(runs) > 1:
            notes.append(f"Scores are the mean and standard deviation of {len(runs)} tuning runs.")
        elif runs:
            notes.append("Each system was tuned once; significance does not cover tuning's noise.")
        return [*notes, SYNTHETIC_NOTE] if self._synthetic else notes

    def _can_resample(self, contest: Contest, system: str) -> bool:
        scores = self._runs[contest.direction, contest.test_set, system][0]
        return contest.metric in ("bleu", *scores.get("sentence_statistics", ()))

    def _bootstrap(self, contest: Contest) -> Bootstrap:
        direction, test_set, metric = contest
        statistics = {}
        for system in self.systems(direction, test_set):
            runs = [
                run["statistics"] if metric == "bleu" else run["sentence_statistics"][metric]
                for run in self._runs[direction, test_set, system]
            ]
            statistics[system] = np.array([np.loadtxt(lines, ndmin=2) for lines in runs])
        return Bootstrap(statistics, self._seed, FROM_STATISTICS[metric])
