"""What a kind of feature provides. The module `smtflow.stages.features.<kind>` is one.

A feature's folder holds an n-gram model, and a model file of the kind "feature" whose metadata are
the fields of `Description`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, cast, get_args

from smtflow import _native
from smtflow.base.config.features import FeatureSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.features import numbered
from smtflow.base.formats.model_file import interpreting, read_model, require
from smtflow.base.running.memory import Memory
from smtflow.stages.lm.model import LanguageModel

KIND = "feature"
VERSION = 1
DESCRIPTION_FILE = "feature.bin"
LM_FILE = "lm.bin"
_DEFAULT_SHARE = 0.2

Classes = list[tuple[str, int]]


@dataclass(frozen=True)
class Description:
    kind: str
    source_classes: Classes
    target_classes: Classes


@dataclass(frozen=True)
class TrainingText:
    target: Path
    source: Path | None = None
    alignment: Path | None = None


class FeatureKind(Protocol):
    def write_events(
        self, text: TrainingText, description: Description, memory: Memory, output: Path
    ) -> None:
        """Write the sequences that the n-gram model learns from."""

    def function(self, model: LanguageModel, description: Description) -> Any:
        """A FeatureFunction of native/features/feature_function.hpp."""


@dataclass(frozen=True)
class DecoderFeature:
    name: str
    native: Any
    share: float
    """Its first weight, in units of that of a lone language model."""
    origin: Path


def kind_of(name: str) -> FeatureKind:
    return cast(FeatureKind, import_module(f"smtflow.stages.features.{name}"))


def open_features(language_models: Sequence[Path], folders: Sequence[Path]) -> list[DecoderFeature]:
    """The result is in the order of a decoder's last columns."""
    features = [
        DecoderFeature(
            f"lm{index}",
            _native.features.ngrams(LanguageModel(path).native, []),
            1 / len(language_models),
            path,
        )
        for index, path in enumerate(language_models)
    ]
    opened = list(map(_open, folders))
    rows = zip(numbered([kind for kind, _ in opened]), opened, folders, strict=True)
    return features + [DecoderFeature(name, f, _DEFAULT_SHARE, path) for name, (_, f), path in rows]


def _open(folder: Path) -> tuple[str, Any]:
    if not (path := folder / DESCRIPTION_FILE).is_file():
        raise InputError("is not a feature", "Make one with `smtflow train-feature`.", folder)
    metadata, model = read_model(path, KIND, VERSION).metadata, LanguageModel(folder / LM_FILE)
    with interpreting(path):
        description = Description(**metadata)
        require(description.kind in get_args(FeatureSettings.model_fields["kind"].annotation))
        return description.kind, kind_of(description.kind).function(model, description)
