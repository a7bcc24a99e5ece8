"""The hierarchical phrase-based decoder."""

import logging
from pathlib import Path
from typing import Any

from smtflow.base.config.chart import HieroSearchSettings
from smtflow.base.running.memory import Memory
from smtflow.systems.components.decoders import LogLinearKind, Models
from smtflow.systems.components.interface import Packer
from smtflow.systems.components.training import Training
from smtflow.systems.steps.kinds.decoding import DecodingCost
from smtflow.systems.steps.step import File


class Hiero(LogLinearKind):
    takes = ("preorder", "features")
    section, Search = "hiero", HieroSearchSettings
    cost = DecodingCost(110, 0.12, 3.4, 1, seconds_once=50, search_mb=800)

    def plan_table(self, training: Training) -> File:
        label, settings = f"rules-{training.direction}.bin", training.system.hiero.extraction
        return training.steps.add(
            "extract_hiero", label, *training.for_decoder(), settings=settings
        )

    def load(self, models: Models[Path], search: Any, memory: Memory | None) -> Any:
        from smtflow.stages.decode.hiero import HieroDecoder

        return HieroDecoder(models.table, models.language_models, search, memory, models.features)

    def pack(self, model: Path, output: Path, packer: Packer) -> None:
        from smtflow.stages.grammars.hiero import pack_hiero

        message = "%s: a Hiero table is its training text, and a packed one still holds all of that"
        logging.getLogger(__name__).warning(message, model.name)
        pack_hiero(model, output, packer.settings)


COMPONENT = Hiero
