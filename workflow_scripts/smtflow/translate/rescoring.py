"""Rescoring with the scorers of a model folder, which its members share."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import TYPE_CHECKING

from smtflow.config.model import Rescoring, ScorerEntry
from smtflow.errors import InputError
from smtflow.formats.model_folder import ModelFolder
from smtflow.formats.nbest import NBestList
from smtflow.formats.weights import read_weights
from smtflow.text.constraints import without_constraints

if TYPE_CHECKING:
    from smtflow.rescore.scorers import Scorer


class ModelScorers:
    def __init__(self, folder: ModelFolder, commands: Sequence[Sequence[str]] = ()) -> None:
        self.folder, self._commands = folder, commands
        self._opened: dict[tuple[str, bool], Scorer] = {}

    def open(self, entry: ScorerEntry) -> "Scorer":
        from smtflow.rescore.command import CommandScorer
        from smtflow.rescore.scorers import open_scorer

        if entry.model:
            if (key := (entry.model, entry.inverse)) not in self._opened:
                self._opened[key] = open_scorer(self.folder / entry.model, entry.inverse)
            return self._opened[key]
        number = entry.command or 0
        if number >= len(self._commands) or not self._commands[number]:
            remedy = (
                "Name each with --scorer-command: the members' in the order of the config, "
                "then the combination's."
            )
            raise InputError("is rescored by programs of your own", remedy, self.folder.folder)
        return CommandScorer(self._commands[number])


class Rescorer:
    def __init__(self, scorers: ModelScorers, rescoring: Rescoring, features: list[str]) -> None:
        entries = rescoring.all_scorers
        self.nbest = rescoring.nbest
        self._scorers = list(map(scorers.open, entries))
        names = [*features, *(entry.name for entry in entries)]
        self._weights = read_weights(scorers.folder / rescoring.weights, names)

    def rerank(
        self, sources: Sequence[str], lists: Sequence[NBestList], size: int, threads: int
    ) -> Iterator[tuple[NBestList, Sequence[int]]]:
        """The best of each list, and the row that each of them had."""
        from smtflow.rescore.rerank import ranking, with_feature

        pairs = [(without_constraints(f), e.texts) for f, e in zip(sources, lists, strict=True)]
        values = [list(scorer.score_lists(pairs, threads)) for scorer in self._scorers]
        for entries, *columns in zip(lists, *values, strict=True):
            entries = reduce(with_feature, columns, entries)
            rows, scores = ranking(entries, self._weights, size)
            texts = [entries.texts[row] for row in rows]
            yield NBestList(texts, entries.features[rows], scores), rows.tolist()
