"""A system with one decoder: its steps, and its entry in model.json."""

from functools import cached_property
from typing import Any

from smtflow.base.config.model import Member
from smtflow.base.io.compression import SUFFIX
from smtflow.systems.components import engines, segmenter
from smtflow.systems.components.decoders import WHOLE_BEAM, DecoderKind, Models
from smtflow.systems.components.interface import ModelFiles
from smtflow.systems.components.rescoring import LISTS, ListMaker, Serves
from smtflow.systems.components.training import Training
from smtflow.systems.config.system import Given, System
from smtflow.systems.registry import find
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora, Text, config_error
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
            lowercase=self.training.target if self.system.reads_case else None,
            weights=first,
            settings=self.system.tuning,
            seed=self._tuning_seed,
        )

    def _decoded_shards(self, text: Text, size: int, serves: Serves = ()) -> list[File]:
        if not self.system.reads_case:
            return self._searched_shards(text, size, serves)
        label, language = f"{self.label}-{text.label}{LISTS}", self.training.target
        return [
            self.steps.add("lowercase_lists", label, lists, lang=language)
            for lists in self._searched_shards(text, WHOLE_BEAM)
        ]

    def _searched_shards(self, text: Text, size: int, serves: Serves = ()) -> list[File]:
        label, count = f"{self.label}-{text.label}{LISTS}", self.corpora.config.shards.decoding
        readers = [self.weights, size, *serves]
        return [
            self._run_decoder(
                "decode", label, shard, weights=self.weights, nbest=size, **self._temporary(serves)
            )
            for shard in self.steps.shards(text.label, self._input(text), count, readers)
        ]

    def cased_lists(self, text: Text) -> list[File]:
        shards = self._searched_shards(text, WHOLE_BEAM) if self.system.reads_case else []
        return [self._gathered(text.label, shards)] if shards else []

    def translations(self, text: Text) -> File:
        """Translates a long text into one line for each sentence."""
        label, count = f"{self.label}-{text.label}{SUFFIX}", self.corpora.config.shards.decoding
        shards = self.steps.shards(text.label, self._input(text), count, [self.weights])
        decoded = [self._run_decoder("decode", label, e, weights=self.weights) for e in shards]
        return self.steps.concatenate(label, decoded)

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
    synthetic = _back_translated(corpora, system, languages) if system.back_translation else None
    return SingleSystem(Training(corpora, system, languages, selected, synthetic))


def _back_translated(corpora: Corpora, system: System, languages: tuple[str, str]) -> Text:
    """A plain phrase-based system of the other direction translates the monolingual text."""
    assert system.back_translation
    config, steps, (source, target) = corpora.config, corpora.steps, languages
    names = [name for name in config.data.monolingual if corpora.spec(name).reference_count(target)]
    if not names:
        problem = f"`back_translation` has no text in {target} to translate"
        raise config_error(problem, "Name corpora in `data.monolingual`.")
    label, words = "back-translated", system.back_translation.max_words
    texts = [corpora.tuned.monolingual(name, target) for name in names]
    longest = config.data.cleaning.max_length
    sample = steps.add(
        "sample_text",
        f"{label}.{target}{SUFFIX}",
        *texts,
        words=words,
        seed=config.seed,
        longest=longest,
    )
    tuning = system.tuning.model_copy(update={"initial_weights": {}, "metric": "bleu"})
    plain = System(alignment=system.alignment, phrase=system.phrase, tuning=tuning)
    reverse = SingleSystem(Training(corpora.tuned, plain, (target, source), None))
    synthetic = reverse.translations(Text(label, {target: sample}, ()))
    return Text(label, {source: synthetic, target: sample}, ())
