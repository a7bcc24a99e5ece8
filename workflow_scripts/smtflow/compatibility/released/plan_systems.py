from dataclasses import replace

from smtflow.systems.components.combiners import confusion, gmbr
from smtflow.systems.components.single import SingleSystem
from smtflow.systems.components.training import Training
from smtflow.systems.config.system import System
from smtflow.systems.named import BestOnDev
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora


def _training(system: System, members: dict[str, SingleSystem]) -> Training:
    return replace(next(iter(members.values())).training, system=system)


class Choice(BestOnDev):
    system: System
    members: dict[str, SingleSystem]

    def __init__(self, system: System, members: dict[str, SingleSystem]) -> None:
        super().__init__(_training(system, members), list(members.values()))
        self.members = members

    def nbest(self, corpus: str) -> File:
        return self.output(corpus)


class Combination(gmbr.Planned):
    corpora: Corpora
    system: System
    languages: tuple[str, str]
    members: dict[str, SingleSystem]
    list_size: int

    def __init__(
        self,
        corpora: Corpora,
        system: System,
        languages: tuple[str, str],
        members: dict[str, SingleSystem],
    ) -> None:
        super().__init__(_training(system, members), list(members.values()))
        self.languages, self.members = languages, members

    def translations(self, corpus: str) -> File:
        return self.output(corpus)


class Confusion(confusion.Planned):
    def __init__(self, system: System, members: dict[str, SingleSystem], run: int = 0) -> None:
        super().__init__(_training(system, members), list(members.values()), run)
        self.members = members
