import os
import pty
import subprocess
import sys

from smtflow.plan.graph import PLUMBING

from smtflow.systems.steps.kinds import KINDS
from smtflow.workflow.running.stages import stage_of
from support.workflow import ROOT, snakemake

CONFIG = """\
experiment: small
directions: [de-en]
corpora: {text: {file: text.tsv, languages: [de, en]}}
data: {train: text, dev: text, test: text}
"""


def test_every_rule_that_does_more_than_move_lines_has_a_stage():
    assert {rule for rule in KINDS if stage_of(rule) is None} <= PLUMBING


def test_a_failed_job_shows_the_end_of_its_log_and_the_remedy(tmp_path):
    (tmp_path / "text.tsv").write_text("")
    (tmp_path / "mine.yaml").write_text(CONFIG)
    printed = snakemake(tmp_path, "--cores", 1, "--configfile", "mine.yaml", fails=True)
    assert printed.count("The step read_corpus failed.\nThe end of results/small/logs/") == 1
    assert "\n    error: text.tsv" in printed and "run the same command again" in printed
    assert len(printed.splitlines()) < 20


def test_a_terminal_shows_what_runs(tmp_path):
    (tmp_path / "text.tsv").write_text("")
    (tmp_path / "mine.yaml").write_text(CONFIG)
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "smtflow", "run", "--cores", "1", "--configfile", "mine.yaml"]
    environment = {"TERM": "xterm", "COLUMNS": "100", "PATH": os.environ["PATH"]}
    with subprocess.Popen(command, cwd=tmp_path, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        while b"failed" not in shown:
            shown += os.read(ours, 1 << 16)
    os.close(ours)
    assert b"Tuning and decoding" in shown and b"Time so far" in shown


def test_help_is_short_and_starts_with_the_everyday_commands(smtflow):
    assert len(smtflow("run", "--help").stdout.splitlines()) <= 60
    everyday, steps = smtflow("--help").stdout.split("Single steps")
    assert " translate " in everyday and " symmetrise " in steps


def test_a_users_own_default_profile_keeps_our_settings_and_wins(tmp_path, monkeypatch):
    from smtflow.workflow.running.launched import parse_args

    (tmp_path / "profiles/default").mkdir(parents=True)
    (tmp_path / "profiles/default/config.yaml").write_text("keep-going: true\nscheduler: ilp\n")
    (tmp_path / "site").mkdir()
    (tmp_path / "site/config.yaml").write_text("retries: 7\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "site")
    _, options = parse_args(["--snakefile", str(ROOT / "Snakefile"), "--", "target"])
    assert options.rerun_incomplete and options.show_failed_logs
    assert (options.keep_going, options.scheduler, options.retries) == (True, "ilp", 7)


def test_a_run_with_nothing_to_do_says_so(tmp_path):
    (tmp_path / "text.tsv").write_text("Hund\tdog\n")
    (tmp_path / "mine.yaml").write_text(CONFIG)
    command = ["--cores", 1, "--configfile", "mine.yaml"]
    assert "Nothing to be done" not in snakemake(tmp_path, *command, "--until", "read_corpus")
    made = next(tmp_path.glob("results/small/work/read_corpus/*")).relative_to(tmp_path)
    for limit in (["--until", "read_corpus"], ["--", made]):
        printed = snakemake(tmp_path, *command, *limit)
        assert "Nothing to be done" in printed and "Building DAG" not in printed
