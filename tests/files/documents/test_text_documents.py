"""Each format that is text, through the toy model and through a translator that changes nothing."""

import json
from pathlib import Path

import pytest
from lxml import etree

from support.documents import through
from support.variants import TEXT_VARIANTS

CASES = Path(__file__).with_name("cases")
CUE = "{0}\n00:00:0{0},000 --> 00:00:0{0},900\n{1}\n\n"
PAIRS = {
    "html": [
        ('<html lang="es"><img alt="oso gris" src="oso"><a title=lobo href=oso>oso</a>',
         '<html lang="nl"><img alt="grijze beer" src="oso"><a title="wolf" href=oso>beer</a>'),
        ("<p>El oso\n  gris oye</p>", "<p>de grijze\n  beer hoort</p>"),
        ("oso <code>oso</code> <kbd>lobo</kbd>", "beer <code>oso</code> <kbd>lobo</kbd>"),
        ("<p>El oso oye 10<sup>3</sup></p>", "<p>de beer hoort 10<sup>3</sup></p>"),
        ("<nav><a>oso</a><a>gris</a></nav>", "<nav><a>beer</a><a>grijze</a></nav>"),
        ('<p>oso</p><p lang="fr">oso</p>', '<p>beer</p><p lang="fr">oso</p>'),
    ],
    "md": [
        ("# oso\n\n- El **oso** gris\n- [lobo](oso) `oso`\n",
         "# beer\n\n- de grijze **beer**\n- [wolf](oso) `oso`\n"),
        ("```\noso\n```\n\n    oso\n\n> oso\n> gris\n",
         "```\noso\n```\n\n    oso\n\n> grijze\n> beer\n"),
        ("| oso | lobo |\n|---|--:|\n| gris | |\n", "| beer | wolf |\n|---|--:|\n| grijze | |\n"),
        ("---\na: oso\n---\n[oso]\n\n[oso]: /a\n", "---\na: oso\n---\n[beer][oso]\n\n[oso]: /a\n"),
        ("<del>\noso\n</del>\n\n![oso](oso.png)\n", "<del>\nbeer\n</del>\n\n![beer](oso.png)\n"),
    ],
    "txt": [
        ("El oso gris oye al lobo\nverde.\n\n  - oso\n  - lobo\n",
         "de grijze beer hoort de groene\nwolf.\n\n  - beer\n  - wolf\n"),
        ("oso    lobo\ngris\tverde", "beer    wolf\ngrijze\tgroene"),
    ],
    "srt": [
        (CUE.format(1, "<i>El oso</i>") + CUE.format(2, "<i>gris.</i>"),
         CUE.format(1, "<i>de grijze</i>") + CUE.format(2, "<i>beer.</i>")),
        (CUE.format(1, "{\\an8}- oso\n- gris"), CUE.format(1, "{\\an8}- beer\n- grijze")),
    ],
    "vtt": [
        ("WEBVTT\n\nNOTE oso\n\noso\n00:01.000 --> 00:02.000 line:0\n<v oso>oso &amp; lobo\n",
         "WEBVTT\n\nNOTE oso\n\noso\n00:01.000 --> 00:02.000 line:0\n<v oso>beer &amp; wolf\n"),
        ("WEBVTT\n\n00:01.000 --> 00:02.000\n \noso.\n00:02.000 --> 00:03.000\nlobo.\n",
         "WEBVTT\n\n00:01.000 --> 00:02.000\n \nbeer.\n00:02.000 --> 00:03.000\nwolf.\n"),
    ],
    "usfm": [
        ("\\id GEN oso\n\\c 1\n\\s1 oso\n\\p\n\\v 1 El \\nd oso\\nd* gris."
         "\\f + \\fr 1:1 \\ft lobo\\f*\n",
         "\\id GEN oso\n\\c 1\n\\s1 beer\n\\p\n\\v 1 de grijze \\nd beer\\nd*."
         "\\f + \\fr 1:1 \\ft wolf\\f*\n"),
    ],
    "json": [
        ('{"oso": {"a": ["oso gris", 1]},\n "b": "{n, plural, one {# oso} other {# lobo}}"}',
         '{"oso": {"a": ["grijze beer", 1]},\n "b": "{n, plural, one {# beer} other {# wolf}}"}'),
        ('{"a": {"message": "oso", "description": "oso"}, "@a": {"b": "oso"}}',
         '{"a": {"message": "beer", "description": "oso"}, "@a": {"b": "oso"}}'),
    ],
    "xml": [
        ('<resources><string name="oso">El <b>oso</b> gris\\nlobo \\\'</string>'
         '<string name="b" translatable="false">oso</string><string name="c">@string/oso</string>'
         "</resources>",
         '<resources><string name="oso">de grijze <b>beer</b>\\nwolf \\\'</string>'
         '<string name="b" translatable="false">oso</string><string name="c">@string/oso</string>'
         "</resources>"),
    ],
}  # fmt: skip
ALL = [(f"a.{ending}", *pair) for ending, pairs in PAIRS.items() for pair in pairs]


@pytest.mark.parametrize(("name", "source", "wanted"), ALL)
def test_the_text_is_translated_and_all_else_stays(translate, name, source, wanted):
    assert translate(name, source) == wanted


@pytest.mark.parametrize("variant", ["bom", "utf-16", "crlf"])
@pytest.mark.parametrize(("name", "source", "wanted"), ALL[::2])
def test_encoding_and_line_ends_stay(translate, name, source, wanted, variant):
    save = TEXT_VARIANTS[variant]
    assert translate(name, save(source)) == save(wanted)


@pytest.mark.parametrize(
    "name", [each.name for each in CASES.iterdir() if each.stem[:3] not in ("app", "one")]
)
def test_a_translator_that_changes_nothing_gives_the_same_bytes(name):
    data = (CASES / name).read_bytes()
    assert through(list, name, data, ("en", "en")) == data


@pytest.mark.parametrize("name", ["latin1.xml", "utf16.xml"])
def test_xml_parses_under_its_own_declaration(translate, name):
    root = etree.fromstring(translate(name, (CASES / name).read_bytes()))
    assert "läuft" in "".join(root.itertext())


def test_android_plurals_get_the_forms_of_the_language():
    items = "".join(f'<item quantity="{each}">%d {each}</item>' for each in ("one", "other"))
    text = through(
        list, "a.xml", f"<resources><plurals>{items}</plurals></resources>", ("en", "pl")
    )
    assert etree.fromstring(text).xpath("//@quantity") == ["one", "few", "many", "other"]


def test_json_keeps_its_escapes(translate):
    text = translate("a.json", json.dumps({"a": 'pájaro "ñ"\n'}))
    assert text.isascii()
    assert json.loads(text) == {"a": 'vogel "ñ"\n'}
