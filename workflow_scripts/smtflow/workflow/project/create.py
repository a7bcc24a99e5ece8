"""Writes a commented config for the user's corpus and language pair."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import jinja2
import yaml

from smtflow.base.errors import InputError
from smtflow.stages.preorder.rules.rule_sets import RULE_SETS
from smtflow.systems.config.experiment import Experiment
from smtflow.systems.steps.resources import megabytes
from smtflow.workflow.project.hold_out import draw_sets, write_set

CONFIG = "config.yaml"
PARTS = ("train", "dev", "test")
_SMALL_MB = 20
COMPRESSIONS = ("", ".gz", ".bz2", ".xz")


@dataclass(frozen=True)
class Project:
    config: Path
    systems: list[str]
    missing: list[Path]
    """The files that the config names, and that the user has yet to supply."""


def create_project(
    folder: Path,
    languages: tuple[str, str],
    corpora: Mapping[str, Sequence[Path]],
    treebank: Sequence[Path] = (),
    hold_out: int | None = None,
) -> Project:
    """`corpora` holds what was given for each of PARTS; the others are expected in data/.

    With `hold_out`, dev and test sets of so many pairs are written there.
    """
    _check_languages(languages)
    _require(treebank)
    paths = {
        part: _corpus_files(part, corpora[part], languages)
        if corpora.get(part)
        else _with_prefix(folder / "data" / part, languages)
        for part in PARTS
    }
    sets = _held_out(corpora, paths, languages, hold_out) if hold_out else {}
    systems = _systems("-".join(languages), has_treebank=bool(treebank))
    text = _render(
        experiment=_experiment_name(folder),
        source=languages[0],
        target=languages[1],
        corpora={part: [_seen_from(folder, path) for path in paths[part]] for part in PARTS},
        treebank=[_seen_from(folder, path) for path in treebank],
        systems=systems,
        is_held_out=bool(sets),
        is_small=megabytes(filter(Path.exists, paths["train"])) < _SMALL_MB,
    )
    Experiment.check(yaml.safe_load(text), "the new config")
    _write_new(folder / CONFIG, text)
    for part, pairs in sets.items():
        write_set(pairs, paths[part])
    missing = [path for part in PARTS for path in paths[part] if not path.exists()]
    for path in missing:
        path.parent.mkdir(exist_ok=True)
    return Project(folder / CONFIG, [*systems, "combination", "best"], missing)


def _held_out(
    given: Mapping[str, Sequence[Path]],
    paths: Mapping[str, list[Path]],
    languages: tuple[str, str],
    size: int,
) -> dict[str, list[list[str]]]:
    if given.get("dev") or given.get("test") or not given.get("train"):
        raise InputError(
            "needs --train, and neither --dev nor --test", "Give one corpus.", "--hold-out"
        )
    for path in (*paths["dev"], *paths["test"]):
        if path.exists():
            raise InputError("exists already", "Move it away, or leave out --hold-out.", path)
    return dict(zip(PARTS[1:], draw_sets(paths["train"], languages, size), strict=True))


def _check_languages(languages: tuple[str, str]) -> None:
    for option, language in zip(("--source-lang", "--target-lang"), languages, strict=True):
        if not re.fullmatch(r"[A-Za-z]\w*(-[A-Z0-9]\w*)*", language, re.ASCII):
            remedy = "Give one such as fr, fra, pt_BR or zh-Hans."
            raise InputError(f"{language!r} is not a language code", remedy, option)
    if languages[0] == languages[1]:
        raise InputError(f"both languages are {languages[0]}", "Give two different ones.")


def _corpus_files(part: str, given: Sequence[Path], languages: tuple[str, str]) -> list[Path]:
    """One table, or a file for each language."""
    if len(given) > 2:
        remedy = "Give one table, one prefix, or the source file and then the target file."
        raise InputError(f"is given {len(given)} times", remedy, f"--{part}")
    is_prefix = len(given) == 1 and not given[0].is_file()
    paths = _with_prefix(given[0], languages) if is_prefix else list(given)
    _require(paths)
    if len(paths) == 1 and any(f".{language}" in paths[0].suffixes for language in languages):
        is_table = {".tsv", ".csv", ".tmx"} & {suffix.lower() for suffix in paths[0].suffixes}
        if not is_table:
            remedy = f"Give --{part} for the source file, and again for the target file."
            raise InputError("is one side of a corpus", remedy, paths[0])
    return paths


def _with_prefix(prefix: Path, languages: tuple[str, str]) -> list[Path]:
    choices = ([Path(f"{prefix}.{code}{end}") for end in COMPRESSIONS] for code in languages)
    return [next(filter(Path.is_file, paths), paths[0]) for paths in choices]


def _require(paths: Sequence[Path]) -> None:
    for path in paths:
        if not path.exists():
            raise InputError("does not exist", "Check the path, and the language codes.", path)


def _systems(direction: str, has_treebank: bool) -> dict[str, str]:
    systems = {
        "pbmt": "Phrase-based.",
        "hiero": "Hierarchical phrase-based.",
        "preorder_itg": "Phrase-based, after reordering the source as learnt from the alignments.",
    }
    if has_treebank:
        systems["f2s"] = "Forest-to-string."
        if direction in RULE_SETS:
            systems["preorder"] = "Phrase-based, after restructuring the source's clauses."
        else:
            systems["preorder_tree"] = "Phrase-based, after reordering the source's trees."
    return systems


def _experiment_name(folder: Path) -> str:
    name = re.sub(r"[^\w.+-]+", "_", folder.resolve().name)
    return name.strip("_.+-")[:80] or "mine"


def _seen_from(folder: Path, path: Path) -> str:
    """Relative inside the folder, so that the folder can move."""
    folder, path = folder.resolve(), path.parent.resolve() / path.name
    if not path.is_relative_to(folder):
        return str(path)
    relative = str(path.relative_to(folder))
    return f"{os.curdir}/{relative}" if relative.startswith("~") else relative


def _quoted(text: str) -> str:
    """Bare only where YAML reads it back as it is, which Norwegian's `no` is not."""
    if (
        re.fullmatch(r"[\w./+-]+", text)
        and yaml.safe_dump([text], allow_unicode=True) == f"- {text}\n"
    ):
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=float("inf")).strip()


def _render(**values: object) -> str:
    environment = jinja2.Environment(
        trim_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["quoted"] = _quoted
    template = files("smtflow.workflow.project").joinpath("config.yaml.jinja").read_text("utf-8")
    return environment.from_string(template).render(values)


def _write_new(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError("exists already", "Edit it, or name another folder.", path) from None
