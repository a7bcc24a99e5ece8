"""Config files as editors save them, and faults traced back to their line."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import reduce
from pathlib import Path
from typing import Any

import yaml

from smtflow.base.config.base import SettingError
from smtflow.base.config.documents import Document
from smtflow.base.errors import InputError
from smtflow.base.io.decoding import read_user_lines
from smtflow.base.io.files import write_lines
from smtflow.base.io.paths import as_stored
from smtflow.systems.config.experiment import merged

_COPIES = Path(".snakemake", "smtflow-configs")
_COPY_MARK = "# smtflow made this copy of "
_FILE_OPTIONS = ("--configfile", "--configfiles")
TEXT_KEYS = ("experiment", "data_dir", "work_dir", "container", "paper")
_TAB_WIDTHS = (2, 4, 8)
_TEMPLATE_KEY = "__use_yte__"
_NAME_IN_MESSAGE = re.compile(r"['`]([^'`]+)['`]")


class Config:
    """Files merged in their order, and then the values of `--config`."""

    def __init__(self, files: Sequence[Path], overrides: Mapping[str, Any] | None = None) -> None:
        self._documents = [_read(file)[1] for file in files]
        self.origin = ", ".join(document.origin for document in self._documents) or "the config"
        layers = [_with_stored_paths(document.values) for document in self._documents]
        self.values: dict[str, Any] = reduce(merged, [*layers, dict(overrides or {})])
        if overrides:
            self._documents.append(Document(json.dumps(dict(overrides), default=str), "--config"))

    @property
    def is_template(self) -> bool:
        """Whether a file asks Snakemake to expand it with YTE."""
        return _TEMPLATE_KEY in self.values

    @contextmanager
    def naming_lines(self) -> Iterator[None]:
        """Give a fault in a setting the file and the line that set it."""
        try:
            yield
        except SettingError as error:
            if error.path in (self.origin, "the config"):
                error.path, error.line = self._place(error)
            raise

    def _place(self, error: SettingError) -> tuple[str, int | None]:
        name = _NAME_IN_MESSAGE.search(error.problem.partition(";")[0])
        place: tuple[str, int | None] = self.origin, None
        best_depth = 1
        for document in self._documents:
            depth, line = document.find(error.keys, name and name[1])
            if depth >= best_depth:
                best_depth = depth
                place = document.origin, None if document.origin == "--config" else line
        return place


def workflow_config(
    values: Mapping[str, Any], files: Sequence[Path], overrides: Mapping[str, Any], typed: Any
) -> Config:
    """The config of a workflow whose `config` is `values`. `typed` are the words of `--config`.

    Where these come from `files` and `overrides` alone, the files are read again, by our stricter
    rules and with their lines. A template's or a module's values are taken as they are.
    """
    with suppress(OSError, ValueError, yaml.YAMLError):
        if reduce(merged, [*map(_read_as_snakemake_does, files), dict(overrides)]) != values:
            loaded = Config([])
            loaded.values = _as_meant(values, overrides, typed)
            return loaded
    return Config(files, _as_meant(overrides, overrides, typed))


def _read_as_snakemake_does(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except ValueError:
        return yaml.safe_load(path.read_bytes())


def _as_meant(
    values: Mapping[str, Any], overrides: Mapping[str, Any], typed: Any
) -> dict[str, Any]:
    """Snakemake takes `null` on its command line for a word, and a name like 2013 for a number."""

    def corrected(value: Any, override: Any) -> Any:
        if isinstance(value, Mapping) and isinstance(override, Mapping):
            return {key: corrected(item, override.get(key)) for key, item in value.items()}
        return None if value == override and value in ("null", "~") else value

    result = corrected(values, overrides)
    for key, _, text in (word.partition("=") for word in typed or []):
        is_number = (
            isinstance(overrides.get(key), int | float) and result.get(key) == overrides[key]
        )
        if key in TEXT_KEYS and is_number:
            result[key] = text
    return result


def with_readable_configs(arguments: Sequence[str]) -> list[str]:
    """Snakemake's arguments, with a plain copy for each config file that is not plain UTF-8.

    Snakemake opens config files before the workflow runs, and fails on much that we can read.
    """
    result = []
    is_file = False
    for argument in arguments:
        option, equals, value = argument.partition("=")
        if option in _FILE_OPTIONS and equals:
            argument, is_file = f"{option}={_readable(value)}", False
        elif argument.startswith("-"):
            is_file = argument in _FILE_OPTIONS
        elif is_file:
            argument = _readable(argument)
        result.append(argument)
    return result


def _readable(argument: str) -> str:
    path = as_stored(Path(argument))
    if not path.is_file():
        return argument
    lines, _ = _read(path)
    if "\n".join(lines).encode() == path.read_bytes().removesuffix(b"\n"):
        return str(path) if path != Path(argument) else argument
    # Named after its content: cluster jobs read it again while another run may be starting.
    lines.append(_COPY_MARK + json.dumps(argument))
    copy = _COPIES / f"{hashlib.sha256(json.dumps(lines).encode()).hexdigest()[:16]}.yaml"
    if not copy.exists():
        write_lines(copy, lines)
    return str(copy.absolute())


def _read(path: Path) -> tuple[list[str], Document]:
    """The file's lines as plain YAML, and what they say."""
    lines = list(read_user_lines(path))
    is_copy = path.parent.name == _COPIES.name and lines and lines[-1].startswith(_COPY_MARK)
    origin = json.loads(lines[-1].removeprefix(_COPY_MARK)) if is_copy else str(path)
    lines = _without_tabs(lines, origin)
    document = _parse(lines, origin)
    if not isinstance(document.values, dict):
        raise InputError("holds no settings", "Write one on each line, as `key: value`.", origin)
    return lines, document


def _parse(lines: list[str], origin: str) -> Document:
    return Document("".join(f"{line}\n" for line in lines), origin)


def _without_tabs(lines: list[str], origin: str) -> list[str]:
    """YAML allows no tabs. We take them unless their width would change the meaning."""
    indented = [number for number, line in enumerate(lines, 1) if re.match(r" *\t\s*[^\s#]", line)]
    readings = []
    for width in _TAB_WIDTHS if indented else ():
        with suppress(InputError):
            readings.append((width, _parse(_expand(lines, width), origin).values))
    if any(values != readings[0][1] for _, values in readings[1:]):
        problem = "is indented with a tab, whose width decides where the line belongs"
        raise InputError(problem, "Indent with spaces.", origin, indented[0])
    return _expand(lines, readings[0][0] if readings else _TAB_WIDTHS[0])


def _expand(lines: list[str], width: int) -> list[str]:
    return [
        re.sub(r"^[ \t]+", lambda indent: indent[0].expandtabs(width), line).replace("\t", " ")
        for line in lines
    ]


def _with_stored_paths(value: Any, key: str = "", depth: int = 12) -> Any:
    """Reading composed the umlauts of paths too, but on disk they may be decomposed."""
    if isinstance(value, dict) and depth:
        return {name: _with_stored_paths(item, name, depth - 1) for name, item in value.items()}
    if isinstance(value, list) and depth:
        return [_with_stored_paths(item, key, depth - 1) for item in value]
    if isinstance(value, str) and ("/" in value or str(key).endswith("_dir")):
        path = Path.home() / value[2:] if value.startswith("~/") else Path(value)
        return value if (stored := as_stored(path)) == path else str(stored)
    return value
