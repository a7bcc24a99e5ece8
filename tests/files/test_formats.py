"""Files as translators and corpus sites supply them."""

import io
import json
import logging
from pathlib import Path

import openpyxl
import pytest

from smtflow.base.config.corpora import CorpusSpec
from smtflow.base.errors import InputError
from smtflow.base.io import decoding
from smtflow.files.corpora.corpus import read_corpus
from smtflow.files.reading.readers import Source, read_rows
from support.containers import tar_of, zip_of

CASES = Path(__file__).with_name("cases")
DOG = ["Der Hund schläft auf dem Sofa.", "The dog is asleep on the sofa."]
HOUSE = ["Das Haus ist groß und schön.", "The house is big and beautiful."]


def read(content, name="corpus", languages=("de", "en"), **options):
    data = content if isinstance(content, bytes | Path) else content.encode()
    return list(read_rows(Source(data, name, languages, **options)))


def sides(folder, for_training=False, **spec):
    spec = CorpusSpec(**spec)
    paths = [file.find(CASES) for file in spec.all_files()]
    counts = read_corpus(spec, paths, folder / "out", for_training=for_training)
    return {
        path.name[4:]: path.read_text().splitlines() for path in folder.glob("out/raw.*")
    }, counts


@pytest.mark.parametrize(
    ("name", "first", "count"),
    [
        *((name, HOUSE, 6) for name in ("excel-locale-header.csv", "excel-key-column.csv")),
        *((name, HOUSE, 6) for name in ("status-column.csv", "three-letter.tmx", "corpus.xlsx")),
        *((name, DOG, 4) for name in ("tatoeba-challenge.tsv", "wmt21.xml", "flat.jsonl")),
        *((name, DOG, 4) for name in ("pairs.jsonl", "pairs.po", "pairs.xlf")),
        *((name, ["Der Hund schläft.", "The dog sleeps."], count) for name, count in
          [("wrapped-tag.tmx", 1), ("inline.tmx", 3), ("pairs.parquet", 2)]),
        ("comment.tmx", DOG, 2),
        ("region.tmx", DOG, 1),
    ],
)  # fmt: skip
def test_each_language_is_found_however_it_is_asked_for(name, first, count):
    rows = read(CASES / name, name)
    assert (rows[0], len(rows)) == (first, count)
    assert read(CASES / name, name, ["eng", "de"]) == [row[::-1] for row in rows]
    assert read(CASES / name, name, ["en"]) == [row[1:] for row in rows]


def test_inline_codes_part_words_and_footnotes_are_no_part_of_a_sentence():
    german = [row[0] for row in read(CASES / "inline.tmx")]
    assert german[1:] == ["Tür öffnen Licht einschalten", "Der Hund schläft."]


def test_regions_and_scripts_are_told_apart():
    variants = {"pt-PT": "a", "PT-br": "b", "zh-TW": "c", "zh-CN": "d", "English": "e&#x1E;&nbsp;f"}
    unit = "".join(
        f'<tuv xml:lang="{code}"><seg>{text}</seg></tuv>' for code, text in variants.items()
    )
    text = f'<!DOCTYPE tmx SYSTEM "tmx14.dtd"><tmx xmlns="urn:x"><body><tu>{unit}</tu></body></tmx>'
    assert read(text, languages=["pt_BR", "pt_PT", "zh-Hans", "en"]) == [["b", "a", "d", "e f"]]


def test_xliff_2_and_the_segments_of_xliff_1():
    second = """<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="en" trgLang="de">
    <file><unit><segment>
    <source>A <pc id="1">dog</pc>.</source><target>Ein<ph id="2"/>Hund.</target>
    </segment><ignorable><source> </source></ignorable></unit>
    <unit translate="no"><segment><source>x</source></segment></unit></file></xliff>"""
    assert read(second) == [["Ein Hund.", "A dog."]]
    first = """<xliff><file source-language="de" target-language="en"><body><trans-unit>
    <source>A. B.</source><seg-source>
    <mrk mtype="seg" mid="1">A.</mrk><mrk mtype="seg" mid="2">B.</mrk>
    </seg-source><target><mrk mtype="seg" mid="2">b.</mrk><mrk mtype="seg" mid="1">a.</mrk></target>
    <alt-trans><target>no</target></alt-trans></trans-unit></body></file></xliff>"""
    assert read(first) == [["A.", "a."], ["B.", "b."]]


def test_po_plurals_and_fuzzy_entries():
    text = (
        'msgid ""\nmsgstr "Language: de_DE\\n"\n'
        '"Content-Type: text/plain; charset=ISO-8859-1\\n"\n\n'
        '#, fuzzy\nmsgid "Open"\nmsgstr "Offen"\n\nmsgid "a file"\nmsgid_plural "fi"\n"les"\n'
        'msgstr[0] "eine Datei"\nmsgstr[1] "Dateien für"\n\n#~ msgid "old"\n#~ msgstr "alt"\n'
    )
    assert read(text) == [["", "Open"], ["eine Datei", "a file"], ["Dateien für", "files"]]


def test_android_strings_are_paired_by_name(tmp_path):
    bodies = {
        "de": '<string name="a">Eins</string><string name="b">Zwei\\nhier</string>',
        "en": '<string name="x" translatable="false">-</string>'
        '<string name="b">It\\\'s <b>two</b></string>',
    }
    for language, body in bodies.items():
        (tmp_path / language).write_text(f"<resources>{body}</resources>")
    found, _ = sides(tmp_path, files={language: str(tmp_path / language) for language in bodies})
    assert found == {"de": ["Eins", "Zwei hier"], "en": ["", "It's two"]}


@pytest.mark.parametrize("broken", [False, True])
def test_a_files_further_references_are_read(tmp_path, broken):
    text = (CASES / "two-references.xml").read_text()
    (tmp_path / "en").write_text(text.replace("We ", "W&e " if broken else "We "))
    found, _ = sides(tmp_path, files={"de": "two-references.de", "en": str(tmp_path / "en")})
    assert [found["en"][0], found["en.2"][0]] == ["The house is big.", "The house is large."]


def test_wmt_xml_leaves_out_systems_and_test_suites(tmp_path):
    def text(kind, language, words, more=""):
        return f'<{kind} lang="{language}" {more}><p><seg id="1">{words}</seg></p></{kind}>'

    documents = [
        text("src", "de", "eins") + text("hyp", "en", "no")
        + text("ref", "en", "one", 'translator="A"')
        + text("ref", "en", "1", 'translator="B"'),
        text("src", "de", "suite"),
        text("src", "de", "zwei") + text("ref", "en", "two", 'translator="A"'),
    ]  # fmt: skip
    body = "".join(f'<doc id="{at}">{document}</doc>' for at, document in enumerate(documents))
    (tmp_path / "x").write_text(f"<dataset>{body}</dataset>")
    found, _ = sides(tmp_path, file=str(tmp_path / "x"), languages=["de", "en"])
    assert found == {"de": ["eins", "zwei"], "en": ["one", "two"], "en.2": ["1", "two"]}


ROWS = [
    ("Das ist der Hund und nicht die Katze.", "That is the dog and not the cat."),
    ("Wir sind auf dem Weg zu ihr.", "We are on the way to her."),
    ("Ich bin mit dem Rad da.", "I came with the bike."),
    ("Sie ist auch nicht hier.", "She is not here, they say."),
]
OTHER_COLUMNS = {
    "id": lambda n: f"msg_{n}.title",
    "date": lambda n: f"2021-05-0{n + 1} 10:30",
    "day": lambda n: f"{n + 1}. Mai 2021",
    "address": lambda n: f"https://example.org/a b{n}"[:21] + str(n),
    "label": lambda n: "needs review",
    "name": lambda n: ["Ann", "Bob", "Cem", "Dov"][n],
    "credit": lambda n: f"CC-BY 2.0 (France) Attribution: {n} (x)",
}


@pytest.mark.parametrize("header", ["", "Feld\tSpalte A\tSpalte B\n"])
@pytest.mark.parametrize("kind", OTHER_COLUMNS)
def test_other_columns_are_never_taken_for_sentences(kind, header, caplog):
    if header and kind == "name":
        header = "Name\tOriginal\tÜbersetzung\n"
    text = header + "".join(
        f"{OTHER_COLUMNS[kind](n)}\t{de}\t{en}\n" for n, (de, en) in enumerate(ROWS)
    )
    with caplog.at_level(logging.INFO):
        assert read(text, "a.tsv") == list(map(list, ROWS))
    assert "took column 2" in caplog.text


def test_an_ambiguous_table_shows_its_rows_and_the_setting():
    text = "".join(f"kata {n} aa bb.\tlua {n} cc dd.\ttolu {n} ee ff.\n" for n in "wxyz")
    with pytest.raises(InputError, match=r"(?s)kata w.*tolu x.*columns: \[1, 2\]"):
        read(text, "a.tsv", ["sm", "to"])
    assert read(text, "a.tsv", ["sm", "to"], columns=[3, 1])[0] == [
        "tolu w ee ff.",
        "kata w aa bb.",
    ]


def test_a_sheet_must_be_named_where_several_have_text():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Die Katze schläft.", "The cat sleeps."])
    book.create_sheet("Texte").append([7, *DOG])
    book.save(buffer)
    with pytest.raises(InputError, match="Sheet, Texte"):
        read(buffer.getvalue())
    assert read(buffer.getvalue(), member="Texte") == [DOG]


def test_records_whose_languages_vary():
    record = {"id": 3, "translation": {"language": ["en", "de"], "translation": DOG[::-1]}}
    assert read(json.dumps(record)) == [DOG]


@pytest.mark.parametrize("member", ["de-en.tgz/dev.de", "de-en.tgz:de-en/dev.de", "dev.de"])
def test_a_member_of_an_inner_archive(member):
    assert read(CASES / "nested.tgz", languages=["de"], member=member)[0] == DOG[:1]


def nested(depth):
    return zip_of({"a.zip": nested(depth - 1)}) if depth else tar_of({"a": b"text"})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CASES / "one-column-commas.csv", "holds one language"),
        (CASES / "strings.xml", "holds one language"),
        (b"%PDF-1.7\n", "a PDF document"),
        (zip_of({"[Content_Types].xml": "", "word/document.xml": ""}), "a Word document"),
        ("<!DOCTYPE html>\n<html><p>Hallo</p>", "an HTML page"),
        ('<?xml version="1.0"?>\n<TS version="2.1"/>', "XML with the root <TS>"),
        ('[{"de": "a", "en": "b"}]', "JSON with other than"),
        ('{"de": "a", "en": "b"}\n{"de": ', "line 2: is not JSON"),
        ("1\n00:00:01,000 --> 00:00:02,000\nHallo\n", "a subtitle file"),
        ("<tmx><tu>\n<tuv></tu></tmx>", "line 2: is not XML"),
        ('<!DOCTYPE tmx [<!ENTITY a SYSTEM "other">]><tmx>&a;</tmx>', "declares XML entities"),
        ("<tmx><tu>" + "<ph>" * 300, "depth"),
        (nested(6), "archives more than 4 deep"),
        ("1\thttps://example.org/a\n2\thttps://example.org/b\n", "no clear column"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_what_cannot_be_read_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr(decoding, "LONGEST_LINE", 1000)
    with pytest.raises(InputError, match="line 2: has over"):
        read("a\n" + "b" * 2000 + "\nc\n", languages=["de"])


def test_an_undecodable_line_is_dropped_only_from_training_text(tmp_path):
    with pytest.raises(InputError, match="line 101"):
        sides(tmp_path, files={"de": "one-bad-byte.de.gz"})
    found, counts = sides(tmp_path, for_training=True, files={"de": "one-bad-byte.de.gz"})
    assert (counts["undecodable"], found["de"].index(""), counts["lines"]) == (1, 100, 105)
    (tmp_path / "many").write_bytes("schön\n".encode() * 50 + b"sch\xf6n\n" * 5)
    with pytest.raises(InputError, match="line 51: has 5 lines"):
        sides(tmp_path, for_training=True, files={"de": str(tmp_path / "many")})
