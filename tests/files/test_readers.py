import csv
import io
import random

import pytest

from smtflow.base.errors import InputError
from smtflow.files.reading.readers import Source, read_rows

PAIRS = [['"Ja", sagt er.', '"Yes," he says.'], ["a & b < c", "a; b"], ["Drei", ""], ["Vier", "4"]]
GERMAN = [pair[:1] for pair in PAIRS]
PLAIN_TSV = "".join("\t".join(pair) + "\n" for pair in PAIRS)
XML = """<?xml version="1.0"?>
<mteval><srcset><doc><title>Tom & Jerry</title>
<!-- <seg>old</seg> -->
<seg id="1"> &quot;Ja&#34;, sagt
er. </seg>
<seg id=2>a & b < c</seg><SEG id="3"><![CDATA[Drei]]></SEG>
<seg id="4">Vier</seg></doc></srcset></mteval>"""
TMX = """<?xml version="1.0"?><tmx version="1.4"><body>
<tu><tuv xml:lang="EN-GB"><seg>"Yes," he says.</seg></tuv>
<tuv xml:lang="de-DE"><seg>"<bpt i="1">&lt;b></bpt>Ja<ept i="1">&lt;/b></ept>", sagt er.</seg></tuv>
</tu><tu><tuv lang="de"><seg>a &amp; b &lt; c</seg></tuv><tuv lang="en"><seg>a; b</seg></tuv></tu>
<tu><tuv xml:lang="de"><seg><hi>Drei</hi></seg></tuv></tu>
<tu><tuv xml:lang="de"><seg>Vier</seg></tuv><tuv xml:lang="en"><seg>4</seg></tuv></tu>
</body></tmx>"""


def read(text, name="corpus", languages=("de", "en"), **options):
    return list(read_rows(Source(text.encode(), name, languages, **options)))


def spreadsheet(rows, **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **dialect).writerows(rows)
    return buffer.getvalue()


TABLES = {
    "plain.tsv": PLAIN_TSV,
    "header.tsv": "de\ten\n" + PLAIN_TSV + "\n\n",
    "title.tsv": "My corpus\n\n" + PLAIN_TSV,
    "padded title.csv": spreadsheet([["My corpus", ""], ["", ""], *PAIRS]),
    "commas.tsv": spreadsheet(PAIRS),
    "quoted.tsv": spreadsheet(PAIRS, delimiter="\t"),
    "plain.csv": spreadsheet(PAIRS),
    "unnamed": spreadsheet(PAIRS, quoting=csv.QUOTE_ALL),
    "semicolons.csv": "sep=;\n" + spreadsheet([["source", "target"], *PAIRS], delimiter=";"),
    "numbered.csv": spreadsheet([[number, *pair] for number, pair in enumerate(PAIRS)]),
    "reversed.csv": spreadsheet([["Export", ""], ["English", "Deutsch"], *map(reversed, PAIRS)]),
    "wrapped.csv": spreadsheet([[de.replace(" ", "\n"), en] for de, en in PAIRS]),
    "memory.tmx": TMX,
}


@pytest.mark.parametrize("name", TABLES)
def test_bilingual_files(name):
    assert read(TABLES[name], name) == PAIRS


def test_columns_by_heading_or_number():
    text = spreadsheet([["note", "B", "A"], *(["x", en, de] for de, en in PAIRS)])
    assert read(text, columns=["A", "B"]) == read(text, columns=[3, 2], header=True) == PAIRS


def test_a_quotation_over_two_rows_does_not_merge_them():
    assert read('"Eins\t"One\nzwei"\ttwo"\n', "a.tsv") == [['"Eins', '"One'], ['zwei"', 'two"']]


def test_a_first_sentence_without_its_translation_is_no_title():
    assert read("Er kommt.,\nJa,Yes\n") == [["Er kommt.", ""], ["Ja", "Yes"]]


def test_a_column_called_source_need_not_be_in_the_wanted_language():
    text = "source,target\n" + "Das ist der Hund,That is the dog\n" * 2
    assert read(text, "a.csv", ["en"]) == [["That is the dog"]] * 2


def test_one_language():
    tags = '<doc docid="1">\n<url>u</url>\n <title>t</title>\n"Ja", sagt er.\na &amp; b < c\n'
    for text in (XML, TMX, tags + "Drei\nVier\n</doc>\n"):
        assert read(text, languages=["de"]) == GERMAN
    assert read(TABLES["reversed.csv"], "a.csv", ["de"]) == GERMAN


def test_text_that_only_looks_like_markup_or_a_table():
    assert read("<s> a\tb &amp; </s>\n", languages=["de"]) == [["<s> a b &amp; </s>"]]


@pytest.mark.parametrize(
    ("text", "languages", "message"),
    [
        ('<!DOCTYPE x [\n<!ENTITY a "aa">]><seg>&a;</seg>', ["de"], "line 2: declares XML entit"),
        ("<doc>\n<seg>a\n<seg>b</seg>", ["de"], "line 2: has a <seg>"),
        (XML[: XML.index("Vier")], ["de"], "line 7: has a <seg>"),
        (TMX, ["de", "fr"], "no text in fr.*de-de"),
        ("a,b\nc,d\ne,f,g\n", ["de", "en"], "line 3: has 3 columns"),
        ('a,b\n"c,d\ne,f\n', ["de", "en"], "line 2: has a quoted cell"),
        ("a\nb\n", ["de", "en"], "no clear column"),
    ],
)
def test_faults_are_named(text, languages, message):
    with pytest.raises(InputError, match=message):
        read(text, languages=languages)


def test_mutated_files_give_whole_rows_or_a_message():
    dice = random.Random(1)
    for name, text in {**TABLES, "a.xml": XML}.items():
        languages = ["de"] if name == "a.xml" else ["de", "en"]
        for _ in range(60):
            start = dice.randrange(len(text))
            mutated = text[:start] + dice.choice('"<>&\t\n,;') + text[start + dice.randrange(9) :]
            try:
                rows = read(mutated, name, languages)
            except InputError:
                continue
            assert all(len(row) == len(languages) and "\n" not in "".join(row) for row in rows)
