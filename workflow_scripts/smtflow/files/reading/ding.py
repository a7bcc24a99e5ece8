"""Example sentences and word pairs from a German-English dictionary in Ding's format.

A line is `GERMAN :: ENGLISH`. On both sides `|` separates the entry's items, which match one for
one, and `;` an item's synonyms. Grammar, field, spelling and sense notes stand in brackets.
"""

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence

from smtflow.base.errors import InputError

PARTS = ("train", "dev", "test", "entries")
LANGUAGES = ("de", "en")
# One entry in so many gives its sentences to dev, and another to test.
HELD_OUT_EVERY = 16

_NOTE = re.compile(r"\{[^{}]*\}|\[[^][]*\]|<[^<>]*>|\([^()]*\)|(?<!\S)/[^\s/][^/]{0,15}/(?![^\s;])")
_PLACEHOLDER = re.compile(r"\b(?:etw|jd[mns]?|sb|sth)\.(?:[’']s)?/?")
_NEXT_SENTENCE = re.compile(r"(?<=[.?!])(?:;| /) ")
_SENTENCE = re.compile(r"[„“‚‘\"]?[A-ZÄÖÜ0-9]\S* .*[.?!][“”‘’\"]?")

Pair = tuple[str, str]


def read_part(
    lines: Iterable[str], part: str | None, languages: Sequence[str], origin: str
) -> Iterator[list[str]]:
    """No sentence, in either language, is in two parts, and an entry's all go to the same one."""
    if part not in PARTS:
        raise InputError(f"has no part {part!r}", f"Set `member` to {', '.join(PARTS)}.", origin)
    if not set(languages) <= set(LANGUAGES):
        raise InputError("holds German and English only", "Name the languages de and en.", origin)
    entries = _entries(lines, origin)
    pairs = _word_pairs(entries) if part == "entries" else _sentences(entries, part)
    return ([pair[LANGUAGES.index(language)] for language in languages] for pair in pairs)


def _entries(lines: Iterable[str], origin: str) -> Iterator[list[Pair]]:
    for number, line in enumerate(lines, 1):
        if line.startswith("#") or not line.strip():
            continue
        if " :: " not in line:
            raise InputError("has no ' :: '", "Give a dictionary in Ding's format.", origin, number)
        german, english = (side.split(" | ") for side in line.split(" :: ", 1))
        if len(german) == len(english):
            yield list(zip(german, english, strict=True))


def _without_notes(text: str) -> str:
    text = _NOTE.sub("", _NOTE.sub("", text))  # Notes may hold notes.
    return re.sub(r" (?=[.,;?!](?: |$))", "", " ".join(text.split()))


def _as_sentences(item: Pair) -> Pair | None:
    """Takes the first of several wordings."""
    if not all(re.search(r"[.?!]", side) and not _PLACEHOLDER.search(side) for side in item):
        return None
    german, english = (_NEXT_SENTENCE.split(_without_notes(side))[0] for side in item)
    return (
        (german, english) if _SENTENCE.fullmatch(german) and _SENTENCE.fullmatch(english) else None
    )


def _sentences(entries: Iterable[list[Pair]], part: str) -> Iterator[Pair]:
    seen: set[str] = set()
    for items in entries:
        lot = zlib.crc32(items[0][0].encode()) % HELD_OUT_EVERY
        its_part = {0: "dev", 1: "test"}.get(lot, "train")
        for pair in filter(None, map(_as_sentences, items)):
            keys = {re.sub(r"\W", "", side.lower()) for side in pair}
            # A slash offers other words, without saying how many of them it replaces.
            if seen.isdisjoint(keys) and not re.search("[/…]", "".join(pair)):
                seen |= keys
                if its_part == part:
                    yield pair


def _word_pairs(entries: Iterable[list[Pair]]) -> Iterator[Pair]:
    """The first synonyms of each item that is no sentence."""
    seen: set[Pair] = set()
    for items in entries:
        for item in items:
            german, english = pair = _first_synonym(item[0]), _first_synonym(item[1])
            is_plain = german and english and not re.search("[/…]", german + english)
            if is_plain and pair not in seen and not _as_sentences(item):
                seen.add(pair)
                yield pair


def _first_synonym(text: str) -> str:
    return " ".join(_PLACEHOLDER.sub("", _without_notes(text).partition(";")[0]).split())
