"""The data of the sentence view."""

from typing import Any

from smtflow.base.codes import languages_of
from smtflow.base.io.files import read_json, read_lines
from smtflow.language.protect.files import read_protected
from smtflow.language.protect.lines import pieces_of
from smtflow.language.tokens import pieces
from smtflow.workflow.indexes.report import TestSet


def read_test_set(test_set: TestSet) -> dict[str, Any]:
    source_language, target_language = languages_of(test_set.direction)
    return {
        "label": f"{test_set.direction} {test_set.name}",
        "sourceLanguage": source_language,
        "targetLanguage": target_language,
        "source": list(read_lines(test_set.source)),
        "references": [list(read_lines(path)) for path in test_set.references],
        "systems": [
            {"name": name, "lines": list(read_lines(path)), **_choices(test_set, name)}
            for name, path in test_set.outputs
        ],
    }


def _choices(test_set: TestSet, system: str) -> dict[str, Any]:
    if choices := test_set.choices.get(system):
        names = [choices.members[number] for number in read_json(choices.counts)["systems"]]
        text = choices if choices.source_tokens else test_set
        if text.protected:
            remaining, prepared = iter(names), read_protected(text.protected)
            lines = [" ".join(next(remaining) for _ in pieces_of(line)) for line in prepared]
        else:
            lines = pieces.join(
                names, read_lines(choices.source_tokens or test_set.source_tokens), choices.counts
            )
        return {"chosen": [", ".join(dict.fromkeys(line.split())) for line in lines]}
    return {}
