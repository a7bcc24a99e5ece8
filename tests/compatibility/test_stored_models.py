"""Model folders of released formats, trained on synthetic text. Never replace an archive."""

import json
import tarfile
from pathlib import Path

import pytest

from smtflow.evaluate.bleu import corpus_bleu
from smtflow.translate.translator import Translator

ARCHIVES = ["version-1.tar.xz"]


@pytest.mark.parametrize("archive", ARCHIVES)
def test_the_combination_and_each_member_translate_as_they_did(tmp_path, archive):
    with tarfile.open(Path(__file__).with_name(archive)) as stored:
        stored.extractall(tmp_path, filter="data")
    recorded = json.loads((tmp_path / "translations.json").read_text())
    path = tmp_path / "model" / "model.json"
    whole = json.loads(path.read_text())
    manifests = {"combination": whole}
    for member in whole["members"]:
        manifests[member["name"]] = whole | {"members": [member], "combination": None}

    for name, manifest in manifests.items():
        path.write_text(json.dumps(manifest))
        lines = Translator(path.parent).translate(recorded["source"])
        # Short of 100, since another processor or a better search may break a tie otherwise.
        assert corpus_bleu(lines, [[line] for line in recorded[name]]) > 90, name
