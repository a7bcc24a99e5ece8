"""Model folders of released formats, trained on synthetic text. Never replace an archive."""

import json

import pytest

from smtflow.runtime.translator import Translator
from smtflow.systems.components.engines import load_decoder
from support.mutations import read_sections, write_sections
from support.phrase_tables import train_table
from support.stored import unpack
from support.tiny_networks import needs_extra

ARCHIVES = [
    "version-1.tar.xz",
    "packed.tar.xz",
    "version-2.tar.xz",
    "version-3.tar.xz",
    "packed-arrays.tar.xz",
    "int8.tar.xz",
    "packed-planes.tar.xz",
    pytest.param("neural.tar.xz", marks=needs_extra),
]
# Where names are protected, the recorded translations damage these, or leave their titles German.
MENDED = {"Herrn Eichner": {"Mr", "Eichner"}, "Herr Alter": {"Mr", "Alter"}}


@pytest.mark.parametrize("archive", ARCHIVES)
def test_the_combination_and_each_member_translate_as_they_did(tmp_path, archive):
    recorded = unpack(tmp_path, archive)
    path = tmp_path / "model" / "model.json"
    whole = json.loads(path.read_text())
    manifests = {"combination": whole}
    for member in whole["members"]:
        manifests[member["name"]] = whole | {"members": [member], "combination": None}

    for name, manifest in manifests.items():
        path.write_text(json.dumps(manifest))
        lines = Translator(path.parent).translate(recorded["source"])
        for source, line, old in zip(recorded["source"], lines, recorded[name], strict=True):
            person = next((each for each in MENDED if each in source), None)
            if person and (whole.get("text") or {}).get("protect"):
                assert MENDED[person] <= set(line.split()), name
            else:
                assert line == old, name


def test_a_stored_table_with_a_latin1_word_opens(tmp_path):
    corpus = [(["bear"], ["bQr"], [(0, 0)]), (["dog"], ["hund"], [(0, 0)])]
    table = train_table(tmp_path, corpus)
    kind, sections = read_sections(table.read_bytes())
    sections = {name: data.replace(b"bQr", b"b\xe4r") for name, data in sections.items()}
    write_sections(table, kind, sections, version=3)
    decoder = load_decoder("phrase", table, [], {})
    lists = decoder.decode(["dog", "bear"], decoder.default_weights)
    assert [entries.texts[0] for entries in lists] == ["hund", "b\x1ar"]
