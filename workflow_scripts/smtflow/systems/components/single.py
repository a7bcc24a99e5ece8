"""A system with one decoder: its steps, and its entry in model.json."""

from functools import cached_property
from typing import Any

from smtflow.base.config.model import Member
from smtflow.systems.components import engines, segmenter
from smtflow.systems.components.decoders import DecoderKind, Models
from smtflow.systems.components.interface import ModelFiles
from smtflow.systems.components.rescoring import LISTS, ListMaker, Serves
from smtflow.systems.components.training import Training
from smtflow.systems.config.system import Given, System
from smtflow.systems.registry import find
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora, Text
from smtflow.systems.training.selection import selected_text, selections


class SingleSystem(ListMaker):
    def __init__(self, training: Training, run: int = 0) -> None:
        super().__init__(training, training.system.decoder, run)
        self.decoder: DecoderKind = find("decoder", self.system.decoder)

    @cached_property
    def _planned(self) -> tuple[Models[File], dict[str, Any]]:
        return engines.plan(self.training)

    def _input(self, text: Text) -> File:
        return self.training.source_of(text).read_as(self.decoder.reads)

    def _run_decoder(self, rule: str, label: str, sentences: File, **options: Any) -> File:
        training, (models, engine) = self.training, self._planned
        subwords = (each if training.has_subwords(each) else None for each in training.languages)
        language, whole_source = segmenter.joining(*subwords)
        return self.steps.add(
            rule,
            label,
            models.table,
            sentences,
            decoder=self.decoder.name,
            lm=list(models.language_models),
            feature=list(models.features),
            search=self.decoder.search(self.system),
            target_segmenter=language and segmenter.plan(training, language),
            whole_source=whole_source,
            **engine,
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
            self._input(self._tuning_set),
            reference=self._dev_references,
            weights=first,
            settings=self.system.tuning,
            seed=self._tuning_seed,
        )

    def _decoded_shards(self, text: Text, size: int, serves: Serves = ()) -> list[File]:
        label, count = f"{self.label}-{text.label}{LISTS}", self.corpora.config.shards.decoding
        readers = [self.weights, size, *serves]
        return [
            self._run_decoder(
                "decode", label, shard, weights=self.weights, nbest=size, **self._temporary(serves)
            )
            for shard in self.steps.shards(text.label, self._input(text), count, readers)
        ]

    def details(self, corpus: str) -> dict[str, File]:
        details, training = super().details(corpus), self.training
        if self.system.preorder:
            source, held_out = training.source_of(), self.system.preordering.held_out or None
            files, label = (training.alignment, source.permutations), f"{training.direction}.json"
            details["order"] = self.steps.add("score_order", label, *files, held_out=held_out)
            details["applications"] = source.read_as("tokens").counts
        return details | ({} if self.system.rescore else {"decoding": self.output(corpus).counts})

    def member(self, name: str, files: ModelFiles, training: Training | None = None) -> Member:
        """Its entry for a model that learns from the corpora of `training`, if not from its own."""
        training = training or self.training
        models, _ = engines.plan(training)
        return Member(
            name=name,
            rescoring=self.rescoring(files),
            decoder=self.decoder.name,
            engine=self.system.engine,
            search=self.decoder.search(self.system).model_dump(mode="json"),
            table=files.add(models.table),
            language_models=list(map(files.add, models.language_models)),
            features=list(map(files.add, models.features)),
            weights=files.add(self.weights),
            **training.describe(files),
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
