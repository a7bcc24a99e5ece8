"""Tuning, decoding, rescoring and combining."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from smtflow.config.base import Settings
from smtflow.config.model import Member
from smtflow.config.system import Given, System
from smtflow.plan.data import Corpora, Text
from smtflow.plan.model_files import ModelFiles
from smtflow.plan.rescoring import LISTS, ListMaker, Serves
from smtflow.plan.selection import selected_text, selections
from smtflow.plan.steps import File
from smtflow.plan.training import Training


class SingleSystem(ListMaker):
    def __init__(self, training: Training, run: int = 0) -> None:
        super().__init__(training, training.system.decoder, run)

    @property
    def _search(self) -> Settings:
        return self.system.model.search

    @property
    def _joining(self) -> dict[str, Any]:
        """Unknown pieces of the source are copied, and need joining as the target's do."""
        training, segmentation = self.training, self.system.segmentation
        settings = segmentation.of(training.source, is_source=True) if segmentation else None
        source = training.segmenter(training.source) if settings and settings.can_join else None
        target = training.segmenter(training.target)
        return {"target_segmenter": target or source, "whole_source": bool(target and not source)}

    def _run_decoder(self, rule: str, label: str, sentences: File, **options: Any) -> File:
        training = self.training
        return self.steps.add(
            rule,
            label,
            training.table,
            sentences,
            decoder=self.system.decoder,
            lm=training.language_models,
            feature=training.features,
            search=self._search,
            **self._joining,
            **(training.outside.options if training.outside else {}),
            **options,
        )

    @cached_property
    def weights(self) -> File:
        first = None
        if ini := self.system.given.moses_ini:
            first = self.steps.add("import_moses_weights", "weights.json", self.corpora.file(ini))
        return self._run_decoder(
            "tune",
            f"weights-{self.label}",
            self.training.decoder_input(self._tuning_set),
            reference=self._dev_references,
            weights=first,
            settings=self.system.tuning,
            seed=self._tuning_seed,
        )

    def _decoded_shards(self, text: Text, size: int, serves: Serves = ()) -> list[File]:
        label, count = f"{self.label}-{text.label}{LISTS}", self.corpora.config.shards.decoding
        sentences = self.training.decoder_input(text)
        shards = self.steps.shards(text.label, sentences, count, [self.weights, size, *serves])
        return [
            self._run_decoder(
                "decode", label, shard, weights=self.weights, nbest=size, **self._temporary(serves)
            )
            for shard in shards
        ]

    def member(self, name: str, files: ModelFiles) -> Member:
        training, rescoring = self.training, self.rescoring(files)
        parser = training.parses.model() if training.needs_trees else None
        return Member(
            name=name,
            decoder=self.system.decoder,
            engine=self.system.engine,
            search=self._search.model_dump(mode="json"),
            table=files.add(training.table),
            language_models=[files.add(model) for model in training.language_models],
            features=list(map(files.add, training.features)),
            weights=files.add(self.weights),
            source_segmenter=files.add_optional(training.input_segmenter),
            target_segmenter=files.add_optional(training.segmenter(training.target)),
            parser=files.add_optional(parser),
            parsing=training.parses.settings.search if parser else None,
            preorderer=files.add_optional(training.preorderer),
            rescoring=rescoring,
        )


def single_system(corpora: Corpora, system: System, languages: tuple[str, str]) -> SingleSystem:
    folder = None
    if trials := selection_trials(corpora, system, languages):
        tunings = list(trials.values())
        folder = corpora.steps.add("pick_selection", "selected", *trials, tuning=tunings)
    elif system.selection:
        (folder,) = selections(corpora, system.selection, languages)
    return _trained(corpora, system, languages, folder)


def selection_trials(
    corpora: Corpora, system: System, languages: tuple[str, str]
) -> dict[File, File]:
    """Where there are several sizes to pick from, each one's folder and its tuning's counts."""
    folders = selections(corpora, system.selection, languages) if system.selection else []
    if len(folders) < 2:
        return {}
    # As in the paper, a plain phrase-based system tries each size.
    tuning = system.tuning.model_copy(update={"initial_weights": {}})
    plain = {"decoder": "phrase", "engine": "builtin", "preorder": None, "given": Given()}
    probe = system.model_copy(update={**plain, "tuning": tuning})
    return {each: _trained(corpora, probe, languages, each).weights.counts for each in folders}


def _trained(
    corpora: Corpora, system: System, languages: tuple[str, str], selection: File | None
) -> SingleSystem:
    selected = selected_text(corpora, selection, languages) if selection else None
    return SingleSystem(Training(corpora, system, languages, selected))


@dataclass
class Choice:
    """Of several systems, the one with the best dev score."""

    system: System
    members: dict[str, SingleSystem]

    @property
    def tunings(self) -> list[File]:
        return [member.last_weights.counts for member in self.members.values()]

    def nbest(self, corpus: str) -> File:
        first, *_ = members = list(self.members.values())
        lists = [member.nbest(corpus) for member in members]
        label = f"{first.training.direction}-{corpus}{LISTS}"
        return first.steps.add("pick_system", label, *lists, tuning=self.tunings)


@dataclass
class Combination:
    corpora: Corpora
    system: System
    languages: tuple[str, str]
    members: dict[str, SingleSystem]

    @property
    def list_size(self) -> int:
        return max(self.system.combination.top_k)

    @property
    def _shares_a_scorer(self) -> bool:
        """Whether one model, read the same way, is the last to rescore each member."""
        lasts = [each.scorers[-1] if each.scorers else None for each in self.members.values()]
        models = {(last.model, last.settings.inverse) if last else None for last in lasts}
        return len(models) == 1 and all(last and last.model for last in lasts)

    def _lists(self, text: Text) -> list[File]:
        return [member.lists(text, self.list_size) for member in self.members.values()]

    @cached_property
    def model(self) -> File:
        config = self.corpora.config
        return self.corpora.steps.add(
            "train_combination",
            f"combination-{'-'.join(self.languages)}.bin",
            *self._lists(self.corpora.tuning_set(self.languages)),
            reference=self.corpora.tuning_references(self.languages),
            weights=[member.last_weights for member in self.members.values()],
            shared_scorer=self._shares_a_scorer,
            settings=self.system.combination,
            seed=config.seed,
        )

    def translations(self, corpus: str) -> File:
        label = "-".join([*self.languages, corpus])
        lists = self._lists(self.corpora.test_set(corpus, self.languages))
        return self.corpora.steps.add("combine", label, self.model, *lists)


class Confusion(ListMaker):
    """A combination by confusion networks."""

    def __init__(self, system: System, members: dict[str, SingleSystem], run: int = 0) -> None:
        first, *_ = members.values()
        super().__init__(replace(first.training, system=system), "confusion", run)
        self.members, self.list_size = members, max(system.combination.top_k)

    def _members_lists(self, text: Text) -> list[File]:
        return [member.lists(text, self.list_size) for member in self.members.values()]

    @cached_property
    def model(self) -> File:
        return self.steps.add(
            "train_confusion",
            self.label,
            *self._members_lists(self._tuning_set),
            reference=self._dev_references,
            settings=self.system.combination,
            tuning=self.system.tuning.model_copy(update={"initial_weights": {}}),
            seed=self._tuning_seed,
        )

    @property
    def weights(self) -> File:
        return self.model / "weights.json"

    def _decoded_shards(self, text: Text, size: int, serves: Serves = ()) -> list[File]:
        label, lists = f"{self.label}-{text.label}{LISTS}", self._members_lists(text)
        return [
            self.steps.add(
                "decode_confusion", label, self.model, *lists, nbest=size, **self._temporary(serves)
            )
        ]
