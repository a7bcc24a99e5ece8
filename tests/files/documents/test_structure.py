"""Any document comes back with its structure, wherever the words move."""

from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from markdown_it import MarkdownIt

from support.documents import docx, odt, part_of
from support.toy_model import ADJECTIVES, NOUNS, VERBS

WORDS = NOUNS | ADJECTIVES | VERBS
TEXT = st.lists(st.sampled_from([*WORDS, "El", "7", "(oso)", "oso,"]), min_size=1, max_size=4)
few = settings(max_examples=40)


def inline(pairs, points):
    """Makes text in which the pairs nest. Each has a `{}` for its content."""

    def deeper(inner):
        held = st.builds(str.format, st.sampled_from(pairs), inner)
        return st.lists(held | inner | st.sampled_from(points), min_size=1, max_size=3).map(
            " ".join
        )

    return st.recursive(TEXT.map(" ".join), deeper, max_leaves=6)


def assert_alike(source, target):
    def shape(root):
        return Counter((e.tag, *sorted(e.items())) for e in root.iterdescendants())

    def words(root):
        return "".join(root.itertext())

    assert shape(target) == shape(source)
    for spanish, dutch in WORDS.items():
        assert words(target).count(dutch) == words(source).count(spanish)


@few
@given(inline(["<b>{}</b>", '<a href="x">{}</a>', "<span>{}</span>"], ["<img/>", "<br/>"]))
def test_html(translate, text):
    page = f"<p>{text}</p>"
    assert_alike(etree.fromstring(page), etree.fromstring(translate("a.html", page)))


@few
@given(inline(['<g id="1">{}</g>', '<bx id="2"/>{}<ex id="2"/>'], ['<x id="3"/>', "<ph>a</ph>"]))
def test_xliff(translate, text):
    unit = f"<xliff><file><trans-unit><source>oso {text}</source></trans-unit></file></xliff>"
    assert_alike(*etree.fromstring(translate("a.xlf", unit))[0][0][:2])


@few
@given(inline(["<text:span>{}</text:span>"], ["<text:tab/>", "<text:bookmark/>", "<text:s/>"]))
def test_odt(translate, text):
    data = odt(f"<text:p>{text}</text:p>")
    pair = (part_of(each, "content.xml").encode() for each in (data, translate("a.odt", data)))
    assert_alike(*map(etree.fromstring, pair))


@few
@given(st.lists(st.tuples(st.sampled_from(["", "<w:b/>", "<w:i/>"]), TEXT), min_size=1, max_size=5))
def test_docx(translate, runs):
    body = "".join(f"<w:r><w:rPr>{a}</w:rPr><w:t>{' '.join(b)} </w:t></w:r>" for a, b in runs)
    data = docx(f"<w:p>{body}</w:p>")
    old, new = (part_of(each, "word/document.xml") for each in (data, translate("a.docx", data)))
    assert all((mark in old) == (mark in new) for mark in ("<w:b/>", "<w:i/>"))
    assert all(new.count(dutch) == old.count(spanish) for spanish, dutch in WORDS.items())


SPANS = st.builds(
    str.format, st.sampled_from(["{}", "*{}*", "**{}**", "[{}](x)", "`a`"]), TEXT.map(" ".join)
)
LINES = st.builds(
    str.format,
    st.sampled_from(["{}", "# {}", "- {}", "> {}", "1. {}", "| {0} |\n|--|\n| {0} |"]),
    st.lists(SPANS, min_size=1, max_size=4).map(" ".join),
)


@few
@given(st.lists(LINES, min_size=1, max_size=3).map("\n\n".join))
def test_markdown(translate, text):
    render = MarkdownIt().enable("table").render
    assert_alike(
        *(etree.fromstring(f"<a>{render(e)}</a>") for e in (text, translate("a.md", text)))
    )
