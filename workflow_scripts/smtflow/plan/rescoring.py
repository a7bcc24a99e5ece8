"""What decoders and confusion networks share: lists, and their rescoring."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from smtflow.config.model import Rescoring, ScorerEntry
from smtflow.plan.data import Text
from smtflow.plan.model_files import ModelFiles
from smtflow.plan.scorers import PlannedScorer, planned_scorers
from smtflow.plan.steps import File
from smtflow.plan.training import Training
from smtflow.text.compression import SUFFIX

LISTS = f".nbest{SUFFIX}"
"""Ends the name of a file of n-best lists."""
# Rescored lists keep at least so many entries, so that a system and its combinations share them.
_LEAST_KEPT = 50

Serves = Sequence[File | int]


class ListMaker(ABC):
    def __init__(self, training: Training, kind: str, run: int) -> None:
        """Each `run` is tuned with other random choices."""
        self.training = training
        # Every round of tuning adds one to the seed, so runs start far apart.
        self._tuning_seed = (training.seed + 1000 * run) % 2**31
        self.system, self.steps, self.corpora = training.system, training.steps, training.corpora
        self.label = f"{kind}-{training.direction}"
        self.dev = self.corpora.config.data.dev

    @property
    @abstractmethod
    def weights(self) -> File:
        """Of its own features, tuned."""

    @abstractmethod
    def _decoded_shards(self, text: Text, size: int, serves: Serves = ()) -> list[File]:
        """With `serves`, the lists are temporary; see `Steps.add`."""

    @property
    def _tuning_set(self) -> Text:
        return self.corpora.tuning_set(self.training.languages)

    @property
    def _dev_references(self) -> list[File]:
        return self.corpora.tuning_references(self.training.languages)

    @cached_property
    def scorers(self) -> list[PlannedScorer]:
        return planned_scorers(self.training) if self.system.rescore else []

    def _shards_to_rescore(self, text: Text, serves: Serves = ()) -> list[list[File]]:
        """The n-best lists, and each scorer's values of their lines."""
        label = f"{self.label}-{text.label}{SUFFIX}"
        decoded = self._decoded_shards(text, self.system.rescoring.nbest, serves)

        def scores(scorer: PlannedScorer, shard: int) -> File:
            source, lists = None, decoded[shard]
            if scorer.reads_source:
                whole = text.sides[self.training.source]
                source = self.steps.shards(
                    text.label,
                    whole,
                    len(decoded),
                    [lists, scorer.model, scorer.command, scorer.name],
                )[shard]
            if scorer.command:
                return self.steps.add(
                    "score_by_command", label, source, lists, command=scorer.command, serves=serves
                )
            inverse = scorer.settings.inverse
            return self.steps.add(
                "score_nbest",
                label,
                scorer.model,
                lists,
                source=source,
                inverse=inverse,
                serves=serves,
            )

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

    def nbest(self, corpus: str, size: int = 1) -> File:
        """A list for each piece of a test set."""
        return self.lists(self.corpora.test_set(corpus, self.training.languages), size)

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
                model=files.add_optional(scorer.model),
                inverse=scorer.settings.inverse,
                command=files.add_command(scorer.command),
            )
            for scorer in self.scorers
        ]
        weights, nbest = files.add(self.rescoring_weights), self.system.rescoring.nbest
        if self._scorer_names == ["rnnlm"]:
            return Rescoring(rnnlm=scorers[0].model, weights=weights, nbest=nbest)
        return Rescoring(scorers=scorers, weights=weights, nbest=nbest)
