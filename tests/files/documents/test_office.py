"""DOCX and ODT keep their formatting, on the words that had it."""

import pytest
from lxml import etree

from support.documents import docx, odt, part_of


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def runs(data, part="document"):
    """Gives each run's text, or the name of what it holds, with the names of its properties."""
    return [
        (node[-1].text or etree.QName(node[-1]).localname,
         *(etree.QName(each).localname for each in node.iterfind("{*}rPr/*")))
        for node in etree.fromstring(part_of(data, f"word/{part}.xml").encode()).iter("{*}r")
    ]  # fmt: skip


def test_formatting_follows_its_word_and_a_word_may_span_runs(translate):
    body = run("El ") + run("oso", "<w:b/>") + run(" gr") + "<w:proofErr/>" + run("is")
    assert runs(translate("a.docx", docx(f"<w:p>{body}</w:p>"))) == [("de grijze ",), ("beer", "b")]


@pytest.mark.parametrize("shift", ['vertAlign w:val="subscript"', 'position w:val="-4"'])
def test_lowered_text_holds_only_what_it_held(translate, shift):
    body = run("oso CO") + run("2", f"<w:{shift}/>") + run(" lobo")
    found = runs(translate("a.docx", docx(f"<w:p>{body}</w:p>")))
    assert found == [("beer CO",), ("2", shift.split()[0]), (" wolf",)]


def test_tables_headers_and_footnotes_are_translated(translate):
    cell = f'<w:p>{run("oso")}<w:r><w:footnoteReference w:id="1"/></w:r></w:p>'
    body, wolf = f"<w:tbl><w:tr><w:tc>{cell}</w:tc></w:tr></w:tbl>", f"<w:p>{run('lobo')}</w:p>"
    data = translate("a.docx", docx(body, header1=wolf, footnotes=wolf))
    assert runs(data) == [("beer",), ("footnoteReference",)]
    assert runs(data, "header1") == runs(data, "footnotes") == [("wolf",)]


def test_a_field_and_a_deletion_stay(translate):
    begin, middle, end = (
        f'<w:r><w:fldChar w:fldCharType="{each}"/></w:r>' for each in ("begin", "separate", "end")
    )
    field = f"{begin}<w:r><w:instrText>TITLE</w:instrText></w:r>{middle}{run('oso')}{end}"
    deleted = "<w:del><w:r><w:delText>gris</w:delText></w:r></w:del>"
    data = translate("a.docx", docx(f"<w:p>\n {run('lobo')}{deleted}{run(' ')}{field}</w:p>"))
    texts = ["wolf", "gris", " ", "fldChar", "TITLE", "fldChar", "oso", "fldChar"]
    assert [each[0] for each in runs(data)] == texts


def test_odt_keeps_spans_and_notes(translate):
    text = (
        '<text:h>{}</text:h><text:p>{}<text:span text:style-name="b">{}</text:span>{}'
        "<text:note><text:note-body><text:p>{}</text:p></text:note-body></text:note></text:p>"
    )
    data = translate("a.odt", odt(text.format("lobo", "El ", "oso", " gris.", "perro")))
    assert text.format("wolf", "de grijze ", "beer", ".", "hond") in part_of(data, "content.xml")
    assert data[30:38] == b"mimetype"
