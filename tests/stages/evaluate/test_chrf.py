import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import CHRF

from smtflow.stages.evaluate.chrf import chrf, chrf_statistics
from smtflow.stages.evaluate.scores import score

TEXT = st.text("abñ我 ", max_size=12)


@given(st.lists(st.tuples(TEXT, TEXT, TEXT), min_size=1, max_size=4))
def test_chrf_is_sacrebleus(rows):
    hypotheses, *streams = zip(*rows, strict=True)
    totals = sum(chrf_statistics(row[:1], row[1:])[0] for row in rows)
    assert chrf(totals) == pytest.approx(CHRF().corpus_score(hypotheses, streams).score)


def test_tuning_does_not_reward_padding():
    short, padded = chrf_statistics(
        ["the cat", "the cat sat on a mat or a hat"], ["the cat sat down"]
    )
    assert chrf(padded) > chrf(short) == chrf(short, penalised=True) > chrf(padded, penalised=True)


@pytest.mark.parametrize(
    ("language", "name", "text"),
    [("zh-Hans", "zh", "我今天去北京，明天回上海。"),
     ("jpn", "ja-mecab", "私は今日東京へ行きます。"),
     ("ko", "ko-mecab", "나는 오늘 학교에 갑니다."), (None, "13a", "I go to school today.")],
)  # fmt: skip
def test_bleu_takes_the_languages_tokeniser(language, name, text):
    scores = score([text[1:]], [[text]], language=language)
    assert f"tok:{name}" in scores["signature"] and 30 < scores["bleu"] < 100
