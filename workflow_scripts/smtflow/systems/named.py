"""From a system's name in a config to its planned components."""

from dataclasses import replace

from smtflow.base.codes import languages_of
from smtflow.systems.components.planned import PlannedSystem
from smtflow.systems.components.rescoring import LISTS
from smtflow.systems.components.single import SingleSystem, single_system
from smtflow.systems.components.training import Training
from smtflow.systems.registry import find
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora


class BestOnDev(PlannedSystem):
    """The one of several systems that scores best on the dev set."""

    def __init__(self, training: Training, members: list[SingleSystem]) -> None:
        super().__init__(training)
        self._members = members

    @property
    def tunings(self) -> list[File]:
        return [member.last_weights.counts for member in self._members]

    def output(self, corpus: str) -> File:
        lists = [member.output(corpus) for member in self._members]
        label = f"{self.training.direction}-{corpus}{LISTS}"
        return self.steps.add("pick_system", label, *lists, tuning=self.tunings)

    def details(self, corpus: str) -> dict[str, File]:
        return {"tuning": self.output(corpus).counts}


class NamedSystem:
    """A system of one direction. It has its members, or itself as its only member."""

    def __init__(self, corpora: Corpora, direction: str, name: str) -> None:
        config, self.languages = corpora.config, languages_of(direction)
        self.name, self.system = name, config.systems[name]
        systems = {member: config.systems[member] for member in self.system.members or [name]}
        self.corpora = corpora.for_system(name)
        self.members = {
            member: single_system(self.corpora, system, self.languages)
            for member, system in systems.items()
        }
        self.runs = [self._tuned(run) for run in range(config.tuning_runs)]
        """The same system, tuned with other random choices each time."""

    def _tuned(self, run: int) -> PlannedSystem:
        members = [SingleSystem(member.training, run) for member in self.members.values()]
        training = replace(members[0].training, system=self.system)
        if self.system.combine:
            return find("combiner", self.system.combination.method).plan(training, members, run)
        return BestOnDev(training, members) if self.system.choose else members[0]
