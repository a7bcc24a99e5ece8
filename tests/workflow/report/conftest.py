"""A report of a made-up experiment whose every text is markup."""

import json

import pytest

from smtflow.workflow.indexes.report import ReportIndex
from smtflow.workflow.report.page import write_report
from smtflow.workflow.tables.table import Cell, Table, store_tables

MARKUP = "</script><!--<script><img src=x onerror=document.title='broken'>&amp;{{7*7}}"


@pytest.fixture(scope="session")
def markup():
    return MARKUP


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")

    def file(name, *lines):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("".join(f"{line}\n" for line in lines))
        return folder / name

    def table(name, *rows):
        return file(name, *(row.replace(" ", "\t") for row in rows))

    numbers = range(2, 13)
    aligned = {
        "label": "de-en second",
        "source": file("source", "<b>eins</b> zwei drei"),
        "target": file("target", "three <b>one</b> two"),
        "links": file("links", "0-1 1-2 2-0"),
    }
    first = [MARKUP, *(f"same {number}" for number in numbers)]
    second = [MARKUP, "other (a+b)", *first[2:]]
    test_set = {
        "direction": "de-en",
        "name": "test",
        "source": file("test.de", MARKUP, *(f"Größe {number}" for number in numbers)),
        "source_tokens": folder / "test.de",
        "references": [file("test.en", MARKUP, *(f"size {number}" for number in numbers))],
        "outputs": [("first", file("first", *first)), ("second", file("second", *second))],
        "choices": {
            "second": {
                "members": ["left", "right"],
                "counts": file("choices", json.dumps({"systems": [1, *[0] * 11]})),
            }
        },
    }
    table(
        "significance.tsv",
        "direction system test_set bleu_low bleu_high p_baseline best p_best",
        "de-en first test 19.5 20.5 1 second 0.01",
        "de-en second test 21.0 22.0 0.01 second 1",
    )
    table("tuning.tsv", "direction system dev_bleu", "de-en first 30", "de-en second 31")
    table("corpora.tsv", "corpus read kept dropped_empty", "mine 12345 12300 45")
    cells = [[Cell(MARKUP), Cell("1.5", True, 1.5)]]
    tables = [
        Table("one", "paper", MARKUP, [MARKUP, "BLEU (paper)"], cells, [MARKUP]),
        Table("effects", "paper", "Effects", ["Ours"], []),
        Table("tuning-runs", "detail", "Runs", ["mean"], []),
    ]
    store_tables(folder / "tables.json", tables)
    bleu = file("bleu", '{"bleu": 20}')
    points = [{"selected": None, "scores": bleu}, {"selected": folder / "first", "scores": bleu}]
    index = {
        "experiment": "odd",
        "synthetic": True,
        "scores": table(
            "scores.tsv",
            "direction system test_set bleu bleu_uncased chrf ter ribes nist signature",
            "de-en first test 20.00 21 50 60 80 7 nrefs:1",
            "de-en second test 21.50 22 51 59 81 7 nrefs:1",
        ),
        "tables": folder,
        "test_sets": [test_set],
        "tunings": {"de-en": {"first": file("tuning", '{"rounds": [18, 19.5, 20]}')}},
        "selection": [{"label": "de-en first", "score": "bleu", "points": points}],
        "alignments": [aligned],
        "preorderings": [aligned | {"permutations": file("order", "2 0 1")}],
        "graph": {"rules": ["clean", "tune"], "jobs": [1, 2], "edges": [[0, 1]]},
    }
    records = [
        table("tune/a.tsv", "s max_rss", "90 300"),
        table("tune/b.tsv", "s max_rss", "60 NA"),
    ]
    write_report(ReportIndex.model_validate(index), [*records, folder / "gone"], folder / "r.html")
    return folder / "r.html"
