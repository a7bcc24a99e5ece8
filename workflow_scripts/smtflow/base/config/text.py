"""How text becomes tokens, and tokens text."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from smtflow.base.config.base import Settings


class TokeniserSettings(Settings):
    """A plain string stands for its `method`."""

    method: Literal["moses", "reversible", "command"] = Field(
        "moses", description="Moses's convention, the reversible tokeniser, or a `command`."
    )
    command: list[str] = Field(
        [],
        description="A program and its arguments. It reads lines, and prints each with spaces "
        "between its tokens.",
    )

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, value: Any) -> Any:
        if isinstance(value, dict) and value.get("command"):
            return {"method": "command"} | value
        return {"method": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check_command(self) -> Self:
        if bool(self.command) != (self.method == "command"):
            raise ValueError("the method `command` and a `command` go together")
        return self


class Tokenisers(Settings):
    by_language: dict[str, TokeniserSettings] = Field({})
    protect: bool = False
    """Raw text is prepared as the input of a protected translation is."""

    def of(self, language: str) -> TokeniserSettings:
        return self.by_language.get(language, TokeniserSettings())


class Spelling(Settings):
    """A language's habits, as `smtflow learn-spelling` found them in its training text."""

    usual: list[str] = Field([])
    """The words that mostly have capitals after their first letter."""
    twins: dict[str, str] = Field({})
    """Maps a word that was in capitals to its usual form, where that is another: großes."""
    capitalises_nouns: bool = False
    capitalises_sentences: bool = True
    symbols: dict[str, str] = Field({})
    """Maps a plain token to the one that the text prefers, such as a curly quote."""
    apostrophe: str = Field("'", min_length=1, max_length=1)
    spaces_words: bool = False
    """The script has no spaces, but the text was split into words."""
    common: list[str] = Field([])
    """Its commonest words, lowercased, with the commonest first."""
    acronyms: list[str] = Field([])
    """The short ones among them that are also often written in capitals, such as `US`."""
    arguments: bool = False
    """The models were trained on many messages, with their arguments named as `⟪s1⟫` is."""


class Conventions(Settings):
    """What a model's text is like on either side. The spellings are files."""

    source_tokeniser: Literal["moses", "reversible", "command"] = "moses"
    """A command is for the user to give, since a model never names a program to run."""
    target_tokeniser: Literal["moses", "reversible"] = "moses"
    protect: bool = False
    source_spelling: str | None = None
    target_spelling: str | None = None
