"""Rescoring the lists of a decoder or a confusion network in the workflow."""

import shlex
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from smtflow.base.config.model import Rescoring, ScorerEntry
from smtflow.base.formats.features import numbered
from smtflow.base.io.compression import SUFFIX
from smtflow.systems.components import recaser
from smtflow.systems.components.interface import ModelFiles
from smtflow.systems.components.planned import PlannedSystem
from smtflow.systems.components.training import Training
from smtflow.systems.config.rescoring import ScorerSettings
from smtflow.systems.registry import find
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Text

LISTS = f".nbest{SUFFIX}"
"""Ends the name of a file of n-best lists."""
# Rescored lists keep at least so many entries, so that a system and its combinations share them.
_LEAST_KEPT = 50

Serves = Sequence[File | int]


@dataclass(frozen=True)
class PlannedScorer:
    name: str
    settings: ScorerSettings
    model: File | None

    @property
    def command(self) -> str | None:
        return shlex.join(self.settings.command) or None


class ListMaker(PlannedSystem):
    """Plans a system's n-best lists, and their rescoring if the system asks for it."""

    def __init__(self, training: Training, kind: str, run: int) -> None:
        """Each `run` is tuned with other random choices."""
        super().__init__(training)
        # Every round of tuning adds one to the seed, so runs start far apart.
        self._tuning_seed = (training.seed + 1000 * run) % 2**31
        self.label = f"{kind}-{training.direction}"
        self.dev = self.corpora.config.data.dev

    @property
    @abstractmethod
    def weights(self) -> File:
        """The tuned weights of its own features."""

    @abstractmethod
    def _decoded_shards(self, text: Text, size: int, serves: Serves = ()) -> list[File]:
        """Lists that `serves` one step are temporary; see `Steps.add`."""

    @property
    def _tuning_set(self) -> Text:
        return self.corpora.tuning_set(self.training.languages)

    @property
    def _dev_references(self) -> list[File]:
        return self.corpora.tuning_references(self.training.languages)

    @cached_property
    def scorers(self) -> list[PlannedScorer]:
        chosen = self.system.rescoring.scorers if self.system.rescore else []
        return [
            PlannedScorer(name, each, find("scorer", each.kind).plan(self.training, each))
            for name, each in zip(numbered([each.kind for each in chosen]), chosen, strict=True)
        ]

    def _shards_to_rescore(self, text: Text, serves: Serves = ()) -> list[list[File]]:
        """The n-best lists, and each scorer's values of their lines."""
        label = f"{self.label}-{text.label}{SUFFIX}"
        decoded = self._decoded_shards(text, self.system.rescoring.nbest, serves)

        def scores(scorer: PlannedScorer, shard: int) -> File:
            kind, lists = find("scorer", scorer.settings.kind), decoded[shard]

            def part(whole: File | None) -> File | None:
                readers = [lists, scorer.model, scorer.command, scorer.name]
                return whole and self.steps.shards(text.label, whole, len(decoded), readers)[shard]

            whole = text.cased if kind.reads_case else text.sides[self.training.source]
            source = part(whole) if kind.reads_source else None
            job: dict[str, Any] = {"lists": lists, "source": source, "serves": serves}
            if kind.reads_case:
                model = recaser.plan(self.corpora, self.training.languages)
                job |= {"lang": self.training.target, "recaser": model}
                job |= {"forms": part(self.forms(text))}
            return kind.plan_scores(self.steps, label, scorer.settings, scorer.model, **job)

        return [
            [lists, *(scores(scorer, shard) for scorer in self.scorers)]
            for shard, lists in enumerate(decoded)
        ]

    @property
    def _scorer_names(self) -> list[str]:
        return [scorer.name for scorer in self.scorers]

    @staticmethod
    def _temporary(serves: Serves) -> dict[str, Any]:
        """The options of lists that wait for the weights that will rerank them.

        Were they made sooner, all systems' lists would lie on the disk together.
        """
        return {"serves": serves, "needs": [each for each in serves if isinstance(each, File)]}

    def _gathered(self, corpus: str, shards: Sequence[File]) -> File:
        return self.steps.gather(f"{self.label}-{corpus}{LISTS}", shards, nbest=True)

    @cached_property
    def rescoring_weights(self) -> File:
        lists, *scores = zip(*self._shards_to_rescore(self._tuning_set), strict=True)
        return self.steps.add(
            "tune_rescoring",
            f"weights-{self.label}",
            self._gathered(self.dev, lists),
            *(self.steps.concatenate(f"{self.label}-{self.dev}{SUFFIX}", each) for each in scores),
            name=self._scorer_names,
            weights=self.weights,
            reference=self._dev_references,
            settings=self.system.rescoring.optimiser,
            seed=self._tuning_seed,
        )

    @property
    def last_weights(self) -> File:
        return self.rescoring_weights if self.system.rescore else self.weights

    def output(self, corpus: str) -> File:
        return self.lists(self.corpora.test_set(corpus, self.training.languages), 1)

    def details(self, corpus: str) -> dict[str, File]:
        return {"tuning": self.dev_scores}

    @property
    def dev_scores(self) -> File:
        return self.last_weights.counts

    def lists(self, text: Text, size: int) -> File:
        corpus = text.label
        if not self.system.rescore:
            return self._gathered(corpus, self._decoded_shards(text, size))
        label, size = f"{self.label}-{corpus}{LISTS}", max(size, _LEAST_KEPT)
        # A test set's long lists are deleted after this. The dev set's stay, for tuning again.
        serves = () if text == self._tuning_set else (self.rescoring_weights, size)
        shards = [
            self.steps.add(
                "rescore",
                label,
                *shard,
                name=self._scorer_names,
                weights=self.rescoring_weights,
                nbest=size,
            )
            for shard in self._shards_to_rescore(text, serves)
        ]
        return self._gathered(corpus, shards)

    def rescoring(self, files: ModelFiles) -> Rescoring | None:
        if not self.system.rescore:
            return None
        scorers = [
            ScorerEntry(
                name=scorer.name,
                kind=scorer.settings.kind,
                model=files.add_optional(scorer.model),
                inverse=scorer.settings.inverse,
                command=files.add_command(scorer.command),
                options=find("scorer", scorer.settings.kind).stored_options(scorer.settings),
            )
            for scorer in self.scorers
        ]
        weights, nbest = files.add(self.rescoring_weights), self.system.rescoring.nbest
        if self._scorer_names == ["rnnlm"]:
            return Rescoring(rnnlm=scorers[0].model, weights=weights, nbest=nbest)
        return Rescoring(scorers=scorers, weights=weights, nbest=nbest)
