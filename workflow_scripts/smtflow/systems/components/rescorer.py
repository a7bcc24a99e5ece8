"""Rescoring lists in memory, as `rescoring.ListMaker` does in steps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import repeat
from typing import TYPE_CHECKING, Any

from smtflow.base.config.model import Rescoring
from smtflow.base.formats.weights import read_weights, scale_of
from smtflow.language.constraints import without_constraints
from smtflow.language.protect.lines import cased_of
from smtflow.language.tokens.casing import casing_of
from smtflow.systems.components import recaser
from smtflow.systems.components.interface import Opening
from smtflow.systems.registry import find

if TYPE_CHECKING:
    from smtflow.base.formats.nbest import NBestList
    from smtflow.stages.recase.forms import Forms
    from smtflow.stages.rescore.scorers import Scorer, Scores, SourcedList


@dataclass
class Question:
    """What one scorer is asked about some sentences' lists, and then its values for each list."""

    scorer: "Scorer"
    lists: Sequence["SourcedList"]
    values: list["Scores"] = field(default_factory=list)


def answer(questions: Sequence[Question], threads: int) -> None:
    """All questions are about the same sentences. Those to one scorer are put to it together, so
    that it scores a hypothesis of several members once, and can share the prefixes of all."""
    by_scorer = defaultdict(list)
    for question in questions:
        by_scorer[id(question.scorer), *(f for f, _ in question.lists)].append(question)
    for first, *others in by_scorer.values():
        if not others:
            first.values = list(first.scorer.score_lists(first.lists, threads))
            continue
        asked = [first, *others]
        places: list[dict[str, int]] = [{} for _ in first.lists]
        rows = [
            [[own.setdefault(text, len(own)) for text in each.lists[at][1]] for each in asked]
            for at, own in enumerate(places)
        ]
        united = [(f, list(own)) for (f, _), own in zip(first.lists, places, strict=True)]
        for scores, wanted in zip(first.scorer.score_lists(united, threads), rows, strict=True):
            for question, own in zip(asked, wanted, strict=True):
                question.values.append(scores[own])


class Rescorer:
    def __init__(self, opening: Opening, rescoring: Rescoring, features: list[str]) -> None:
        self.nbest, self._scorers = rescoring.nbest, []
        self._casing = casing_of(opening.folder.manifest.target_language)
        for entry in rescoring.all_scorers:
            if (key := entry.model_dump_json(exclude={"name"})) not in opening.scorers:
                opening.scorers[key] = find("scorer", entry.known_kind).open(entry, opening)
            self._scorers.append(
                (opening.scorers[key], find("scorer", entry.known_kind).reads_case)
            )
        self._recaser = None
        if any(reads_case for _, reads_case in self._scorers):
            self._recaser = recaser.load(opening.file(opening.folder.manifest.recaser))
        names = [*features, *(entry.name for entry in rescoring.all_scorers)]
        self._weights = read_weights(opening.folder / rescoring.weights, names)

    def questions(
        self, sources: Sequence[str], lists: Sequence["NBestList"], forms: Sequence["Forms"] = ()
    ) -> list[Question]:
        from smtflow.stages.recase.forms import with_case

        pairs = [(without_constraints(f), e.texts) for f, e in zip(sources, lists, strict=True)]
        cased = []
        if any(reads_case for _, reads_case in self._scorers):
            own = ((cased_of(line), texts) for line, (_, texts) in zip(sources, pairs, strict=True))
            cased = list(with_case(self._recaser, self._casing, own, forms or repeat({})))
        return [Question(each, cased if reads else pairs) for each, reads in self._scorers]

    def ranked(
        self,
        lists: Sequence["NBestList"],
        answered: Sequence[Question],
        size: int,
        bonuses: Sequence[Any] = (),
    ) -> Iterator[tuple["NBestList", Sequence[int]]]:
        """Yields the best of each list, and the row that each of them had.

        A list's `bonuses` are added to its scores. They suit weights that add up to 1.
        """
        from smtflow.stages.rescore.rerank import ranking, with_feature

        values = (question.values for question in answered)
        for at, (entries, *columns) in enumerate(zip(lists, *values, strict=True)):
            entries = reduce(with_feature, columns, entries)
            bonus = scale_of(self._weights) * bonuses[at] if bonuses else 0
            rows, scores = ranking(entries, self._weights, size, bonus)
            texts, features = [entries.texts[row] for row in rows], entries.features[rows]
            yield (
                replace(entries, texts=texts, features=features, scores=scores, links=[]),
                list(rows),
            )

    def rerank(
        self,
        sources: Sequence[str],
        lists: Sequence["NBestList"],
        size: int,
        threads: int,
        bonuses: Sequence[Any] = (),
        forms: Sequence["Forms"] = (),
    ) -> Iterator[tuple["NBestList", Sequence[int]]]:
        """Asks the scorers, and ranks the lists."""
        answer(questions := self.questions(sources, lists, forms), threads)
        return self.ranked(lists, questions, size, bonuses)
