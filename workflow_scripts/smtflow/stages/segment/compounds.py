"""Compound splitting by the geometric mean of word frequencies (NTT-NAIST, section 3.4)."""

from collections.abc import Iterator, Mapping

from smtflow.base.config.segment import SegmenterSettings

_LONGEST_WORD = 100

Split = tuple[int, tuple[str, ...]]
"""The product of the parts' counts, and the parts."""


class CompoundSplitter:
    def __init__(self, counts: Mapping[str, int], settings: SegmenterSettings) -> None:
        self._counts = counts
        self._settings = settings

    def __call__(self, word: str) -> list[str]:
        """The parts with the highest geometric mean, without fillers. Fewer parts win a tie."""
        settings = self._settings
        count = self._counts.get(word, 0)
        frequent = settings.max_word_count is not None and count > settings.max_word_count
        if frequent or len(word) > _LONGEST_WORD or not any(map(str.isalpha, word)):
            return [word]
        best: Split = (count, (word,))
        for product, parts in self._best_splits(word):
            # Comparing powers keeps the means exact, and so the same on every machine.
            if product ** len(best[1]) > best[0] ** len(parts):
                best = product, parts
        return list(best[1])

    def _best_splits(self, word: str) -> Iterator[Split]:
        """The best split into two parts, into three, and so on, where there is one."""
        prefixes: dict[int, Split] = {0: (1, ())}  # By the position where the next part starts.
        for _ in range(self._settings.max_parts - 1):
            prefixes = self._add_a_part(word, prefixes)
            splits = [
                (product * count, (*parts, word[start:]))
                for start, (product, parts) in prefixes.items()
                if (count := self._count_as_part(word[start:]))
            ]
            if splits:
                yield max(splits)

    def _add_a_part(self, word: str, prefixes: dict[int, Split]) -> dict[int, Split]:
        longer: dict[int, Split] = {}
        shortest = self._settings.min_part_length
        for start, (product, parts) in prefixes.items():
            for end in range(start + shortest, len(word) - shortest + 1):
                if count := self._count_as_part(word[start:end]):
                    split = (product * count, (*parts, word[start:end]))
                    for filler in ("", *self._settings.fillers):
                        if word.startswith(filler, end):
                            after = end + len(filler)
                            longer[after] = max(split, longer.get(after, split))
        return longer

    def _count_as_part(self, part: str) -> int:
        count = self._counts.get(part, 0)
        settings = self._settings
        fits = len(part) >= settings.min_part_length and count >= settings.min_part_count
        return count if fits else 0
