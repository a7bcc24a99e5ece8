"""Settings of the two chart systems: Hiero, and tree-to-string or forest-to-string."""

from typing import Literal

from pydantic import Field

from smtflow.base.config.base import Settings


class HieroExtractSettings(Settings):
    """The limits on Hiero rules. The defaults are those of Moses."""

    max_span: int = Field(
        10, ge=1, le=15, description="The most words on either side of an initial phrase pair."
    )
    max_symbols: int = Field(
        5, ge=1, le=8, description="The most words and gaps in a rule's source side."
    )
    max_gaps: int = Field(2, ge=0, le=2, description="The most gaps in a rule.")
    min_gap: int = Field(
        2, ge=1, le=15, description="The fewest source words that a gap replaces in training."
    )
    smoothing: Literal["good_turing", "none"] = Field(
        "good_turing", description="Smoothing of the rules' translation probabilities."
    )


class TreeExtractSettings(Settings):
    """GHKM extraction."""

    binarize: Literal["right", "left"] = Field(
        "right", description="The side to which wide nodes branch, in training and in the input."
    )
    raise_punctuation: bool = Field(
        True, description="Split off a node's punctuation at that side first."
    )
    compose: int = Field(6, ge=1, le=8, description="The most minimal rules in a composed rule.")
    max_gaps: int = Field(2, ge=1, le=4, description="The most variables in a rule.")
    max_words: int = Field(10, ge=1, le=20, description="The most words on either side of a rule.")
    attach: int = Field(
        1,
        ge=0,
        le=5,
        description="Unaligned target words attach to the highest rule, and up to this many "
        "also attach to either end of the rules next to them.",
    )
    phrase_length: int = Field(
        5,
        ge=0,
        le=10,
        description="Phrase pairs of up to this many source words are kept whatever the tree.",
    )
    singleton_length: int = Field(
        3,
        ge=1,
        le=24,
        description="A yield seen only once is kept if it has at most this many symbols.",
    )
    rule_limit: int = Field(
        30, ge=1, le=65535, description="Target sides kept for each fragment and each yield."
    )
    smoothing: Literal["kneser_ney", "none"] = Field(
        "kneser_ney", description="Smoothing of the rules' translation probabilities."
    )


class CubePruningSettings(Settings):
    algorithm: Literal["sweep", "cube_pruning"] = Field(
        "sweep",
        description="How a cell's hypotheses are chosen. `sweep` finds better translations in a "
        "given time.",
    )
    beam: float | None = Field(
        6.0,
        gt=0,
        le=1e6,
        description="Drop hypotheses this far below a cell's best, in units of the summed "
        "weights of the log probabilities; null drops none.",
    )
    rule_limit: int = Field(
        20, ge=1, le=65535, description="Target sides tried for each source side."
    )


class HieroSearchSettings(CubePruningSettings):
    """Hiero decoding, and the extraction of the rules that its input needs."""

    pop_limit: int = Field(40, ge=1, le=65535, description="Hypotheses scored for each span.")
    max_span: int = Field(
        20, ge=1, le=100, description="The most input words under one rule other than glue."
    )
    sample_size: int = Field(
        1000,
        ge=1,
        le=10**9,
        description="The most corpus occurrences of a source side to extract its rules from.",
    )
    batch_words: int = Field(
        40_000,
        ge=1,
        le=10**8,
        description="Input words whose rules are extracted at once.",
    )


class TreeSearchSettings(CubePruningSettings):
    """T2S and F2S decoding."""

    pop_limit: int = Field(100, ge=1, le=65535, description="Hypotheses scored for each node.")
    forest_beam: float | None = Field(
        None,
        ge=0,
        le=1e6,
        description="Drop forest edges whose best parse is this far below the best, in natural "
        "log; null drops none.",
    )
    fragment_limit: int = Field(
        100, ge=1, le=10**6, description="Tree fragments matched at each forest node."
    )
    fragments_per_yield: int = Field(
        2, ge=1, le=10**6, description="Those of them that may differ only in inner structure."
    )
    back_off: bool = Field(
        True, description="Also match rules by their yield, whatever the labels and structure."
    )
    loose_phrase_gaps: int = Field(
        2,
        ge=0,
        le=4,
        description="When backing off, a phrase that is no constituent may be joined with up to "
        "this many neighbouring nodes.",
    )
