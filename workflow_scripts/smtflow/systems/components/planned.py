"""What the workflow asks of any planned system, be it one decoder or a combination of several."""

from abc import ABC, abstractmethod
from typing import Any

from smtflow.systems.components.interface import ModelFiles
from smtflow.systems.components.training import Training
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Text


class PlannedSystem(ABC):
    writes_lists = True
    """Whether its output holds n-best lists, and not one line for each sentence."""

    def __init__(self, training: Training) -> None:
        self.training = training
        self.system, self.steps, self.corpora = training.system, training.steps, training.corpora

    @abstractmethod
    def output(self, corpus: str) -> File:
        """Its translations of a test set's sentences, in lowercased tokens."""

    @abstractmethod
    def details(self, corpus: str) -> dict[str, File]:
        """The counts that the tables show beside its scores."""

    def cased_lists(self, text: Text) -> list[File]:
        """The lists of those of its decoders that give their words a case."""
        return []

    def forms(self, text: Text) -> File | None:
        """What those lists say of the case of each sentence's words."""
        lists = self.cased_lists(text)
        return self.steps.add("note_case", text.label, *lists) if lists else None

    def describe(self, files: ModelFiles) -> dict[str, Any]:
        """Its fields of model.json, other than its members."""
        return {}

    @property
    def tunings(self) -> list[File] | None:
        """The members' dev scores, if its model folder is to keep only the best member."""
        return None

    @property
    def dev_scores(self) -> File:
        """The counts by which it is compared with other systems."""
        raise NotImplementedError
