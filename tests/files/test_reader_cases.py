"""Catalogues, term bases and spreadsheets as real programs write them."""

import logging
from pathlib import Path

import polib
import pytest

from smtflow.base.errors import InputError
from smtflow.files.reading.glossary import read_glossary
from smtflow.files.reading.readers import Source, read_rows, read_sentences
from support.variants import TEXT_VARIANTS

CASES = Path(__file__).with_name("cases")
OPEN, DOG = "Open the file", ("Der Hund läuft.", "The dog runs.")


def pairs(name, languages):
    path = CASES / "readers" / name
    return [tuple(row) for row in read_rows(Source(path, name, languages.split())) if all(row)]


@pytest.mark.parametrize(
    ("names", "languages", "wanted"),
    [
        ("date.po date_iso.po date_secs.po msgcat.po", "en de", [(OPEN, "Datei öffnen")]),
        ("previous.po tab.po", "en de", [("Open", "Öffnen")]),
        ("template-header.po", "en de",
         [("The dog runs in the park.", "Der Hund läuft in dem Park.")]),
        ("modifier.po", "en sr", [(OPEN, "Otvori datoteku")]),
        ("nb.po", "en no", [(OPEN, "Åpne filen")]),
        ("koi8.po", "en ru", [(OPEN, "Открыть файл")]),
        ("latin2.po", "en pl", [(OPEN, "Otwórz żółty plik łatwo")]),
        ("eucjp.po", "en ja", [(OPEN, "ファイルを開く")]),
        ("plural_ar.po", "en ar", [("one file", "ONE"), ("%d files", "OTHER")]),
        ("octal.po", "en de", [(OPEN, "Datei öffnen!")]),
        ("le.mo be.mo", "en de", [(OPEN, "Eins"), (OPEN, "Zwei")]),
        ("tracked.xlf", "en de", [("Open it", "Öffne es")]),
        ("initial.xlf approved.xlf", "en de", []),
        ("binary.parquet", "de en", [DOG]),
        ("map.parquet", "de en", [DOG, DOG]),
        ("iw.tmx", "en he", [("Open", "פתח")]),
        ("in.tmx", "en id", [("Open", "Buka")]),
    ],
)  # fmt: skip
def test_the_pairs_are_read(names, languages, wanted):
    for name in names.split():
        assert pairs(name, languages) == wanted, name


def test_targets_that_are_left_out_are_counted(caplog):
    pairs("initial.xlf", "en de")
    assert "left out 1 target" in caplog.text
    with pytest.raises(InputError, match="has no text in de"):
        pairs("xmllang.xlf", "en de")


@pytest.mark.parametrize("name", ["errors.xlsx", "hidden.xlsx", "extra-sheet.xlsx"])
def test_error_cells_and_other_sheets_are_skipped(name):
    found = pairs(name, "de en")
    assert found[0][0].startswith("Der Hund läuft")
    assert not any(text.startswith("#") for pair in found for text in pair)


def test_each_row_is_read_by_its_own_languages():
    found = pairs("direction-column.csv", "de en")
    assert len(found) == 4
    assert all(german[0] == "D" and english.startswith("The") for german, english in found)


def test_an_empty_catalogue_has_no_pairs():
    data = polib.POFile().to_binary()
    assert not list(read_rows(Source(data, "empty.mo", ["en", "de"])))


@pytest.mark.parametrize("column", [None, "1"])
@pytest.mark.parametrize(("name", "count"), [("one-column.csv", 4), ("one-column-header.csv", 3)])
def test_a_table_of_one_column_gives_every_row_whole(name, count, column):
    path = Path(__file__).with_name("documents") / "cases" / name
    lines = list(read_sentences(path, "de", column=column))
    assert (len(lines), lines[1]) == (count, "Der Mann singt; die Frau tanzt.")


@pytest.mark.parametrize(
    ("name", "count"),
    [("comment.tsv", 1), ("glossary.xlsx", 4), ("id-column.tsv", 2), ("language-columns.tsv", 2),
     ("unfinished.tsv", 1)],
)  # fmt: skip
def test_a_glossary_gives_its_terms_and_says_how_many(name, count, caplog):
    caplog.set_level(logging.INFO, "smtflow")
    terms = read_glossary(CASES / "glossaries" / name, ("de", "en"))
    assert (terms["Hund"], len(terms)) == ("hound", count)
    assert f"read {count} term" in caplog.text


def test_a_term_base_is_read_in_either_direction():
    path = CASES / "glossaries" / "terms.tbx"
    assert read_glossary(path, ("en", "cy")) == {"folder": "ffolder"}
    assert read_glossary(path, ("cy", "en")) == {"ffolder": "folder"}


@pytest.mark.parametrize("separator", "\t;,")
@pytest.mark.parametrize("variant", ["bom", "utf-16", "windows-1252", "crlf", "decomposed"])
def test_a_glossary_may_be_saved_in_any_way(tmp_path, variant, separator):
    text = "English|German\nmeadow|Wiese\ntome|großes Buch\ndoor|Tür\n".replace("|", separator)
    (path := tmp_path / "terms.csv").write_bytes(TEXT_VARIANTS[variant](text))
    wanted = {"Wiese": "meadow", "großes Buch": "tome", "Tür": "door"}
    assert read_glossary(path, ("de", "en")) == wanted
