"""Runs a decoder over a stream of sentences."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path

from smtflow.base.errors import InputError, InternalError
from smtflow.base.formats.nbest import NBestList
from smtflow.stages.decode.interface import Decoder
from smtflow.stages.decode.outside import decode_masked

# What a batch may hold: enough to keep the threads busy, and little enough to fit in memory.
BATCH_SENTENCES = 2000
BATCH_HYPOTHESES = 500_000


def batch_size(nbest: int, threads: int) -> int:
    return max(threads, min(BATCH_SENTENCES, BATCH_HYPOTHESES // nbest))


def decode_stream(
    decoder: Decoder,
    sentences: Iterable[str],
    weights: Mapping[str, float],
    nbest: int,
    threads: int,
    join: Callable[[str], str] | None = None,
    links: bool = False,
) -> Iterator[NBestList]:
    """`join` makes whole words of the target side's subwords."""
    remaining = iter(sentences)
    done, options = 0, {"links": True} if links else {}
    while batch := list(islice(remaining, batch_size(nbest, threads))):
        try:
            if getattr(decoder, "obeys_constraints", False):
                lists = decoder.decode(batch, weights, nbest, threads, **options)
            else:
                lists = decode_masked(decoder, batch, weights, nbest, threads)
        except InputError as error:
            if error.path is None and error.line is not None:
                error.line += done
            raise
        if len(lists) != len(batch) or not all(entries.texts for entries in lists):
            raise InternalError(f"{type(decoder).__name__} left a sentence without a translation")
        done += len(batch)
        for entries in lists:
            yield replace(entries, texts=list(map(join, entries.texts))) if join else entries


@contextmanager
def reading(sentences: Path) -> Iterator[None]:
    """A decoder knows which sentence is malformed, but not which file it came from."""
    try:
        yield
    except InputError as error:
        if error.path is None and error.line is not None:
            error.path = sentences
        raise
