import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from smtflow.compatibility.grafting import graft
from smtflow.systems.components import features, language_models, recaser
from smtflow.systems.components.decoders import phrase
from smtflow.systems.components.interface import Packer

logger = logging.getLogger("smtflow.systems.components")


@graft(Packer)
class _Packer(Packer):
    def language_model(self, path: Path, output: Path) -> None:
        language_models.pack(path, output, self)

    def phrase_table(self, decoder: Any, weights: Mapping[str, float], output: Path) -> None:
        phrase.pack_table(decoder, weights, output, self)

    def feature(self, folder: Path, output: Path) -> None:
        features.pack(folder, output, self)

    def recaser(self, folder: Path, output: Path) -> None:
        recaser.pack(folder, output, self)
