"""The files that users take away: each system's translations and its model folder."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from smtflow.base.config.model import DEV_SET, Manifest
from smtflow.base.config.text import Conventions
from smtflow.base.config.tuning import TuningSettings
from smtflow.systems.components import memory, recaser
from smtflow.systems.components.interface import ModelFiles
from smtflow.systems.components.planned import PlannedSystem
from smtflow.systems.named import NamedSystem
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora
from smtflow.workflow.indexes.results import SystemResult

# The weights start near their optimum.
_LEARNING = TuningSettings(iterations=4, patience=2, nbest=50, folds=0)


@dataclass
class Results:
    """Plans the results of one direction, and adds them to the lists that it is given."""

    _corpora: Corpora
    targets: list[Path]
    models: list[Path]
    _report: Callable[[File | None], Path | None]
    """Makes the tables depend on a file."""

    def __post_init__(self) -> None:
        self.config, self.steps = self._corpora.config, self._corpora.steps

    def add_system(self, direction: str, name: str) -> list[SystemResult]:
        named = NamedSystem(self._corpora, direction, name)
        self._add_model(f"{direction}/{name}", named)
        test_sets = self.config.test_sets_of(name, direction)
        return [self._add_result(direction, named, test_set) for test_set in test_sets]

    def _add_result(self, direction: str, named: NamedSystem, test_set: str) -> SystemResult:
        first, corpus = named.runs[0], self.config.data.test[test_set]
        endings = ["", *(f".run{number + 1}" for number in range(1, len(named.runs)))]
        scores = [
            self._add_translation(f"{direction}/{named.name}/{test_set}{ending}", corpus, run)
            for ending, run in zip(endings, named.runs, strict=True)
        ]
        files = {"scores": scores[0], **first.details(corpus)}
        selected = None if named.system.members else first.training.selected
        return SystemResult(
            direction=direction,
            system=named.name,
            test_set=test_set,
            members=named.system.members,
            files={key: self._report(file) for key, file in files.items()},
            further_runs=list(map(self._report, scores[1:])),
            selected=self._report(selected.sides[named.languages[0]] if selected else None),
        )

    def _add_translation(self, stem: str, corpus: str, run: PlannedSystem) -> File:
        """Returns its scores."""
        corpora, languages = run.corpora, run.training.languages
        (source, target), protected = languages, corpora.protected(corpus, languages)
        text = self.steps.publish(
            f"{stem}.txt",
            run.output(corpus),
            from_nbest=run.writes_lists,
            lang=target,
            tokeniser=corpora.conventions.joiner(target),
            source=None if protected else corpora.side(corpus, source, "cased"),
            join_pieces=not protected,
            protected=protected,
            recaser=recaser.plan(corpora, languages),
            forms=run.forms(corpora.test_set(corpus, languages)),
            spelling=_target_spelling(corpora, languages),
            source_spelling=protected and corpora.spelling(source),
        )
        self.targets.append(text.path)
        label, references = (
            f"{stem.replace('/', '-')}.json",
            corpora.references(corpus, target, "raw"),
        )
        return self.steps.add(
            "score", label, text, reference=references, detailed=True, lang=target
        )

    def _add_model(self, folder: str, named: NamedSystem) -> None:
        learning = None
        if named.system.learning.tune:
            files, options, programs = self._packaging(named, named.corpora)
            learning = self.steps.add(
                "tune_learning",
                "learning.json",
                self.steps.add("draft_model", "model", *files, **options),
                settings=_LEARNING.model_copy(update={"metric": _metric(named)}),
                seed=self.config.seed,
                **programs,
            )
        files, options, programs = self._packaging(named, named.corpora.final, learning)
        model = self.steps.publish(f"{folder}/model", *files, **options)
        self.targets.append(model.path)
        self.models.append(model.path)
        if settings := named.system.pack:
            packed = self.steps.publish(f"{folder}/packed", model, settings=settings, **programs)
            self.targets.append(packed.path)

    def _packaging(
        self, named: NamedSystem, corpora: Corpora, learning: File | None = None
    ) -> tuple[list[File], dict[str, Any], dict[str, Any]]:
        """Gives the files and options of `package-model`, and the options that open the model.

        A system that chooses has a manifest for each of its options.
        """
        manifests, paths, commands = [], list[File](), list[str]()
        for option in named.options or [named]:
            files = ModelFiles(commands)
            has_memory = named.system.learning.memory
            manifests.append(self._manifest(option, corpora, files, has_memory, learning))
            paths += files.by_name.values()
        options = {"settings": manifests, "tuning": named.runs[0].tunings}
        return paths, options, self._programs(named, commands)

    def _manifest(
        self,
        named: NamedSystem,
        corpora: Corpora,
        files: ModelFiles,
        has_memory: bool,
        learning: File | None,
    ) -> Manifest:
        """Describes the system with its tuned weights, and with models of these corpora."""
        (source, target), singles = named.languages, named.members
        data = self.config.data
        files.by_name[DEV_SET] = File.at(corpora.side(data.dev, source).owner)
        trainings = {name: replace(e.training, corpora=corpora) for name, e in singles.items()}
        # The memory has all pairs anyway, so one serves the tuned model and the final one.
        first = next(iter(singles.values())).training
        return Manifest(
            source_language=source,
            target_language=target,
            members=[each.member(name, files, trainings[name]) for name, each in singles.items()],
            combiner=named.system.combination.method if named.system.combine else None,
            **named.runs[0].describe(files),
            recaser=files.add_optional(recaser.plan(corpora, named.languages)),
            text=_conventions(corpora, named.languages, files),
            lexicon=files.add_optional(memory.plan_lexicon(list(trainings.values()))),
            memory=files.add_optional(memory.plan_memory(first) if has_memory else None),
            learning=files.add_optional(learning),
            has_learnt_dev_set=corpora.tuned is not corpora and data.dev in data.also_learn,
            files=list(files.by_name),
        )

    def _programs(self, named: NamedSystem, commands: list[str]) -> dict[str, Any]:
        """The options with which a step opens the system's model."""
        trainings = [member.training for member in named.members.values()]
        parsers = [each.parser.settings.external for each in trainings if each.needs_trees]
        parser = next(filter(None, parsers), None)
        tokeniser = named.corpora.conventions.tokeniser(named.languages[0])
        is_builtin = all(each.system.engine == "builtin" for each in trainings)
        return {
            "parser_command": shlex.join(parser.command) if parser else None,
            "tokeniser_command": shlex.join(tokeniser.command) or None,
            "scorer_command": commands,
            "engines": None if is_builtin else self.config.engines,
        }


def _metric(named: NamedSystem) -> str:
    return next(iter(named.members.values())).system.tuning.metric


def _target_spelling(corpora: Corpora, languages: tuple[str, str]) -> File | None:
    text = corpora.conventions
    is_used = text.protects(languages[0]) or text.joiner(languages[1]) == "reversible"
    return corpora.spelling(languages[1]) if is_used else None


def _conventions(corpora: Corpora, languages: tuple[str, str], files: ModelFiles) -> Conventions:
    text, (source, target) = corpora.conventions, languages
    protects = text.protects(source)
    return Conventions(
        source_tokeniser=text.tokeniser(source).method,
        target_tokeniser=text.joiner(target),
        protect=protects,
        source_spelling=files.add_optional(corpora.spelling(source) if protects else None),
        target_spelling=files.add_optional(_target_spelling(corpora, languages)),
    )
