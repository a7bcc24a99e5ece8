"""Translating the units of documents, and whole files."""

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, Protocol

from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output
from smtflow.files.documents import formats
from smtflow.files.documents.document import File
from smtflow.files.documents.passages import split_document
from smtflow.files.documents.unit import Unit
from smtflow.language.segments import Segment

logger = logging.getLogger(__name__)

_BATCH_UNITS = 200
_LARGEST_MB = 500

Progress = Callable[[int, int], None]
"""Is told how many of a file's segments are done, and how many it has."""
Translate = Callable[[Sequence[Segment]], list[Segment]]


class Languages(Protocol):
    @property
    def source_language(self) -> str: ...

    @property
    def target_language(self) -> str: ...


def require_markup(name: str) -> None:
    if name != "html":
        raise InputError(f"there is no markup {name!r}", "Use html, which serves for XML too.")


def fill(units: Sequence[Unit], translate: Translate, progress: Progress | None = None) -> None:
    for start in range(0, len(units), _BATCH_UNITS):
        if progress:
            progress(start, len(units))
        batch = units[start : start + _BATCH_UNITS]
        for unit, target in zip(batch, translate([each.source for each in batch]), strict=True):
            unit.target = target
    if progress:
        progress(len(units), len(units))


def translate_markup(
    documents: Sequence[str], translate: Translate, lines_apart: bool
) -> list[str]:
    """Translates the text between the tags, and leaves the tags as they are."""
    split = [list(split_document(document, lines_apart)) for document in documents]
    fill([part for parts in split for part in parts if not isinstance(part, str)], translate)
    return [
        "".join(part if isinstance(part, str) else part.written(part.escape) for part in parts)
        for parts in split
    ]


def translate_file(
    languages: Languages, translate: Translate, path: Path, output: Path, **options: Any
) -> int:
    """Returns the number of segments. `Translator.translate_file` explains the options."""
    if output.exists() and (output.is_dir() or output.samefile(path)):
        problem = "is a folder" if output.is_dir() else "is the file to translate, which must stay"
        raise InputError(problem, "Name another file to write.", output)
    if path.stat().st_size > _LARGEST_MB << 20:
        raise InputError(f"is larger than {_LARGEST_MB} MB", "Split it.", path)
    pair = languages.source_language, languages.target_language
    file = File(path.read_bytes(), str(path), *pair, options.get("encoding"))
    document = formats.open_document(file, options.get("kind"))
    try:
        fill(document.units, translate, options.get("progress"))
    except InputError as error:
        if type(error) is InputError:  # Its line would count segments.
            error.path, error.line = path, None
        raise
    with atomic_output(output) as partial:
        partial.write_bytes(document.write())
    return len(document.units)


def planned_outputs(inputs: Sequence[Path], output: Path) -> dict[Path, Path]:
    """Maps each file to translate to its output. A folder's files keep their places within it."""
    if missing := [path for path in inputs if not path.exists()]:
        raise InputError("does not exist", "Check the path.", missing[0])
    if len(inputs) == 1 and not inputs[0].is_dir() and not output.is_dir():
        return {inputs[0]: output}
    if output.exists() and not output.is_dir():
        raise InputError(
            "is a file", "Name a folder for the translations of several files.", output
        )
    planned: dict[Path, Path] = {}
    for given in inputs:
        for path in _documents_in(given, output) if given.is_dir() else [given]:
            name = path.relative_to(given if given.is_dir() else given.parent)
            planned[path] = output / (name.with_suffix(".po") if name.suffix == ".pot" else name)
    if not planned:
        raise InputError("holds no file that can be translated", "Check the path.", inputs[0])
    taken = {path.resolve(): path for path in planned}
    for path, place in planned.items():
        if (other := taken.setdefault(place.resolve(), place)) is not place:
            problem = f"would be written to {place}, where {other} is or goes"
            raise InputError(problem, "Name another output folder, or translate it apart.", path)
    return planned


def _documents_in(folder: Path, output: Path) -> Iterator[Path]:
    """Hidden files and folders are left out, and so is the output."""
    others = []
    for place, folders, names in os.walk(folder):
        shown = (name for name in folders if name[0] != ".")
        folders[:] = sorted(
            each for each in shown if Path(place, each).resolve() != output.resolve()
        )
        for name in sorted(name for name in names if not name.startswith((".", "~$"))):
            if formats.format_by_name(name) and Path(place, name).is_file():
                yield Path(place, name)
            else:
                others.append(name)
    if others:
        logger.info(
            "%s: left out %d files of other formats, such as %s", folder, len(others), others[0]
        )
