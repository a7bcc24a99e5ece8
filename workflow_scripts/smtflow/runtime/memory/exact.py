"""Choosing among the entries that have a text's very source, and fitting the choice to the text."""

import html
import re
from collections import Counter
from collections.abc import Sequence

from smtflow.files.memory.store import Pair
from smtflow.language.segments import STAND_IN, Code, Segment
from smtflow.runtime.results import Match


def best_exact(
    text: str, context: str, corrections: Sequence[Pair], known: Sequence[Pair]
) -> tuple[Match, float] | None:
    """Returns the newest correction or the commonest translation, and its share among its rivals.

    Both lists have the oldest first. The same context counts most, but a correction that names no
    context holds in all of them.
    """

    def rank(pair: Pair, is_correction: bool) -> tuple[bool, ...]:
        fits = pair.context == context or (is_correction and not (pair.context and context))
        return fits, is_correction, pair.context == context, pair.source == text

    ranked = [(rank(pair, True), pair) for pair in corrections]
    ranked += [(rank(pair, False), pair) for pair in known]
    if not ranked:
        return None
    best = max(own for own, _ in ranked)
    rivals = [pair for own, pair in reversed(ranked) if own == best]
    if best[1]:
        return Match.of(rivals[0], 1, True, True), 1
    counts = Counter(pair.target for pair in rivals)
    winner = max(rivals, key=lambda pair: counts[pair.target])
    return Match.of(winner, 1, False, True), counts[winner.target] / len(rivals)


def as_written(segment: Segment) -> str:
    """The text under which a segment is remembered."""
    if segment.verbatim is not None:
        return segment.verbatim
    codes = iter(segment.codes)
    return re.sub(STAND_IN, lambda own: _shown(next(codes, Code(own[0]))), segment.text)


def _shown(code: Code) -> str:
    return html.unescape(code.text) if code.series == "entities" else code.text


def fitted(match: Match, text: str) -> str:
    """The match's target, with the edge spaces of the text, and no line end that the text lacks."""
    if match.source == text and ("\n" in text or not re.search("[\r\n]", match.target)):
        return match.target
    target = match.target.strip()
    if "\n" not in text.strip():
        target = re.sub(r"\s*[\r\n]\s*", " ", target)
    return text[: len(text) - len(text.lstrip())] + target + text[len(text.rstrip()) :]


def with_codes(target: str, codes: Sequence[Code]) -> Segment | None:
    """Finds a segment's codes in its translation. It gives None if one of them is not there."""
    found: dict[int, Code] = {}
    masked = target
    for code in codes:
        if not (text := _shown(code)) or (at := masked.find(text)) < 0:
            return None
        found[at], end = code, at + len(text)
        masked = masked[:at] + STAND_IN + "\0" * (end - at - 1) + masked[end:]
    return Segment(masked.replace("\0", ""), [found[at] for at in sorted(found)])
