"""The tree-to-string decoder."""

from pathlib import Path
from typing import Any, ClassVar

from smtflow.base.config.chart import TreeSearchSettings
from smtflow.base.running.memory import Memory
from smtflow.systems.components.decoders import LogLinearKind, Models
from smtflow.systems.components.interface import Packer
from smtflow.systems.components.source import Form
from smtflow.systems.components.training import Training
from smtflow.systems.steps.kinds.decoding import DecodingCost
from smtflow.systems.steps.kinds.loads import TREES
from smtflow.systems.steps.step import File


class TreeToString(LogLinearKind):
    reads: ClassVar[Form] = "trees"
    takes = ("features", "given.rule_table")
    section, Search = "tree", TreeSearchSettings
    cost = DecodingCost(20, 0.1, 2.9, 1, input_size=TREES)

    def plan_table(self, training: Training) -> File:
        steps, system, label = training.steps, training.system, f"rules-{training.direction}.bin"
        if given := system.given.rule_table:
            text = steps.add("concatenate", "rules", training.corpora.file(given), decode=True)
            return steps.add("import_tree_rules", label, text, settings=system.tree.extraction)
        files = training.for_decoder("trees")
        return steps.add("extract_tree_rules", label, *files, settings=system.tree.extraction)

    def load(self, models: Models[Path], search: Any, memory: Memory | None) -> Any:
        from smtflow.stages.decode.tree import TreeDecoder

        return TreeDecoder(models.table, models.language_models, search, models.features)

    def pack(self, model: Path, output: Path, packer: Packer) -> None:
        from smtflow.stages.grammars.tree_rules import prune_tree_rules

        prune_tree_rules(model, output, packer.settings, packer.memory(output))


COMPONENT = TreeToString
