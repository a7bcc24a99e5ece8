"""Training the constituency parser, parsing with it, and running another parser in its place."""

from pydantic import Field

from smtflow.base.config.base import Settings


class ParserTrainingSettings(Settings):
    """The parser's network and its training."""

    epochs: int = Field(default=8, ge=1, description="Passes over the trees.")
    embedding_size: int = Field(
        default=64, ge=32, le=4096, multiple_of=32, description="Size of a word's vector."
    )
    hidden_size: int = Field(
        default=64, ge=32, le=4096, multiple_of=32, description="LSTM units in each direction."
    )
    layers: int = Field(default=2, ge=1, le=8, description="Stacked bidirectional LSTMs.")
    span_size: int = Field(
        default=128, ge=32, le=4096, multiple_of=32, description="Hidden units of a span."
    )
    batch_size: int = Field(default=12, ge=1, le=4096, description="Sentences for each update.")
    learning_rate: float = Field(
        default=0.006, gt=0, le=0.1, description="Adam's highest rate; it falls linearly to zero."
    )
    dropout: float = Field(
        default=0.15, ge=0, le=0.9, description="Share of each layer's inputs that is dropped."
    )
    max_length: int = Field(default=100, ge=1, le=1000, description="Longer trees are left out.")


class ParseSettings(Settings):
    """The search for trees and forests."""

    forest_size: int = Field(
        default=100,
        ge=1,
        le=100_000,
        description="A forest holds the edges of so many best parses.",
    )
    max_length: int = Field(
        default=150,
        ge=1,
        le=1000,
        description="A longer sentence gets a fallback: its pieces are parsed and then joined.",
    )
    min_posterior: float = Field(
        default=0.002, ge=1e-6, le=1, description="Less probable labelled spans are pruned."
    )
    min_tag_ratio: float = Field(
        default=0.1,
        ge=1e-6,
        le=1,
        description="A tag is pruned if its probability is below this share of the best tag's.",
    )


class ParserCommandSettings(Settings):
    """Another parser, run as a program."""

    command: list[str] = Field(
        min_length=1,
        description="The program and its arguments; no shell is involved. It reads tokenised "
        "sentences from standard input, or from the file that stands for `{input}` in an "
        "argument, and writes Penn trees or Egret forests to standard output.",
    )
    escape_brackets: bool = Field(
        default=True, description="Give it parentheses as -LRB- and -RRB-."
    )
    max_length: int = Field(
        default=150, ge=1, description="A longer sentence gets a flat tree without being parsed."
    )
