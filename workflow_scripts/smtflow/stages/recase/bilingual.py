"""A second opinion on capitals, from logistic regression on clues that include the source.

Its file, of kind "recaser-capitals" and version 1, has the metadata `counts` and `classes` of
`Clues`, and each clue's weight.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Self

import numpy as np

from smtflow.base.formats.model_file import interpreting, is_score, read_model, require, write_model
from smtflow.language.tokens.casing import Casing
from smtflow.stages.recase.clues import Clues
from smtflow.stages.recase.suffixes import SuffixModel

_KIND = "recaser-capitals"
_VERSION = 1
_LEAST_USES = 3
_LEAST_WEIGHT = 0.01
_PENALTY = 3
_FIRST_OPINION = 0.5
"""The log odds that the n-gram recaser's choice counts for."""


class CapitalModel:
    def __init__(
        self,
        counts: Mapping[str, Sequence[int]],
        classes: Mapping[str, int],
        suffixes: SuffixModel,
        weights: Mapping[str, float],
    ) -> None:
        ranks = {word: rank for rank, word in enumerate(classes)}
        self._clues, self._weights = Clues(counts, classes, ranks, suffixes), weights

    @classmethod
    def load(cls, path: Path, suffixes: SuffixModel) -> Self:
        stored = read_model(path, _KIND, _VERSION).metadata
        with interpreting(path):
            require(all(map(is_score, stored["weights"].values())))
            require(all(min(small, big) >= 0 for small, big in stored["counts"].values()))
            require(all(isinstance(label, int) for label in stored["classes"].values()))
            return cls(stored["counts"], stored["classes"], suffixes, stored["weights"])

    def save(self, path: Path) -> None:
        stored = {"counts": self._clues.counts, "classes": self._clues.classes}
        write_model(path, _KIND, _VERSION, stored | {"weights": self._weights}, {})

    def fit(self, pairs: Iterable[tuple[list[str], list[str]]], casing: Casing) -> int:
        """Learns from cased source and target tokens, and counts the words that were in doubt."""
        from scipy.sparse import csr_matrix
        from sklearn.linear_model import LogisticRegression

        numbers: defaultdict[str, int] = defaultdict(count().__next__)
        columns, starts, labels = array("i"), array("i", [0]), []
        for source, target in pairs:
            words = list(map(casing.lower, target))
            truth = [form[0] != word[0] for form, word in zip(target, words, strict=True)]
            for at, clues in self._clues.of_sentence(words, source, truth):
                columns.extend(map(numbers.__getitem__, clues))
                starts.append(len(columns))
                labels.append(truth[at])
        kept = np.flatnonzero(np.bincount(columns) >= _LEAST_USES)
        if len(set(labels)) == 2 and len(kept):
            matrix = csr_matrix((np.ones(len(columns)), columns, starts))[:, kept]
            model = LogisticRegression(
                C=1 / _PENALTY,
                solver="liblinear",
                dual=True,
                fit_intercept=False,
                tol=0.1,
                random_state=0,
            )
            names, weights = list(numbers), model.fit(matrix, labels).coef_[0].round(2).tolist()
            pairs_kept = zip(kept, weights, strict=True)
            self._weights = {names[at]: w for at, w in pairs_kept if abs(w) > _LEAST_WEIGHT}
        return len(labels)

    def revised(self, cased: list[str], source: list[str], casing: Casing) -> list[str]:
        """Only a first letter changes, and not that of a word such as DNA."""
        words, cased = list(map(casing.lower, cased)), list(cased)
        for at, clues in self._clues.of_sentence(words, source):
            capital = "-".join(map(casing.capitalise, words[at].split("-")))
            if cased[at] in (words[at], capital, casing.capitalise(words[at])):
                had_one = cased[at] != words[at]
                odds = sum(self._weights.get(clue, 0) for clue in clues)
                if (odds + _FIRST_OPINION * (2 * had_one - 1) > 0) != had_one:
                    cased[at] = words[at] if had_one else capital
        return cased
