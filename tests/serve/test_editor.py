"""The routes behind the editor, and the markers in which it shows markup."""

import polib
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from smtflow.files.documents.document import File
from smtflow.files.documents.formats import open_document
from smtflow.serve.editor.markers import Markers
from support.server import Uploaded, serving

PAGE = b"<p>El <b>oso <i>gris</i></b> oye<img/>al &amp; <a href='x'>lobo</a> &lt;1&gt;.</p>"
CATALOGUE = b'#, c-format\nmsgid "oso %s gris %d"\nmsgstr ""\n\nmsgid "lobo\\n"\nmsgstr ""\n'


@pytest.fixture(scope="module")
def url(toy_model, tmp_path_factory):
    (terms := tmp_path_factory.mktemp("editor") / "terms.tsv").write_text("zorro\tVos\n")
    with serving(toy_model, "--memory", terms.with_name("memory"), "--glossary", terms) as server:
        yield server.url


def test_a_confirmed_segment_improves_the_others(url):
    lines = ["El pájaro verde mira al perro negro.", "El pájaro verde mira al zorro xyz."]
    document = Uploaded(url, "a.txt", "\n\n".join(lines).encode())
    (before,) = document("drafts", numbers=[1]).json()
    assert "vogel" in before["draft"] and before["terms"] == [["zorro", "Vos"]]
    assert before["unknown"] == ["xyz"]
    text = "de groene papegaai bekijkt de zwarte hond."
    assert document("edit", number=0, text=text, confirmed=True).json()["learnt"]
    (after,) = document("drafts", numbers=[1]).json()
    assert "papegaai" in after["draft"] and ["new", "zorro"] in after["match"]["changes"]
    about = document("word", number=1, text="papegaai").json()
    assert about["source"] == "pájaro" and "vogel" in about["alternatives"]
    assert [each["target"] for each in about["pairs"]] == [text]
    assert document("complete", number=1, text="de groene pap").json()["rest"].startswith("egaai")
    assert document("download").text == f"{text}\n\n{after['draft']}"
    assert document("delete").ok and document("read").status_code == 404


@pytest.mark.parametrize(
    ("text", "problem"),
    [("beer %s", "%d is missing"), ("%s %d %d", "%d is one too many"), ("%d %s", "their order"),
     (" ", "empty")],
)  # fmt: skip
def test_a_broken_segment_is_not_learnt_and_holds_up_the_download(url, text, problem):
    document = Uploaded(url, "a.po", CATALOGUE)
    answer = document("edit", number=0, text=text, confirmed=True).json()
    assert not answer["learnt"] and problem in answer["problems"][0]
    refusal = document("download")
    assert refusal.status_code == 409 and refusal.json()["broken"][0]["number"] == 0
    assert polib.pofile(document("download", anyway=True).text)[0].fuzzy


def test_only_what_is_confirmed_loses_its_fuzzy_mark(url):
    document = Uploaded(url, "a.po", CATALOGUE)
    document("edit", number=1, text="wolven", confirmed=True)
    first, second = polib.pofile(document("download").text)
    assert (first.fuzzy, second.fuzzy, second.msgstr) == (True, False, "wolven\n")


@pytest.mark.parametrize("fields", [{}, {"number": 9}, {"number": "0"}, {"number": 0, "text": 1}])
def test_a_bad_edit_is_refused(url, fields):
    assert Uploaded(url, "a.txt", b"oso")("edit", **fields).status_code == 400


def edited(text):
    document = open_document(File(PAGE, "a.html", "es", "nl"))
    markers = Markers(document.units[0].source)
    document.units[0].target = markers.parsed(markers.text if text is None else text)
    return markers, document.write()


def test_markers_stand_for_the_markup_and_move_it():
    markers, same = edited(None)
    assert same == PAGE
    assert markers.text == "El <2>oso <3>gris</3></2> oye<4/>al & <5>lobo</5> <1>."
    markers, moved = edited(text := "<5>a</5> <2><3>b</3></2><4/> <c>")
    assert moved == b"<p><a href='x'>a</a> <b><i>b</i></b><img/> &lt;c&gt;</p>"
    assert not markers.problems(text)
    assert "overlap" in markers.problems("<5>a<2></5><3>b</3></2><4/>")[0]


PIECES = ["<2>", "</2>", "<3>", "</3>", "<4/>", "<5>", "</5>", "<4>", "<9>", "a", "&", "\0", "\n"]


@given(st.lists(st.sampled_from(PIECES), max_size=12) | st.permutations(PIECES[:7]))
def test_whatever_is_typed_the_file_keeps_its_tags(pieces):
    tags = [each.tag for each in etree.fromstring(edited("".join(pieces))[1]).iter()]
    assert sorted(tags) == ["a", "b", "i", "img", "p"]
