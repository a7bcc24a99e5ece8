"""Writes moses.ini, and so fixes which of Moses's scores has which of our feature names."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from smtflow.base.config.chart import HieroSearchSettings
from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.formats.features import REORDERING_FEATURES, TRANSLATION_FEATURES, weight_vector
from smtflow.base.io.files import write_lines
from smtflow.stages.engines.moses.table import (
    PROBING,
    REORDERING_TABLE,
    REORDERING_TYPES,
    TABLE,
    TableDescription,
)

INI = "moses.ini"
GLUE_GRAMMAR = "glue-grammar"

# Moses takes the log of a score, so `glue` counts the uses of the last rule.
_GLUE_RULES = [
    "<s> [X] ||| <s> [S] ||| 1 ||| 0-0 |||",
    "[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0 1-1 |||",
    f"[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| {math.e:.9f} ||| 0-0 1-1 |||",
]
# Moses counts the first two as rules, and <s> and </s> as words. The builtin decoder does not.
_BOUNDARY_FEATURES = {"phrase_penalty": 2.0, "word_penalty": -2.0}
_FACTORS = "input-factor=0 output-factor=0"
_LEAST_GLUE_SPAN = 1000
_LOWEST_LOG = -80.0  # Its exponential is still a normal 32-bit float.

SearchSettings = PhraseSearchSettings | HieroSearchSettings


@dataclass(frozen=True)
class FeatureFunction:
    kind: str
    name: str
    features: Sequence[str]
    options: str = ""


@dataclass(frozen=True)
class Configuration:
    """All files have plain names in Moses's working folder: moses.ini cannot quote a path."""

    table: TableDescription
    language_models: Sequence[str]
    search: SearchSettings
    rule_features: Sequence[str] = TRANSLATION_FEATURES

    @cached_property
    def functions(self) -> list[FeatureFunction]:
        functions = [
            self._translation_model(),
            FeatureFunction("WordPenalty", "WordPenalty0", ["word_penalty"]),
            FeatureFunction("PhrasePenalty", "PhrasePenalty0", ["phrase_penalty"]),
            # Only what is tuneable shows in n-best lists.
            FeatureFunction(
                "UnknownWordPenalty", "UnknownWordPenalty0", ["unknown_word"], "tuneable=true"
            ),
        ]
        if self.table.decoder == "hiero":
            options = f"num-features=1 path={GLUE_GRAMMAR} {_FACTORS}"
            functions.append(
                FeatureFunction("PhraseDictionaryMemory", "TranslationModel1", ["glue"], options)
            )
        else:
            functions.append(FeatureFunction("Distortion", "Distortion0", ["distortion"]))
        if self.table.reordering != "none":
            functions.append(self._reordering_model())
        return functions + [
            FeatureFunction("KENLM", f"LM{index}", [f"lm{index}"], f"factor=0 path={name}")
            for index, name in enumerate(self.language_models)
        ]

    @property
    def feature_names(self) -> list[str]:
        return [name for function in self.functions for name in function.features]

    @property
    def offsets(self) -> list[float]:
        """How much Moses's value of each feature exceeds the builtin decoder's."""
        offsets = _BOUNDARY_FEATURES if self.table.decoder == "hiero" else {}
        return [offsets.get(name, 0.0) for name in self.feature_names]

    def write(self, folder: Path, weights: Mapping[str, float], longest_sentence: int = 0) -> None:
        write_lines(folder / INI, self.lines(weights, longest_sentence))
        if self.table.decoder == "hiero":
            write_lines(folder / GLUE_GRAMMAR, _GLUE_RULES)

    def lines(self, weights: Mapping[str, float], longest_sentence: int = 0) -> list[str]:
        weight_lines = [
            f"{function.name}= {' '.join(map(_number, weight_vector(function.features, weights)))}"
            for function in self.functions
        ]
        sections = {
            "input-factors": [0],
            **self._search_sections(weights, longest_sentence),
            "cube-pruning-pop-limit": [self.search.pop_limit],
            "stack": [self.search.pop_limit],
            "feature": [f"{f.kind} name={f.name} {f.options}".rstrip() for f in self.functions],
            "weight": weight_lines,
        }
        return [
            str(line) for name, values in sections.items() for line in (f"[{name}]", *values, "")
        ]

    def _search_sections(
        self, weights: Mapping[str, float], longest_sentence: int
    ) -> dict[str, Sequence[object]]:
        search = self.search
        if isinstance(search, PhraseSearchSettings):
            return {
                "mapping": ["0 T 0"],
                "search-algorithm": [1],
                "distortion-limit": [search.distortion_limit],
                "max-phrase-length": [self.table.max_length],
            }
        return {
            "mapping": ["0 T 0", "1 T 1"],
            "search-algorithm": [3],
            "non-terminals": ["X"],
            # A sentence that the glue rules cannot span, with <s> and </s>, gets no translation.
            "max-chart-span": [search.max_span, max(_LEAST_GLUE_SPAN, longest_sentence + 2)],
            "beam-threshold": [_number(self._beam_threshold(search.beam, weights))],
        }

    def _beam_threshold(self, beam: float | None, weights: Mapping[str, float]) -> float:
        """Moses's is a ratio of probabilities, and 0 drops nothing."""
        models = [f"lm{index}" for index in range(len(self.language_models))]
        unit = sum(abs(weights[name]) for name in (*TRANSLATION_FEATURES, *models))
        log = -(beam or 0) * unit
        return math.exp(log) if _LOWEST_LOG < log < 0 else 0

    def _translation_model(self) -> FeatureFunction:
        search = self.search
        limit = (
            search.rule_limit if isinstance(search, HieroSearchSettings) else search.option_limit
        )
        is_text = self.table.storage == "text"
        kind, path = ("PhraseDictionaryMemory", TABLE) if is_text else ("ProbingPT", PROBING)
        options = f"num-features={len(self.rule_features)} table-limit={limit} path={path}"
        return FeatureFunction(
            kind, "TranslationModel0", self.rule_features, f"{options} {_FACTORS}"
        )

    def _reordering_model(self) -> FeatureFunction:
        model = f"type={REORDERING_TYPES[self.table.reordering]}-msd-bidirectional-fe-allff"
        place = f"path={REORDERING_TABLE}" if self.table.storage == "text" else "property-index=0"
        options = f"num-features={len(REORDERING_FEATURES)} {model} {place} {_FACTORS}"
        return FeatureFunction(
            "LexicalReordering", "LexicalReordering0", REORDERING_FEATURES, options
        )


def _number(value: float) -> str:
    """Moses reads 32-bit floats, and refuses a number too small for one."""
    return f"{value:.9g}" if abs(value) >= math.exp(_LOWEST_LOG) else "0"
