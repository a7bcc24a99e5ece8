"""The sentences of a corpus file in any supported format."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from smtflow.base.config.corpora import CorpusFormat
from smtflow.base.errors import InputError
from smtflow.base.io.archives import Entry, entries
from smtflow.base.io.decoding import UNDECODED, EntryText, tidy
from smtflow.files.reading import guessing, markup

if TYPE_CHECKING:
    from smtflow.files.reading.campaigns import Document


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
    verbatim: bool = False
    """Keep the spaces and the invisible characters of plain text."""
    is_corpus: bool = True
    """Else a web page or a subtitle file is taken for plain text, and not refused."""
    reference: int = 1
    """Which of the one language's texts, in a test set that holds several."""
    names: Sequence[str] | None = None
    """The names of the Android strings to read, in this order."""
    faulty_lines: list[int] | None = None
    """If given, a line that cannot be decoded is noted here, and its row comes out empty."""


def read_rows(source: Source) -> Iterator[list[str]]:
    """Yields each sentence's text in each of the source's languages, with single spaces."""
    for row, is_verbatim in _rows(source):
        yield row if is_verbatim else [" ".join(tidy(cell).split()) for cell in row]


def read_with_contexts(source: Source) -> Iterator[tuple[list[str], str]]:
    """Yields each row with its context. A catalogue's texts keep their spaces and line ends."""
    for row, _ in _rows(source):
        context = getattr(row, "context", None)
        yield ([" ".join(tidy(e).split()) for e in row], "") if context is None else (row, context)


def _rows(source: Source) -> Iterator[tuple[list[str], bool]]:
    for entry in entries(source.content, source.member, source.origin):
        kind, text = _open(source, entry)
        if kind == "text" and source.verbatim and text:
            yield from (([line], True) for line in text.lines(verbatim=True))
            continue
        for row in _text_rows(source, kind, text) if text else _binary_rows(source, kind, entry):
            is_faulty = source.faulty_lines and any(map(UNDECODED.search, row))
            yield [""] * len(row) if is_faulty else row, False


def read_terms(source: Source) -> Iterator[tuple[int | None, list[str]]]:
    """Reads a glossary as `read_rows` reads a corpus. A table's rows have their line numbers."""
    from smtflow.files.reading import columns, records, tables

    for entry in entries(source.content, source.member, source.origin):
        kind, text = _open(source, entry)
        found: Iterable[tuple[int | None, list[str]]]
        if kind in ("csv", "tsv", "xlsx"):
            if text:
                table = tables.Table(entry.origin, text.lines, False, source.languages)
                rows = tables.table_rows(table)
            else:
                rows = records.xlsx_rows(entry.stream, None, entry.origin)
            layout = columns.Layout(entry.origin, source.languages, are_terms=True)
            found = columns.numbered_columns(layout, _term_rows(rows, bool(text), entry), True)
        else:
            pairs = _text_rows(source, kind, text) if text else _binary_rows(source, kind, entry)
            found = zip(repeat(None), pairs)
        for number, row in found:
            yield number, [" ".join(tidy(cell).split()) for cell in row]


def _term_rows(
    rows: Iterable[tuple[int, list[str]]], is_text: bool, entry: Entry
) -> Iterator[tuple[int, list[str]]]:
    """Leaves out comments. Below the titles, a line without a separator is a typing mistake."""
    has_started = False
    for number, cells in rows:
        if re.match(r"#(\s|$)", "".join(cells[:1])) and not any(cells[1:]):
            continue
        if is_text and has_started and len(cells) == 1 and cells[0].strip():
            remedy = "Write the source term, a tab and its translation."
            raise InputError("has no two terms", remedy, entry.origin, number)
        has_started |= len(cells) > 1
        yield number, cells


def read_sentences(
    file: Path,
    language: str,
    kind: str = "auto",
    encoding: str | None = None,
    member: str | None = None,
    column: str | None = None,
    verbatim: bool = False,
) -> Iterator[str]:
    """One language of a file named on the command line, where `-` is standard input."""
    if kind not in get_args(CorpusFormat):
        raise InputError(f"{kind!r} is no format", f"Use {', '.join(get_args(CorpusFormat))}.")
    if column == "0":
        raise InputError("there is no column 0", "Count columns from 1.")
    content = sys.stdin.buffer.read() if str(file) == "-" else file
    columns = [] if column is None else [int(column) if column.isdecimal() else column]
    source = Source(content, origin_of(file), [language], member, kind, encoding, columns)
    return (row[0] for row in read_rows(replace(source, verbatim=verbatim, is_corpus=False)))


def origin_of(file: Path) -> str:
    return "standard input" if str(file) == "-" else str(file)


def string_names(source: Source) -> list[str] | None:
    """Android's strings have names, by which two files are paired. Other formats give None."""
    for kind, text in _texts(source):
        if kind == "android":
            from smtflow.files.reading.localisation import android_strings

            return list(android_strings(text.blocks(), text.origin))
    return None


def count_references(source: Source, language: str) -> int:
    """How many texts in the language a campaign's test set has; 1 for any other format."""
    for kind, text in _texts(source):
        if kind == "xml":
            from smtflow.files.reading import campaigns

            return max(1, campaigns.count_references(_documents(text), language))
    return 1


def _texts(source: Source) -> Iterator[tuple[str, EntryText]]:
    """The first file, if it starts like XML."""
    for entry in entries(source.content, source.member, source.origin):
        is_markup = b"<" in entry.stream.read(64)
        entry.stream.seek(0)
        if is_markup and (opened := _open(source, entry))[1]:
            yield opened[0], opened[1]
        return


def _open(source: Source, entry: Entry) -> tuple[str, EntryText | None]:
    """Its format, and its text unless it is binary. Tabs make no table: sentences hold them."""
    if kind := guessing.binary_format(entry.stream, entry.origin):
        return kind, None
    if source.format in ("xlsx", "parquet", "mo"):
        raise InputError(f"is no {source.format} file", "Leave out its `format`.", entry.origin)
    text = EntryText(entry, source.encoding, source.faulty_lines)
    if source.format != "auto":
        return source.format, text
    kind = guessing.text_format(text.head(), entry.name, entry.origin, source.is_corpus)
    # The CSV reader finds the separator, which may be a tab.
    return kind or ("csv" if len(source.languages) > 1 or source.columns else "text"), text


def _documents(text: EntryText) -> list["Document"]:
    from smtflow.files.reading.campaigns import read_documents

    return read_documents(text.blocks, text.lines, text.origin)


def _binary_rows(source: Source, kind: str, entry: Entry) -> Iterator[list[str]]:
    from smtflow.files.reading import catalogues, records
    from smtflow.files.reading.columns import Layout, take_columns
    from smtflow.files.reading.variants import choose

    if kind == "mo":
        units = catalogues.catalogue_units(
            catalogues.read_mo(entry.stream.read(), entry.origin), entry.origin
        )
        return choose(units, source.languages, entry.origin)
    if kind == "memory":
        return choose(_memory_units(source, entry), source.languages, entry.origin)
    layout = Layout(entry.origin, source.languages, source.columns, source.header)
    if kind == "parquet":
        rows = records.parquet_rows(entry.stream, entry.origin)
        return take_columns(replace(layout, header=True), rows)
    sheet = source.member if entry.origin == source.origin else None
    return take_columns(
        layout, records.xlsx_rows(entry.stream, sheet, entry.origin), is_ragged=True
    )


def _memory_units(source: Source, entry: Entry) -> Iterator[list[Any]]:
    """Of several corrections of one source in one context, only the newest counts."""
    from smtflow.files.memory.store import Store
    from smtflow.files.reading.variants import InContext

    if not isinstance(source.content, Path) or entry.origin != source.origin:
        raise InputError("is a translation memory", "Name it as a file of its own.", entry.origin)
    with closing(Store(source.content, "rw")) as store:
        newest = {(e.languages, e.pair.source, e.pair.context): e.pair for e in store.entries()}
    for (languages, *_), pair in newest.items():
        yield InContext(zip(languages, (pair.source, pair.target), strict=True), pair.context)


def _text_rows(source: Source, kind: str, text: EntryText) -> Iterator[list[str]]:
    """Readers are imported as needed, so that plain text starts quickly."""
    languages, origin = list(source.languages), text.origin
    if kind in ("tsv", "csv"):
        from smtflow.files.reading.tables import Table, read_table

        return read_table(
            Table(origin, text.lines, kind == "csv", languages, source.columns, source.header)
        )
    if kind == "jsonl":
        from smtflow.files.reading.columns import Layout, take_columns
        from smtflow.files.reading.records import json_rows

        return take_columns(
            Layout(origin, languages, source.columns, True), json_rows(text.lines(), origin)
        )
    if kind in ("tmx", "xliff", "tbx", "po"):
        from smtflow.files.reading import catalogues, localisation
        from smtflow.files.reading.variants import choose

        if kind == "po":
            catalogue = catalogues.read_po(text.lines(), origin, text.encoding)
            return choose(catalogues.catalogue_units(catalogue, origin), languages, origin)
        read = getattr(localisation, f"{kind}_units")
        return choose(read(text.blocks(), origin), languages, origin)
    if kind == "xml":
        from smtflow.files.reading.campaigns import rows_of

        rows = rows_of(_documents(text), languages * source.reference, origin)
        return (row[-len(languages) :] for row in rows)
    if kind == "ding":
        from smtflow.files.reading.ding import read_part

        return read_part(text.lines(), source.member, languages, origin)
    if len(languages) > 1:
        remedy = "List a file for each language under `files`."
        raise InputError("holds one language only", remedy, origin)
    if kind == "android":
        from smtflow.files.reading.localisation import android_strings

        strings = android_strings(text.blocks(), origin)
        return ([strings.get(name, "")] for name in source.names or strings)
    return ([line] for line in (markup.read_tags(text.lines()) if kind == "tags" else text.lines()))
