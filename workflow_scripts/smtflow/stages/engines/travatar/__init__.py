"""T2S and F2S by Travatar's own programs: extraction, scoring and decoding."""

from collections.abc import Mapping
from typing import Any

from smtflow.base.config.base import Settings
from smtflow.base.config.chart import TreeExtractSettings, TreeSearchSettings
from smtflow.base.errors import InputError

ALIGN_TO_LEX = "script/train/align2lex.pl"
SCORE = "script/train/score-t2s.pl"
REVERSE = "script/train/reverse-rt.pl"
COMBINE = "script/train/combine-rt.pl"
TRAINING_PROGRAMS = ("forest-extractor", ALIGN_TO_LEX, SCORE, REVERSE, COMBINE)

# Settings that Travatar lacks. Each may keep its default, or take a value that is listed here
# because it asks for what Travatar does anyway.
_LACKING: dict[type[Settings], dict[str, tuple[object, ...]]] = {
    TreeExtractSettings: {"phrase_length": (0,), "singleton_length": (24,)},
    TreeSearchSettings: {
        "beam": (None,),
        "rule_limit": (),
        "forest_beam": (),
        "fragment_limit": (),
        "fragments_per_yield": (),
        "back_off": (False,),
        "loose_phrase_gaps": (0,),
    },
}


def required_programs() -> list[str]:
    return ["travatar", *TRAINING_PROGRAMS]


def check_settings(
    extraction: TreeExtractSettings | Mapping[str, Any],
    search: TreeSearchSettings | Mapping[str, Any],
) -> None:
    """Raises InputError for a setting that Travatar cannot honour."""
    for kind, values in ((TreeExtractSettings, extraction), (TreeSearchSettings, search)):
        given = values if isinstance(values, Settings) else dict(values)
        settings = kind.check(given, "the settings")
        for name, harmless in _LACKING[kind].items():
            if getattr(settings, name) not in (kind.model_fields[name].default, *harmless):
                step = "extraction" if kind is TreeExtractSettings else "search"
                raise InputError(
                    f"Travatar's {step} has nothing like `{name}: {getattr(settings, name)}`",
                    "Leave the setting out, or use the builtin engine; see docs/travatar.md.",
                )
