"""Finding tokens in the raw text that they came from, or became."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from smtflow.language.tokens.spacing import APOSTROPHES, MARKS

Span = tuple[int, int]
"""Half-open, in characters."""

_ALIKE = {
    **dict.fromkeys('"„“”‟«»', '"'),
    **dict.fromkeys(f"{APOSTROPHES}‚‛‹›", "'"),
    **dict.fromkeys("‐‑", "-"),
    **dict.fromkeys(f"{MARKS}⎵", ""),
    "ı": "i",
}
_SLACK = 4


@lru_cache(maxsize=1 << 14)
def _folded(character: str) -> str:
    """Without what tokenising, recasing and typesetting may change."""
    parts = _ALIKE.get(character, unicodedata.normalize("NFKD", character).casefold())
    return "".join(part for part in parts if unicodedata.category(part)[0] not in "MZC")


def locate(tokens: Sequence[str], text: str) -> list[Span]:
    """A token that was respelt, as a number may be, gets what lies between its neighbours."""
    parts = list(map(_folded, text))
    letters = "".join(parts)
    offsets = [at for at, part in enumerate(parts) for _ in part] + [len(text)]

    def span(start: int, end: int) -> Span:
        first = offsets[start]
        return first, first + len(text[first : offsets[end]].rstrip())

    spans: list[Span] = []
    position, respelt = 0, list[str]()

    def settle(end: int) -> None:
        start = position
        for number, wanted in enumerate(respelt, 1):
            stop = end if number == len(respelt) else min(end, start + len(wanted))
            spans.append(span(start, stop))
            start = stop

    skipped = 0
    for token in tokens:
        wanted = "".join(map(_folded, token))
        expected, slack = position + skipped, min(skipped + _SLACK, 100) if respelt else 0
        places = (expected + side * step for step in range(slack + 1) for side in (1, -1))
        found = next((at for at in places if at >= position and letters.startswith(wanted, at)), -1)
        if found < 0 or (respelt and not wanted):
            respelt.append(wanted)
            skipped += len(wanted)
            continue
        settle(found)
        position, respelt, skipped = found + len(wanted), [], 0
        spans.append(span(found, position))
    settle(len(letters))
    return spans
