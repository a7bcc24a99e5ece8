from typing import Literal, Self

from pydantic import Field, NonNegativeInt, model_validator

from smtflow.base.config.base import Settings
from smtflow.base.config.corpora import FileSpec, LanguageCode
from smtflow.base.config.lm import LmSettings
from smtflow.base.config.rnnlm import RnnlmSettings


class SampleSettings(Settings):
    """The texts that the selection models are trained on."""

    size: int | None = Field(
        None, ge=1, description="Most sentences in each text; by default the in-domain corpus's."
    )
    min_word_count: int = Field(
        2, ge=1, description="Words that are rarer in the in-domain text all count as one word."
    )


class ChoiceSettings(Settings):
    """How much of the ranked pool to keep. Give exactly one."""

    count: int | None = Field(None, ge=0, description="Keep this many pairs.")
    share: float | None = Field(None, ge=0, le=1, description="Keep this share of the pool.")
    threshold: float | None = Field(
        None, description="Keep the pairs that score below this, in bits a word."
    )

    @model_validator(mode="after")
    def _check_one_rule(self) -> Self:
        if [self.count, self.share, self.threshold].count(None) != 2:
            raise ValueError("give exactly one of count, share and threshold")
        return self


class SelectionNgramSettings(LmSettings):
    """The n-gram models that score the pool."""

    order: int = Field(2, ge=1, le=6, description="Length of the longest n-grams.")


class SelectionRnnlmSettings(RnnlmSettings):
    """The recurrent models that score the pool. There are six, so they are small."""

    hidden: int = Field(32, ge=1, le=8192, description="Number of hidden units.")
    classes: int = Field(100, ge=3, le=4096, description="Number of output classes.")
    class_method: Literal["exchange", "frequency"] = Field(
        "frequency", description="Make classes by the exchange algorithm, or as frequency bins."
    )
    epochs: int = Field(2, ge=1, description="Passes over the text.")


class OwnModels(Settings):
    """KenLM binaries or ARPA files of lowercased tokens."""

    in_domain: dict[LanguageCode, FileSpec] = Field(description="For each language.")
    general: dict[LanguageCode, FileSpec] = Field({}, description="Likewise, for `difference`.")


class SelectionSettings(Settings):
    """Data selection by NTT-NAIST's Eq. 1. Without counts, share or threshold, half is kept."""

    criterion: Literal["difference", "in_domain", "random"] = Field(
        "difference",
        description="In-domain minus general cross-entropy, in-domain cross-entropy alone, or "
        "chance, as a baseline.",
    )
    lm: Literal["ngram", "rnnlm"] = Field("ngram", description="The kind of language model.")
    sample: SampleSettings = Field(
        default_factory=SampleSettings, description="The models' training texts."
    )
    ngram: SelectionNgramSettings = Field(
        default_factory=SelectionNgramSettings, description="The models, where `lm` is ngram."
    )
    rnnlm: SelectionRnnlmSettings = Field(
        default_factory=SelectionRnnlmSettings, description="The models, where `lm` is rnnlm."
    )
    models: OwnModels | None = Field(None, description="Your own, so that none is trained.")
    counts: tuple[NonNegativeInt, ...] = Field(
        (), description="Numbers of pairs to keep. Of several, the best on dev BLEU is taken."
    )
    share: float | None = Field(None, ge=0, le=1, description="Keep this share of the pool.")
    threshold: float | None = Field(
        None, description="Keep the pairs that score below this, in bits a word."
    )

    @model_validator(mode="after")
    def _check_one_rule(self) -> Self:
        if [self.counts or None, self.share, self.threshold].count(None) < 2:
            raise ValueError("give only one of counts, share and threshold")
        return self

    def choices(self) -> list[ChoiceSettings]:
        """The selections to try."""
        if self.counts:
            return [ChoiceSettings(count=count) for count in dict.fromkeys(self.counts)]
        if self.threshold is not None:
            return [ChoiceSettings(threshold=self.threshold)]
        return [ChoiceSettings(share=0.5 if self.share is None else self.share)]
