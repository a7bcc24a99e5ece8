"""A paper's tables from a real run, and the download step on the publishers' archives."""

import csv
import os
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from statistics import fmean

import pytest
import yaml

from smtflow.workflow.tables.table import read_tables
from support.workflow import ROOT, jobs, plan, shipped, snakemake

PAPER = """
label: Mine
setup: [{what: LM order, key: lm.order, paper: "6", same: [6]}]
tables:
  - name: scores
    title: Scores
    stub: System
    ours: {direction: de-en, test_set: test, system: pbmt}
    columns:
      - {label: BLEU, ours: {measure: bleu}}
      - {label: Time, ours: {measure: cpu_seconds}}
      - {label: Words, ours: {measure: words, language: de}}
    rows:
      - {label: PBMT, published: ["12.34", null, "1K"]}
"""


@pytest.mark.skipif(not os.environ.get("SMTFLOW_SLOW_TESTS"), reason="set SMTFLOW_SLOW_TESTS=1")
def test_a_run_fills_a_papers_table(tmp_path):
    (tmp_path / "mine.yaml").write_text(PAPER)
    config = shipped(
        paper="mine.yaml",
        directions=["de-en"],
        systems=["pbmt"],
        tuning_runs=2,
        tuning={"iterations": 2, "nbest": 20},
        selection=None,
        segmentation=None,
        data={"pool": [], "gold_alignment": None},
    )
    snakemake(tmp_path, "--cores", 1, "results/demo/scores.tsv", config=config)
    results = tmp_path / "results/demo"
    table = read_tables(results / "tables/tables.json")[0]
    _, published, bleu, time, _, words = table.rows[0]
    with (results / "tables/tuning-runs.tsv").open() as file:
        runs = next(csv.DictReader(file, delimiter="\t"))
    assert published.text == "12.34" and time.value > 0
    assert bleu.value == pytest.approx(fmean([float(runs["least"]), float(runs["most"])]), abs=1e-3)
    assert (results / "de-en/pbmt/test.run2.txt").exists()
    source = next(results.glob("work/read_corpus/demo-test-*/tokens.de"))
    assert words.value == len(source.read_text().split())
    assert "LM order: 4 (paper: 6)" in " ".join(table.notes)


def test_the_planned_steps_download_and_read_the_archives(
    smtflow, shared_data, tmp_path, monkeypatch
):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    catalogue = yaml.safe_load((ROOT / "config/catalogue.yaml").read_bytes())
    corpus = catalogue["corpora"]["ted-tst2017"]
    handler = partial(SimpleHTTPRequestHandler, directory=shared_data)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        for file in corpus["files"].values():
            file["url"] = f"http://127.0.0.1:{server.server_port}/{file['path']}"
        changes = {"corpora": {"served": corpus}, "data": {"test": {"tst2011": "served"}}}
        experiment = plan(shipped("iwslt2013-postech", **changes))
        steps = experiment.steps.by_output
        (read,) = (path for path in jobs(experiment) if path.match("read_corpus/served-*"))
        for download in steps[read].inputs:
            assert "127.0.0.1" in " ".join(steps[download].arguments)
            smtflow("download", *steps[download].arguments, "-o", download)
        server.shutdown()
    smtflow("read-corpus", *steps[read].arguments, "-o", read)
    assert [(read / f"raw.{side}").read_text().count("\n") for side in ("de", "en")] == [1138] * 2
