import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import smtflow as api
from smtflow.files.documents.tags import tokens_of
from support.stored import MEMBERS, only_member

MARKS = re.compile(r"<[^>]*>|&(?:lt|amp|copy|nbsp);")


@pytest.fixture(scope="module")
def translate(toy_model):
    translator = api.load(toy_model)
    return lambda text: translator.translate([text], markup="html")[0]


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("El <b>oso</b> gris oye", "de grijze <b>beer</b> hoort"),
        ("El <b>oso</b> <i>gris</i> oye", "de <i>grijze</i> <b>beer</b> hoort"),
        (
            "<a HREF='?a=1&amp;b' title=\"oso > ⟪0⟫\">El <B >oso</B > gris</a> oye",
            "<a HREF='?a=1&amp;b' title=\"oso > ⟪0⟫\">de grijze <B >beer</B ></a> hoort",
        ),
        ("El <b>o</b>so gris", "de grijze <b>beer</b>"),
        ('El <i translate="no">oso <b>gris</b></i> oye',
         'de <i translate="no">oso <b>gris</b></i> hoort'),
        ("<p translate=NO>oso<p>oso</p>", "<p translate=NO>oso<p>beer</p>"),
        ("<ul>\n <li>oso\n gris</li><li>lobo</ul>", "<ul>\n <li>grijze beer</li><li>wolf</ul>"),
        ("<pre>oso\n lobo</pre>", "<pre>beer\n wolf</pre>"),
        ("<script>oso<b></script>oso<!-- oso -->", "<script>oso<b></script>beer<!-- oso -->"),
        ("El le&oacute;n gris", "de grijze leeuw"),
        ("caf&eacute; &amp; &lt;oso&gt; &#8364;", "caf&eacute; &amp; &lt;beer&gt; &#8364;"),
        ("El&nbsp;oso gris", "de&nbsp;grijze beer"),
        ("El oso gris oye <img src=x> al lobo gris",
         "de grijze beer hoort <img src=x> de grijze wolf"),
        ("&lt;oso&gt;lobo&lt;/oso&gt;", "&lt;oso&gt;wolf&lt;/oso&gt;"),
        ("lobo &lt;oso id=&quot;a/b&quot;&gt;", "wolf &lt;oso id=&quot;a/b&quot;&gt;"),
        ("oso < 3", "beer &lt; 3"),
        ("</b>oso<i> lobo <a", "</b>beer<i> wolf &lt;a"),
        ("<![oso]> <b>oso</b>", "&lt;![beer]&gt; <b>beer</b>"),
        ("<td> – </td>", "<td> – </td>"),
        ("", ""),
    ],
)  # fmt: skip
def test_tags_go_round_the_words_that_they_held(translate, source, wanted):
    assert translate(source) == wanted


WORDS = st.sampled_from(
    ["El", "oso", "gris", "oye", "Haus", " ", " ", ".", "&lt;", "&amp;", "<x/>"]
)
DOCUMENTS = st.recursive(
    WORDS,
    lambda inner: st.builds(
        lambda name, parts: f"<{name}>{' '.join(parts)}</{name.split()[0]}>",
        st.sampled_from(["b", "i", "p", 'q translate="no"']),
        st.lists(inner, max_size=5),
    ),
)


@settings(max_examples=300)
@given(st.lists(DOCUMENTS, max_size=6).map("".join))
def test_well_formed_text_stays_so_with_the_same_tags(translate, source):
    result = translate(source)
    etree.fromstring(f"<r>{result}</r>")
    assert Counter(MARKS.findall(result)) == Counter(MARKS.findall(source))


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from([*"<>/!-&;#\"'= \n[]?⟪⟫0", "b", "p", "oso", "script"])).map("".join)
)
def test_any_text_is_cut_without_loss_and_translated(translate, source):
    assert "".join(token.raw for token in tokens_of(source)) == source
    assert len(re.findall("oso|beer", translate(source))) == source.count("oso")


def test_deep_and_endless_markup(translate):
    assert translate("<b>" * 3000 + "oso" + "</b>" * 3000) == "<b>" * 3000 + "beer" + "</b>" * 3000
    with pytest.raises(api.InputError, match="never end"):
        translate("<!-- x>" * 30_000)


@pytest.mark.parametrize("member", MEMBERS)
def test_every_kind_of_stored_system_takes_markup(stored_model, tmp_path, member):
    translator = api.load(only_member(stored_model, member, tmp_path), glossary={"Haus": "Hut"})
    source = (
        'Wir haben <u translate="no">Herrn</u> hinter <i>dem <b>Haus</b></i> gesehen &amp; gesucht.'
    )
    (result,) = translator.translate([source], markup="html")
    assert re.search("<i>.*<b>Hut</b>.*</i>", result)
    assert '<u translate="no">Herrn</u>' in result and "&amp;" in result


def test_the_command_keeps_lines_and_what_spans_them(smtflow, toy_model):
    page = (
        "<!doctype html><html>\n<style>\noso {}\n</style>\n<b>oso\ngris</b>\n\n<i>lobo</i> gris\n"
    )
    wanted = page.replace("oso\ngris", "beer\ngrijze").replace(
        "<i>lobo</i> gris", "grijze <i>wolf</i>"
    )
    assert smtflow("translate", toy_model, "--markup", "html", stdin=page.encode()).stdout == wanted
    assert "Use html" in smtflow("translate", toy_model, "--markup", "tex", fails=True).stderr
