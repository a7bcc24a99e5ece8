"""Recognising languages: by name in a table's header, and by their commonest words."""

import re
from collections.abc import Iterable, Sequence
from functools import cache

from smtflow.base.codes import base_language, locale_of, subtags

# Those in which spreadsheets are most often labelled.
_LABEL_LANGUAGES = ("en", "de", "fr", "es", "pt", "it", "nl", "ru", "zh", "ja", "ar")
# Only words that are rare in the other languages: not German "was", "die" or "will".
_FUNCTION_WORDS = {
    "de": "der das und ist nicht ich sie wir ein eine einen mit auf für von dass sich zu auch dem",
    "en": "the and that you with this are have not they it from what of be she his",
    "es": "el los las y pero muy es una con del qué",
    "fr": "les et est une dans pour pas vous nous qui avec",
    "it": "che di non è gli della sono per",
    "nl": "het een van niet ik dat zijn voor",
}
_WITHDRAWN = {"iw": "he", "in": "id", "ji": "yi", "jw": "jv", "mo": "ro", "tl": "fil"}
_HEADING_FILLERS = frozenset(
    [
        "text",
        "sentence",
        "satz",
        "source",
        "target",
        "src",
        "tgt",
        "translation",
        "segment",
        "term",
        "terms",
        "word",
        "begriff",
    ]
)


def base_code(language: str) -> str:
    return base_language(language)


def _modern(code: str) -> str:
    """Rewrites withdrawn codes, and POSIX's `sr_RS.UTF-8@latin`."""
    name, _, modifier = code.partition("@")
    first, *rest = subtags(name.partition(".")[0])
    script = {"latin": ["Latn"], "cyrillic": ["Cyrl"]}.get(modifier.lower(), [])
    return "-".join([_WITHDRAWN.get(first.lower(), first), *script, *rest])


def is_variant_of(code: str, language: str) -> bool:
    """True for `de`, `ger-DE` and `German`; but `pt-PT` is no `pt_BR`, nor `zh-TW` `zh-Hans`."""
    code, language = _modern(code), _modern(language)
    if {base_language(code), base_language(language)} in ({"no", "nb"}, {"no", "nn"}):
        return True
    if base_language(code) != base_language(language):
        return len(code) > 3 and code.casefold() in _names(base_language(language), ())
    ours, theirs = (
        {len(tag) == 4: tag.lower() for tag in subtags(each)[1:]} for each in (code, language)
    )
    if any(ours[kind] != theirs[kind] for kind in ours.keys() & theirs.keys()):
        return False
    if not (ours and theirs):
        return True
    scripts = {locale.script for locale in map(locale_of, (code, language)) if locale}
    return len(scripts - {None}) < 2


@cache
def _names(language: str, also_in: tuple[str, ...]) -> frozenset[str]:
    locales = filter(None, map(locale_of, (language, *also_in, *_LABEL_LANGUAGES)))
    return frozenset(name.casefold() for each in locales if (name := each.languages.get(language)))


def name_in_english(language: str) -> str:
    english = locale_of("en")
    return english.languages.get(base_language(language), language) if english else language


def is_language_label(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z]{2,3}([-_]\w{2,4})*", text))


def names_language(heading: str, language: str, also_in: Sequence[str] = ()) -> bool:
    """True for `de`, `deu-DE`, `text_de`, `Source (German)` and `Deutsch (Deutschland)`.

    Names are known in the languages `also_in` too.
    """
    heading = heading.strip()
    if len(heading) > 60 or re.search("[.?!]$", heading):
        return False
    if is_language_label(heading) and base_language(heading) == base_language(language):
        return is_variant_of(heading, language)
    names = _names(base_language(language), tuple(also_in))
    for part in (heading, *re.split(r"[()\[\]:]", heading)):
        words = [
            word for word in re.split(r"[\s_.-]+", part.casefold()) if word and not word.isdigit()
        ]
        text = " ".join(word for word in words if word not in _HEADING_FILLERS)
        if text in names or (
            is_language_label(code := text.replace(" ", "-")) and is_variant_of(code, language)
        ):
            return True
    return False


def is_surely_in(language: str, lines: Sequence[str]) -> bool:
    """Judges by the commonest words of a few languages, which is far quicker than an identifier."""
    words = words_of(lines)
    hits = {
        code: sum(map(frozenset(known.split()).__contains__, words))
        for code, known in _FUNCTION_WORDS.items()
    }
    own = hits.pop(language, 0)
    return own >= max(3, 0.04 * len(words), 3 * max(hits.values()))


def words_of(lines: Iterable[str]) -> list[str]:
    return [word for line in lines for word in re.findall(r"\w+", line.lower())]


def looks_more_like(language: str, words: list[str], other_words: list[str]) -> bool:
    """Whether `words` is far more clearly in `language` than `other_words` is."""
    known = frozenset(_FUNCTION_WORDS.get(base_code(language), "").split())
    hits = sum(word in known for word in words)
    other_share = sum(word in known for word in other_words) / max(len(other_words), 1)
    return hits >= 3 and hits / len(words) > max(0.04, 4 * other_share)
