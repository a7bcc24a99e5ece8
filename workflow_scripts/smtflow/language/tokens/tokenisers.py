"""One language's way from text to tokens and back, by the method that its settings name."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from smtflow.base.config.text import TokeniserSettings
from smtflow.language.tokens import reversible, spacing, tokenise
from smtflow.language.tokens.casing import Casing, casing_of
from smtflow.language.tokens.typography import plain


@dataclass(frozen=True)
class Tokeniser:
    language: str
    settings: TokeniserSettings = field(default_factory=TokeniserSettings)
    is_version_1: bool = False
    """That of version 1 of the model folder, which cuts at combining marks, knows only two-letter
    codes, and has one casing for all languages."""

    @property
    def casing(self) -> Casing:
        return casing_of(None if self.is_version_1 else self.language)

    @property
    def is_reversible(self) -> bool:
        return self.settings.method != "moses"

    def exact(self, lines: Iterable[str], threads: int = 1) -> Iterator[str]:
        """Tokens with all that the method keeps of the text."""
        if self.settings.method == "command":
            from smtflow.language.tokens.command import tokenise_with

            return tokenise_with(self.settings.command, lines, self.language)
        return tokenise.map_lines(self._exact, lines, threads)

    def cased(self, lines: Iterable[str], threads: int = 1) -> Iterator[str]:
        """The models' tokens, but for their case."""
        tokens = self.exact(lines, threads)
        return map(plain, tokens) if self.is_reversible else tokens

    def lowercased(self, lines: Iterable[str]) -> Iterator[str]:
        """The models' tokens."""
        return map(self.casing.lower, self.cased(lines))

    def detokenise(self, line: str, is_protected: bool = False) -> str:
        if self.is_reversible:
            return spacing.join(line, self.language)
        return tokenise.detokenise(line, self.language, self.is_version_1, is_protected)

    def _exact(self, line: str) -> str:
        if self.is_reversible:
            return reversible.tokenise(line, self.language)
        return tokenise.tokenise(line, self.language, self.is_version_1)
