"""Tree-to-string and forest-to-string decoding (Liu et al. 2006; Mi, Huang and Liu 2008)."""

from collections.abc import Sequence
from pathlib import Path

from smtflow import _native
from smtflow.base.config.chart import TreeSearchSettings
from smtflow.stages.decode.chart import ChartDecoder, chart_features, or_infinity

# Rounded from what tuning reaches on TED talks.
_DEFAULT_WEIGHTS = {
    "phrase_direct": 0.13,
    "phrase_inverse": 0.12,
    "lexical_direct": 0.02,
    "lexical_inverse": 0.09,
    "yield_direct": -0.04,
    "phrase_penalty": 0.01,
    "word_penalty": -0.18,
    "unknown_word": 1.0,
    "glue": -0.08,
    "singletons": -0.04,
    "log_count": -0.01,
    "backoffs": -0.05,
    "loose_phrases": -0.03,
    "deletions": -0.03,
    "parse": 0.02,
    "lm": 0.15,
}


class TreeDecoder(ChartDecoder):
    """Translates tree lines (T2S) and forest lines (F2S), which it binarises as training did."""

    def __init__(
        self,
        rules: Path,
        language_models: Sequence[Path],
        settings: TreeSearchSettings | None = None,
        features: Sequence[Path] = (),
    ) -> None:
        settings = settings or TreeSearchSettings()
        options = settings.model_dump()
        options |= {name: or_infinity(options[name]) for name in ("beam", "forest_beam")}
        opened = chart_features(language_models, features)
        native = _native.f2s.Decoder(rules, [each.native for each in opened], **options)
        super().__init__(
            native, _native.f2s.feature_names(), language_models, _DEFAULT_WEIGHTS, opened
        )
