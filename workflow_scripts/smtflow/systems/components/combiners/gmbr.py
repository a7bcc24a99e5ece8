"""Generalised minimum Bayes risk picks one of the members' hypotheses (NTT-NAIST's Eq. 4)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from smtflow.systems.components.combiners import ByMember, CombinerKind, forms_of
from smtflow.systems.components.interface import Candidate, ModelFiles, Opening
from smtflow.systems.components.planned import PlannedSystem
from smtflow.systems.components.single import SingleSystem
from smtflow.systems.components.training import Training
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Text


class Planned(PlannedSystem):
    writes_lists = False

    def __init__(self, training: Training, members: Sequence[SingleSystem]) -> None:
        super().__init__(training)
        self._members, self.list_size = members, max(self.system.combination.top_k)

    @property
    def _shares_a_scorer(self) -> bool:
        """Whether one model, read the same way, is the last to rescore each member."""
        lasts = [each.scorers[-1] if each.scorers else None for each in self._members]
        models = {(last.model, last.settings.inverse) if last else None for last in lasts}
        return len(models) == 1 and all(last and last.model for last in lasts)

    def _lists(self, text: Text) -> list[File]:
        return [member.lists(text, self.list_size) for member in self._members]

    @cached_property
    def model(self) -> File:
        languages = self.training.languages
        return self.steps.add(
            "train_combination",
            f"combination-{self.training.direction}.bin",
            *self._lists(self.corpora.tuning_set(languages)),
            reference=self.corpora.tuning_references(languages),
            weights=[member.last_weights for member in self._members],
            shared_scorer=self._shares_a_scorer,
            settings=self.system.combination,
            seed=self.training.seed,
        )

    def output(self, corpus: str) -> File:
        lists = self._lists(self.corpora.test_set(corpus, self.training.languages))
        return self.steps.add("combine", f"{self.training.direction}-{corpus}", self.model, *lists)

    def details(self, corpus: str) -> dict[str, File]:
        return {"choices": self.output(corpus).counts, "tuning": self.dev_scores}

    @property
    def dev_scores(self) -> File:
        return self.model.counts

    def cased_lists(self, text: Text) -> list[File]:
        return [lists for member in self._members for lists in member.cased_lists(text)]

    def describe(self, files: ModelFiles) -> dict[str, Any]:
        return {"combination": files.add(self.model), "combination_nbest": self.list_size}


class Loaded:
    def __init__(self, name: str, opening: Opening) -> None:
        from smtflow.stages.combine.model import Combination

        self._model = Combination.load(opening.folder / name)

    def needs(self, member: int) -> bool:
        return self._model.only_system in (None, member)

    def __call__(
        self, lines: Sequence[str], sentences: Sequence[ByMember], size: int, threads: int
    ) -> Iterator[list[Candidate]]:
        for lists in sentences:
            texts = [[each.text for each in one] for one in lists]
            values = [[each.last_feature for each in one] for one in lists]
            ranked = self._model.ranked(texts, values)[:size]
            forms = forms_of(lists)
            yield [replace(lists[e.system][e.rank], score=-risk, forms=forms) for e, risk in ranked]


class MinimumBayesRisk(CombinerKind):
    def plan(self, training: Training, members: Sequence[SingleSystem], run: int) -> Planned:
        return Planned(training, members)

    def load(self, name: str, opening: Opening) -> Loaded:
        return Loaded(name, opening)


COMPONENT = MinimumBayesRisk
