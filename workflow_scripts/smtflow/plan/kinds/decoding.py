"""What tuning and decoding cost, by decoder and engine."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from smtflow.plan.kinds.kind import Rate
from smtflow.plan.kinds.loads import FORESTS, TREES

if TYPE_CHECKING:
    from smtflow.plan.sizes import Sizes
    from smtflow.plan.steps import Step

LIST_COMPRESSION = 9.5
_FITTING_SECONDS = 8  # For one round's weights, and one megabyte of source text.


@dataclass(frozen=True)
class _Decoder:
    """Seconds are CPU seconds for one megabyte of source text."""

    seconds: float
    """For one search at the pop limit 100."""
    seconds_per_entry: float
    """For each entry that an n-best list may hold."""
    entry_size: float
    """Megabytes of lists for each such entry. Most of an entry is its features."""
    table_share: float
    """The share of the table that a job holds in memory."""
    seconds_once: float = 0
    """For the work that a job does only once, however often it searches."""
    search_mb: float = 0
    """The memory that its search takes beyond that of a builtin decoder."""


_BUILTIN = {
    "phrase": _Decoder(15, 0.11, 4.8, 0.5),
    "hiero": _Decoder(110, 0.12, 3.4, 0.8, seconds_once=50),
    "t2s": _Decoder(20, 0.1, 2.9, 0.5),
    "f2s": _Decoder(40, 0.1, 2.9, 0.5),
}
# These rates are of Moses2 and Travatar. That of T2S is a guess.
_OUTSIDE = {
    "phrase": _Decoder(180, 0.4, 4.1, 0.3),
    "hiero": _Decoder(1650, 1, 2.5, 0.3, search_mb=9000),  # With one thread, 1,000 MB do.
    "t2s": _Decoder(600, 0.8, 3.3, 0.5),
    "f2s": _Decoder(1300, 0.8, 3.3, 0.5),
}


def _decoder(step: "Step") -> _Decoder:
    return (_OUTSIDE if step.values.get("engine") else _BUILTIN)[step.values["decoder"]]


def source_text(step: "Step", sizes: "Sizes") -> float:
    """The megabytes of the sentences, without the brackets of their parses."""
    return sizes.of(step, "sentences") / {"t2s": TREES, "f2s": FORESTS}.get(
        step.values["decoder"], 1
    )


def models(step: "Step", sizes: "Sizes") -> float:
    """A search reads all over its language models, but only a part of its table."""
    decoder = _decoder(step)
    table = decoder.table_share * sizes.of(step, "table")
    return sizes.of(step, "lm", "feature") + table + decoder.search_mb


def _search_seconds(step: "Step", nbest: int) -> float:
    decoder, pop_limit = _decoder(step), step.values["search"].pop_limit
    return decoder.seconds * (pop_limit / 100) ** 0.6 + decoder.seconds_per_entry * nbest


def decoding_rate(step: "Step") -> Rate:
    decoder, nbest = _decoder(step), step.values["nbest"]
    seconds = decoder.seconds_once + _search_seconds(step, nbest)
    return Rate(decoder.entry_size * nbest, seconds, compression=LIST_COMPRESSION)


def tuning_rate(step: "Step") -> Rate:
    settings = step.values["settings"]
    searches = (settings.iterations + 1) * (
        _search_seconds(step, settings.nbest) + _FITTING_SECONDS
    )
    return Rate(0, _decoder(step).seconds_once + searches)
