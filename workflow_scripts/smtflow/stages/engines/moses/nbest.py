"""Reads the n-best lists that Moses and Moses2 write."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from smtflow.base.formats.nbest import NBestList
from smtflow.stages.engines.moses.ini import Configuration, FeatureFunction
from smtflow.stages.engines.moses.text import unescape


def parse_lists(
    lines: Iterable[str],
    configuration: Configuration,
    weights: Sequence[float],
    sentences: int,
    size: int,
) -> list[NBestList]:
    """Raises ValueError unless each sentence has a list, and each line all the features."""
    found: list[dict[str, list[float]]] = [{} for _ in range(sentences)]
    for number, line in enumerate(lines, 1):
        try:
            sentence, text, features = _parse_line(line, configuration.functions)
            if not 0 <= sentence < sentences:
                raise ValueError(sentence)
        except (ValueError, KeyError):
            raise ValueError(f"wrote the malformed n-best line {number}, {line[:200]!r}") from None
        found[sentence].setdefault(text, features)
    if not all(found):
        raise ValueError(f"translated only {sum(map(bool, found))} of {sentences} sentences")
    offsets = configuration.offsets
    return [_ranked(entries, offsets, weights, size) for entries in found]


def _parse_line(line: str, functions: Sequence[FeatureFunction]) -> tuple[int, str, list[float]]:
    sentence, text, breakdown, total = line.split("|||")
    scores = dict(_labelled_scores(breakdown))
    features = [score for function in functions for score in scores[function.name]]
    if any(len(scores[function.name]) != len(function.features) for function in functions):
        raise ValueError(breakdown)
    if not math.isfinite(float(total) + sum(features)):
        raise ValueError(breakdown)
    return int(sentence), unescape(text), features


def _labelled_scores(breakdown: str) -> Iterator[tuple[str, list[float]]]:
    """Reads the form `Name= 1 2 Other= 3`."""
    name, *groups = breakdown.split("=")
    for index, group in enumerate(groups, 1):
        items = group.split()
        next_name = items.pop() if items and index < len(groups) else ""
        yield name.strip(), list(map(float, items))
        name = next_name


def _ranked(
    entries: dict[str, list[float]], offsets: Sequence[float], weights: Sequence[float], size: int
) -> NBestList:
    """Moses rounds what it prints, so the scores come from the features. Moses2 prints one more
    translation than it is asked for."""
    texts = list(entries)
    features = np.array(list(entries.values())) - offsets
    scores = (features * weights).sum(axis=1)
    order = np.argsort(-scores, kind="stable")[:size]
    return NBestList(
        [texts[index] for index in order],
        features[order].astype(np.float32),
        scores[order].astype(np.float32),
    )
