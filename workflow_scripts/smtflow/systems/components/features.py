"""A decoder's further features. Each kind of them is a module of `stages.features`."""

from pathlib import Path

from smtflow.base.config.features import FeatureSettings
from smtflow.base.io.folders import link_or_copy
from smtflow.systems.components import language_models
from smtflow.systems.components.interface import Packer
from smtflow.systems.components.training import Training
from smtflow.systems.steps.step import File


def plan(training: Training, settings: FeatureSettings) -> File:
    count, is_bilingual = settings.classes, settings.reads_source
    source, _, links = training.for_decoder() if is_bilingual else (None, None, None)
    tokens = dict(zip(training.languages, training.aligned_tokens, strict=True))

    def classes(language: str) -> File | None:
        return training.classes(language, tokens[language], count) if count else None

    return training.steps.add(
        "train_feature",
        f"{settings.kind}-{training.direction if is_bilingual else training.target}",
        tokens[training.target],
        source=source,
        alignment=links,
        source_classes=classes(training.source) if is_bilingual else None,
        target_classes=classes(training.target),
        settings=settings,
    )


def pack(folder: Path, output: Path, packer: Packer) -> None:
    from smtflow.stages.features.interface import DESCRIPTION_FILE, LM_FILE

    output.mkdir()
    link_or_copy(folder / DESCRIPTION_FILE, output / DESCRIPTION_FILE)
    language_models.pack(folder / LM_FILE, output / LM_FILE, packer)
