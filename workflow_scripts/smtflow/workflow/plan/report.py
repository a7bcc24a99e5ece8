"""The step that writes report.html. It reads only what the results need anyway."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from smtflow.base.codes import languages_of
from smtflow.systems.components.single import SingleSystem, selection_trials
from smtflow.systems.config.system import System
from smtflow.systems.named import NamedSystem
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora
from smtflow.systems.training.selection import selected_text
from smtflow.workflow.indexes.report import (
    AlignedText,
    Choices,
    ReportIndex,
    SelectionCurve,
    SelectionPoint,
    TestSet,
)
from smtflow.workflow.indexes.results import SystemResult
from smtflow.workflow.plan.graph import Jobs, needed_jobs, rule_graph, rule_of


def add_report(corpora: Corpora, results: Sequence[SystemResult], targets: Sequence[Path]) -> File:
    steps, config = corpora.steps, corpora.config
    jobs = needed_jobs(steps, targets)
    contents = _Contents(corpora, results, jobs)
    index = ReportIndex(
        experiment=config.experiment,
        synthetic=config.data.synthetic,
        also_learnt=tuple(config.data.also_learn),
        has_memory=any(system.learning.memory for system in config.systems.values()),
        metric=config.tuning.metric,
        scores=steps.folder / "scores.tsv",
        tables=steps.folder / "tables",
        test_sets=list(contents.test_sets()),
        tunings=contents.tunings(),
        selection=[*contents.test_curves(), *contents.dev_curves()],
        alignments=list(contents.alignments()),
        preorderings=list(contents.preorderings()),
        graph=rule_graph(steps, jobs),
    )
    return steps.publish(
        "report.html",
        *contents.benchmarks(),
        settings=index,
        needs=[*map(File.at, targets), *contents.files],
    )


def _is_random(system: System) -> bool:
    return system.selection is not None and system.selection.criterion == "random"


class _Contents:
    def __init__(self, corpora: Corpora, results: Sequence[SystemResult], jobs: Jobs) -> None:
        self._corpora, self._results, self._jobs = corpora, results, jobs
        self._steps = corpora.steps
        self.files: list[File] = []
        names = dict.fromkeys((result.direction, result.system) for result in results)
        self._named = {key: NamedSystem(corpora.of(key[0]), *key) for key in names}
        self._singles = {
            key: named.members[named.name]
            for key, named in self._named.items()
            if not named.system.members
        }

    def _read(self, file: File) -> Path:
        self.files.append(file)
        return file.path

    def test_sets(self) -> Iterator[TestSet]:
        groups = defaultdict(list)
        for result in self._results:
            groups[result.direction, result.test_set].append(result)
        for (direction, name), results in groups.items():
            corpora = self._named[direction, results[0].system].corpora
            (source, target), corpus = languages_of(direction), corpora.config.data.test[name]
            folder = self._steps.folder / direction
            yield TestSet(
                direction=direction,
                name=name,
                source=self._read(corpora.side(corpus, source, "raw")),
                source_tokens=self._read(corpora.side(corpus, source)),
                references=list(map(self._read, corpora.references(corpus, target, "raw"))),
                outputs=[(each.system, folder / each.system / f"{name}.txt") for each in results],
                choices={
                    e.system: self._choices(e, corpus) for e in results if "choices" in e.files
                },
            )

    def _choices(self, result: SystemResult, corpus: str) -> Choices:
        named = self._named[result.direction, result.system]
        protected = named.corpora.protected(corpus, named.languages)
        return Choices(
            members=result.members,
            counts=result.files["choices"],
            source_tokens=self._read(named.corpora.side(corpus, named.languages[0])),
            protected=self._read(protected) if protected else None,
        )

    def tunings(self) -> dict[str, dict[str, Path]]:
        """A rescored system shares its decoder's tuning, which is shown once."""
        tunings: dict[str, dict[str, Path]] = defaultdict(dict)
        for (direction, name), single in sorted(self._singles.items(), key=_is_rescored):
            if single.weights.counts.path not in tunings[direction].values():
                tunings[direction][name] = self._read(single.weights.counts)
        return tunings

    def test_curves(self) -> Iterator[SelectionCurve]:
        """Compares the systems that differ in nothing but the size of their selection."""
        groups = defaultdict(list)
        for result in self._results:
            if single := self._singles.get((result.direction, result.system)):
                ignored = {"selection", "like", "directions", "test_sets"}
                rest = single.system.model_dump_json(exclude=ignored)
                if not _is_random(single.system):
                    groups[result.direction, result.test_set, rest].append(result)
        for (direction, test_set, _), group in groups.items():
            points = {
                each.selected: SelectionPoint(selected=each.selected, scores=each.files["scores"])
                for each in group
            }
            if len(points) > 1:
                label = f"{direction} {group[0].system}, {test_set}"
                yield SelectionCurve(label=label, score="bleu", points=list(points.values()))

    def dev_curves(self) -> Iterator[SelectionCurve]:
        """Compares the sizes that were tried in order to pick one."""
        seen = set()
        for (direction, name), single in self._singles.items():
            languages = single.training.languages
            trials = selection_trials(single.corpora, single.system, languages)
            if len(trials) > 1 and tuple(trials.items()) not in seen:
                seen.add(tuple(trials.items()))
                points = [
                    SelectionPoint(
                        selected=self._read(
                            selected_text(self._corpora, folder, languages).sides[languages[0]]
                        ),
                        scores=self._read(tuning),
                    )
                    for folder, tuning in trials.items()
                ]
                yield SelectionCurve(
                    label=f"{direction} {name}, dev", score="dev_bleu", points=points
                )

    def alignments(self) -> Iterator[AlignedText]:
        """One for each direction. A system with a given table aligns nothing."""
        shown = set()
        for (direction, name), single in self._singles.items():
            given = single.system.given
            if direction in shown or given.phrase_table or given.rule_table:
                continue
            if single.training.alignment.path in self._jobs:
                shown.add(direction)
                yield self._aligned(f"{direction} {name}", single, None)

    def preorderings(self) -> Iterator[AlignedText]:
        shown = set()
        for (direction, name), single in sorted(self._singles.items(), key=_is_rescored):
            orders = single.training.source_of().permutations
            if orders and orders not in shown:
                shown.add(orders)
                yield self._aligned(f"{direction} {name}", single, orders)

    def _aligned(self, label: str, single: SingleSystem, permutations: File | None) -> AlignedText:
        source, target = map(self._read, single.training.aligned_tokens)
        return AlignedText(
            label=label,
            source=source,
            target=target,
            links=self._read(single.training.alignment),
            permutations=self._read(permutations) if permutations else None,
        )

    def benchmarks(self) -> Iterator[Path]:
        """Snakemake's records of the jobs; see `jobs.Planned`."""
        steps = self._steps
        for job in sorted(self._jobs):
            rule = rule_of(steps, job)
            if job.parent.name == rule:
                yield steps.work_dir / "benchmarks" / rule / f"{job.name}.tsv"
            elif rule == "finish":
                name = ".".join(job.relative_to(steps.folder).with_suffix("").parts)
                yield steps.folder / "benchmarks" / rule / f"{name}.tsv"


def _is_rescored(item: tuple[object, SingleSystem]) -> bool:
    return item[1].system.rescore
