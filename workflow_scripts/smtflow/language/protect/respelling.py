"""Spellings that the models would misread, rewritten in a form that means the same."""

from collections.abc import Callable

import regex

from smtflow.base.codes import base_language
from smtflow.language.protect import spans

# Lehrer*innen, Lehrer(innen) and LehrerInnen are Lehrerinnen, jede*r is jeder, and ein:e is eine.
_GENDERED_NOUN = regex.compile(
    r"(?<=(?<!\w)\p{Lu}[\p{L}-]{1,40}\p{Ll})"
    r"(?:[*:_/]-?[iI](?P<rest>n(?:nen)?)\b|\(-?i(?P<rest>n(?:nen)?)\)|I(?P<rest>nnen)\b)"
)
_GENDERED_ENDING = regex.compile(
    r"(?<=\b\p{L}{2,30}e)(?:[*:_/]-?(?P<rest>[rnms])\b|\((?P<rest>[rnms])\))"
    r"|(?<=\b(?i:[kmds]?ein|ihr|unser))(?:[*:_/]-?(?P<rest>e[rnm]?)\b|\((?P<rest>e)\))"
)
_HOUR = r"(?<![\w.,:])(?P<hour>[01]?\d|2[0-4])"
_MINUTES = r"(?P<minutes>[0-5]\d)"
_CLOCK_TIMES = {
    "de": rf"{_HOUR}(?:[.:]{_MINUTES} Uhr| Uhr(?: {_MINUTES}(?![.,]?\d| \p{{Lu}}))?)\b",
    "en": rf"{_HOUR}(?:[.:]{_MINUTES})? ?(?i:(?P<half>[ap])(?:m\b|\.m(?:\.(?!$| \p{{Lu}})|\b)))",
    "fr": rf"{_HOUR} ?h ?{_MINUTES}\b",
    "nl": rf"{_HOUR}[.:]{_MINUTES} uur\b",
}
_TIMES = {language: regex.compile(pattern) for language, pattern in _CLOCK_TIMES.items()}


def respelt(text: str, language: str) -> str:
    """Nothing changes inside a protected span, such as example.org/in."""
    language = base_language(language)
    if language == "de":
        text = _outside_spans(_GENDERED_NOUN, lambda match: f"i{match['rest']}", text)
        text = _outside_spans(_GENDERED_ENDING, lambda match: match["rest"], text)
    return _outside_spans(_TIMES[language], _on_24_hours, text) if language in _TIMES else text


def _outside_spans(
    pattern: regex.Pattern[str], write: Callable[[regex.Match[str]], str], text: str
) -> str:
    return pattern.sub(lambda m: write(m) if spans.is_free(text, *m.span()) else m[0], text)


def _on_24_hours(match: regex.Match[str]) -> str:
    """A model would guess at `a.m.` or `p.m.`, or drop it. A time such as 19:30 passes as it is."""
    hour = int(match["hour"])
    if half := match.groupdict().get("half"):
        hour = hour % 12 + 12 * (half in "pP")
    return f"{hour}:{match['minutes'] or '00'}"
