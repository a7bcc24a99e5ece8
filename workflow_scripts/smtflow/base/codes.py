"""Language codes as people have them: `fr`, `fra`, `eng_Latn`, `zh-Hans`, `pt_BR`."""

import re
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel import Locale

_WITHOUT_SPACES = frozenset(["zh", "yue", "lzh", "wuu", "ja", "th", "km", "lo", "my", "shn"])


def subtags(code: str) -> list[str]:
    return re.split("[-_]", code)


@cache
def base_language(code: str) -> str:
    """The shortest code of the language, without script or region."""
    language = subtags(code)[0].lower()
    if len(language) == 2:  # Spares most commands the import.
        return language
    from babel.core import get_global

    return subtags(get_global("language_aliases").get(language, language))[0]


def is_written_without_spaces(code: str) -> bool:
    return base_language(code) in _WITHOUT_SPACES and "Latn" not in subtags(code)


@cache
def locale_of(code: str) -> "Locale | None":
    """CLDR's data for the code, or else for its language; None where there is neither."""
    from babel import Locale, UnknownLocaleError

    parts = [base_language(code), *subtags(code)[1:]]
    for length in range(len(parts), 0, -1):
        try:
            return Locale.parse("_".join(parts[:length]))
        except (ValueError, UnknownLocaleError):
            continue
    return None


def languages_of(direction: str) -> tuple[str, str]:
    """In `zh-Hans-pt-BR`, the target starts at the one later part that looks like a language."""
    parts = direction.split("-")
    starts = [at for at in range(1, len(parts)) if re.fullmatch("[a-z]{2,3}(_.*)?", parts[at])]
    if len(parts) == 2:
        starts = [1]
    if len(starts) != 1:
        raise ValueError(f"{direction} is not two languages; write a code as pt-BR or pt_br")
    return "-".join(parts[: starts[0]]), "-".join(parts[starts[0] :])
