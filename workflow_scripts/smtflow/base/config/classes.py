from pydantic import Field

from smtflow.base.config.base import Settings


class WordClassSettings(Settings):
    """Word classes by the exchange algorithm."""

    classes: int = Field(128, ge=1, le=4096, description="Number of classes.")
    passes: int = Field(10, ge=1, le=1000, description="Most passes over the vocabulary.")
    max_words: int | None = Field(
        10_000_000, ge=1, description="Of a longer text, learn from a sample of so many words."
    )
