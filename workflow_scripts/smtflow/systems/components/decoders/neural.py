"""A pretrained translator, such as OPUS-MT, NLLB, M2M-100 or T5."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from smtflow.base.config.neural import NeuralSearchSettings, NeuralSettings
from smtflow.base.running.memory import Memory
from smtflow.systems.components import pretrained
from smtflow.systems.components.decoders import DecoderKind, Models
from smtflow.systems.components.training import Training
from smtflow.systems.config.system import System
from smtflow.systems.steps.kinds.decoding import DecodingCost
from smtflow.systems.steps.step import File

if TYPE_CHECKING:
    from smtflow.stages.neural.decoder import NeuralDecoder


class Neural(DecoderKind):
    reads, takes = "cased", ("options",)
    Options, Search = NeuralSettings, NeuralSearchSettings
    # These are the rates of t5-small.
    cost = DecodingCost(0, 0, 1.5, 2, seconds_once=600)

    def search(self, system: System) -> NeuralSearchSettings:
        return NeuralSettings.model_validate(system.options).narrowed(NeuralSearchSettings)

    def plan(self, training: Training) -> Models[File]:
        settings = NeuralSettings.model_validate(training.system.options)
        return Models(pretrained.plan(training.corpora, training.languages, settings))

    def load(self, models: Models[Path], search: Any, memory: Memory | None) -> "NeuralDecoder":
        from smtflow.stages.neural.decoder import NeuralDecoder

        return NeuralDecoder(models.table, search)


COMPONENT = Neural
