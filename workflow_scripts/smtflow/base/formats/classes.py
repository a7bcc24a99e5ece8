"""Word classes: on each line a word, a tab and a class number, as mkcls also writes them."""

from collections.abc import Mapping
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, write_lines


def read_classes(path: Path) -> dict[str, int]:
    classes: dict[str, int] = {}
    for number, line in enumerate(read_lines(path), 1):
        word, _, label = line.partition("\t")
        if not (word and label.isascii() and label.isdigit() and len(label) < 10):
            raise InputError(
                "is not a word, a tab and a class number",
                "Make the file with `smtflow word-classes`.",
                path,
                number,
            )
        if word in classes:
            raise InputError(f"repeats {word!r}", "Give each word one class.", path, number)
        classes[word] = int(label)
    return classes


def write_classes(path: Path, classes: Mapping[str, int]) -> None:
    write_lines(path, (f"{word}\t{label}" for word, label in classes.items()))
