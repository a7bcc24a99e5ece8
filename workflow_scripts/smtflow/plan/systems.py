"""Tuning, decoding, rescoring and combining."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from smtflow.config.base import Settings
from smtflow.config.model import Member, Rescoring
from smtflow.config.system import Given, System
from smtflow.plan.data import Corpora
from smtflow.plan.selection import selected_text, selections
from smtflow.plan.steps import File
from smtflow.plan.training import Training


class SingleSystem:
    def __init__(self, training: Training) -> None:
        self.training = training
        self.system, self.steps, self.corpora = training.system, training.steps, training.corpora
        self.label = f"{self.system.decoder}-{training.direction}"
        self.dev = self.corpora.config.data.dev

    @property
    def _search(self) -> Settings:
        if self.system.reads_trees:
            return self.system.tree.search
        return (self.system.hiero if self.system.decoder == "hiero" else self.system.phrase).search

    def _run_decoder(self, rule: str, label: str, corpus: str, **options: Any) -> File:
        training = self.training
        return self.steps.add(
            rule,
            label,
            training.table,
            training.decoder_input(self.corpora.evaluation_set(corpus, training.languages)),
            decoder=self.system.decoder,
            lm=training.language_models,
            search=self._search,
            target_segmenter=training.segmenter(training.target),
            **options,
        )

    @property
    def _dev_references(self) -> list[File]:
        return self.corpora.references(self.dev, self.training.target)

    @cached_property
    def weights(self) -> File:
        first = None
        if ini := self.system.given.moses_ini:
            first = self.steps.add("import_moses_weights", "weights.json", self.corpora.file(ini))
        return self._run_decoder(
            "tune",
            f"weights-{self.label}",
            self.dev,
            reference=self._dev_references,
            weights=first,
            settings=self.system.tuning,
            seed=self.training.seed,
        )

    def _decoded(self, corpus: str, size: int) -> File:
        label = f"{self.label}-{corpus}.nbest"
        return self._run_decoder("decode", label, corpus, weights=self.weights, nbest=size)

    def _lists_to_rescore(self, corpus: str) -> tuple[File, File]:
        """The n-best lists, and the RNNLM's score of each of their lines."""
        lists = self._decoded(corpus, self.system.rescoring.nbest)
        label = f"{self.label}-{corpus}"
        return lists, self.steps.add("score_nbest", label, self.training.rnnlm, lists)

    @cached_property
    def rescoring_weights(self) -> File:
        return self.steps.add(
            "tune_rescoring",
            f"weights-{self.label}",
            *self._lists_to_rescore(self.dev),
            weights=self.weights,
            reference=self._dev_references,
            settings=self.system.rescoring.optimiser,
            seed=self.training.seed,
        )

    def nbest(self, corpus: str, size: int = 1) -> File:
        if not self.system.rescore:
            return self._decoded(corpus, size)
        return self.steps.add(
            "rescore",
            f"{self.label}-{corpus}.nbest",
            *self._lists_to_rescore(corpus),
            weights=self.rescoring_weights,
            nbest=size,
        )

    def member(self, name: str, files: "ModelFiles") -> Member:
        training, rescoring = self.training, None
        if self.system.rescore:
            rescoring = Rescoring(
                rnnlm=files.add(training.rnnlm),
                weights=files.add(self.rescoring_weights),
                nbest=self.system.rescoring.nbest,
            )
        parser = training.parses.model() if training.needs_trees else None
        return Member(
            name=name,
            decoder=self.system.decoder,
            search=self._search.model_dump(mode="json"),
            table=files.add(training.table),
            language_models=[files.add(model) for model in training.language_models],
            weights=files.add(self.weights),
            source_segmenter=files.add_optional(training.segmenter(training.source)),
            target_segmenter=files.add_optional(training.segmenter(training.target)),
            parser=files.add_optional(parser),
            parsing=training.parses.settings.search if parser else None,
            preorderer=files.add_optional(training.preorderer),
            rescoring=rescoring,
        )


class ModelFiles:
    """The files of a model folder, by the names that they get in it."""

    def __init__(self) -> None:
        self.by_name: dict[str, File] = {}

    def add(self, file: File) -> str:
        self.by_name[file.path.name] = file
        return file.path.name

    def add_optional(self, file: File | None) -> str | None:
        return self.add(file) if file else None


def single_system(corpora: Corpora, system: System, languages: tuple[str, str]) -> SingleSystem:
    def trained(system: System, folder: File | None) -> SingleSystem:
        selected = selected_text(corpora, folder, languages) if folder else None
        return SingleSystem(Training(corpora, system, languages, selected))

    if system.selection is None:
        return trained(system, None)
    folders = selections(corpora, system.selection, languages)
    if len(folders) == 1:
        return trained(system, folders[0])
    # As in the paper, a plain phrase-based system tries each size.
    tuning = system.tuning.model_copy(update={"initial_weights": {}})
    probe = system.model_copy(
        update={"decoder": "phrase", "preorder": None, "given": Given(), "tuning": tuning}
    )
    tunings = [trained(probe, folder).weights.counts for folder in folders]
    best = corpora.steps.add("pick_selection", "selected", *folders, tuning=tunings)
    return trained(system, best)


@dataclass
class Combination:
    corpora: Corpora
    system: System
    languages: tuple[str, str]
    members: dict[str, SingleSystem]

    @property
    def list_size(self) -> int:
        return max(self.system.combination.top_k)

    def _lists(self, corpus: str) -> list[File]:
        return [member.nbest(corpus, self.list_size) for member in self.members.values()]

    @cached_property
    def model(self) -> File:
        config = self.corpora.config
        return self.corpora.steps.add(
            "train_combination",
            f"combination-{'-'.join(self.languages)}.bin",
            *self._lists(config.data.dev),
            reference=self.corpora.references(config.data.dev, self.languages[1]),
            settings=self.system.combination,
            seed=config.seed,
        )

    def translations(self, corpus: str) -> File:
        label = "-".join([*self.languages, corpus])
        return self.corpora.steps.add("combine", label, self.model, *self._lists(corpus))
