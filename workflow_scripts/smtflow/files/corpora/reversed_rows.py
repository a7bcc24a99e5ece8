"""Finding the pairs of a corpus whose two sides have changed places."""

import math
import re
from collections import Counter
from collections.abc import Sequence

_WORD = re.compile(r"[^\W\d_]+")
_ROUNDS = 4
# A row counts only if its words are so many times likelier the other way round.
_CERTAIN = math.log(1e4)


def reversed_rows(pairs: Sequence[Sequence[str]]) -> list[int]:
    """Learns each side's words from the corpus itself, and so needs to know neither language."""
    rows = [[set(_WORD.findall(side.lower())) for side in pair] for pair in pairs]
    rows = [[first - second, second - first] for first, second in rows]
    leads = [1.0] * len(rows)
    for _ in range(_ROUNDS):
        sides: list[Counter[str]] = [Counter(), Counter()]
        for (first, second), lead in zip(rows, leads, strict=True):
            sides[lead < 0].update(first)
            sides[lead >= 0].update(second)
        odds = {
            word: math.log((sides[0][word] + 1) / (sides[1][word] + 1))
            for word, count in (sides[0] + sides[1]).items()
            if count > 4  # A rare word would only vote for where it is.
        }
        leads = [
            sum(odds.get(word, 0) for word in first) - sum(odds.get(word, 0) for word in second)
            for first, second in rows
        ]
        if min(leads, default=0) >= 0:
            break
    return [at for at, lead in enumerate(leads) if lead < -_CERTAIN]
