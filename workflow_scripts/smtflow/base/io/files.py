"""The files that stages hand each other: UTF-8, only LF ends a line, nothing escaped."""

import errno
import json
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import Any

from smtflow.base.errors import InputError
from smtflow.base.io.compression import SUFFIX, reading_bytes, writing_bytes

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_SURROGATE = re.compile(r"\\u[dD]")
_WHOLE_ESCAPE = re.compile(r"\\(?:\\|ud[89ab]..\\ud[c-f]..)")


def split_tokens(line: str) -> list[str]:
    """Only the space separates tokens, here as in the C++ core; `str.split()` knows many more."""
    return [token for token in line.split(" ") if token]


def read_lines(path: Path) -> Iterator[str]:
    with reading_bytes(path) as file:
        for number, line in enumerate(file, 1):
            try:
                yield line.removesuffix(b"\n").decode()
            except UnicodeDecodeError:
                raise InputError(
                    "is not UTF-8", "Convert it with `smtflow prepare`.", path, number
                ) from None


def count_lines(path: Path) -> int:
    with reading_bytes(path) as file:
        return sum(1 for _ in file)


def read_parallel(*paths: Path) -> Iterator[tuple[str, ...]]:
    """The files' lines side by side. Unequal lengths are an error."""
    for lines in zip_longest(*map(read_lines, paths)):
        if None in lines:
            require_equal_line_counts(*paths)
        yield lines


def require_equal_line_counts(first: Path, *others: Path) -> int:
    expected = count_lines(first)
    for other in others:
        if (count := count_lines(other)) != expected:
            raise InputError(
                f"has {expected} lines, but {other} has {count}",
                "Give files that match line for line.",
                first,
            )
    return expected


def _is_stream(path: Path) -> bool:
    """Never to be replaced. /dev/stdout counts even where it leads to a regular file."""
    return path.is_char_device() or path.is_fifo() or str(path.parent) in ("/dev", "/dev/fd")


@contextmanager
def atomic_output(path: Path) -> Iterator[Path]:
    """A temporary path for a file or a new folder, renamed to `path` if the block succeeds."""
    if _is_stream(path):
        yield path
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial.{path.name}")
    remove(partial)
    try:
        with naming_a_full_disk(path):
            yield partial
        partial.replace(path)
    finally:
        remove(partial)


@contextmanager
def plain_output(path: Path) -> Iterator[Path]:
    """An `atomic_output` for the C++ core's text. It is compressed afterwards if `path` says so."""
    with atomic_output(path) as partial:
        if path.suffix != SUFFIX:
            yield partial
            return
        with scratch_folder(path) as folder:
            yield folder / "plain"
            with (folder / "plain").open("rb") as plain, writing_bytes(partial) as packed:
                shutil.copyfileobj(plain, packed)


@contextmanager
def naming_a_full_disk(path: Path) -> Iterator[None]:
    """The error of a failed write does not say which file it was."""
    try:
        yield
    except OSError as error:
        if error.errno in _NO_ROOM and error.filename is None:
            error.filename = str(path)
        raise


@contextmanager
def scratch_folder(output: Path) -> Iterator[Path]:
    """An empty folder beside `output`. The fixed name lets a rerun clear a killed job's."""
    folder = output.with_name(f".scratch.{output.name}")
    remove(folder)
    folder.mkdir(parents=True)
    try:
        yield folder
    finally:
        remove(folder)


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def writing_lines(path: Path) -> Iterator[Callable[[str], object]]:
    """A function that writes one line. The file appears if the block succeeds."""
    with atomic_output(path) as partial, writing_bytes(partial) as file:
        yield lambda line: file.write(f"{line}\n".encode())


def write_lines(path: Path, lines: Iterable[str]) -> int:
    """Write all the lines or none, and return their number."""
    count = 0
    with writing_lines(path) as write:
        for line in lines:
            write(line)
            count += 1
    return count


def write_json(path: Path, value: Any) -> None:
    write_lines(path, [json.dumps(value, indent=2, ensure_ascii=False)])


def parse_json(text: str) -> Any:
    """Raises only ValueError, also for half a surrogate pair, which no UTF-8 file could take."""
    try:
        value = json.loads(text)
        if _SURROGATE.search(text) and _SURROGATE.search(_WHOLE_ESCAPE.sub("", text)):
            json.dumps(value, ensure_ascii=False).encode()
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    return value


def read_json(path: Path) -> Any:
    try:
        return parse_json("\n".join(read_lines(path)).removeprefix("\ufeff"))
    except json.JSONDecodeError as error:
        raise InputError(
            f"is not valid JSON ({error.msg})", "Restore the file.", path, error.lineno
        ) from None
    except ValueError as error:
        raise InputError(f"is not valid JSON ({error})", "Restore the file.", path) from None


def write_counts(output: Path, counts: Any) -> None:
    """Record what a step counted, as `<output>.json` beside its output."""
    if not _is_stream(output):
        write_json(output.with_name(f"{output.name}.json"), counts)
