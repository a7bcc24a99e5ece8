"""The demo, run once as a user would, in a folder whose name needs quoting."""

import csv
import json
import os
import shutil
import subprocess
import sys

import pytest

from smtflow.language.tokens.tokenise import tokenise
from support import step_outputs
from support.workflow import ROOT, shipped, snakemake

SYSTEMS = [
    *shipped()["systems"],
    *("f2s_rnnlm", "hiero_rnnlm", "preorder_rnnlm"),
]
ODD_TOKENS = ["|", "|||", "[X]", "<s>", "<unk>", "&amp;", "@@", "▁", "🙂"]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "Jörg's runs"
    folder.mkdir()
    printed = snakemake(folder, "--cores", 2)
    (folder.parent / "printed").write_text(printed)
    return folder / "results" / "demo"


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def source_text(demo):
    return next(demo.glob("work/demo_corpus/*/test.de"))


def test_every_system_is_scored_and_has_learnt_to_translate(demo):
    rows = table(demo / "scores.tsv")
    assert " ".join(rows[0]) == (
        "direction system test_set bleu bleu_uncased chrf ter ribes nist signature"
    )
    assert {(row["direction"], row["system"]) for row in rows} == {
        ("en-de", "pbmt"),
        *(("de-en", system) for system in SYSTEMS),
    }
    assert all(20 < float(row["bleu"]) < 95 for row in rows)
    assert len({row["bleu"] for row in rows}) > 5


def test_it_prints_a_screenful_that_ends_in_what_to_do_next(demo):
    printed = (demo.parents[2] / "printed").read_text()
    assert len(printed.splitlines()) <= 60
    assert "  Aligning: " in printed and "say nothing about translation quality" in printed
    assert "results/demo/report.html" in printed
    rows = [row for row in table(demo / "tables/tuning.tsv") if row["direction"] == "de-en"]
    best = max(rows, key=lambda row: float(row["held_out_bleu"]))["system"]
    assert f"smtflow serve results/demo/de-en/{best}/model" in printed


def test_the_tables_report_each_stage(demo):
    tables = demo / "tables"
    assert float(table(tables / "alignment.tsv")[0]["aer"]) < 25
    assert sum(int(row["chosen"]) for row in table(tables / "combination.tsv")) == 200
    assert all(
        float(row["tau"]) > float(row["unchanged_tau"]) for row in table(tables / "preordering.tsv")
    )
    for row in table(tables / "significance.tsv"):
        assert float(row["bleu_low"]) < float(row["bleu"]) < float(row["bleu_high"])


def test_the_report_shows_every_system_and_every_picture(demo):
    page = (demo / "report.html").read_text()
    assert all(f'"name":"{system}"' in page for system in SYSTEMS)
    assert page.count('class="words alignment"') == 2
    assert page.count('class="words preordering"') == 3
    assert "BLEU against the number of selected pairs" in page


def test_snakemake_writes_its_own_report_too(demo):
    snakemake(demo.parents[1], "--report", "snakemake.html")
    assert "significance.tsv" in (demo.parents[1] / "snakemake.html").read_text()


def test_a_second_run_does_nothing_even_in_a_moved_folder(demo):
    moved = demo.parents[1].rename(demo.parents[2] / "moved")
    try:
        assert "Nothing to be done" in snakemake(moved, "--cores", 2)
    finally:
        moved.rename(demo.parents[1])


def test_the_parts_of_an_interpolation_are_deleted(demo):
    assert any(demo.glob("logs/train_lm/part-*")) and not any(demo.glob("work/*/part-*.bin"))


def test_a_step_whose_output_changes_has_a_new_version(demo):
    found, recorded = step_outputs.describe(demo.parents[1]), step_outputs.recorded()
    changed = step_outputs.changed_kinds(recorded, found)
    assert not changed, (
        "Raise their versions in systems/steps/kinds/, then run `make record-steps`."
    )
    if os.environ.get("SMTFLOW_RECORD_STEPS"):
        step_outputs.record(found)
    else:
        assert found["steps"].keys() == recorded["steps"].keys(), "Run `make record-steps`."


def test_a_users_snakefile_imports_the_workflow_as_a_module(demo, tmp_path):
    # With the slow steps at hand, the module has to make all that follows from them.
    for folder in ("work", "benchmarks", "logs"):
        shutil.copytree(demo / folder, tmp_path / "results/demo" / folder)
    shutil.rmtree(tmp_path / "results/demo/work/score")
    shutil.copy(ROOT / "tests/deployment/as_module.smk", tmp_path / "Snakefile")
    command = [sys.executable, "-m", "snakemake", "--cores", "2"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert table(tmp_path / "results/demo/scores.tsv") == table(demo / "scores.tsv")
    assert int((tmp_path / "lines.txt").read_text()) == 200


@pytest.mark.parametrize("system", ["pbmt", "t2s", "preorder_itg", "preorder_tree", "combination"])
def test_a_moved_model_translates_as_the_workflow_did(demo, smtflow, tmp_path, system):
    shutil.copytree(demo / "de-en" / system / "model", tmp_path / "model", symlinks=True)
    assert not any(path.is_symlink() for path in tmp_path.rglob("*"))
    done = smtflow("translate", "model", source_text(demo), "--threads", 2, cwd=tmp_path)
    assert done.stdout == (demo / "de-en" / system / "test.txt").read_text()


@pytest.mark.parametrize("system", ["preorder_itg", "preorder_tree", "combination"])
def test_odd_input_keeps_its_lines_and_its_tokens(demo, smtflow, system):
    sentence = source_text(demo).read_text().splitlines()[0]
    lines = ["", *(f"Der {token} Hund" for token in ODD_TOKENS), " ", " ".join([sentence] * 100)]
    text = "\r\n".join(lines).encode("utf-16")
    done = smtflow("translate", demo / "de-en" / system / "model", stdin=text)
    first, *odd, blank, long = done.stdout.split("\n")[:-1]
    assert (first, blank) == ("", "")
    for token, line in zip(ODD_TOKENS, odd, strict=True):
        # Brackets are tokens of their own, which a system is free to move.
        for piece in tokenise(token, "de").lower().split():
            assert piece in line.lower()
    assert len(long.split()) > 300


def test_an_endless_line_is_refused(demo, smtflow):
    done = smtflow("translate", demo / "de-en/pbmt/model", stdin=b"a\n" + b"b " * 10**6, fails=True)
    assert "standard input, line 2" in done.stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [({"version": 99}, "Upgrade smtflow"), ({"recaser": "../model"}, "lacks the file")],
)
def test_a_newer_or_incomplete_model_is_refused(demo, smtflow, tmp_path, change, message):
    manifest = shutil.copytree(demo / "de-en/pbmt/model", tmp_path / "model") / "model.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    assert message in smtflow("translate", manifest.parent, fails=True).stderr
