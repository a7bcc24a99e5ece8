"""Opening a model's components, and whose fault it is when one fails."""

import shutil
import sys
from dataclasses import replace

import pytest

import smtflow
from smtflow.base.io.files import read_json, write_json
from smtflow.language.segments import STAND_IN, Code, Segment
from smtflow.stages.combine.model import Combination
from support.stored import only_member

LINES = ["Der Hund sieht die Katze.", "Der Lehrer hat das Buch gelesen."]


@pytest.fixture
def model(stored_model, tmp_path):
    return shutil.copytree(stored_model, tmp_path / "model")


def test_a_combination_that_fell_back_opens_and_decodes_only_that_member(model, tmp_path):
    manifest = read_json(model / "model.json")
    path, names = model / manifest["combination"], [each["name"] for each in manifest["members"]]
    alone = smtflow.load(only_member(model, "preorder_itg", tmp_path)).translate(LINES)
    replace(Combination.load(path), only_system=names.index("preorder_itg")).save(path)
    (model / manifest["members"][names.index("hiero")]["table"]).write_text("It is never read.")
    assert smtflow.load(model).translate(LINES) == alone


@pytest.mark.parametrize("key", ["table", "weights"])
def test_a_damaged_file_is_a_model_error(model, key):
    (model / read_json(model / "model.json")["members"][0][key]).write_text("damaged")
    with pytest.raises(smtflow.ModelError):
        smtflow.load(model)


def test_a_failing_program_is_a_program_error_and_bad_text_is_neither(model):
    manifest = read_json(model / "model.json")
    write_json(model / "model.json", manifest | {"text": {"source_tokeniser": "command"}})
    translator = smtflow.load(model, tokeniser_command=[sys.executable, "-c", "exit(3)"])
    with pytest.raises(smtflow.ProgramError, match="status 3"):
        translator.translate(LINES)
    with pytest.raises(smtflow.InputError) as raised:
        translator.translate(["\ud83d"])
    assert type(raised.value) is smtflow.InputError


def test_a_decoder_that_drops_a_sentence_is_our_own_fault(toy_model, monkeypatch):
    translator = smtflow.load(toy_model)
    monkeypatch.setattr(translator.members[0]._decoder, "decode", lambda *_, **__: [])
    with pytest.raises(smtflow.InternalError):
        translator.translate(LINES)


@pytest.mark.parametrize("protect", [True, False])
def test_a_segments_codes_come_back_beside_text_that_looks_like_our_notation(stored_model, protect):
    codes = [Code("<img/>"), Code("&amp;")]
    segment = Segment(f"Der Hund {STAND_IN} sieht ⟪0⟫ die {STAND_IN} Katze.", codes)
    ((best,),) = smtflow.load(stored_model, protect=protect).nbest([segment])
    assert sorted(code.text for code in best.codes) == ["&amp;", "<img/>"]
    assert best.text.count(STAND_IN) == 2 and best.text.count("⟪0⟫") == 1
