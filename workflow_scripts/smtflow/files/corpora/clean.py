"""Dropping training lines that are empty, too long, unbalanced or held out."""

import logging
import string
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import regex

from smtflow.base.config.corpora import CleanSettings
from smtflow.base.errors import InputError
from smtflow.base.io.compression import writing_bytes
from smtflow.base.io.files import atomic_output, read_lines, read_parallel, split_tokens
from smtflow.files.corpora.check import count_distinct
from smtflow.files.corpora.origins import origin_of_tokens
from smtflow.language.paragraphs import sentence_pairs

_MERGED_VERSE = "<range>"
_LARGE_SHARE = 0.1
_CAUSES = {
    "empty": "have an empty side",
    "merged_verse": "are verses that one side has merged, and marks with <range>",
    "too_long": "are too long; put each sentence on its own line, or raise `cleaning.max_length`",
    "ratio": "have one side far longer than the other",
}
_REASONS = ("empty", "merged_verse", "too_short", "too_long", "ratio", "held_out", "over_cap")
_ASCII_SYMBOLS = f"{string.punctuation} ".encode()
_SYMBOLS = regex.compile(r"[[\p{P}\p{S}]--\p{ASCII}]+", regex.V1)
# Short sentences, and a few long ones, recur in any two texts.
_TELLING_BYTES = 30
_MOST_LEAKED = 0.01

logger = logging.getLogger(__name__)


def clean(
    inputs: Sequence[Path],
    outputs: Sequence[Path],
    held_out_files: Sequence[Path],
    settings: CleanSettings,
) -> dict[str, Any]:
    """Filter two token files, or one of monolingual text; the order of the two does not matter.

    A dropped line is counted once, under the first reason that applies. Duplicates and
    untranslated pairs are counted, and kept.
    """
    counts = _filter(inputs, outputs, held_out_files, settings, split=False)
    if settings.split_paragraphs and counts["dropped"]["too_long"] > _LARGE_SHARE * counts["read"]:
        counts = _filter(inputs, outputs, held_out_files, settings, split=True)
    origin, dropped = origin_of_tokens(inputs[0]), counts["dropped"]
    if not counts["kept"]:
        for path in outputs:
            path.unlink()
        causes = ", ".join(f"{count} {reason}" for reason, count in dropped.items() if count)
        remedy = "Loosen `data.cleaning`, and check that the corpus is not the dev or test set."
        raise InputError(
            f"is empty after filtering (dropped: {causes or 'nothing'})", remedy, origin
        )
    if counts.get("split_paragraphs"):
        logger.info(
            "%s: cut %d paragraphs into pairs of sentences", origin, counts["split_paragraphs"]
        )
    for reason, cause in _CAUSES.items() if len(inputs) == 2 else ():
        if dropped[reason] > max(5, _LARGE_SHARE * counts["read"]):
            share = f"{dropped[reason]:,} of {counts['read']:,} pairs"
            warning = f"{origin}: {share} are dropped. They {cause}."
            counts.setdefault("warnings", []).append(warning)
    for warning in counts.get("warnings", []):
        logger.warning("warning: %s", warning)
    return counts


def _rows(
    inputs: Sequence[Path], settings: CleanSettings, split: bool, counts: Counter[str]
) -> Iterator[tuple[Sequence[str], bool]]:
    """Yields each row, and whether it is a verse that one side has merged with its neighbour."""
    for lines, following in pairwise(chain(read_parallel(*inputs), [()])):
        is_merged = _MERGED_VERSE in lines or (len(lines) == 2 and _MERGED_VERSE in following)
        if (
            split
            and not is_merged
            and max(line.count(" ") for line in lines) >= settings.max_length
        ):
            pairs = sentence_pairs(lines, is_tokenised=True)
            counts["split_paragraphs"] += len(pairs) > 1
            yield from ((pair, False) for pair in pairs)
        else:
            yield lines, is_merged


def _filter(
    inputs: Sequence[Path],
    outputs: Sequence[Path],
    held_out_files: Sequence[Path],
    settings: CleanSettings,
    split: bool,
) -> dict[str, Any]:
    held_out = {
        _letters(" ".join(tokens))
        for path in held_out_files
        for tokens in map(split_tokens, read_lines(path))
        if len(tokens) >= settings.held_out_min_length
    }
    pairs, untranslated = array("q"), 0
    leaked: set[bytes] = set()
    dropped = dict.fromkeys(_REASONS, 0)
    kept, more = 0, Counter[str]()
    with ExitStack() as renames, ExitStack() as stack:
        partials = [renames.enter_context(atomic_output(path)) for path in outputs]
        files = [stack.enter_context(writing_bytes(path)) for path in partials]
        for lines, is_merged in _rows(inputs, settings, split, more):
            sides = [split_tokens(line) for line in lines]
            texts = [" ".join(tokens) for tokens in sides]
            reason = "merged_verse" if is_merged else _length_fault(list(map(len, sides)), settings)
            if reason is None and not held_out.isdisjoint(map(_letters, texts)):
                reason = "held_out"
                leaked.update(key for key in map(_letters, texts[:1]) if len(key) >= _TELLING_BYTES)
            if reason is None and kept == settings.max_pairs:
                reason = "over_cap"
            if reason is not None:
                dropped[reason] += 1
                continue
            kept += 1
            if len(texts) == 2:
                pairs.append(hash(frozenset(texts)))
                untranslated += texts[0] == texts[1]
            for file, text in zip(files, texts, strict=True):
                file.write(f"{text}\n".encode())
    counts: dict[str, Any] = {
        "read": kept + sum(dropped.values()),
        "kept": kept,
        "dropped": dropped,
        **more,
    }
    if len(inputs) == 2:
        counts |= {"duplicates": kept - count_distinct(pairs), "untranslated": untranslated}
        if settings.warn_of_held_out and len(leaked) > _MOST_LEAKED * len(held_out):
            warning = (
                f"{origin_of_tokens(inputs[0])}: holds {len(leaked):,} or more sentences of the "
                "dev and test sets, up to case and punctuation. They are left out of training."
            )
            counts["warnings"] = [warning]
    return counts


def _letters(line: str) -> bytes:
    """What is left of it without case, punctuation and spaces, if anything is."""
    text = line.lower() if line.isascii() else _SYMBOLS.sub("", line.lower())
    return text.encode().translate(None, _ASCII_SYMBOLS) or line.encode()


def _length_fault(lengths: list[int], settings: CleanSettings) -> str | None:
    shortest, longest = min(lengths), max(lengths)
    if shortest == 0:
        return "empty"
    if len(lengths) == 1:  # The limits are for the aligner; a language model takes any length.
        return None
    if shortest < settings.min_length:
        return "too_short"
    if longest > settings.max_length:
        return "too_long"
    return "ratio" if longest > settings.max_ratio * shortest else None
