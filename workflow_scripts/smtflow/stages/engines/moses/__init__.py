"""Moses and Moses2 as engines, and builtin models written out for them. See docs/moses.md."""

from smtflow.base.config.base import Settings
from smtflow.base.config.chart import HieroExtractSettings, HieroSearchSettings
from smtflow.base.errors import InputError

GET_LEXICAL = "scripts/training/get-lexical.perl"


def required_programs(kind: str, engine: str) -> list[str]:
    extraction = ["extract-rules"] if kind == "hiero" else ["extract", "lexical-reordering-score"]
    decoding = ["CreateProbingPT", "moses2"] if engine == "moses2" else ["moses"]
    return [GET_LEXICAL, *extraction, "score", "consolidate", "build_binary", *decoding]


# Released models and configs have this, since it was the default.
_USUAL_SAMPLE = 200


def check_settings(
    kind: str, engine: str, extraction: Settings | None, search: Settings | None
) -> None:
    """Refuse what Moses cannot honour. It honours all settings of phrase-based systems."""
    if isinstance(extraction, HieroExtractSettings) and extraction.max_gaps == 0:
        raise InputError(
            f"{engine} cannot extract rules with `{kind}.extraction.max_gaps: 0`",
            "Allow 1 or 2 gaps, or use the decoder phrase.",
        )
    if isinstance(search, HieroSearchSettings) and search.sample_size < _USUAL_SAMPLE:
        raise InputError(
            f"{engine} extracts from all occurrences, and cannot lower `{kind}.search.sample_size`",
            "Set it only for builtin systems.",
        )
