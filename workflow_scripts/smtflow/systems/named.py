"""From a system's name in a config to its planned components."""

from collections.abc import Sequence
from dataclasses import replace

from smtflow.base.codes import languages_of
from smtflow.systems.components.planned import PlannedSystem
from smtflow.systems.components.rescoring import LISTS
from smtflow.systems.components.single import SingleSystem, single_system
from smtflow.systems.components.training import Training
from smtflow.systems.registry import find
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora, Text


class BestOnDev(PlannedSystem):
    """The one of several systems that scores best on the dev set."""

    def __init__(self, training: Training, members: Sequence[PlannedSystem]) -> None:
        super().__init__(training)
        self._members = members
        self.writes_lists = all(member.writes_lists for member in members)

    @property
    def tunings(self) -> list[File]:
        return [member.dev_scores for member in self._members]

    def output(self, corpus: str) -> File:
        files = [member.output(corpus) for member in self._members]
        label = f"{self.training.direction}-{corpus}{LISTS * self.writes_lists}"
        with_lists = [at for at, member in enumerate(self._members) if member.writes_lists]
        options = {"tuning": self.tunings, "first_entries": [] if self.writes_lists else with_lists}
        return self.steps.add("pick_system", label, *files, **options)

    def forms(self, text: Text) -> File | None:
        if not any(files := [member.forms(text) for member in self._members]):
            return None
        files = [each or self.steps.add("note_case", "none") for each in files]
        return self.steps.add("pick_system", text.label, *files, tuning=self.tunings)

    def details(self, corpus: str) -> dict[str, File]:
        return {"tuning": self.output(corpus).counts}


class NamedSystem:
    """A system of one direction. It has its members, or itself as its only member."""

    def __init__(self, corpora: Corpora, direction: str, name: str) -> None:
        config, self.languages = corpora.config, languages_of(direction)
        self.name, self.system = name, config.systems[name]
        self.corpora = corpora.for_system(name)
        self.options = [NamedSystem(corpora, direction, each) for each in self.system.choose]
        """The systems that it chooses from, if it does."""
        self.members: dict[str, SingleSystem] = {
            member: single_system(self.corpora, config.systems[member], self.languages)
            for member in ([] if self.options else self.system.combine or [name])
        }
        for option in self.options:
            self.members |= option.members
        self.runs: list[PlannedSystem] = [self._tuned(run) for run in range(config.tuning_runs)]
        """The same system, tuned with other random choices each time."""

    def _tuned(self, run: int) -> PlannedSystem:
        members = [SingleSystem(member.training, run) for member in self.members.values()]
        training = replace(members[0].training, system=self.system)
        if self.options:
            return BestOnDev(training, [option.runs[run] for option in self.options])
        if self.system.combine:
            return find("combiner", self.system.combination.method).plan(training, members, run)
        return members[0]
