"""Packing a released model folder, which has every kind of system."""

import json

import pytest

from smtflow import _native
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.base.io.files import write_lines
from smtflow.runtime.translator import Translator
from smtflow.stages.evaluate.bleu import corpus_bleu
from support.stored import MEMBERS, only_member, unpack


@pytest.fixture
def folder(tmp_path):
    recorded = unpack(tmp_path)
    write_lines(tmp_path / "dev.de", recorded["source"][:12])
    write_lines(tmp_path / "dev.en", recorded["combination"][:12])
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_packed_model_is_smaller_and_translates_as_its_report_says(smtflow, folder):
    before = contents(folder / "model")
    dev = ["--dev", "dev.de", "--reference", "dev.en"]
    done = smtflow("pack", "model", "-o", "small", *dev, cwd=folder)
    assert contents(folder / "model") == before
    report = json.loads((folder / "small.json").read_text())
    assert report["after"]["bytes"] == sum(map(len, contents(folder / "small").values()))
    assert report["after"]["bytes"] < report["before"]["bytes"]
    assert all(f"{report[key]['dev_bleu']:.2f}" in done.stdout for key in ("before", "after"))
    assert "a Hiero table is its training text" in done.stderr

    source, references = ((folder / name).read_text().splitlines() for name in dev[1::2])
    lines = Translator(folder / "small").translate(source)
    assert corpus_bleu(lines, [[line] for line in references]) > 70


def test_a_packed_table_holds_no_corpus_and_can_be_packed_again(smtflow, folder):
    assert "holds no dev set" in smtflow("pack", "model", "-o", "small", cwd=folder).stderr
    smtflow("pack", "small", "-o", "smaller", "--settings", "{options: 1}", cwd=folder)
    whole, small, smaller = (
        _native.support.ModelReader(min(folder.glob(f"{name}/phrases-*")), "phrase-table", 3)
        for name in ("model", "small", "smaller")
    )
    assert {"source_words", "target_words"} <= set(whole.names)
    assert not any("_words" in name for name in small.names)
    assert len(smaller.bytes("records")) < len(small.bytes("records"))


@pytest.mark.parametrize("member", MEMBERS[1:])
def test_each_kind_of_system_shrinks_and_keeps_its_translations(smtflow, folder, member):
    model = only_member(folder / "model", member, folder)
    smtflow("pack", model, "-o", "small", cwd=folder)
    (entry,) = ModelFolder(model).manifest.members
    networks = [each.model for each in entry.rescoring.all_scorers] if entry.rescoring else []
    for name in filter(None, [entry.table, entry.parser, *networks]):
        assert (folder / "small" / name).stat().st_size < 0.8 * (model / name).stat().st_size
    source = (folder / "dev.de").read_text().splitlines()
    whole, small = (Translator(each).translate(source) for each in (model, folder / "small"))
    assert corpus_bleu(small, [[line] for line in whole]) > 70


def test_less_effort_narrows_the_search_and_the_lists(smtflow, folder):
    smtflow("pack", folder / "model", "-o", folder / "quick", "--settings", "{effort: 0.5}")
    whole, quick = (ModelFolder(folder / name).manifest.members for name in ("model", "quick"))
    for old, new in zip(whole, quick, strict=True):
        assert new.search == old.search | {"pop_limit": old.search["pop_limit"] // 2}
        assert not old.rescoring or new.rescoring.nbest == (old.rescoring.nbest + 1) // 2
    assert any(old.rescoring for old in whole)


def test_a_size_to_aim_for(smtflow, folder):
    def pack(*options):
        done = smtflow("pack", "model", "-o", "small", *options, cwd=folder)
        return sum(map(len, contents(folder / "small").values())), done.stderr

    usual, _ = pack()
    assert pack("--megabytes", usual / 1e6 + 0.001)[0] == usual
    least, notes = pack("--megabytes", 0.001)
    assert "cannot be made smaller" in notes
    size, notes = pack("--megabytes", (aim := (usual + least) / 2) / 1e6)
    assert least < size <= aim
    assert "Packed with the settings" in notes and "cannot" not in notes
    assert Translator(folder / "small").translate(["Der Hund schläft."])[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "model"], "overlaps"),
        (["-o", "model/small"], "overlaps"),
        (["-o", "dev.de"], "not a model folder"),
        (["-o", "small", "--dev", "dev.de"], "go together"),
        (["-o", "small", "--dev", "dev.de", "--reference", "model/model.json"], "line for line"),
    ],
)
def test_nothing_is_lost_to_a_wrong_argument(smtflow, folder, arguments, message):
    before = contents(folder)
    assert message in smtflow("pack", "model", *arguments, cwd=folder, fails=True).stderr
    assert contents(folder) == before
