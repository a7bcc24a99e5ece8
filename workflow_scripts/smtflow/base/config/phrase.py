from typing import Literal

from pydantic import Field

from smtflow.base.config.base import Settings

ReorderingModel = Literal["word", "hierarchical", "none"]


class PhraseTableSettings(Settings):
    """Phrase extraction and scoring."""

    max_length: int = Field(7, ge=1, le=100, description="Most words on either side of a pair.")
    smoothing: Literal["good_turing", "kneser_ney", "none"] = Field(
        "good_turing", description="Smoothing of the two phrase translation probabilities."
    )
    reordering: ReorderingModel = Field(
        "word",
        description="The msd-bidirectional-fe reordering model: orientations come from word links, "
        "or from blocks of any size.",
    )
    reordering_smoothing: float = Field(
        0.5, gt=0, le=1000, description="Added to the count of each orientation."
    )


class PhraseSearchSettings(Settings):
    """The phrase-based decoder's search."""

    pop_limit: int = Field(
        400,
        ge=1,
        le=10_000_000,
        description="The width of the search. Cube pruning takes so many hypotheses for each "
        "stack. A sweep scores more than that, and keeps half as many.",
    )
    distortion_limit: int = Field(
        6, ge=0, le=63, description="Most source words that one jump may cross; 0 is monotone."
    )
    option_limit: int = Field(
        20, ge=1, le=1_000_000, description="Translations considered for each source phrase."
    )
    algorithm: Literal["sweep", "cube_pruning"] = Field(
        "sweep",
        description="How a stack's hypotheses are chosen. At one `pop_limit`, `sweep` is faster "
        "and finds better translations. `cube_pruning` is Moses's algorithm.",
    )
