import unicodedata
from pathlib import Path

import pytest

from smtflow.base.config.corpora import CorpusSpec, FileSpec
from smtflow.base.errors import InputError
from smtflow.systems.config.loading import Config, with_readable_configs
from smtflow.workflow.plan.experiment import Plan
from support.variants import TEXT_VARIANTS
from support.workflow import ROOT, shipped

TEXT = """\
# Schöne Grüße
experiment: größe
directions: [de-en]
corpora:
  meine:
    files: {de: übung.de, en: übung.en}
data:
  train:
    - meine
  dev: demo-dev
  test: demo-test
lm:
  order: 4
systems:
  pbmt:
  mine:
    decoder: hiero
"""
VARIANTS = TEXT_VARIANTS | {
    "indented with tabs": lambda text: text.replace("  ", "\t").encode(),
    "one line with a tab": lambda text: text.replace("  dev", "\tdev").encode(),
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(*texts, **overrides):
    files = [Path(f"{name}.yaml") for name in "ab"[: len(texts)]]
    for file, text in zip(files, texts, strict=True):
        file.write_bytes(text if isinstance(text, bytes) else text.encode())
    config = Config(files, overrides)
    with config.naming_lines():
        return Plan(config.values, ROOT / "config" / "catalogue.yaml", config.origin).config


@pytest.mark.parametrize("variant", VARIANTS)
def test_snakemake_is_given_what_the_clean_file_says(variant):
    from snakemake.common.configfile import load_configfile

    Path("clean.yaml").write_text(TEXT, "utf-8")
    Path("odd.yaml").write_bytes(VARIANTS[variant](TEXT))
    _, readable = with_readable_configs(["--configfile", "odd.yaml"])
    assert load_configfile(readable) == load_configfile("clean.yaml")
    config = Config([Path(readable)])
    assert (config.values, config.origin) == (load_configfile("clean.yaml"), "odd.yaml")


def test_only_config_files_that_need_it_are_copied():
    Path("odd").write_text(TEXT, "utf-16")
    Path("clean").write_text(TEXT, "utf-8")
    given = ["odd", "--configfiles", "clean", "odd", "absent", "--configfile=odd", "--", "odd"]
    changed = [a != b for a, b in zip(given, with_readable_configs(given), strict=True)]
    assert changed == [False, False, False, True, False, True, False, False]


def test_the_demo_reads_as_plain_yaml_does():
    assert Config([ROOT / "config" / "config.yaml"]).values == shipped()


def test_norwegian_dates_and_switches():
    text = TEXT.replace("größe", "2024-05-01").replace("[de-en]", "[no-en]").replace("{de", "{no")
    text = text.replace("demo-dev", "meine").replace("demo-test", "meine")
    config = load(text + "    rescore: yes\n  2013: {rescore: no}\n")
    assert (config.experiment, config.corpora["meine"].sides()) == ("2024-05-01", ["en", "no"])
    assert (config.systems["mine"].rescore, config.systems["2013"].rescore) == (True, False)
    assert CorpusSpec.parse("{file: a, languages: [no, en], header: no}").languages == ["no", "en"]


def test_anchors_and_later_files_override():
    text = TEXT.replace("  mine:", "  mine: &mine") + "  next: {<<: *mine, decoder: phrase}\n"
    config = load(text, "lm: {order: 3}", seed=7)
    assert (config.systems["next"].decoder, config.lm.order, config.seed) == ("phrase", 3, 7)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("order", "ordr", "line 13: lm: unknown key 'ordr'; did you mean 'order'"),
        ("lm:", "lms:", "line 12: unknown key 'lms'; did you mean 'lm'"),
        ("order: 4", "order: four", "line 13: lm.order: .*integer"),
        ("decoder: hiero", "decoder: heiro", "line 17: systems.mine.decoder"),
        ("pbmt", "pbnt", "line 15: .*did you mean 'pbmt'"),
        ("demo-dev", "demo-dve", "line 10: .*did you mean 'demo-dev'"),
        ("pbmt", "f2s", "line 14: a system needs trees.*Name a treebank"),
        ("größe", "1.10", "line 2: experiment: .*put it in quotes"),
        ("systems:", "lm: {}\nsystems:", "line 14: repeats the key 'lm' of line 12"),
        ("[de-en]", "[de-en", "line 3: is not valid YAML"),
        ("größe", '"C:\\data"', "line 2: is not valid YAML"),
        ("  dev:", "   dev:", "line 10: is not valid YAML"),
        ("order: 4", "order: !!python/name:len", "line 13: is not valid YAML"),
        ("  mine:\n    decoder: hiero", "\thiero:", "line 16: is indented with a tab"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(InputError, match=f"^a.yaml, {message}"):
        load(TEXT.replace(old, new))


def test_a_fault_is_blamed_on_whatever_set_it():
    with pytest.raises(InputError, match=r"^b.yaml, line 2: lm.order"):
        load(TEXT, "\nlm: {order: 0}")
    with pytest.raises(InputError, match=r"^--config: unknown key 'datadir'"):
        load(TEXT, datadir="x")
    with pytest.raises(InputError, match=r"^a.yaml: holds no settings"):
        load("")


def test_names_with_decomposed_umlauts_are_found():
    stored = Path(unicodedata.normalize("NFD", "Bücher/übung.de"))
    stored.parent.mkdir()
    stored.touch()
    assert FileSpec(path="übung.de").find(Path("Bücher")) == stored
    assert FileSpec(path="übung.en").find(Path("Bücher")) is None
    assert load(f"{TEXT}data_dir: {stored.parent}\n").data_dir == str(stored.parent)


def test_a_path_that_snakemake_cannot_take_is_refused():
    Path("{old}").mkdir()
    Path("{old}/übung.de").touch()
    with pytest.raises(InputError, match=r"übung.de: has \{old\} in its path"):
        load(TEXT, data_dir="{old}")
