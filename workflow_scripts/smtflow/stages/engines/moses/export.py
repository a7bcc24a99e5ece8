"""Writes a builtin phrase-based or Hiero system as a folder that Moses decodes."""

from collections.abc import Sequence
from pathlib import Path

from smtflow import _native
from smtflow.base.config.base import suggest
from smtflow.base.config.chart import HieroSearchSettings
from smtflow.base.config.model import Member
from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.base.formats.weights import read_weights
from smtflow.base.io.files import atomic_output, write_lines
from smtflow.stages.engines.moses.decoder import parse_search
from smtflow.stages.engines.moses.ini import Configuration
from smtflow.stages.engines.moses.language_model import write_escaped_arpa
from smtflow.stages.engines.moses.table import (
    REORDERING_TABLE,
    TABLE,
    TableDescription,
    require_new_folder,
)
from smtflow.stages.engines.moses.text import escape
from smtflow.stages.phrases.moses import export_tables

INPUT = "input"


def choose_member(model: ModelFolder, name: str | None) -> Member:
    members = {member.name: member for member in model.manifest.members}
    if name is None and len(members) > 1:
        remedy = f"Name one of {', '.join(members)} with --system."
        raise InputError("is a combination", remedy, model.folder)
    member = members.get(name or next(iter(members)))
    if member is None:
        problem = f"has no system {name!r}; {suggest(str(name), members)}"
        raise InputError(problem, "Correct --system.", model.folder)
    if member.engine != "builtin" or member.decoder not in ("phrase", "hiero"):
        problem = f"is a {member.decoder} system of the engine {member.engine}"
        raise InputError(problem, "Give a builtin phrase or hiero system.", model.folder)
    return member


def export_member(
    model: ModelFolder,
    member: Member,
    output: Path,
    sentences: Sequence[str] | None = None,
    threads: int = 1,
) -> dict[str, int]:
    """Given `sentences`, as the decoder takes them, the tables hold only what those need."""
    search = parse_search(member.decoder, member.search)
    if sentences is None and member.decoder == "hiero":
        problem = "is a Hiero model, which extracts only the rules that some text needs"
        raise InputError(problem, "Give that text with --input.", model.folder)
    require_new_folder(output)
    table = model / member.table
    language_models = [f"lm{index}.arpa" for index in range(len(member.language_models))]
    with atomic_output(output) as folder:
        folder.mkdir()
        if isinstance(search, HieroSearchSettings):
            export = _export_rules(table, folder, language_models, search, sentences or [], threads)
        else:
            export = _export_phrases(table, folder, language_models, search, sentences)
        configuration, entries = export
        weights = read_weights(model / str(member.weights), configuration.feature_names)
        longest = max((line.count(" ") + 1 for line in sentences or []), default=0)
        configuration.write(folder, weights, longest)
        for stored, name in zip(member.language_models, language_models, strict=True):
            write_escaped_arpa(model / stored, folder / name)
        if sentences is not None:
            write_lines(folder / INPUT, map(escape, sentences))
    return {"entries": entries}


def _export_phrases(
    table: Path,
    folder: Path,
    language_models: Sequence[str],
    search: PhraseSearchSettings,
    sentences: Sequence[str] | None,
) -> tuple[Configuration, int]:
    reordering, max_length = _native.moses.describe_phrase_table(table)
    reorderings = None if reordering == "none" else folder / REORDERING_TABLE
    counts = export_tables(table, folder / TABLE, reorderings, sentences=sentences)
    description = TableDescription(decoder="phrase", reordering=reordering, max_length=max_length)
    return Configuration(description, language_models, search), counts["phrase_pairs"]


def _export_rules(
    grammar: Path,
    folder: Path,
    language_models: Sequence[str],
    search: HieroSearchSettings,
    sentences: Sequence[str],
    threads: int,
) -> tuple[Configuration, int]:
    options = search.model_dump(include={"max_span", "sample_size", "rule_limit", "batch_words"})
    rules = _native.moses.export_rules(
        grammar, list(sentences), folder / TABLE, **options, threads=threads
    )
    features = _native.moses.rule_feature_names()
    description = TableDescription(decoder="hiero")
    return Configuration(description, language_models, search, features), rules
