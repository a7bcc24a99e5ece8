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
from smtflow.workflow.project.gathering import Corpus, gather, require, with_prefix
from smtflow.workflow.project.hold_out import draw_files, draw_sets, write_set

CONFIG = "config.yaml"
PARTS = ("train", "dev", "test")
_SMALL_MB = 20
_USUAL_SIZE = 500


@dataclass(frozen=True)
class Project:
    config: Path
    systems: list[str]
    missing: list[Path]
    """The files that the config names, and that the user has yet to supply."""


@dataclass(frozen=True)
class Extras:
    """What a user may have besides parallel text."""

    words: Sequence[Path] = ()
    monolingual: Sequence[Path] = ()
    pretrained: str | None = None


def create_project(
    folder: Path,
    languages: tuple[str, str],
    corpora: Mapping[str, Sequence[Path]],
    treebank: Sequence[Path] = (),
    hold_out: int | None = None,
    whole_files: bool = True,
    extras: Extras | None = None,
) -> Project:
    """`corpora` holds what was given for each of PARTS; the others are expected in data/.

    With `hold_out`, dev and test sets of about so many pairs are taken from the training text:
    `whole_files` if it has enough of them, and else single pairs, which are written to data/.
    """
    _check_languages(languages)
    extras = extras or Extras()
    require([*treebank, *extras.monolingual])
    words = {"words": gather("--words", extras.words, languages)} if extras.words else {}
    network = _pretrained(folder, extras.pretrained) if extras.pretrained else None
    parts = {
        part: gather(f"--{part}", corpora[part], languages)
        if corpora.get(part)
        else with_prefix(folder / "data" / part, languages)
        for part in PARTS
    }
    held_out = _parts_to_hold_out(corpora, parts, hold_out)
    size = hold_out or min(_USUAL_SIZE, max(1, sum(parts["train"].sizes.values()) // 10))
    sets: dict[str, list[list[str]]] = {}
    if files := draw_files(parts["train"].sizes, size, len(held_out)) if whole_files else None:
        parts |= zip(held_out, map(Corpus, files), strict=True)
        taken = {path for paths in files for path in paths}
        parts["train"] = Corpus([path for path in parts["train"].paths if path not in taken])
    elif held_out:
        for path in (path for part in held_out for path in parts[part].paths if path.exists()):
            raise InputError("exists already", "Move it away, or leave out --hold-out.", path)
        train = parts["train"]
        drawn = draw_sets(train.paths, languages, size, train.is_by_language)
        sets = dict(zip(held_out, drawn, strict=False))
    systems = _systems("-".join(languages), has_treebank=bool(treebank))
    text = _render(
        experiment=_experiment_name(folder),
        source=languages[0],
        target=languages[1],
        corpora={
            name: ([_seen_from(folder, path) for path in corpus.paths], corpus.is_by_language)
            for name, corpus in (parts | words).items()
        },
        monolingual=[_seen_from(folder, path) for path in extras.monolingual],
        network=network,
        treebank=[_seen_from(folder, path) for path in treebank],
        systems=systems,
        is_held_out=bool(held_out or parts["train"].sizes),
        also_learn=list(dict.fromkeys(["dev", *held_out])),
        is_small=megabytes(filter(Path.exists, parts["train"].paths)) < _SMALL_MB,
    )
    Experiment.check(values := yaml.safe_load(text), "the new config")
    _write_new(folder / CONFIG, text)
    for part, pairs in sets.items():
        write_set(pairs, parts[part].paths)
    missing = [path for part in PARTS for path in parts[part].paths if not path.exists()]
    for path in missing:
        path.parent.mkdir(exist_ok=True)
    return Project(folder / CONFIG, list(values["systems"]), missing)


def _parts_to_hold_out(
    given: Mapping[str, Sequence[Path]], parts: Mapping[str, Corpus], size: int | None
) -> list[str]:
    """A corpus of several files gives the sets that are lacking, even unasked."""
    lacking = [part for part in PARTS[1:] if not given.get(part)]
    if size and not (lacking and given.get("train")):
        remedy = "Give --train, and leave out --dev or --test."
        raise InputError("needs --train, and a set to take from it", remedy, "--hold-out")
    if size or not parts["train"].sizes:
        return lacking * bool(size)
    return [part for part in lacking if not any(map(Path.exists, parts[part].paths))]


def _check_languages(languages: tuple[str, str]) -> None:
    for option, language in zip(("--source-lang", "--target-lang"), languages, strict=True):
        if not re.fullmatch(r"[A-Za-z]\w*(-[A-Z0-9]\w*)*", language, re.ASCII):
            remedy = "Give one such as fr, fra, pt_BR or zh-Hans."
            raise InputError(f"{language!r} is not a language code", remedy, option)
    if languages[0] == languages[1]:
        raise InputError(f"both languages are {languages[0]}", "Give two different ones.")


def _pretrained(folder: Path, given: str) -> dict[str, str]:
    """Gives a network's options. A name without a revision is pinned to its newest one."""
    from smtflow.stages.neural import extra, hub

    extra.require_extra("--pretrained")
    if Path(given).is_dir():
        hub.family_of(Path(given))
        return {"model": _seen_from(folder, Path(given))}
    name, _, revision = given.partition("@")
    return {"model": name, "revision": hub.newest_revision(name, revision or None)}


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
