from collections.abc import Sequence
from typing import Any

from smtflow.base.config.model import Rescoring, ScorerEntry
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.systems.components import rescorer
from smtflow.systems.components.interface import Opening
from smtflow.systems.registry import find


class ModelScorers(Opening):
    def __init__(self, folder: ModelFolder, commands: Sequence[Sequence[str]] = ()) -> None:
        super().__init__(folder, scorer_commands=commands)

    def open(self, entry: ScorerEntry) -> Any:
        return find("scorer", entry.known_kind).open(entry, self)


class Rescorer(rescorer.Rescorer):
    def __init__(self, scorers: ModelScorers, rescoring: Rescoring, features: list[str]) -> None:
        super().__init__(scorers, rescoring, features)
