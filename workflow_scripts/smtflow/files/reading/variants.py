"""Choosing the wanted languages among those that a file has of each sentence."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from smtflow.base.errors import InputError
from smtflow.files.reading.languages import is_variant_of

Variant = tuple[str | None, str]
"""A language as the file spells it, or None where it does not say; and the text."""


@lru_cache(maxsize=1000)
def positions(codes: tuple[str | None, ...], languages: tuple[str, ...]) -> list[int | None]:
    """Finds each language's place among `codes`. A repeated language takes its next place."""
    found: list[int | None] = [None] * len(languages)
    for fits in (_is_spelt_alike, is_variant_of):
        for side, language in enumerate(languages):
            free = (
                at
                for at, code in enumerate(codes)
                if at not in found and code and fits(code, language)
            )
            found[side] = next(free, None) if found[side] is None else found[side]
    unnamed = [at for at, code in enumerate(codes) if code is None]
    if found.count(None) <= len(unnamed):
        found = [unnamed.pop(0) if at is None else at for at in found]
    return found


def _is_spelt_alike(code: str, language: str) -> bool:
    return code.lower().replace("_", "-") == language.lower().replace("_", "-")


class MissingLanguageError(InputError):
    """A file is sound, but of other languages."""


class InContext(list[Any]):
    """A unit's variants or a row's texts, with what tells them from others of the same source."""

    def __init__(self, items: Iterable[Any], context: str) -> None:
        super().__init__(items)
        self.context = context


def choose(
    units: Iterable[Sequence[Variant]], languages: Sequence[str], origin: str
) -> Iterator[list[str]]:
    """Each unit's text in `languages`; empty where a unit lacks one."""
    seen: set[tuple[str | None, ...]] = set()
    wanted = tuple(languages)
    for variants in units:
        seen.add(codes := tuple(code for code, _ in variants))
        row = ("" if at is None else variants[at][1] for at in positions(codes, wanted))
        yield InContext(row, getattr(variants, "context", ""))
    filled = {
        wanted[side]
        for codes in seen
        for side, at in enumerate(positions(codes, wanted))
        if at is not None
    }
    if seen and (missing := [language for language in languages if language not in filled]):
        found = ", ".join(sorted({code.lower() for codes in seen for code in codes if code}))
        # A catalogue names only the language of its translations.
        missing = missing[::-1] if any(None in codes for codes in seen) else missing
        raise MissingLanguageError(
            f"has no text in {missing[0]}", f"Choose from: {found or '(none)'}.", origin
        )
