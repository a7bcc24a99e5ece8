"""Which tokeniser each language gets, and where source text is protected."""

from dataclasses import dataclass
from typing import Literal

from smtflow.base.codes import is_written_without_spaces
from smtflow.base.config.text import TokeniserSettings
from smtflow.systems.config.experiment import Experiment


@dataclass(frozen=True)
class TextNeeds:
    """What the user's own files and programs demand of a system's text."""

    moses_tokens: bool = False
    parsed_languages: frozenset[str] = frozenset()
    """The user's own parses are of the tokens as they are, so their text cannot be protected."""

    @classmethod
    def of(cls, config: Experiment, name: str) -> "TextNeeds":
        """Systems that are combined must agree on their tokens, so any one of them decides."""
        groups = [{each, *system.members} for each, system in config.systems.items()]
        related = {name}
        for _ in groups:
            related = related.union(*(group for group in groups if group & related))
        systems = [config.systems[each] for each in related if not config.systems[each].members]
        parsings = [pair for system in systems for pair in system.parsing.items()]
        has_files = any(
            each.given.model_dump(exclude_defaults=True)
            or each.lm.web1t
            or each.engine != "builtin"
            for each in systems
        )
        return cls(
            has_files or any(parsing.parses or parsing.external for _, parsing in parsings),
            frozenset(language for language, parsing in parsings if parsing.parses),
        )


@dataclass(frozen=True)
class TextConventions:
    config: Experiment
    needs: TextNeeds
    is_tokenised: bool
    """Whether any corpus is tokenised already, and so by Moses's convention."""

    def tokeniser(self, language: str) -> TokeniserSettings:
        chosen = self.config.tokeniser
        if isinstance(chosen, dict):
            if language in chosen:
                return chosen[language]
        elif chosen != "auto":
            return TokeniserSettings(method=chosen)
        needs_moses = self.needs.moses_tokens and not is_written_without_spaces(language)
        return TokeniserSettings(
            method="moses" if needs_moses or self.is_tokenised else "reversible"
        )

    def joiner(self, language: str) -> Literal["moses", "reversible"]:
        """The method that makes text of the language's tokens."""
        return "moses" if self.tokeniser(language).method == "moses" else "reversible"

    @property
    def names_arguments(self) -> bool:
        """Whether training text is prepared as protected input is. Given files were not."""
        return self.config.protect and not self.needs.moses_tokens

    def protects(self, source: str) -> bool:
        return self.config.protect and source not in self.needs.parsed_languages
