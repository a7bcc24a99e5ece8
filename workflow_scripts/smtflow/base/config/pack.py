from pydantic import Field

from smtflow.base.config.base import Settings


class PackSettings(Settings):
    """What a packed model leaves out."""

    megabytes: float | None = Field(
        None, gt=0, description="Prune more than the other settings say, until it has this size."
    )
    options: int | None = Field(
        None,
        ge=1,
        description="Translations kept for each source phrase; by default the search's "
        "`option_limit`.",
    )
    significance: float | None = Field(
        0.01,
        ge=-100,
        le=1000,
        description="Keep the phrase pairs whose -log p exceeds by this that of two phrases seen "
        "only once, and together. Below 0 keeps those too; null keeps all.",
    )
    short_source: int = Field(
        2, ge=0, le=255, description="Source phrases of up to so many words need no significance."
    )
    ngram_share: float = Field(
        0.2, gt=0, le=1, description="Share of a language model's n-grams to keep."
    )
    least_ngrams: int = Field(
        1_000_000, ge=0, lt=2**63, description="A language model keeps at least so many n-grams."
    )
    vector_bits: int = Field(
        6, ge=3, le=8, description="Bits for each number in a recurrent network's word vectors."
    )
    effort: float = Field(
        1.0,
        gt=0,
        le=1,
        description="Share to keep of the pop limits, and of the lengths of the lists that are "
        "rescored. Less is faster.",
    )
    memory: bool = Field(
        True, description="Keep the model's translation memory, and so the text of its corpus."
    )
    retune: bool = Field(True, description="Tune again, and keep the weights if dev BLEU rises.")
