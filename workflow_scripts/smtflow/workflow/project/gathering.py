"""From the files, folders, globs and prefixes that a user names to the files of a corpus."""

import glob
import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.files.reading.readers import Source, read_rows
from smtflow.files.reading.variants import MissingLanguageError

logger = logging.getLogger(__name__)

COMPRESSIONS = ("", ".gz", ".bz2", ".xz")
_BILINGUAL = re.compile(
    r"(?i)\.(po|mo|tmx|tbx|xlf|\w*xliff|tsv|csv|xlsx|jsonl|parquet)(\.(gz|bz2|xz|zst))?$"
)


@dataclass(frozen=True)
class Corpus:
    paths: list[Path]
    is_by_language: bool = False
    """The paths are the source's file and the target's. Otherwise each file has both languages."""
    sizes: dict[Path, int] = field(default_factory=dict)
    """The number of pairs in each of several files."""


def with_prefix(prefix: Path, languages: tuple[str, str]) -> Corpus:
    choices = ([Path(f"{prefix}.{code}{end}") for end in COMPRESSIONS] for code in languages)
    return Corpus([next(filter(Path.is_file, paths), paths[0]) for paths in choices], True)


def require(paths: Sequence[Path]) -> None:
    for path in paths:
        if not path.exists():
            raise InputError("does not exist", "Check the path, and the language codes.", path)


def gather(option: str, given: Sequence[Path], languages: tuple[str, str]) -> Corpus:
    if len(given) == 1 and not given[0].is_file():
        prefixed = with_prefix(given[0], languages)
        if any(map(Path.exists, prefixed.paths)) or not (given[0].is_dir() or _is_glob(given[0])):
            require(prefixed.paths)
            return prefixed
    paths = list(dict.fromkeys(path for each in given for path in _expanded(each)))
    require(paths)
    if len(given) == 2 and all(map(Path.is_file, given)) and _are_sides(given, languages):
        return Corpus(list(given), True)
    for path in (path for path in paths if not _BILINGUAL.search(path.name)):
        if any(f".{language}" in path.suffixes for language in languages):
            remedy = f"Give {option} for the source file, and again for the target file."
            several = f", but {option} is given {len(given)} times" * (len(given) > 2)
            raise InputError(f"is one side of a corpus{several}", remedy, path)
    if paths == list(given) and len(paths) == 1:
        return Corpus(paths)
    sizes = {path: size for path in paths if (size := _count_pairs(path, languages))}
    if not sizes:
        problem = f"has no file with pairs in {' and '.join(languages)}"
        raise InputError(problem, "Check the path, and the language codes.", given[0])
    if others := [path for path in paths if path not in sizes]:
        message = "%s: left out %d files without pairs in %s, such as %s"
        logger.warning(message, option, len(others), " and ".join(languages), others[0])
    return Corpus(list(sizes), False, sizes)


def _is_glob(path: Path) -> bool:
    return not path.exists() and bool(re.search(r"[*?[]", str(path)))


def _expanded(given: Path) -> Iterator[Path]:
    """A folder gives the files of its own and its subfolders whose endings mark two languages."""
    names = glob.glob(str(given), recursive=True) if _is_glob(given) else [str(given)]  # noqa: PTH207
    for path in map(Path, sorted(names)):
        if not path.is_dir():
            yield path
            continue
        for file in sorted(path.rglob("*")):
            is_hidden = any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
            if _BILINGUAL.search(file.name) and file.is_file() and not is_hidden:
                yield file


def _are_sides(paths: Sequence[Path], languages: tuple[str, str]) -> bool:
    """Two files are the two sides, unless each has both languages and is named after neither."""
    parts = [set(re.split(r"[./]", path.as_posix())) for path in paths]
    if all(code in parts[at] - parts[1 - at] for at, code in enumerate(languages)):
        return True
    try:
        return not all(_BILINGUAL.search(e.name) and _count_pairs(e, languages) for e in paths)
    except InputError:
        return True


def _count_pairs(path: Path, languages: tuple[str, str]) -> int:
    try:
        return sum(map(all, read_rows(Source(path, str(path), languages, faulty_lines=[]))))
    except MissingLanguageError:
        return 0
