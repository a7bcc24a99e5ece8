"""Every corpus format, damaged and read."""

import io
import zipfile
from pathlib import Path

import pytest

from smtflow.files.reading.readers import Source, read_rows
from support.containers import zip_of
from support.fuzzing import fuzz
from support.mutations import damage_text

CASES = Path(__file__).parents[1] / "files/cases"
BILINGUAL = [
    *("inline.tmx", "comment.tmx", "pairs.xlf", "pairs.po", "pairs.jsonl", "pairs.parquet"),
    *("wmt21.xml", "corpus.xlsx", "status-column.csv", "tatoeba-challenge.tsv"),
    *("readers/le.mo", "readers/previous.po", "readers/tracked.xlf", "readers/errors.xlsx"),
]


def damaged(name, dice):
    data = (CASES / name).read_bytes()
    if not name.endswith(".xlsx") or dice.random() < 0.2:
        return damage_text(data, dice)
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        parts = {part: book.read(part) for part in book.namelist()}
    part = dice.choice(list(parts))
    return zip_of(parts | {part: damage_text(parts[part], dice)})


@pytest.mark.parametrize("name", [*BILINGUAL, "strings.xml", "two-references.xml", "nested.tgz"])
def test_a_damaged_corpus_gives_whole_rows_or_is_refused(name):
    languages = ["de", "en"] if name in BILINGUAL else ["en"]
    member = "de-en.tgz/dev.en" if name == "nested.tgz" else None

    def case(dice):
        for row in read_rows(Source(damaged(name, dice), name, languages, member)):
            assert len(row) == len(languages) and b"\n" not in "".join(row).encode()

    fuzz(case)
