from typing import Literal

from pydantic import Field

from smtflow.base.config.base import Settings


class RnnlmSettings(Settings):
    """A recurrent language model and its training. The sizes default to NTT-NAIST's."""

    cell: Literal["elman", "gru"] = Field(
        "elman", description="The plain recurrent cell, or a gated recurrent unit."
    )
    reverse: bool = Field(False, description="Read sentences from right to left.")
    hidden: int = Field(300, ge=1, le=8192, description="Number of hidden units.")
    embedding: int = Field(
        96, ge=1, le=8192, description="Size of a GRU's word vectors; Elman's have `hidden` values."
    )
    classes: int = Field(300, ge=3, le=4096, description="Number of output classes.")
    class_method: Literal["exchange", "frequency"] = Field(
        "exchange", description="Make classes by the exchange algorithm, or as frequency bins."
    )
    class_passes: int = Field(3, ge=1, le=1000, description="Passes of the exchange algorithm.")
    min_count: int = Field(2, ge=1, description="Rarer words are trained as the unknown word.")
    max_vocabulary: int = Field(100_000, ge=1, description="Most words to keep.")
    bptt: int = Field(4, ge=1, le=1000, description="Steps of back-propagation through time.")
    streams: int = Field(
        128,
        ge=1,
        le=4096,
        description="Sentences read side by side. A minibatch has `bptt` words of each, "
        "and every 64 can occupy a thread (32, if there are at most 64).",
    )
    epochs: int = Field(
        3, ge=1, description="Passes over the text; the learning rates fall to zero over them."
    )
    patience: int = Field(
        2, ge=1, description="Stop after this many epochs without a lower held-out perplexity."
    )
    held_out: int = Field(
        1000,
        ge=1,
        description="Sentences held out where no dev text is given; at most a tenth of the text.",
    )
    optimiser: Literal["adam", "sgd"] = Field(
        "adam", description="Adam with AdaGrad for word vectors, or plain gradient descent."
    )
    learning_rate: float = Field(0.003, gt=0, description="Peak rate of the dense matrices.")
    input_learning_rate: float = Field(0.2, gt=0, description="Peak rate of input word vectors.")
    output_learning_rate: float = Field(0.1, gt=0, description="Peak rate of output word vectors.")
    dropout: float = Field(
        0.0, ge=0, lt=1, description="Share of embedding and output units dropped in training."
    )
    precision: Literal["float32", "int8"] = Field(
        "float32",
        description="The numbers that the trained network scores with. `int8` is about twice as "
        "fast on a processor with AVX-512 VNNI, and a little slower on others.",
    )
