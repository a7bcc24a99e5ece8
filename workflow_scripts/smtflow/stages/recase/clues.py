"""What speaks for or against a word's capital, in its sentence and in the source's."""

from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from smtflow.stages.recase.capitals import initial_positions
from smtflow.stages.recase.rare_words import has_case
from smtflow.stages.recase.suffixes import SuffixModel

_SHARES = (0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97, 0.99)
_COUNTS = (1, 2, 4, 10, 30)
_RANKS = (3000, 10_000, 30_000)
_SURE_COUNT, _SURE_SHARE = 10, 0.01
_OWN_CLUES_COUNT = 30
_NEAR = 4


@dataclass(frozen=True)
class Clues:
    """The names of clues are part of the model format."""

    counts: Mapping[str, Sequence[int]]
    """How often each word has no capital and how often one, away from the start of a sentence."""
    classes: Mapping[str, int]
    """Frequent words first."""
    ranks: Mapping[str, int]
    suffixes: SuffixModel

    def of_sentence(
        self, words: list[str], source: list[str], truth: Sequence[bool] | None = None
    ) -> Iterator[tuple[int, list[str]]]:
        """Yields the clues of each lowercased word in doubt; the source is cased. Given `truth`,
        each
        word's own occurrence is taken out of the counts."""
        initial = set(initial_positions(words))
        small_source = [word.lower() for word in source]
        for at, word in enumerate(words):
            if at in initial or not has_case(word):
                continue
            counts = list(self.counts.get(word, (0, 0)))
            own_share = counts[1] / sum(counts) if sum(counts) else None
            if truth:
                counts[truth[at]] = max(0, counts[truth[at]] - 1)
            total = sum(counts)
            if total >= _SURE_COUNT and min(counts) <= _SURE_SHARE * total:
                continue
            seen = f"{bisect(_COUNTS, total)} {bisect(_SHARES, (counts[1] + 0.1) / (total + 0.2))}"
            kind = "rare" if total < 2 else "mixed" if min(counts) else f"only{bool(counts[1])}"
            clues = [f"seen {seen}", *(f"{clue} {kind}" for clue in self._around(words, at))]
            if total < _SURE_COUNT:
                guess = self.suffixes.capital_probability(word, own_share)
                clues += [f"ending {bisect(_SHARES, guess)} {kind}", f"last {word[-3:]}"]
            if word in small_source:
                place = small_source.index(word)
                clues.append(f"copied {kind} {place == 0} {source[place] != word}")
            middle = at * len(source) // len(words)
            start = max(0, middle - _NEAR)
            capitals = sum(
                not each.islower() and each.isalpha()
                for each in source[start or 1 : middle + _NEAR]
            )
            clues.append(f"capitals {min(capitals, 3)} {kind}")
            if total >= _OWN_CLUES_COUNT:
                own = [
                    *self._around(words, at),
                    *(
                        f"near {each}"
                        for each in dict.fromkeys(small_source[start : middle + _NEAR + 1])
                    ),
                    *(f"source {each}" for each in dict.fromkeys(small_source[:100])),
                ]
                clues += [f"{clue} {word}:" for clue in own]
            yield at, clues

    def _around(self, words: list[str], at: int) -> list[str]:
        far, before, word, after = (
            words[index] if 0 <= index < len(words) else "" for index in range(at - 2, at + 2)
        )
        first, second, own, last = (self.classes.get(w, -1) for w in (far, before, word, after))
        rank = bisect(_RANKS, self.ranks.get(word, _RANKS[-1]))
        return [
            f"before {before}",
            f"after {after}",
            f"class {own} {rank}",
            f"rank {rank} {own < 0}",
            f"class-before {second}",
            f"class-after {last}",
            f"class-far {first}",
            f"classes {second} {last}",
            f"neighbours {self._habit(before)} {self._habit(after)}",
        ]

    def _habit(self, word: str) -> str:
        small, capital = self.counts.get(word, (0, 0))
        if not has_case(word):
            return "none"
        return str(round(3 * capital / (small + capital))) if small + capital > 1 else "rare"
