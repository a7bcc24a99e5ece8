from pydantic import Field

from smtflow.base.config.base import Settings
from smtflow.base.config.lm import MAX_ORDER


class RecaserSettings(Settings):
    """Training of the recaser."""

    order: int = Field(3, ge=1, le=MAX_ORDER, description="Order of the cased language model.")
    rare_count: int = Field(
        2,
        ge=0,
        description="Words seen at most this often are recased like unseen ones: from their "
        "spelling and their context.",
    )
    bilingual: bool = Field(
        False,
        description="Also learn from the cased parallel corpora what the source says of a capital.",
    )
    max_words: int | None = Field(
        20_000_000, ge=1, description="Of a longer text, learn from a sample of so many words."
    )
