"""The pairs that a network is fine-tuned on, in its own pieces."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from smtflow.base.io.files import read_parallel
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.stages.neural.masking import Masked
from smtflow.stages.neural.pieces import MOST_PIECES, Pieces
from smtflow.stages.recase.recaser import Recaser

logger = logging.getLogger(__name__)

Example = tuple[list[int], list[int]]
Pair = Sequence[str]


@dataclass
class Examples:
    pieces: Pieces
    tokenisers: Sequence[Tokeniser]
    recasers: Sequence[Recaser] = ()
    """For each side. They give their case to pairs that have none at all."""
    dropped: int = 0

    def of(self, pairs: Sequence[Pair]) -> list[Example]:
        """A pair is dropped if it is too long, or if the network cannot spell its target."""
        found = list(self._examples(self._with_case(pairs)))
        self.dropped += len(pairs) - len(found)
        return found

    def _examples(self, pairs: Iterable[Pair]) -> Iterator[Example]:
        (first, second), pieces = self.tokenisers, self.pieces
        numbers = pieces.tokenizer.convert_tokens_to_ids
        for line, translation in pairs:
            masked = Masked.of(line, first, second, pieces.can_read)
            source = pieces.source(masked.text)
            target = [*pieces.target(masked.written(translation)), pieces.tokenizer.eos_token]
            if pieces.knows(target) and max(len(source), len(target)) <= MOST_PIECES:
                yield numbers(source), numbers(target)

    def _with_case(self, pairs: Sequence[Pair]) -> Iterator[Pair]:
        lowercased = [pair for pair in pairs if self.recasers and "".join(pair).islower()]
        sides = zip(self.recasers, zip(*lowercased, strict=True), strict=False)
        recased = zip(*(recaser.recase(side) for recaser, side in sides), strict=True)
        known = dict(zip(map(tuple, lowercased), recased, strict=True))
        return (known.get(tuple(pair), pair) for pair in pairs)


def read_pairs(source: Path, target: Path) -> list[Pair]:
    return [pair for pair in read_parallel(source, target) if all(pair)]
