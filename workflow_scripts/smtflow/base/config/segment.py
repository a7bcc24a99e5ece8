"""How words are split into smaller units."""

from typing import Annotated, Literal

from pydantic import Field

from smtflow.base.config.base import Settings


class SegmenterSettings(Settings):
    method: Literal["compounds", "bpe", "unigram", "characters"] = Field(
        default="compounds",
        description="Frequency-based compound splitting (source side only), byte-pair encoding, "
        "unigram pieces, or the characters of rare words.",
    )
    vocabulary_size: int = Field(
        default=8000,
        ge=10,
        description="For bpe the most merges, for unigram the most pieces.",
    )
    max_parts: int = Field(default=2, ge=2, le=8, description="Most parts of a compound.")
    fillers: tuple[Annotated[str, Field(min_length=1)], ...] = Field(
        default=("e", "es", "s"), description="What may be dropped between a compound's parts."
    )
    min_part_length: int = Field(default=4, ge=1, description="Fewest letters of a part.")
    min_part_count: int = Field(
        default=1, ge=1, description="How often a compound's part must occur as a word."
    )
    max_word_count: int | None = Field(
        default=5,
        ge=0,
        description="Words that occur more often are never split as compounds or into characters; "
        "null for no limit.",
    )
    whole_symbols: bool = Field(
        default=True, description="Never split a token that has no letter, such as a number."
    )

    @property
    def can_join(self) -> bool:
        """Whether the split can be undone, as it must be on the target side."""
        return self.method != "compounds"


UNSPLIT = SegmenterSettings(min_part_length=1000)


class UnknownWordSettings(Settings):
    """What stands for a source word that training never saw. Either can also change a name."""

    back_off: bool = Field(
        default=True,
        description="Another inflection that training saw, or the parts at its hyphens.",
    )
    respell: bool = Field(
        default=True, description="Failing that, the word as the target language would spell it."
    )
