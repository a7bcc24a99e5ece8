"""Decoding with the programs moses and moses2."""

import tempfile
import threading
import weakref
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from smtflow import _native
from smtflow.base.config.chart import HieroSearchSettings
from smtflow.base.config.engines import Installation
from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.features import (
    HIERO_WEIGHTS,
    REORDERING_FEATURES,
    TRANSLATION_FEATURES,
    weight_vector,
)
from smtflow.base.formats.nbest import NBestList
from smtflow.base.io.files import remove, write_lines
from smtflow.stages.engines.moses import check_settings
from smtflow.stages.engines.moses.ini import INI, Configuration, SearchSettings
from smtflow.stages.engines.moses.language_model import require_converted
from smtflow.stages.engines.moses.nbest import parse_lists
from smtflow.stages.engines.moses.table import PROBING, read_description
from smtflow.stages.engines.moses.text import escape
from smtflow.stages.engines.programs import Programs

# The weights that Moses's training script writes, as the builtin decoder has them.
_PHRASE_WEIGHTS = {
    **dict.fromkeys((*TRANSLATION_FEATURES, "phrase_penalty"), 0.2),
    **dict.fromkeys((*REORDERING_FEATURES, "distortion"), 0.3),
    "word_penalty": -1.0,
    "unknown_word": 1.0,
    "lm": 0.5,
}


def parse_search(kind: str, search: Mapping[str, Any]) -> SearchSettings:
    settings = HieroSearchSettings if kind == "hiero" else PhraseSearchSettings
    return settings.check(dict(search), "the search settings")


class MosesDecoder:
    """Implements `Decoder` by one run of the program for each call, in a temporary folder.

    Text tables are filtered to the input, and kept until the input changes.
    """

    fixed_features = frozenset({"unknown_word"})

    def __init__(
        self,
        kind: str,
        engine: str,
        table: Path,
        language_models: Sequence[Path],
        search: Mapping[str, Any],
        installation: Installation,
    ) -> None:
        description = read_description(table)
        remedy = f"Train it with --decoder {kind} --engine {engine}."
        if description.decoder != kind:
            raise InputError(f"is a table for the decoder {description.decoder}", remedy, table)
        if description.storage == "probing" and engine != "moses2":
            raise InputError("is a table for the engine moses2", remedy, table)
        for path in language_models:
            require_converted(path)
        settings = parse_search(kind, search)
        check_settings(kind, engine, None, settings)
        self._engine = engine
        self._programs = Programs("moses", installation)
        self._programs.require([engine])

        self._table = table.resolve()
        self._links = {f"lm{index}": path.resolve() for index, path in enumerate(language_models)}
        self._configuration = Configuration(description, list(self._links), settings)
        if description.storage == "probing":
            self._links[PROBING] = self._table / PROBING
        self._folder = Path(tempfile.mkdtemp(prefix="smtflow-moses-"))
        weakref.finalize(self, remove, self._folder)
        for name, path in self._links.items():
            (self._folder / name).symlink_to(path)
        self._input: list[str] = []
        self._lock = threading.Lock()

    @property
    def feature_names(self) -> list[str]:
        return self._configuration.feature_names

    @property
    def default_weights(self) -> dict[str, float]:
        """The language models share the weight that a single one would have."""
        configuration = self._configuration
        defaults = HIERO_WEIGHTS if configuration.table.decoder == "hiero" else _PHRASE_WEIGHTS
        share = defaults["lm"] / max(1, len(configuration.language_models))
        return {name: defaults.get(name, share) for name in self.feature_names}

    def decode(
        self,
        sentences: Sequence[str],
        weights: Mapping[str, float],
        nbest: int = 1,
        threads: int = 1,
    ) -> list[NBestList]:
        vector = weight_vector(self.feature_names, weights)
        lines = list(map(escape, sentences))
        # Moses writes no n-best list for an empty line.
        found: Iterator[NBestList] = iter([])
        if wanted := list(filter(None, lines)):
            with self._lock:
                self._prepare(wanted)
                longest = max(line.count(" ") + 1 for line in wanted)
                self._configuration.write(self._folder, weights, longest)
                found = iter(self._run(vector, max(1, nbest), max(1, threads)))
        return [next(found) if line else _empty_list(len(vector)) for line in lines]

    def _prepare(self, lines: list[str]) -> None:
        if lines == self._input:
            return
        self._input = []
        write_lines(self._folder / "input", lines)
        table, search = self._configuration.table, self._configuration.search
        if table.storage == "text":
            has_gaps = isinstance(search, HieroSearchSettings)
            span = search.max_span if isinstance(search, HieroSearchSettings) else table.max_length
            for name in table.parts:
                filtered = self._folder / name
                _native.moses.filter_table(self._table / name, lines, has_gaps, span, filtered)
        self._input = lines

    def _run(self, weights: Sequence[float], nbest: int, threads: int) -> list[NBestList]:
        output = self._folder / "nbest"
        output.write_bytes(b"")
        arguments = ["-f", INI, "-n-best-list", output.name, nbest, "distinct"]
        arguments += ["-threads", threads]  # Without it, Moses2 starts 15.
        messages = self._programs.run(
            self._engine,
            arguments,
            folder=self._folder,
            stdin=self._folder / "input",
            stdout=self._folder / "output",
            reads=list(self._links.values()),
        )
        try:
            with output.open(encoding="utf-8", newline="\n") as lines:
                return parse_lists(lines, self._configuration, weights, len(self._input), nbest)
        except ValueError as error:
            raise self._programs.failure(self._engine, str(error), messages) from None


def _empty_list(features: int) -> NBestList:
    return NBestList([""], np.zeros((1, features), np.float32), np.zeros(1, np.float32))
