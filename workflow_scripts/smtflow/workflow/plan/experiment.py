"""The results that a config asks for."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from smtflow.base.codes import languages_of
from smtflow.systems.config.experiment import Catalogue, Experiment
from smtflow.systems.steps.step import File
from smtflow.systems.steps.steps import Steps
from smtflow.systems.training.alignment import Aligner
from smtflow.systems.training.data import Corpora, with_available_test_sets
from smtflow.workflow.indexes.results import PaperIndex, ResultIndex
from smtflow.workflow.plan.checks import find_checks
from smtflow.workflow.plan.papers import paper_index, paper_path
from smtflow.workflow.plan.report import add_report
from smtflow.workflow.plan.results import Results


def read_catalogue(path: Path) -> Catalogue:
    return Catalogue.check(yaml.safe_load(path.read_bytes()), str(path))


class Plan:
    """All steps of an experiment. `targets` are the paths that a full run makes."""

    def __init__(self, values: Mapping[str, Any], catalogue: Path, origin: str = "the config"):
        listed = read_catalogue(catalogue)
        self.config = with_available_test_sets(Experiment.check(dict(values), origin), listed)
        self.folder = Path("results", self.config.experiment)
        self.steps = Steps(self.folder, Path(self.config.work_dir or self.folder).expanduser())
        self.targets: list[Path] = []
        self._corpora = Corpora(self.config, listed, self.steps)
        self._reported: list[File] = []
        self._models: list[Path] = []
        results = []
        for direction in dict.fromkeys(self.config.directions):
            own = Results(self._corpora.of(direction), self.targets, self._models, self._report)
            for name in self.config.systems_of(direction):
                results += own.add_system(direction, name)
        alignment = self._report(self._alignment_scores())
        corpora = {name: self._report(file.counts) for name, file in self._corpora.cleaned.items()}
        self.index = ResultIndex.model_validate(
            {
                "results": results,
                "corpora": corpora,
                "readings": [self._report(file.counts) for file in self._corpora.read.values()],
                "alignment": alignment,
                "synthetic": self.config.data.synthetic,
                "seed": self.config.seed,
                "paper": self._paper(),
            }
        )
        self.scores = self.steps.publish("scores.tsv", settings=self.index, needs=self._reported)
        self.targets.append(self.scores.path)
        self.targets.append(add_report(self._corpora, results, self.targets).path)
        self.checked = self.steps.work_dir / "work" / "checked"
        """What the long jobs wait for. It has one name for all experiments that share steps."""
        self.notes = self.checked.with_name(f"notes-{self.config.experiment}")
        """What reading the user's files had to say."""

    @cached_property
    def checks(self) -> list[Path]:
        """The steps that `notes` waits for."""
        return find_checks(self.steps, self.targets, self._models)

    def _report(self, file: File | None) -> Path | None:
        """Make the tables depend on a file."""
        if file:
            self._reported.append(file)
        return file.path if file else None

    def _paper(self) -> PaperIndex | None:
        for name in self.config.per_paper:
            paper_path(name)
        if self.config.paper is None:
            return None
        index, files = paper_index(self._corpora, self.config.paper)
        self._reported += files
        return index

    def _alignment_scores(self) -> File | None:
        """The gold pairs join the training pairs in a run of their own, which no system uses."""
        gold, corpora, steps = self.config.data.gold_alignment, self._corpora, self.steps
        if gold is None:
            return None
        first, second = languages_of(gold.direction)
        texts = [corpora.bitext(name, (first, second)) for name in self.config.data.train]
        texts.append(corpora.evaluation_set(gold.corpus, (first, second)))
        source, target = (
            steps.concatenate(f"gold.{language}", [text.sides[language] for text in texts])
            for language in (first, second)
        )
        links = Aligner.of(corpora, self.config.alignment).links(source, target)
        return steps.add("score_alignment", "gold.json", links, corpora.file(gold.links))
