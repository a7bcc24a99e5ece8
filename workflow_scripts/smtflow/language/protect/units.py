"""The words that a unit, a currency or a word like `billion` may become, from CLDR.

Translators convert these, and models learn from that to change the word and keep the number.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from datetime import date
from functools import cache

from babel import Locale
from babel.core import get_global
from babel.numbers import get_currency_name, get_currency_symbol, get_territory_currencies
from babel.units import format_unit

from smtflow.base.codes import base_language, locale_of

_UNITS = [
    *(f"length-{prefix}meter" for prefix in ("", "kilo", "centi", "milli", "nano")),
    *(f"length-{name}" for name in ("mile", "yard", "foot", "inch")),
    *(f"mass-{name}" for name in ("kilogram", "gram", "milligram", "pound", "ounce")),
    *(f"area-{name}" for name in ("hectare", "acre", "square-meter", "square-kilometer")),
    *(f"volume-{name}" for name in ("liter", "milliliter", "gallon", "cubic-meter")),
    *(f"temperature-{name}" for name in ("celsius", "fahrenheit")),
]
_SYMBOLS = "mm cm m km nm mg g kg t ml l ha mi ft yd lb lbs oz mph"
_WORLD_CURRENCIES = ["EUR", "USD", "GBP", "JPY"]
# So that a model translates alike whenever it is used.
_DAY = date(2025, 1, 1)
# One of each plural category, in most languages.
_COUNTS = (100, 2, 1, 1.5)


@cache
def unit_words(source_language: str, target_language: str) -> dict[str, list[str]]:
    """Maps each lowercased source word to its translations. The first is the most neutral."""
    words = {symbol: [symbol] for symbol in _SYMBOLS.split()}
    source, target = locale_of(source_language), locale_of(target_language)
    if not (source and target):
        return words
    currencies = dict.fromkeys(
        [*_WORLD_CURRENCIES, *_currencies(source_language), *_currencies(target_language)]
    )
    ours, theirs = (_names(locale, list(currencies)) for locale in (source, target))
    for thing, (names, symbols) in ours.items():
        translations, their_symbols = theirs[thing]
        for symbol in symbols:
            words.setdefault(symbol, [symbol]).extend([*their_symbols, *translations])
        for name in names if translations else ():
            # Of "square meters", the word that is a unit by itself may be part of either.
            for word in name.split():
                if word == name or word in words:
                    words.setdefault(word, []).extend([*translations, *their_symbols])
    if "kilogram" in "".join(ours["mass-kilogram"][0]) and theirs["mass-kilogram"][0]:
        words["kilo"] = words["kilos"] = [*theirs["mass-kilogram"][0], "kilo", "kilos"]
    return words


def _currencies(language: str) -> Iterator[str]:
    """Yields the currencies of the countries where the language is official and spoken by most."""
    for territory, languages in get_global("territory_languages").items():
        status = languages.get(base_language(language), {})
        if status.get("official_status") and status["population_percent"] > 50:
            yield from get_territory_currencies(territory, _DAY)


def _names(locale: Locale, currencies: list[str]) -> dict[str, tuple[list[str], list[str]]]:
    """Finds the names and the symbols of each unit, currency and power of ten."""
    names = {unit: _unit_names(unit, locale) for unit in _UNITS}
    stems = Counter(word[:4] for name in locale.currencies.values() for word in _words(name))
    names |= {currency: _currency_names(currency, locale, stems) for currency in currencies}
    patterns = locale.compact_decimal_formats.get("long", {})
    for power in ("1000000", "1000000000", "1000000000000"):
        found = (patterns.get(plural, {}).get(power) for plural in ("many", "other", "few", "one"))
        single = (re.fullmatch(r"0 (\w+)", each.pattern) for each in found if each)
        names[power] = [match[1].lower() for match in single if match], []
    return names


def _unit_names(unit: str, locale: Locale) -> tuple[list[str], list[str]]:
    """A language that CLDR has no name in gets none, and not the symbol that stands in for it."""
    short = _words(format_unit(2, unit, "short", locale=locale))
    long = (_words(format_unit(count, unit, "long", locale=locale)) for count in _COUNTS)
    # Of "degrees Celsius", the last word tells which.
    start = -1 if unit.startswith("temperature") else 0
    names = [
        " ".join(words[start:]) for words in long if len("".join(words)) > 2 and words != short
    ]
    return names, [word for word in short if word in _SYMBOLS.split()]


def _currency_names(
    currency: str, locale: Locale, stems: Counter[str]
) -> tuple[list[str], list[str]]:
    """Swiss francs are francs: the word that is not like the country's, and commonest in others."""
    country = _words(locale.territories.get(currency[:2], ""))
    heads = []
    for count in _COUNTS:
        words = _words(get_currency_name(currency, count, locale))
        if len(words) > 1:
            words = [word for word in words if not any(word[:3] == it[:3] for it in country)]
        ranked = sorted(((len(word) > 3) * stems[word[:4]], word) for word in words)
        if len(ranked) == 1 or (ranked and ranked[-1][0] > ranked[-2][0]):
            heads.append(ranked[-1][1])
    symbol = get_currency_symbol(currency, locale)[-1]
    return heads, [symbol] if unicodedata.category(symbol) == "Sc" else []


def _words(text: str) -> list[str]:
    return [word for word in re.split(r"[\s\d.,()-]+", text.lower()) if word]
