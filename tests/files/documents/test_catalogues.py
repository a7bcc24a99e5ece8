"""PO and XLIFF files get translations only where they lack them."""

import re
import shutil
import subprocess
from pathlib import Path

import polib
import pytest
from lxml import etree

from smtflow.base.errors import InputError
from support.documents import through

CASES = Path(__file__).with_name("cases")
HEADER = 'msgid ""\nmsgstr ""\n"Language: nl\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n\n'


def test_only_empty_entries_change(translate):
    done = '# oso\nmsgid "lobo"\nmsgstr "oso"\n\n#~ msgid "gris"\n#~ msgstr ""\n'
    entry = '#: a.c:1\n#, {}c-format\nmsgctxt "oso"\nmsgid "oso gris: %s\\n"\nmsgstr "{}"\n\n'
    wanted = entry.format("fuzzy, ", "grijze beer: %s\\n")
    text = translate("a.po", HEADER + entry.format("", "") + done)
    assert re.subn(r"#\. smtflow: confidence 0\.\d\d.*\n", "", text) == (HEADER + wanted + done, 1)


def test_a_template_gets_the_plural_forms_of_the_language():
    template = 'msgid "%d file"\nmsgid_plural "%d files"\nmsgstr[0] ""\nmsgstr[1] ""\n'
    catalogue = polib.pofile(through(list, "a.pot", template, ("en", "pl")))
    assert list(catalogue[0].msgstr_plural.values()) == ["%d file", "%d files", "%d files"]
    assert catalogue.metadata["Plural-Forms"].startswith("nplurals=3")


@pytest.mark.skipif(not shutil.which("msgfmt"), reason="needs gettext's msgfmt")
def test_msgfmt_accepts_the_result(tmp_path):
    (path := tmp_path / "a.po").write_text(
        through(list, "app.po", (CASES / "app.po").read_text(), ("en", "cy"))
    )
    assert len(polib.pofile(str(path)).fuzzy_entries()) == 8
    subprocess.run(["msgfmt", "--check", "--use-fuzzy", "-o", tmp_path / "a.mo", path], check=True)


@pytest.mark.parametrize("name", ["app.po", "app.xlf"])
def test_a_catalogue_of_another_language_is_refused(translate, name):
    with pytest.raises(InputError, match="is for the language cy"):
        translate(name, (CASES / name).read_text())


def targets(text):
    return [
        (node.text or "") + "".join(etree.tostring(each, encoding="unicode") for each in node)
        for node in etree.fromstring(text).iter("target")
    ]


def test_xliff_1_gets_targets_with_the_codes_of_its_sources(translate):
    units = [
        ("", 'El <g id="1">oso</g> gris <x id="2"/>', ""),
        ("", 'El <bpt id="1">&lt;b></bpt>oso<ept id="1">&lt;/b></ept> gris', "<target/>"),
        ("", "oso", '<target state="new">oso</target>'),
        ("", "oso", "<target>mine</target>"),
        ('translate="no"', "oso", ""),
        ('approved="yes"', "oso", "<target/>"),
    ]
    body = "".join(f"<trans-unit {a}><source>{b}</source>{c}</trans-unit>" for a, b, c in units)
    text = translate("a.xlf", f'<xliff version="1.2"><file><body>{body}</body></file></xliff>')
    assert targets(text) == [
        'de grijze <g id="1">beer</g> <x id="2"/>',
        'de grijze <bpt id="1">&lt;b&gt;</bpt>beer<ept id="1">&lt;/b&gt;</ept>',
        *("beer", "mine", ""),
    ]
    assert text.count('state="needs-review-translation"') == 3
    assert text.count('</target><note from="smtflow">smtflow: confidence') == 3


def test_xliff_2_likewise(translate):
    text = translate(
        "a.xlf",
        '<xliff version="2.0" srcLang="es"><file><unit><segment><source>El <pc id="1">oso</pc> gris'
        '</source></segment><segment state="final"><source>oso</source></segment></unit>'
        '<unit translate="no"><segment><source>oso</source></segment></unit></file></xliff>',
    )
    assert targets(text) == ['de grijze <pc id="1">beer</pc>']
    assert 'trgLang="nl"' in text
    assert '<unit><notes><note category="smtflow">smtflow: confidence' in text
    assert etree.fromstring(text).xpath("//@state") == ["translated", "final"]
