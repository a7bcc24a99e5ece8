"""The sentences of a corpus file in any supported format."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from smtflow.data import markup
from smtflow.data.tables import Table, read_table
from smtflow.errors import InputError
from smtflow.text.archives import Entry, entries
from smtflow.text.decoding import entry_reader, tidy

_HEAD_LINES = 50
_TABLE_NAME = re.compile(r"\.(tsv|csv)(\.(gz|bz2|xz))?$", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """A file, or bytes from a pipe, and what the user said about it."""

    content: Path | bytes
    origin: str
    """Its name in messages; the ending tells a table from text."""
    languages: Sequence[str]
    member: str | None = None
    format: str = "auto"
    encoding: str | None = None
    columns: Sequence[int | str] = ()
    header: bool | None = None


def read_rows(source: Source) -> Iterator[list[str]]:
    """For each sentence, its text in each of the source's languages, with single spaces."""
    for entry in entries(source.content, source.member, source.origin):
        for row in _read_entry(source, entry):
            yield [" ".join(tidy(cell).split()) for cell in row]


def _read_entry(source: Source, entry: Entry) -> Iterator[list[str]]:
    read_lines = entry_reader(entry, source.encoding)
    kind = source.format
    if kind == "auto":
        kind = _guess_format(source, entry.name, list(islice(read_lines(), _HEAD_LINES)))
    if kind == "tmx":
        return markup.read_tmx(read_lines(), list(source.languages), entry.origin)
    if kind in ("tsv", "csv"):
        layout = (source.languages, source.columns, source.header)
        return read_table(Table(entry.origin, read_lines, kind == "csv", *layout))
    if len(source.languages) > 1:
        raise InputError(
            "holds one language only", "List a file for each language under `files`.", entry.origin
        )
    lines = read_lines()
    if kind == "xml":
        lines = markup.read_segments(lines, entry.origin)
    elif kind == "tags":
        lines = markup.read_tags(lines)
    return ([line] for line in lines)


def _guess_format(source: Source, name: str, head: list[str]) -> str:
    """Tabs alone make no table: sentences hold them too."""
    if kind := markup.guess_markup("\n".join(head)):
        return kind
    if ending := _TABLE_NAME.search(name):
        return ending[1].lower()
    # The CSV reader finds the separator, which may be a tab.
    return "csv" if len(source.languages) > 1 or source.columns else "text"
