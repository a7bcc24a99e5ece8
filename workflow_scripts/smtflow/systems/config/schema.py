"""The config's JSON schema and reference page, both derived from the settings classes."""

import json
from collections.abc import Iterator
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from smtflow.base.config.corpora import FileSpec
from smtflow.base.config.neural import NeuralSettings
from smtflow.systems.config.experiment import Experiment
from smtflow.systems.config.system import Stages, System

INTRODUCTION = """\
# Config reference

`make generate` writes this page and `config/schema.json` from the settings classes. An unknown key
is an error. [Running experiments](experiments.md) explains how the parts fit together.

`NAME` stands for a name or a language code, and *file* for the keys under [Files](#files).
"""
HEADER = ["| Key | Default | Meaning |", "|---|---|---|"]
# Where a validator takes a shorter form than the field's type.
LIST_OF_NAMES = {"type": "array", "items": {"type": "string"}}
SHORT_FORMS: dict[tuple[str, str], list[Any]] = {
    **{("Data", key): [{"type": "string"}] for key in ("train", "pool", "monolingual")},
    ("Data", "test"): [{"type": "string"}, LIST_OF_NAMES],
    ("TreebankSpec", "files"): [{"$ref": "#/$defs/FileSpec"}],
    ("CorpusSpec", "files"): [
        {"type": "object", "additionalProperties": {"$ref": "#/$defs/FileSpec"}}
    ],
}


def json_schema() -> str:
    """The schema is for editors. The workflow validates with the classes, which check more."""
    schema = Experiment.model_json_schema()
    definitions = schema["$defs"]
    for (name, key), forms in SHORT_FORMS.items():
        _allow(definitions[name]["properties"], key, *forms)
    _allow(definitions, "FileSpec", {"type": "string"})
    _allow(definitions, "System", {"type": "null"})
    _allow(schema["properties"], "systems", LIST_OF_NAMES)
    schema["required"].remove("systems")
    return json.dumps(schema, indent=1, ensure_ascii=False)


def _allow(schemas: dict[str, Any], key: str, *forms: Any) -> None:
    schemas[key] = {"anyOf": [schemas[key], *forms]}


def reference_page() -> str:
    fields = Experiment.model_fields
    plain = {key: field for key, field in fields.items() if not _nested(field.annotation)}
    lines = [INTRODUCTION, "## Top level", "", *HEADER, *_rows(plain)]
    for key in sorted(fields.keys() - plain.keys()):
        kind, path = _nested(fields[key].annotation) or (BaseModel, "")
        inner = kind.model_fields
        if kind is System:
            inner = {name: inner[name] for name in inner if name not in Stages.model_fields}
        note = " A system may override it." if key in Stages.model_fields else ""
        lines += ["", f"## `{key}{path}`", "", f"{fields[key].description}{note}", ""]
        lines += [*HEADER, *_rows(inner, defaults=fields[key].get_default())]
    note = "These are the `options` of the decoder `neural`, and but for `beam` of the scorer."
    lines += ["", "## Pretrained networks", "", note, "", *HEADER]
    lines += _rows(NeuralSettings.model_fields)
    lines += ["", "## Files", "", str(FileSpec.__doc__), "", *HEADER, *_rows(FileSpec.model_fields)]
    return "\n".join(lines)


def _nested(annotation: Any) -> tuple[type[BaseModel], str] | None:
    """The settings class inside a field's type, and the keys that lead to it."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation, ""
    for inner in get_args(annotation):
        if found := _nested(inner):
            return found[0], (".NAME" if get_origin(annotation) is dict else "") + found[1]
    return None


def _rows(fields: dict[str, FieldInfo], prefix: str = "", defaults: Any = None) -> Iterator[str]:
    for key, field in fields.items():
        kind, path = _nested(field.annotation) or (None, "")
        meaning = str(field.description).replace("|", "\\|")
        default = getattr(defaults, key) if isinstance(defaults, BaseModel) else field.default
        if kind is None:
            shown = "required" if field.is_required() else f"`{json.dumps(default)}`"
            yield f"| `{prefix}{key}` | {shown} | {meaning}{_choices(field.annotation)} |"
        elif kind is FileSpec:
            yield f"| `{prefix}{key}{path}` | *file* | {meaning} |"
        else:
            yield f"| `{prefix}{key}{path}` | | {meaning} |"
            yield from _rows(kind.model_fields, f"{prefix}{key}{path}.", default)


def _choices(annotation: Any) -> str:
    values = [
        value
        for candidate in (annotation, *get_args(annotation))
        for value in get_args(candidate)
        if isinstance(value, str)
    ]
    return f" One of {', '.join(f'`{value}`' for value in values)}." if values else ""
