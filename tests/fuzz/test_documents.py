"""Every document format, damaged and translated."""

import io
import zipfile
from pathlib import Path

import pytest

import smtflow
from support.containers import zip_of
from support.documents import docx, odt, through
from support.fuzzing import fuzz
from support.mutations import damage_text

CASES = Path(__file__).parents[1] / "files/documents/cases"
FIELD = "".join(f'<w:r><w:fldChar w:fldCharType="{each}"/></w:r>' for each in ("begin", "end"))
RUN = "<w:r><w:rPr><w:b/></w:rPr><w:t>oso gris</w:t><w:tab/></w:r>"
SAMPLES = {
    name: (CASES / name).read_bytes().replace(b"cy", b"nl")
    for name in ("app.po", "app.xlf", "page.html", "page.md", "strings.xml", "talk.srt")
} | {
    "a.json": b'{"a": ["oso {b}", {"c": "{n, plural, one {# oso} other {lobo}}"}]}',
    "a.usfm": b"\\id A\n\\v 1 El \\nd oso\\nd* gris\n\\q1 oye.\\f + \\ft lobo\\f*\n",
    "a.docx": docx(f"<w:p>{RUN}{FIELD}<w:hyperlink>{RUN}</w:hyperlink></w:p>"),
    "a.odt": odt("<text:p>El <text:span>oso<text:s/></text:span><text:tab/>gris</text:p>"),
}


def damaged(data, dice):
    if not data.startswith(b"PK") or dice.random() < 0.2:
        return damage_text(data, dice)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return zip_of({name: damage_text(archive.read(name), dice) for name in archive.namelist()})


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_document_is_refused_or_can_be_read_again(toy_model, name):
    translate = smtflow.load(toy_model).translate_segments

    def case(dice):
        result = through(translate, name, damaged(SAMPLES[name], dice))
        try:
            through(list, name, result)
        except smtflow.InputError as error:
            raise AssertionError(f"the translation cannot be read: {error}") from error

    fuzz(case)
