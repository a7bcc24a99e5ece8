"""Odd tokens and files, through a stored model with every decoder, pre-orderer and segmenter."""

import json

import pytest

from smtflow.files.reading.readers import read_sentences
from smtflow.language.tokens.tokenise import tokenise
from smtflow.runtime.translator import Translator
from support.stored import unpack
from support.variants import CONTAINERS, ODD_TOKENS, TEXT_VARIANTS

LINES = ["Der Hund schläft, und die Katze ist „groß“.", "", "Das Mädchen & der Mann < die Frau."]
TEXT = "".join(f"{line}\n" for line in LINES)
SEGMENTS = "".join(f'<seg id="1">{line}</seg>\n' for line in LINES)
FILES = {
    "a.sgm": f'<srcset setid="a">\n{SEGMENTS}</srcset>\n',
    "a.tsv": "Title\nen\tde\n" + "".join(f"x\t{line}\n" for line in LINES),
    "a.csv": "id,text\n" + "".join(f'1,"{line}"\n' for line in LINES),
}
SYSTEMS = {
    **{name: (name, {}) for name in ("f2s_rnnlm", "hiero", "preorder")},
    **{name: (name, {}) for name in ("preorder_itg", "preorder_tree")},
    "t2s": ("f2s_rnnlm", {"decoder": "t2s"}),
    "target subwords": ("hiero", {"source_segmenter": None}),
}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored") / 'Jörg\'s "best" model'
    unpack(folder)
    whole = json.loads((folder / "model" / "model.json").read_text())

    def only(name, changes):
        members = [member | changes for member in whole["members"] if member["name"] == name]
        manifest = whole | {"members": members, "combination": None} if members else whole
        (folder / "model" / "model.json").write_text(json.dumps(manifest))
        return folder / "model"

    return only


@pytest.mark.parametrize("system", [*SYSTEMS, "combination"])
def test_odd_tokens_come_out_as_they_went_in(model, system):
    tokens = [*ODD_TOKENS, "[X]", "[ψφ]", "(ψφ)", "„ψφ“"]
    translator = Translator(model(*SYSTEMS.get(system, (system, {}))))
    lines = translator.translate([f"Der Hund sieht {token} heute." for token in tokens])
    for token, line in zip(tokens, lines, strict=True):
        # Brackets and quotes are tokens of their own, which a system is free to move.
        assert all(piece in line.lower() for piece in tokenise(token, "de").lower().split()), line
        assert line.count("@@") == token.count("@@"), line
        assert "\\" not in line


@pytest.mark.parametrize("variant", [*TEXT_VARIANTS, *CONTAINERS, *FILES])
def test_input_reads_like_the_clean_file(variant, tmp_path):
    encode = (TEXT_VARIANTS | CONTAINERS).get(variant, lambda _: FILES[variant].encode())
    (tmp_path / variant).write_bytes(encode(TEXT))
    assert list(read_sentences(tmp_path / variant, "de")) == LINES


def test_the_command_takes_markup_and_tables_from_a_pipe(model, smtflow):
    folder = model("preorder_itg", {})
    expected = "".join(f"{line}\n" for line in Translator(folder).translate(LINES))
    done = smtflow("translate", folder, stdin=FILES["a.sgm"].encode("cp1252"))
    assert done.stdout == expected
    assert "standard input: is not UTF-8; read as Windows-1252" in done.stderr
    table = FILES["a.csv"].encode("utf-16")
    assert smtflow("translate", folder, "--column", "text", stdin=table).stdout == expected
