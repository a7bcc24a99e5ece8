"""Writing a number in the target's convention, where CLDR knows both languages'."""

import re
from dataclasses import dataclass
from functools import cached_property

from smtflow.base.codes import locale_of

NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)*")
SPACED_NUMBER = r"[1-9][0-9]{0,2}(?:\x20[0-9]{3})+(?:[.,][0-9]+)?"
_WRITTEN = re.compile(rf"(?<![\d.,]){SPACED_NUMBER}(?!\d)|{NUMBER.pattern}")


@dataclass(frozen=True)
class _Symbols:
    decimal: str
    group: str

    @classmethod
    def of(cls, language: str) -> "_Symbols | None":
        from babel.numbers import get_decimal_symbol, get_group_symbol

        locale = locale_of(language)
        return cls(get_decimal_symbol(locale), get_group_symbol(locale)) if locale else None

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Any language may group with spaces, and India's group by two before the last three."""
        group = f"[{re.escape(self.group)} ]"
        whole = (
            rf"[1-9][0-9]{{0,2}}(?:(?:{group}[0-9]{{2}})*|(?:{group}[0-9]{{3}})*){group}[0-9]{{3}}"
        )
        return re.compile(rf"({whole}|[0-9]+)(?:{re.escape(self.decimal)}([0-9]+))?")


@dataclass(frozen=True)
class Numbers:
    source_language: str
    target_language: str

    @cached_property
    def _symbols(self) -> tuple[_Symbols, _Symbols] | None:
        source, target = _Symbols.of(self.source_language), _Symbols.of(self.target_language)
        return (source, target) if source and target else None

    def convert(self, text: str) -> str:
        """Each number in the text. What is no number in the source's convention stays."""
        return _WRITTEN.sub(lambda match: self._convert(match[0]), text)

    def is_number(self, text: str) -> bool:
        return bool(self._symbols and self._symbols[0].pattern.fullmatch(text))

    def has_currency_first(self) -> bool | None:
        """Whether the target language writes the sign before the amount, if that is known."""
        locale = locale_of(self.target_language)
        return locale.currency_formats["standard"].pattern.startswith("¤") if locale else None

    def regrouped(self, number: str) -> str | None:
        """A large whole number of the source, grouped if it was not and else ungrouped."""
        if len(number) < 4 or not self._symbols:
            return None
        if number.isdigit():
            return re.sub(r"\B(?=([0-9]{3})+$)", self._symbols[1].group, number)
        match = self._symbols[0].pattern.fullmatch(number)
        return re.sub(r"\D", "", number) if match and not match[2] else None

    def _convert(self, number: str) -> str:
        if number.isdigit() or not self._symbols:
            return number
        source, target = self._symbols
        if not (match := source.pattern.fullmatch(number)):
            return number
        whole = re.sub(r"\D", target.group, match[1])
        return f"{whole}{target.decimal}{match[2]}" if match[2] else whole
