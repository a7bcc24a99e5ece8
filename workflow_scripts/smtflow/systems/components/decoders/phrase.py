"""The phrase-based decoder."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from smtflow.base.config.model import Member
from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.formats.model_folder import MANIFEST, ModelFolder
from smtflow.base.formats.weights import read_weights
from smtflow.base.running.memory import Memory
from smtflow.systems.components.decoders import LogLinearKind, Models, models_of
from smtflow.systems.components.interface import Packer
from smtflow.systems.components.training import Training
from smtflow.systems.steps.kinds.decoding import DecodingCost
from smtflow.systems.steps.step import File

if TYPE_CHECKING:
    from smtflow.stages.decode.phrase import PhraseDecoder


class Phrase(LogLinearKind):
    takes = ("preorder", "features", "osm", "given.phrase_table", "given.moses_ini")
    section, Search = "phrase", PhraseSearchSettings
    cost = DecodingCost(15, 0.11, 4.8, 1)

    def plan_table(self, training: Training) -> File:
        system, given, file = training.system, training.system.given, training.corpora.file
        if not given.phrase_table:
            source, _, links = training.for_decoder()
            return training.phrases(source, links)
        return training.steps.add(
            "import_phrases",
            f"phrases-{training.direction}.bin",
            file(given.phrase_table),
            reordering_table=given.reordering_table and file(given.reordering_table),
            hierarchical=system.phrase.extraction.reordering == "hierarchical",
        )

    def load(self, models: Models[Path], search: Any, memory: Memory | None) -> "PhraseDecoder":
        from smtflow.stages.decode.phrase import PhraseDecoder

        return PhraseDecoder(models.table, models.language_models, search, models.features)

    def pack_member(self, member: Member, model: ModelFolder, folder: Path, packer: Packer) -> None:
        search = PhraseSearchSettings.check(member.search, str(model.folder / MANIFEST))
        decoder = self.load(models_of(member, model), search, None)
        weights = read_weights(model / str(member.weights), decoder.feature_names)
        pack_table(decoder, weights, folder / member.table, packer)


def pack_table(
    decoder: "PhraseDecoder", weights: Mapping[str, float], output: Path, packer: Packer
) -> None:
    if packer.settings.significance is not None and not decoder.has_counts:
        logging.getLogger(__name__).warning(
            "%s: has no counts, and no reordering scores to tell them, so no pair is dropped as "
            "insignificant",
            output.name,
        )
    decoder.pack(weights, packer.settings, packer.memory(output), output)


COMPONENT = Phrase
