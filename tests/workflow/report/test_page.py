import re

from smtflow.workflow.report.scores import read_scores
from smtflow.workflow.tables.choice import best_on_dev


def test_the_page_loads_nothing_and_holds_no_markup_of_the_corpus(report):
    page = report.read_text()
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="(.*?)"', page)
    )
    assert page.count("<script") == page.count("</script") == 2
    assert "<img src=x" not in page
    assert "<b>eins" not in page


def test_the_page_states_its_figures(report):
    text = " ".join(re.sub(r"<[^>]*>", " ", report.read_text()).split())
    assert "second, +1.50 over first" in text
    assert "second 21.50 +1.50 * 21.0\N{EN DASH}22.0" in text
    assert "mine 12,345 12,300 45" in text
    assert "tune Tuning and decoding 2 2.5 min 300" in text
    assert "Crossing links: 2 before, 0 after" in text
    assert "scores of the first tuning run" in text
    assert "say nothing about translation quality" in text


def test_the_headline_is_of_the_system_that_is_best_on_dev(tmp_path):
    files = {
        "scores": "direction system test_set bleu\nde-en a test 9\nde-en b test 8\n",
        "significance": "direction system test_set best\nde-en a test a\nde-en b test a\n",
        "tuning": "direction system dev_bleu\nde-en a 1\nde-en b 2\nde-en untested 3\nen-de a 4\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.tsv").write_text(text.replace(" ", "\t"))
    (group,) = read_scores(tmp_path / "scores.tsv", tmp_path / "significance.tsv")
    assert (group.headline["system"], group.best["system"]) == ("b", "a")


def test_a_system_named_best_is_the_one_that_is_recommended(tmp_path):
    rows = "direction system dev_bleu\nde-en a 9\nde-en best 9\nen-de best 1\nen-de a 2\n"
    (tmp_path / "tuning.tsv").write_text(rows.replace(" ", "\t"))
    assert best_on_dev(tmp_path, "de-en") == best_on_dev(tmp_path, "en-de") == "best"
    assert best_on_dev(tmp_path, "de-en", ["a"]) == "a"


def test_long_output_does_not_win_the_headline_by_chrf(tmp_path):
    rows = "direction system dev_bleu dev_chrf dev_objective\nde-en a 9 33 25\nde-en b 8 30 30\n"
    (tmp_path / "tuning.tsv").write_text(rows.replace(" ", "\t"))
    assert best_on_dev(tmp_path, "de-en") == "b"
