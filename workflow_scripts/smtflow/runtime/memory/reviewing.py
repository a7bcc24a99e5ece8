"""What a translation tells its reviewer: its confidence, its weak words and its best match."""

import re
from collections.abc import Sequence
from dataclasses import replace

from smtflow.base.io.files import split_tokens
from smtflow.language.segments import Segment
from smtflow.language.tokens.offsets import locate
from smtflow.language.tokens.spacing import unmarked
from smtflow.runtime.memory import confidence, exact
from smtflow.runtime.memory.confidence import Signs
from smtflow.runtime.memory.memory import Memory
from smtflow.runtime.memory.recall import Recall
from smtflow.runtime.results import Translation

_NAMED_WORDS = 5


def remembered(memory: Memory, given: str | Segment, links: bool) -> Translation | None:
    """The memory's exact match, if it has one that holds the segment's codes.

    Its confidence is its share among the translations that the memory has for this source.
    """
    segment = Segment(given) if isinstance(given, str) else given
    text = exact.as_written(segment)
    if not (found := memory.exact(text, segment.context)):
        return None
    match, share = found
    codes = segment.codes if segment.verbatim is None else []
    if (target := exact.with_codes(exact.fitted(match, text), codes)) is None:
        return None
    result = Translation(target.text, 0, codes=target.codes, confidence=share, match=match)
    if not links:
        return result
    sides = memory.tokenising.source, memory.tokenising.target
    texts = segment.text, target.text
    lines = [
        next(side.lowercased([" ".join(e.split())])) for side, e in zip(sides, texts, strict=True)
    ]
    first, second = map(locate, map(split_tokens, lines), texts)
    pairs = memory.tokenising.lexicon_for(lines[0]).links(lines[0], lines[1])
    return replace(result, source_words=first, target_words=second, links=pairs)


def with_alternatives(match: Translation, decoded: Sequence[Translation]) -> list[Translation]:
    """The decoder's own translations follow an exact match, and tell how hard its source is."""
    if decoded and match.match and not match.match.is_correction:
        sureness = confidence.of_exact_match(decoded[0].confidence, match.confidence)
        match = replace(match, confidence=sureness)
    first = replace(match, score=decoded[0].score if decoded else 0)
    return [first, *(each for each in decoded if each.text != match.text)]


def reviewed(
    memory: Memory,
    source: str,
    translation: Translation,
    signs: Sequence[Signs],
    recalled: Sequence[Recall],
) -> Translation:
    """A line of several sentences has no one match."""
    weights = memory.weights.confidence or confidence.DEFAULT_WEIGHTS
    return replace(
        translation,
        confidence=confidence.estimate(signs, weights),
        unknown_words=_as_in(source, {word for each in signs for word in each.unknown}),
        doubtful_words=_as_in(translation.text, {word for e in signs for word in e.doubtful}),
        match=memory.match(recalled[0]) if len(recalled) == 1 else None,
    )


def _as_in(text: str, tokens: set[str]) -> list[str]:
    """Spells lowercased tokens as the text does, in its order."""
    lowered = text.lower() if len(text.lower()) == len(text) else text
    places = []
    for token in sorted(tokens)[:100]:
        word = re.escape(unmarked(token))
        if found := re.search(rf"(?<!\w){word}(?!\w)", lowered) or re.search(word, lowered):
            places.append(found.span())
    return [text[start:end] for start, end in sorted(places)]


def remark(translation: Translation) -> str:
    """The same in one line, for a file's comment."""
    parts, match = [f"smtflow: confidence {translation.confidence:.2f}"], translation.match
    if match and match.similarity >= 0.5:
        kind = "exact" if match.is_exact else f"{match.similarity:.0%}"
        parts.append(f"{kind} match" + " with a correction" * match.is_correction)
    for name in ("unknown", "doubtful"):
        if words := getattr(translation, f"{name}_words")[:_NAMED_WORDS]:
            parts.append(f"{name}: {', '.join(words)}")
    return "; ".join(parts)
