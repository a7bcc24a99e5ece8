"""Pretrained networks: which one, how it is tuned, and what a converted one says of itself."""

from typing import Any, Literal

from pydantic import Field, field_validator

from smtflow.base.config.base import Settings


class FineTuningSettings(Settings):
    """Training a pretrained translator further, on `data.train`."""

    minutes: float = Field(30, gt=0, description="The time budget, by the clock.")
    epochs: float = Field(5, gt=0, description="Most passes over the pairs.")
    learning_rate: float | None = Field(
        None, gt=0, description="By default 0.0005 for T5, and 0.00005 for the other families."
    )
    batch_pieces: int = Field(1000, ge=16, description="Pieces on either side of one update.")
    checks: int = Field(
        8, ge=1, description="How often the dev set is scored, and a checkpoint is written."
    )
    patience: int = Field(3, ge=1, description="Stop after so many checks without a better loss.")


class Prompting(Settings):
    """How the network is told the languages."""

    prompt: str | None = Field(
        None, description="Precedes each source. For T5 it is `translate English to German: `."
    )
    source_code: str | None = Field(None, description="The model's own code, such as `eng_Latn`.")
    target_code: str | None = Field(None, description="The same for the target language.")


class PretrainedSettings(Prompting):
    """A pretrained network."""

    model: str = Field(min_length=1, description="A name on the Hugging Face hub, or a folder.")
    revision: str | None = Field(
        None, pattern=r"^[0-9a-f]{40}$", description="For a name, the commit to download."
    )
    fine_tuning: FineTuningSettings | None = Field(
        None, description="Train it further first. `true` takes the defaults."
    )

    @field_validator("fine_tuning", mode="before")
    @classmethod
    def _expand_switch(cls, value: Any) -> Any:
        return {} if value is True else None if value is False else value


class NeuralSearchSettings(Settings):
    beam: int = Field(4, ge=1, le=100, description="The beam's size, and that of its lists.")


class NeuralSettings(NeuralSearchSettings, PretrainedSettings):
    """The `options` of a system with `decoder: neural`."""


class NetworkText(Prompting):
    """How a network's text is made from our tokens. A converted one has it as `smtflow.json`."""

    version: Literal[1] = 1
    languages: tuple[str, str]
    tokenisers: tuple[Literal["moses", "reversible"], Literal["moses", "reversible"]]
    family: str = ""
    """The `model_type` of the pretrained model."""
