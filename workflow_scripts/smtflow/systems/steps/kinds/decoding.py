"""What tuning and decoding cost."""

from dataclasses import dataclass

from smtflow.systems.steps.kinds.kind import Rate, Sizes
from smtflow.systems.steps.step import Step

LIST_COMPRESSION = 9.5
_FITTING_SECONDS = 8  # For one round's weights, and one megabyte of source text.


@dataclass(frozen=True)
class DecodingCost:
    """Seconds are CPU seconds for one megabyte of source text."""

    seconds: float
    """The time of one search at the pop limit 100."""
    seconds_per_entry: float
    """The time that each entry of an n-best list adds."""
    entry_size: float
    """The megabytes of lists that each such entry adds. Most of an entry is its features."""
    table_share: float
    """The share of the table that a job holds in memory."""
    seconds_once: float = 0
    """The time of the work that a job does only once, however often it searches."""
    search_mb: float = 0
    """The memory that its search takes beyond that of a builtin decoder."""
    input_size: float = 1
    """The size of its input over that of the sentences, which is more if it reads parses."""


def source_text(step: Step, sizes: Sizes) -> float:
    return sizes.of(step, "sentences") / step.cost.input_size


def models(step: Step, sizes: Sizes) -> float:
    """A search reads all over its language models, but only a part of its table."""
    decoder = step.cost
    table = decoder.table_share * sizes.of(step, "table")
    return sizes.of(step, "lm", "feature") + table + decoder.search_mb


def _search_seconds(step: Step, nbest: int) -> float:
    decoder, pop_limit = step.cost, getattr(step.values["search"], "pop_limit", 100)
    return decoder.seconds * (pop_limit / 100) ** 0.6 + decoder.seconds_per_entry * nbest


def decoding_rate(step: Step) -> Rate:
    decoder, nbest = step.cost, step.values.get("nbest", 1)
    seconds = decoder.seconds_once + _search_seconds(step, nbest)
    return Rate(decoder.entry_size * nbest, seconds, compression=LIST_COMPRESSION)


def tuning_rate(step: Step) -> Rate:
    settings = step.values["settings"]
    searches = (settings.iterations + 1) * (
        _search_seconds(step, settings.nbest) + _FITTING_SECONDS
    )
    return Rate(0, step.cost.seconds_once + searches)
