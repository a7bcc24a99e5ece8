"""A run on files, folders and a config as people have them."""

import os
import shutil
import subprocess
import sys

import pytest

from smtflow.runtime.translator import Translator
from support.variants import ODD_TOKENS
from support.workflow import ROOT, snakemake

ODD_NAME = 'Jörg\'s "neue" (Daten) & $HOME'
WORDS = {"Hund": "dog", "Bär": "bear", "Löwe": "lion", "Käfer": "beetle", "Fuchs": "fox"}
VERBS = {"sieht": "sees", "hört": "hears", "mag": "likes", "jagt": "chases"}
PAIRS = [
    (f"Der {first} {verb} den {second}.", f"The {WORDS[first]} {VERBS[verb]} the {WORDS[second]}.")
    for first in WORDS
    for verb in VERBS
    for second in WORDS
]
ODD_PAIRS = [
    (f"Der Hund sieht {token} hier.", f"The dog sees {token} here.")
    for token in [*ODD_TOKENS, "[X]", "(zyx)"]
]
LONG_PAIR = tuple(" ".join(side * 10) for side in zip(*PAIRS, strict=True))
CONFIG = """\
experiment: größe
directions: [de-en]
corpora:
\ttrain: {file: übung.tsv, languages: [de, en]}
\tdev: {file: dev.tsv, languages: [de, en]}
\ttest:
\t\tfiles: {de: test.de, en: test.en}
treebanks:
\ttrees: {files: bäume.ptb}
data: {train: train, dev: dev, test: test}
shards: {parsing: 1}
tuning: {iterations: 0, nbest: 1}
"""
SOURCE_SUBWORDS = """\
systems:
\tpbmt: {segmentation: {source: {de: {method: bpe, vocabulary_size: 60}}}}
"""
ALL_SYSTEMS = """\
classes: {classes: 4}
parsing:
\tde:
\t\ttreebanks: [trees]
\t\ttraining: {embedding_size: 32, hidden_size: 32, layers: 1, span_size: 32}
preordering: {realign: no, itg: {iterations: 2, instances: 30, hash_bits: 10}}
rnnlm: {hidden: 8, classes: 4, streams: 4}
rescoring: {nbest: 5}
combination: {top_k: [2], fall_back: no}
systems:
\tf2s: {segmentation: {source: {de: {method: compounds}}}}
\thiero: {segmentation: {target: {en: {method: unigram, vocabulary_size: 60}}}}
\tcombination: {combine: [f2s_rnnlm, t2s, hiero, preorder, preorder_itg, preorder_tree]}
"""
TREE = "(ROOT (S (NP (ART {}) (NN {})) (VVFIN {}) (NP (ART {}) (NN {})) ($. .)))\n"
TEST = [PAIRS[1], ("", ""), LONG_PAIR, ("Der Hund sieht Zwölf.", "The dog sees Zwölf."), PAIRS[8]]


@pytest.fixture
def folder(tmp_path):
    data = tmp_path / ODD_NAME / ODD_NAME
    data.mkdir(parents=True)
    train = [("", ""), *PAIRS[::2], *PAIRS[11::2], *ODD_PAIRS * 2]
    for name, pairs in {"übung": train, "dev": [LONG_PAIR, *PAIRS[3:11:2]]}.items():
        (data / f"{name}.tsv").write_text("".join(f"{de}\t{en}\r\n" for de, en in pairs), "utf-16")
    for language, lines in zip(("de", "en"), zip(*TEST, strict=True), strict=True):
        (data / f"test.{language}").write_text("\r".join(lines), "cp1252")
    trees = (TREE.format(*german[:-1].split()) for german, _ in PAIRS)
    (data / "bäume.ptb").write_text("".join(trees), "latin-1")
    return data.parent


def run(folder, systems, *targets, cores=2, fails=False):
    (folder / "für mich.yaml").write_text(CONFIG + systems, "utf-16")
    options = ["--configfile", "für mich.yaml", "--config", f"data_dir={ODD_NAME}"]
    return snakemake(folder, "--cores", cores, *options, *targets, fails=fails)


def translations(folder, system):
    """Which must equal those of `smtflow translate`."""
    results = folder / "results" / "größe" / "de-en" / system
    lines = (results / "test.txt").read_text("utf-8").splitlines()
    assert lines == Translator(results / "model").translate([german for german, _ in TEST])
    assert lines[1] == ""
    assert len(lines[2].split()) > 4000
    return lines


def test_a_run_with_a_5000_word_line_and_unknown_source_pieces(folder):
    assert len(LONG_PAIR[0].split()) == 5000
    printed = run(folder, SOURCE_SUBWORDS)
    lines = translations(folder, "pbmt")
    assert (lines[0], lines[4]) == (TEST[0][1], TEST[4][1])
    assert "@@" not in lines[3]
    ending = printed[printed.rindex("  Finished ") :]
    assert "test.de: is not UTF-8; read as Windows-1252" in ending
    assert "dev.tsv: tuning leaves out 1 lines" in ending


@pytest.mark.skipif("SMTFLOW_SLOW_TESTS" not in os.environ, reason="set SMTFLOW_SLOW_TESTS=1")
def test_every_kind_of_system_learns_odd_tokens_and_takes_a_5000_word_line(folder):
    run(folder, ALL_SYSTEMS)
    for system in (folder / "results" / "größe" / "de-en").iterdir():
        translations(folder, system.name)
        lines = Translator(system / "model").translate([german for german, _ in ODD_PAIRS])
        for token, line in zip(ODD_TOKENS, lines, strict=False):
            assert token in line.lower(), system.name


def test_with_idle_cores_no_other_job_starts_before_a_fault_is_found(folder):
    """Only the last of the checks finds this one; by then training could have begun."""
    (folder / ODD_NAME / "test.de").write_text("Hund\n" * 4 + "Hund " * 50_000)
    printed = run(folder, SOURCE_SUBWORDS, cores=16, fails=True)
    assert "error: test.de, line 5: has 249,999 characters" in printed[-700:]
    assert "Traceback" not in printed
    started = {path.name for path in (folder / "results" / "größe" / "logs").iterdir()}
    assert started <= {"read_corpus", "clean", "cut_lines"}


def test_a_model_that_is_asked_for_is_made_though_the_checks_are_out_of_date(folder):
    run(folder, SOURCE_SUBWORDS)
    model = "results/größe/de-en/pbmt/model"
    shutil.rmtree(folder / model)
    os.utime(folder / "results/größe/work/checked", (0, 0))
    run(folder, SOURCE_SUBWORDS, "--", model)
    assert (folder / model / "model.json").is_file()


def test_plain_snakemake_in_an_oddly_named_checkout_names_the_line(tmp_path):
    checkout = tmp_path / ODD_NAME
    for name in ("rules", "config", "envs", "profiles"):
        shutil.copytree(ROOT / name, checkout / name)
    shutil.copy(ROOT / "Snakefile", checkout)
    text = CONFIG.replace("\t", "  ").replace("tuning", "tunning").replace("\n", "\r")
    (checkout / "mine.yaml").write_text(text, "utf-8-sig")
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--configfile", "mine.yaml"]
    done = subprocess.run(command, cwd=checkout, capture_output=True, text=True)
    assert "mine.yaml, line 12: unknown key 'tunning'; did you mean 'tuning'" in done.stderr
    assert "Traceback" not in done.stderr
