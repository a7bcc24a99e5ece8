"""The phrase-based decoder."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from smtflow import _native
from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.formats.features import REORDERING_FEATURES, TRANSLATION_FEATURES, weight_vector
from smtflow.base.formats.nbest import NBestList
from smtflow.stages.features.interface import open_features

if TYPE_CHECKING:
    from smtflow.base.config.pack import PackSettings
    from smtflow.base.running.memory import Memory

_MOSES_WEIGHTS = {
    **dict.fromkeys(TRANSLATION_FEATURES, 0.2),
    **dict.fromkeys(REORDERING_FEATURES, 0.3),
    "word_penalty": -1.0,
    "phrase_penalty": 0.2,
    "unknown_word": 1.0,
    "distortion": 0.3,
    "lm": 0.5,
}


class PhraseDecoder:
    """Implements `Decoder`. Features are defined as in Moses, so its weights carry over."""

    obeys_constraints = finds_links = takes_hints = True
    fixed_features = frozenset({"unknown_word"})

    def __init__(
        self,
        table: Path,
        language_models: Sequence[Path],
        settings: PhraseSearchSettings,
        features: Sequence[Path] = (),
    ) -> None:
        self._settings = settings
        self._model = _native.phrase.Model(table)
        self._defaults = {name: _MOSES_WEIGHTS[name] for name in self._model.feature_names}
        for feature in open_features(language_models, features):
            feature.native.add_to(self._model)
            self._defaults[feature.name] = _MOSES_WEIGHTS["lm"] * feature.share

    @property
    def feature_names(self) -> list[str]:
        return list(self._defaults)

    @property
    def default_weights(self) -> dict[str, float]:
        return dict(self._defaults)

    def decode(
        self,
        sentences: Sequence[str],
        weights: Mapping[str, float],
        nbest: int = 1,
        threads: int = 1,
        links: bool = False,
        hints: Sequence[Any] = (),
    ) -> list[NBestList]:
        vector = weight_vector(self.feature_names, weights)
        lists: list[NBestList] = self._model.decode(
            sentences,
            vector,
            nbest,
            threads,
            links=links,
            hints=hints,
            sweeps=self._settings.algorithm == "sweep",
            **self._settings.model_dump(exclude={"algorithm"}),
        )
        return lists

    @property
    def has_counts(self) -> bool:
        """Whether the table tells how often its pairs were seen, as significance needs."""
        return self._model.has_counts

    def pack(
        self, weights: Mapping[str, float], settings: "PackSettings", memory: "Memory", output: Path
    ) -> None:
        """Write the packed table, with the options that these weights rank best."""
        self._model.pack(
            weight_vector(self.feature_names, weights),
            settings.options or self._settings.option_limit,
            settings.significance,
            settings.short_source,
            memory.workspace(),
            memory.threads,
            output,
        )
