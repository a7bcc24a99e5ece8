"""T2S and F2S decoding by the program `travatar`."""

import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from smtflow.base.config.chart import TreeSearchSettings
from smtflow.base.config.engines import Installation
from smtflow.base.errors import InputError
from smtflow.base.formats.egret import format_egret
from smtflow.base.formats.features import weight_vector
from smtflow.base.formats.forests import is_forest_line, parse_forest
from smtflow.base.formats.model_file import binary_kind
from smtflow.base.formats.nbest import NBestList
from smtflow.base.formats.trees import parse_tree
from smtflow.base.io.files import count_lines, read_lines, write_lines
from smtflow.stages.engines.programs import Programs
from smtflow.stages.engines.travatar import check_settings
from smtflow.stages.engines.travatar.escapes import escape, format_penn, protect_forest
from smtflow.stages.engines.travatar.features import format_weights, list_features, parse_nbest
from smtflow.stages.engines.travatar.table import CONFIGURATION, RULES, RuleTable


class Input(NamedTuple):
    """A sentence as Travatar reads it."""

    format: str
    words: list[str]
    text: str


def prepare_input(line: str, number: int) -> Input | None:
    """Trees stay trees, since Egret's format cannot tell a node from a child of the same label."""
    if is_forest_line(line) and (forest := parse_forest(line, line=number)):
        text = "\n".join(format_egret(protect_forest(forest), number))
        return Input("egret", list(map(escape, forest.words)), text)
    tree = parse_tree(line, line=number)
    return Input("penn", list(map(escape, tree.words())), format_penn(tree)) if tree else None


class TravatarDecoder:
    """Implements `smtflow.stages.decode.interface.Decoder`. Each `decode` starts the program anew.

    `table` is the folder of `smtflow travatar train`, and the language models are those of
    `smtflow travatar convert-lm`.
    """

    feature_names: list[str]
    default_weights: dict[str, float]
    fixed_features = frozenset[str]()

    def __init__(
        self,
        table: Path,
        language_models: Sequence[Path],
        search: Mapping[str, Any],
        installation: Installation,
    ) -> None:
        self._search = TreeSearchSettings.check(dict(search), "the search settings")
        check_settings({}, self._search)
        self._programs = Programs("travatar", installation)
        self._programs.require(["travatar"])
        self._table = RuleTable(table)
        for model in language_models:
            if not model.is_file() or binary_kind(model):
                remedy = "Make it with `smtflow travatar convert-lm`."
                raise InputError("is no language model for Travatar", remedy, model)
        self._language_models = [model.resolve() for model in language_models]
        self._features = list_features(len(language_models))
        self.default_weights = {f.name: f.travatar_weight / f.scale for f in self._features}
        self.feature_names = list(self.default_weights)

    def decode(
        self,
        sentences: Sequence[str],
        weights: Mapping[str, float],
        nbest: int = 1,
        threads: int = 1,
    ) -> list[NBestList]:
        vector = weight_vector(self.feature_names, weights)
        by_format: dict[str, dict[int, Input]] = {}
        for index, line in enumerate(sentences):
            if prepared := prepare_input(line, index + 1):
                by_format.setdefault(prepared.format, {})[index] = prepared
        lists: dict[int, NBestList] = {}
        for inputs in by_format.values():
            with tempfile.TemporaryDirectory(prefix="smtflow-travatar-") as name:
                found = self._run(Path(name), list(inputs.values()), vector, nbest, threads)
            lists.update(zip(inputs, found, strict=True))
        empty = NBestList([""], np.zeros((1, len(vector)), np.float32), np.zeros(1, np.float32))
        return [lists.get(index, empty) for index in range(len(sentences))]

    def _run(
        self, folder: Path, inputs: list[Input], weights: list[float], nbest: int, threads: int
    ) -> list[NBestList]:
        self._table.write_rules_for((entry.words for entry in inputs), folder / RULES)
        shutil.copyfile(self._table.folder / CONFIGURATION, folder / CONFIGURATION)
        write_lines(folder / "input", (entry.text for entry in inputs))
        # Its other search, `inc`, takes one language model, and confuses three or more variables.
        pops = self._search.pop_limit
        arguments = [
            *("-config_file", CONFIGURATION, "-in_format", inputs[0].format),
            *("-search", "cp", "-pop_limit", pops, "-chart_limit", pops),
            *("-nbest", max(1, nbest), "-nbest_uniq", "true", "-nbest_out", "nbest"),
            *("-weight_vals", format_weights(self._features, weights)),
            *("-threads", max(1, threads), "-debug", 0),
            *self._link_language_models(folder),
        ]
        messages = self._programs.run(
            "travatar",
            arguments,
            folder=folder,
            stdin=folder / "input",
            stdout=folder / "best",
            reads=self._language_models,
        )
        try:
            return self._read_lists(folder, len(inputs), weights)
        except ValueError as fault:
            problem = f"wrote faulty n-best lists ({fault})"
            raise self._programs.failure("travatar", problem, messages) from None

    def _link_language_models(self, folder: Path) -> list[str]:
        for index, model in enumerate(self._language_models):
            (folder / f"lm{index}").symlink_to(model)
        entries = [
            f"lm{index}|lm_feat=lm{index},lm_unk_feat=lmunk{index}"
            for index in range(len(self._language_models))
        ]
        return ["-lm_file", " ".join(entries)] if entries else []

    def _read_lists(self, folder: Path, expected: int, weights: list[float]) -> list[NBestList]:
        path = folder / "nbest"
        if not path.exists() or count_lines(folder / "best") != expected:
            raise ValueError(f"it did not translate all {expected} sentences")
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - 1))
            if file.read() != b"\n":
                raise ValueError("they are cut short")
        found = list(parse_nbest(read_lines(path), self._features, weights))
        if [sentence for sentence, _ in found] != list(range(expected)):
            raise ValueError(f"there are {len(found)} for {expected} sentences")
        return [entries for _, entries in found]
