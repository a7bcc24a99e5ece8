"""The shipped papers' tables, filled from made-up results in place of their experiments' runs."""

import random
import re
from functools import cache
from pathlib import Path
from typing import get_args

import pytest
import yaml
from smtflow.tables.results import all_tables

from smtflow.base.errors import InputError
from smtflow.base.io.files import write_json, write_lines
from smtflow.stages.evaluate.scores import score
from smtflow.systems.config.experiment import merged
from smtflow.workflow.indexes.paper import Metric, Paper
from smtflow.workflow.plan.papers import paper_path
from smtflow.workflow.tables.papers import CAVEAT, OWN_ROWS_NOTE
from smtflow.workflow.tables.results import write_tables
from smtflow.workflow.tables.table import GAP, read_tables
from support.workflow import ROOT, jobs, plan, rules, shipped, snakemake

NTT, POSTECH, ILLC = PAPERS = ["iwslt2013-ntt-naist", "iwslt2013-postech", "wmt2011-illc"]
REFERENCES = [" ".join(f"w{line}x{word}" for word in range(12)) for line in range(30)]


@cache
def scores_with(errors):
    """Of a translation with so many wrong words in every hundred."""
    generator = random.Random(1)
    lines = [
        " ".join("no" if 100 * generator.random() < errors else word for word in line.split())
        for line in REFERENCES
    ]
    return score(lines, [REFERENCES], detailed=True)


def made_up_results(config, errors):
    """Writes, under the working folder, what the jobs would."""
    index = plan(config).index
    for result in index.results:
        wrong = errors.get(result.system, 30)
        for run, path in enumerate([result.files["scores"], *result.further_runs]):
            write_json(path, scores_with(wrong + 5 * run))
        counts = {
            "dev_bleu": 1.0,
            "chosen_from": [5, 7, 18],
            "applications": {"NP": 3, "=SUM(A1)": 1},
            "seconds": 1.0,
            "cpu_seconds": 8.0 if result.system == "hiero" else 2.0,
        }
        for path in (path for key, path in result.files.items() if key != "scores"):
            write_json(path, counts)
        if result.selected:
            write_lines(result.selected, ["a"] * 4)
    for path in (*index.corpora.values(), *index.paper.corpora.values()):
        write_json(path, {"lines": 1000})
    for path in index.paper.words.values():
        write_json(path, {"words": 9000, "vocabulary": 80, "mean_length": 9.0})
    return index


def tables_of(config, **errors):
    return {table.name: table for table in all_tables(made_up_results(config, errors))}


def column(table, heading, field="text"):
    return [getattr(row[table.header.index(heading)], field) for row in table.rows]


def overlaid(paper, overlay="local", **changes):
    return merged(merged(shipped(paper), shipped(overlay)), changes)


def put_tedx_in_place():
    for language in ("de", "en"):
        write_lines(Path(f"iwslt/de-en/IWSLT16.TEDX.tst2013.de-en.{language}.xml"), ["text"])


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("paper", PAPERS)
def test_a_dry_run_needs_no_data(paper, tmp_path):
    printed = snakemake(tmp_path, "--dry-run", "--quiet", "rules", config=shipped(paper))
    assert re.search(r"^download +\d+$", printed, re.MULTILINE)
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("paper", PAPERS)
def test_every_file_of_a_full_experiment_has_an_address(paper):
    experiment = plan(shipped(paper))
    downloads = [path for path in jobs(experiment) if path.parent.name == "download"]
    steps = [experiment.steps.by_output[path] for path in downloads]
    assert steps and all('"url": "http' in " ".join(step.arguments) for step in steps)


@pytest.mark.parametrize("paper", PAPERS)
def test_an_experiment_makes_just_the_translations_that_its_tables_show(paper):
    shown = {
        (quantity.direction, quantity.system, quantity.test_set)
        for table in Paper.read(paper_path(paper)).tables
        for quantity in table.quantities()
        if quantity.measure in get_args(Metric)
    }
    results = plan(overlaid(paper)).index.results
    made = {(result.direction, result.system, result.test_set) for result in results}
    assert made == shown


def test_the_overlay_downloads_nothing_and_shares_steps(shared_data):
    ntt, postech, illc, ted = (
        jobs(plan(overlaid(name, data_dir=str(shared_data)))) for name in (*PAPERS, "ted")
    )
    assert "download" not in rules(ntt | postech | illc)
    assert rules(ntt & postech)["clean"] == rules(postech)["clean"]
    assert [rules(ntt & ted)[rule] for rule in ("train_rnnlm", "train_parser")] == [2, 2]


def test_our_column_holds_our_scores_with_bold_and_effects():
    errors = {"combination": 10, "f2s_rnnlm": 10, "hiero_rnnlm": 50, "pbmt": 20, "f2s": 40}
    put_tedx_in_place()
    tables = tables_of(shipped(NTT), **errors)
    first = tables["table-1"]
    assert column(first, "tst2011 (paper)") == ["26.04", "26.27", "24.55", "25.30"]
    ours = [f"{scores_with(wrong)['bleu']:.2f}" for wrong in (10, 10, 50, 30)]
    assert column(first, "tst2011 (ours)") == ours
    assert column(first, "tst2011 (ours)", "bold") == [True, True, False, False]
    assert column(tables["table-7"], "Splitting (ours)", "bold") == [True, True, False]
    assert column(tables["table-3"], "All (ours)") == ["30", "30"]
    assert column(tables["table-3"], "Hiero (ours)") == ["7", "7"]
    assert column(tables["table-5"], "Pairs (ours)") == ["0", *"44444"]
    splitting = [row for row in tables["effects"].rows if row[0].text == "Splitting"]
    assert [(row[3].text, row[-1].text) for row in splitting] == [
        ("+0.15", "the same way"),
        ("+0.32", "no change here"),
        ("+0.54", "the other way"),
    ]
    for table in (table for table in tables.values() if table.kind == "paper"):
        assert CAVEAT in table.notes
        assert table.name == "table-5" or all(GAP not in row[:5] for row in table.rows)
    assert any("case:lc" in note for note in tables["table-6"].notes)


def test_a_figure_of_another_test_set_never_stands_beside_the_papers():
    tables = tables_of(shipped(NTT))
    ours, gaps = f"{scores_with(30)['bleu']:.2f}", [GAP.text] * 4
    assert column(tables["table-2"], "tst2013 (ours)") == gaps + [ours] * 4
    assert column(tables["table-2"], "tst2013 (paper)")[4:] == gaps
    assert column(tables["table-2"], "System")[4] == "Combination, on ted-tst2013"
    assert OWN_ROWS_NOTE in tables["table-2"].notes and OWN_ROWS_NOTE not in tables["table-1"].notes
    assert column(tables["table-4"], "en-de (ours)")[::2] == [ours, GAP.text]
    assert column(tables["table-4"], "de-en (ours)")[::2] == [GAP.text, ours]
    assert "table-2" not in column(tables["effects"], "Table")


def test_the_tedx_set_is_used_where_the_user_has_put_it_and_its_repair_is_told():
    put_tedx_in_place()
    index = made_up_results(shipped(NTT), {})
    write_json(index.paper.corpora["tedx-tst2013"], {"lines": 1363, "repaired_lines": 400})
    table = next(table for table in all_tables(index) if table.name == "table-2")
    assert len(table.rows) == 4 and GAP.text not in column(table, "tst2013 (ours)")
    assert "In 400 lines of tedx-tst2013, we joined split contractions" in " ".join(table.notes)


def test_samples_limits_and_cleaning_are_listed_where_they_bear():
    ntt, postech = (tables_of(shipped(paper)) for paper in (NTT, POSTECH))
    first, fifth = (" ".join(ntt[name].notes) for name in ("table-1", "table-5"))
    for item in ("Hiero pop limit: 40", "F2S pop limit: 100", "recaser learns from: 20,000,000"):
        assert item in first and item not in fifth
    assert "removed from the training text: 8" in fifth
    assert "drawn from: 300,000" in (notes := " ".join(postech["table-2"].notes))
    assert "ITG parser learns from: 30" in notes


def test_a_system_that_was_not_run_leaves_a_gap():
    tables = tables_of(shipped(NTT, systems=["pbmt"]))
    assert column(tables["table-6"], "de-en BLEU (ours)")[1:] == [GAP.text] * 2
    assert column(tables["table-2"], "tst2013 (ours)") == [GAP.text] * 4
    assert "effects" not in tables


def test_substitutions_follow_the_config():
    def notes(config):
        return " ".join(tables_of(merged(config, {"directions": ["en-de"]}))["table-8"].notes)

    config = shipped(NTT, systems=["f2s_rnnlm"])
    treebank, web = "English treebanks: en-gum (paper: WSJ)", "German Web 1T model: none"
    lists = "Rescored lists: 500 (paper: 10,000)"
    printed = notes(config)
    assert treebank in printed and web in printed and "Rescored lists" not in printed
    assert "In-domain text: ted-train (1,000 lines)" in printed
    printed = notes(merged(config, shipped("licensed") | {"rescoring": {"nbest": 500}}))
    assert "treebanks" not in printed and "Web 1T" not in printed and lists in printed


@pytest.mark.parametrize(("lines", "is_small"), [(849_999, True), (850_000, False)])
def test_every_table_says_if_our_data_is_much_smaller(lines, is_small):
    index = made_up_results(shipped(ILLC), {})
    write_json(index.paper.corpora["europarl-v7"], {"lines": lines})
    note = f"much smaller than the paper's: {lines:,} sentence pairs against about 1,700,000."
    tables = [table for table in all_tables(index) if table.kind == "paper"]
    assert [note in " ".join(table.notes) for table in tables] == [is_small] * 6


def test_times_lower_is_better_and_stand_ins():
    put_tedx_in_place()
    tables = tables_of(overlaid(POSTECH), hiero=50)
    times = tables["decoding-time"]
    assert column(times, "CPU seconds (ours)") == ["6.0", "24.0"]
    assert column(times, "Share of ED2's time (ours)") == ["0.25", "1.00"]
    assert "paper -0.50, ours -0.75; the same way" in times.notes[0]
    scores = tables["table-2"]
    assert column(scores, "Cased TER (ours)", "bold") == [False] * 2 + [True] * 3 + [False] * 3
    assert column(scores, "Cased TER (ours)")[:2] == [
        GAP.text,
        f"{scores_with(30)['ter_cased'] / 100:.4f}",
    ]
    sizes = column(tables["table-1"], "Parallel (ours)")
    assert sizes[:5] + sizes[-1:] == ["1,000", GAP.text, "1,000", "2,000", "1,000", "5,000"]
    assert "In place of commoncrawl: tatoeba, wmt-mix." in " ".join(tables["table-1"].notes)


def test_several_tuning_runs_give_mean_and_spread_in_every_format(tmp_path):
    config = overlaid(ILLC, tuning_runs=2)
    once, twice = (rules(jobs(plan(config | {"tuning_runs": runs}))) for runs in (1, 2))
    assert twice - once == {key: once[key] for key in twice - once}
    assert {"tune", "decode", "score"} <= set(
        twice - once
    ) and "extract_phrases" not in twice - once
    write_tables(made_up_results(config, {}), tmp_path / "scores.tsv", tmp_path / "tables")
    tables = {table.name: table for table in read_tables(tmp_path / "tables/tables.json")}
    first, second = (scores_with(wrong)["nist"] for wrong in (30, 35))
    text = f"{(first + second) / 2:.2f} ± {abs(first - second) / 2**0.5:.2f}"
    assert column(tables["table-3"], "Test NIST (ours)") == [text] * 3
    assert column(tables["table-4"], "Applications (ours)") == ["3", "0", "0"]
    for ending, shown in [
        ("tsv", text),
        ("md", f"**{text}**"),
        ("tex", text.replace("±", r"$\pm$")),
    ]:
        assert shown in (tmp_path / f"tables/table-3.{ending}").read_text()
    assert "\t'=SUM(A1)\t" in (tmp_path / "tables/applications.tsv").read_text()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"paper": "wmt2011-ilc"}, "did you mean 'wmt2011-illc'"),
        ({"per_paper": {"wmt2011-ilc": {}}}, "did you mean 'wmt2011-illc'"),
        ({"systems": {"pbmt": {"test_sets": ["newstest201"]}}}, "there is no test set"),
        ({"data": {"stand_ins": {"europarl-v7": []}}}, "no corpus to train on"),
        ({"paper": "short.yaml"}, "short.yaml.* one `published` entry for each column"),
    ],
)
def test_a_faulty_config_is_refused(change, message, tmp_path):
    paper = yaml.safe_load((ROOT / "resources/papers" / f"{ILLC}.yaml").read_bytes())
    paper["tables"][0]["rows"][0]["published"].pop()
    (tmp_path / "short.yaml").write_text(yaml.safe_dump(paper))
    with pytest.raises(InputError, match=message):
        plan(shipped(ILLC, **change))
