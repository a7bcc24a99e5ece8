import sys

import pytest

from smtflow.base.errors import InputError
from smtflow.stages.evaluate.mecab import lacks_mecab
from smtflow.stages.evaluate.scores import score
from smtflow.systems.components.libraries import check_libraries
from support.workflow import plan, shipped


def test_without_mecab_japanese_is_scored_by_characters_and_says_so(monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "ipadic", None)
    lacks_mecab.cache_clear()
    scores = score(["猫が好きです。"], [["猫が好きです。"]], language="ja")
    lacks_mecab.cache_clear()
    assert "tok:char" in scores["signature"] and scores["bleu"] == pytest.approx(100)
    assert caplog.text.count("sacrebleu[ja]") == 1


def test_without_thot_only_its_aligners_are_refused_and_before_the_run(monkeypatch):
    monkeypatch.setitem(sys.modules, "thot", None)
    check_libraries(plan(shipped()).config)
    with pytest.raises(InputError, match=r"eflomal needs.*pip install sil-thot"):
        check_libraries(plan(shipped(alignment={"model": "eflomal"})).config)
