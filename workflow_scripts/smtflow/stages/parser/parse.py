"""Parsing with a trained model."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from smtflow import _native
from smtflow.base.config.parser import ParseSettings
from smtflow.base.io.files import split_tokens
from smtflow.stages.parser.forms import lookup_forms

_CHUNK_LINES = 2000


class Parse(NamedTuple):
    """A sentence's line in a tree file and in a forest file."""

    tree: str
    forest: str


class Parser:
    def __init__(self, path: Path) -> None:
        self._model = _native.parser.Model.load(path)
        self.counts: Counter[str] = Counter(sentences=0, empty=0, fallbacks=0)
        """The counts of all that was parsed so far."""

    def parse(
        self,
        lines: Iterable[str],
        settings: ParseSettings | None = None,
        *,
        forests: bool = False,
        threads: int = 1,
    ) -> list[str]:
        """A tree line, or a forest line, for each tokenised sentence."""
        parses = self.stream(lines, settings, forests=forests, threads=threads)
        return [parse.forest if forests else parse.tree for parse in parses]

    def stream(
        self,
        lines: Iterable[str],
        settings: ParseSettings | None = None,
        *,
        forests: bool = False,
        threads: int = 1,
    ) -> Iterator[Parse]:
        """Trees and forests from one search. Without `forests`, the forest lines are empty."""
        settings = settings or ParseSettings()
        unused = {} if forests else {"forest_size": 0}
        search = _native.parser.SearchSettings(**settings.model_dump() | unused)
        lines = iter(lines)
        while chunk := list(islice(lines, _CHUNK_LINES)):
            for line in chunk:
                length = len(split_tokens(line))
                self.counts["sentences"] += 1
                self.counts["empty"] += length == 0
                self.counts["fallbacks"] += length > settings.max_length
            forms = [lookup_forms(line) for line in chunk]
            yield from map(Parse._make, self._model.parse(chunk, forms, search, threads))
