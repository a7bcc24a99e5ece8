"""Hierarchical phrase-based decoding (Chiang 2007)."""

from collections.abc import Sequence
from pathlib import Path

from smtflow import _native
from smtflow.base.config.chart import HieroSearchSettings
from smtflow.base.formats.features import HIERO_WEIGHTS
from smtflow.base.running.memory import Memory
from smtflow.stages.decode.chart import ChartDecoder, chart_features, or_infinity

_MOSES_WEIGHTS = {
    "phrase_direct": 0.2,
    "phrase_inverse": 0.2,
    "lexical_direct": 0.2,
    "lexical_inverse": 0.2,
    "phrase_penalty": 0.2,
    "word_penalty": -1.0,
    "unknown_word": 1.0,
    "glue": 1.0,
    "lm": 0.5,
}

DEFAULT_WEIGHTS = HIERO_WEIGHTS

TargetSide = tuple[str | int, ...]
"""Words, and gaps by their number in source order."""


class HieroDecoder(ChartDecoder):
    """Extracts the rules that its input needs, and keeps those of the last input."""

    takes_hints = True

    def __init__(
        self,
        grammar: Path,
        language_models: Sequence[Path],
        settings: HieroSearchSettings | None = None,
        memory: Memory | None = None,
        features: Sequence[Path] = (),
    ) -> None:
        """Given `memory`, it keeps all rules of the last input, on disk where they do not fit."""
        settings = settings or HieroSearchSettings()
        options = settings.model_dump()
        options["beam"] = or_infinity(settings.beam)
        options["workspace"] = memory and memory.workspace()
        opened = chart_features(language_models, features)
        native = _native.hiero.Decoder(grammar, [each.native for each in opened], **options)
        super().__init__(
            native, _native.hiero.feature_names(), language_models, DEFAULT_WEIGHTS, opened
        )

    @property
    def moses_weights(self) -> dict[str, float]:
        """The weights that Moses's training script writes; 0 for features that Moses lacks."""
        return self._complete(_MOSES_WEIGHTS, dict.fromkeys(self._shares, 1))

    def rules(self, source: Sequence[str | None]) -> dict[TargetSide, dict[str, float]]:
        """The target sides of a source side, with their features. None stands for a gap."""
        return {
            tuple(word or gap for word, gap in rule.target): dict(
                zip(self._rule_features, rule.features, strict=True)
            )
            for rule in self._native.rules([word or "" for word in source])
        }
