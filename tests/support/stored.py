"""The model folders of released formats, in tests/compatibility."""

import json
import shutil
import tarfile
from pathlib import Path

KENLM_BINARY = Path(__file__).parents[1] / "stages" / "lm" / "cases" / "agreeing.klm"
"""What KenLM makes of our trigram model of `agreeing_lines(20, 0)`."""
MEMBERS = [None, "f2s_rnnlm", "hiero", "preorder", "preorder_itg", "preorder_tree"]
"""None is their combination."""


def extract(archive, folder):
    with tarfile.open(archive) as stored:
        # Debian 12's Python 3.11.2 has no filters.
        stored.extraction_filter = getattr(tarfile, "data_filter", None)
        stored.extractall(folder)


def unpack(folder, archive="version-1.tar.xz"):
    """Writes `folder`/model, and returns the recorded source and translations."""
    extract(Path(__file__).parents[1] / "compatibility" / archive, folder)
    return json.loads((folder / "translations.json").read_text())


def only_member(model, name, folder):
    """A copy of a combination's folder, in which one member translates alone."""
    if name is None:
        return model
    path = shutil.copytree(model, folder / "alone") / "model.json"
    whole = json.loads(path.read_text())
    members = [member for member in whole["members"] if member["name"] == name]
    path.write_text(json.dumps(whole | {"members": members, "combination": None}))
    return path.parent
