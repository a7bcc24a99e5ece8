"""Settings of pre-ordering."""

from typing import Literal, Self

from pydantic import Field, model_validator

from smtflow.base.config.base import Settings

PRIMARY_CATEGORIES = ("NP", "SENT", "SBAR(Q)")


class ItgSettings(Settings):
    """The discriminative ITG parser."""

    iterations: int = Field(100, ge=1, description="The most iterations of training.")
    instances: int = Field(
        10_000, ge=1, description="Sentences sampled for each iteration from the ITG-licensed ones."
    )
    patience: int = Field(
        10, ge=1, description="Stop after this many iterations without a better validation score."
    )
    chunk_loss: float = Field(1.0, ge=0, le=100, description="Weight of chunk fragmentation.")
    tau_loss: float = Field(0.1, ge=0, le=100, description="Weight of Kendall's tau distance.")
    learning_rate: float = Field(0.035, gt=0, le=10, description="The first step of each weight.")
    straight_rate: float = Field(
        0.2, ge=0, le=1, description="Factor on the learning rate of straight and terminal spans."
    )
    shrinkage: float = Field(
        1.0, gt=0, le=1, description="Factor on all weights after each iteration."
    )
    k_best: int = Field(1, ge=1, le=1000, description="Parses from which an update chooses.")
    max_terminal: int = Field(5, ge=1, le=200, description="The most words in a terminal span.")
    max_length: int = Field(60, ge=2, le=200, description="Longer sentences are parsed in pieces.")
    max_training_length: int = Field(
        30, ge=2, le=200, description="Longer sentences are not trained on."
    )
    hash_bits: int = Field(
        20, ge=8, le=26, description="Features share at most 2^hash_bits rows of 32 bytes."
    )
    tags: bool = Field(False, description="Also use the part-of-speech tags of source trees.")
    cube_growing: bool = Field(
        True, description="Find each cell's k best parses on demand, not all in advance."
    )
    parallel_cells: bool = Field(
        False, description="In training, share the chart cells of a sentence among the threads."
    )
    parallel_features: bool = Field(
        False, description="In training, share the features of a sentence among the threads."
    )
    cache_features: bool = Field(
        False, description="Keep each training sentence's features on disk after its first parse."
    )

    @model_validator(mode="after")
    def _require_a_loss(self) -> Self:
        if self.chunk_loss == self.tau_loss == 0:
            raise ValueError("chunk_loss or tau_loss must be above 0")
        return self


class TreeSettings(Settings):
    """The MaxEnt tree transducer."""

    variant: Literal["primary", "secondary"] = Field(
        "secondary",
        description="primary: a model for each of `categories`; secondary: one for all nodes.",
    )
    categories: tuple[str, ...] = Field(
        PRIMARY_CATEGORIES, min_length=1, description="The nodes that `primary` may permute."
    )
    sentences: int = Field(
        50_000, ge=1, description="The most sentences to train the MaxEnt models on."
    )
    permutations: int = Field(
        12, ge=1, description="Each model tells apart this many of the commonest permutations."
    )
    regularisation: float = Field(10.0, gt=0, description="Strength of the L2 penalty.")
    lm_order: int = Field(5, ge=1, le=6, description="Order of the LM of the permuted source.")
    lm_weight: float | None = Field(
        None, ge=0, description="Exponent of the LM ratio; by default tuned on Kendall's tau."
    )


class PreorderSettings(Settings):
    method: Literal["rules", "itg", "tree"] = Field(
        "itg", description="Clause restructuring rules, the ITG parser or the tree transducer."
    )
    held_out: int = Field(
        2000,
        ge=0,
        description="The last pairs, at most a tenth, are left out of training to be scored.",
    )
    validation: int = Field(
        2000,
        ge=1,
        description="The pairs before those, at most a tenth, stop training and tune weights.",
    )
    max_pairs: int = Field(
        300_000, ge=1, description="Of more training pairs, learn from a sample of so many."
    )
    itg: ItgSettings = Field(default_factory=ItgSettings, description="For the method itg.")
    tree: TreeSettings = Field(default_factory=TreeSettings, description="For the method tree.")

    @property
    def needs_trees(self) -> bool:
        return self.method != "itg" or self.itg.tags
