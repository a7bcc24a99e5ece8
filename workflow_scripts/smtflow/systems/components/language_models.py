"""The n-gram models of the target language, which a decoder loads as features."""

from pathlib import Path

from smtflow.base.config.lm import LmSettings, Web1tSettings
from smtflow.systems.components.interface import Packer
from smtflow.systems.components.training import Training
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import config_error


def plan(training: Training) -> list[File]:
    steps, corpora, system = training.steps, training.corpora, training.system
    label, packed = f"lm-{training.target}.bin", system.lm.packed
    given = map(corpora.file, system.given.language_models)
    models = [steps.add("convert_lm", label, file, packed=packed) for file in given]
    models = models or [_interpolated(training, label)]
    if web1t := system.lm.web1t.get(training.target):
        if training.segmentation(training.target):
            raise config_error("`lm.web1t` counts whole words", "Do not segment its language.")
        folder, settings = corpora.file(web1t.folder), web1t.narrowed(Web1tSettings)
        models.append(steps.add("train_web1t", label, folder, settings=settings, packed=packed))
    return models


def _interpolated(training: Training, label: str) -> File:
    corpora, language, settings = training.corpora, training.target, training.system.lm
    data, steps = corpora.config.data, training.steps
    names = corpora.with_language(language) if settings.corpora == "all" else data.train
    if len(names) > 1:  # The dev set finds their weights, so none of them may have learnt it.
        corpora = corpora.tuned
    texts = [training.target_tokens(corpora.monolingual(name, language), name) for name in names]
    dev = training.target_tokens(corpora.side(data.dev, language), data.dev)
    models = [
        steps.add(
            "train_lm",
            f"lm-{name}-{language}.bin",
            text,
            settings=settings.narrowed(LmSettings),
            packed=settings.packed,
            serves=[*texts, dev] if len(texts) > 1 else None,
        )
        for name, text in zip(names, texts, strict=True)
    ]
    if len(models) == 1:
        return models[0]
    return steps.add("interpolate_lms", label, *models, dev=dev, packed=settings.packed)


def pack(path: Path, output: Path, packer: Packer, share: float = 1) -> None:
    """It keeps this `share` of the n-grams that the settings allow."""
    from smtflow.base.formats.model_file import binary_kind
    from smtflow.stages.lm.files import read_ngrams

    if binary_kind(path):
        ngrams = read_ngrams(path, packer.threads, packer.memory(output))
        allowed = packer.settings.ngram_share * sum(ngrams.counts), packer.settings.least_ngrams
        ngrams.prune_by_entropy(round(share * max(allowed)), packer.threads, reestimate=True)
        ngrams.write_packed_store(output, packer.threads)
