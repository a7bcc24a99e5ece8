"""How often training linked each two whole words. Its file is of the kind "lexicon"."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.formats.model_file import checked, interpreting, read_model, require, write_model
from smtflow.base.io.files import count_lines, read_parallel, split_tokens
from smtflow.language.constraints import split_constraint, without_constraints

KIND, VERSION = "lexicon", 1
MOST_PAIRS = 300_000
ANY = ""
# A link that was seen once is kept only if one of its words is at most so common.
_RARE = 10

Split = Callable[[str], Sequence[str]]
Aligned = tuple[Sequence[str], Sequence[str], Iterable[tuple[int, int]]]


@dataclass(frozen=True)
class Lexicon:
    arrays: dict[str, NDArray[Any]]
    is_complete: bool = False
    """It has every word of the training pairs."""
    length_ratio: float = 1
    """Target words for each source word."""
    native: Any = field(init=False)

    def __post_init__(self) -> None:
        keys, counts = checked(self.arrays["keys"], "<u4"), checked(self.arrays["counts"], "u1")
        object.__setattr__(self, "native", _native.memory.Lexicon(keys, counts, self.length_ratio))

    @classmethod
    def of(cls, pairs: Iterable[Aligned], is_complete: bool = False) -> Self:
        links, sources, targets = Counter[tuple[str, str]](), Counter[str](), Counter[str]()
        for source, target, own in pairs:
            sources.update(source)
            targets.update(target)
            links.update((source[first], target[second]) for first, second in own)
        counts = {
            (first, second): count
            for (first, second), count in links.items()
            if count > 1 or min(sources[first], targets[second]) <= _RARE
        }
        counts |= {(word, ANY): count for word, count in sources.items()}
        counts |= {(ANY, word): count for word, count in targets.items()}
        counts[ANY, ANY] = max(1, targets.total())
        keys = np.array([_native.memory.lexicon_key(*pair) for pair in counts], "<u4")
        steps = np.rint(_native.memory.COUNT_STEPS * np.log(list(counts.values()))).astype("u1")
        order = np.argsort(keys, kind="stable")
        return cls(
            {"keys": keys[order], "counts": steps[order]},
            is_complete,
            (targets.total() + 1) / (sources.total() + 1),
        )

    @classmethod
    def load(cls, path: Path) -> Self:
        stored = read_model(path, KIND, VERSION)
        with interpreting(path):
            require(0.001 < stored.metadata["length_ratio"] < 1000)
            return cls(stored.arrays, **stored.metadata)

    def save(self, path: Path) -> None:
        metadata = {"is_complete": self.is_complete, "length_ratio": self.length_ratio}
        write_model(path, KIND, VERSION, metadata, self.arrays)

    def links(self, source: str, target: str, is_prefix: bool = False) -> list[tuple[int, int]]:
        """Aligns two lines of lowercased tokens."""
        return unpacked(self.native.align(source, target, is_prefix))

    def constrained_links(self, source: str, target: str) -> list[tuple[int, int]]:
        """A word with alternatives is linked to the one that the target has, and to no more."""
        words, fixed = split_tokens(target), dict[int, int]()
        for at, (_, choices) in enumerate(map(split_constraint, split_tokens(source))):
            places = (
                range(start, start + len(choice))
                for choice in map(split_tokens, choices)
                for start in range(len(words))
                if start not in fixed and words[start : start + len(choice)] == choice
            )
            fixed |= dict.fromkeys(next(places, ()), at)
        found, settled = self.links(without_constraints(source), target), set(fixed.values())
        free = [(s, t) for s, t in found if s not in settled and t not in fixed]
        return sorted([*free, *((s, t) for t, s in fixed.items())])


def unpacked(links: bytes) -> list[tuple[int, int]]:
    return list(zip(links[::2], links[1::2], strict=False))


def learn_lexicon(texts: Sequence[Path], splits: Sequence[Split | None]) -> Lexicon:
    """`texts` are the source's and the target's words, and the links of their split tokens.

    Of a long corpus it takes the end, where the in-domain pairs are.
    """
    skipped = max(0, count_lines(texts[2]) - MOST_PAIRS)

    def pairs() -> Iterator[Aligned]:
        for *lines, links in islice(read_parallel(*texts), skipped, None):
            source, target = map(split_tokens, lines)
            first, second = map(_word_of_token, (source, target), splits)
            numbers = (link.partition("-") for link in links.split())
            yield source, target, {(first[int(s)], second[int(t)]) for s, _, t in numbers}

    return Lexicon.of(pairs(), not skipped)


def _word_of_token(words: Sequence[str], split: Split | None) -> Sequence[int]:
    if split is None:
        return range(len(words))
    return [at for at, word in enumerate(words) for _ in split(word)]
