"""From `smtflow init` through a run to the Python API, on Spanish-Dutch."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import smtflow as api
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines
from smtflow.workflow.project.create import create_project
from support.toy_model import pairs
from support.workflow import jobs, plan, rules, shipped, snakemake


def read(project):
    return yaml.safe_load(project.config.read_bytes())


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).touch()
    return [folder / name for name in names]


def test_init_run_and_translate(tmp_path, smtflow):
    (spanish, dutch), *rows = pairs()
    for index, language in enumerate(("es", "nl")):
        lines = [f"{row[index]}\n" for row in rows]
        (tmp_path / f"big.{language}.gz").write_bytes(gzip.compress("".join(lines[30:]).encode()))
        (tmp_path / f"{language}.txt").write_text("".join(lines[:15]), "utf-8")
    (tmp_path / "test.tsv").write_text("\n".join(map("\t".join, rows[15:30])), "utf-8")
    options = "--source-lang es --target-lang nl --train big --dev es.txt --dev nl.txt"
    done = smtflow("init", "Büro 1", *options.split(), "--test", "test.tsv", cwd=tmp_path)
    assert "cd 'Büro 1'" in done.stdout
    assert "Supply" not in done.stdout

    model = "results/Büro_1/es-nl/pbmt/model"
    snakemake(tmp_path / "Büro 1", model, "--cores", 2, "--configfile", "config.yaml")
    translator = api.load(tmp_path / "Büro 1" / model)
    assert isinstance(translator, api.Translator)
    assert (translator.source_language, translator.target_language) == ("es", "nl")
    assert translator.translate([spanish, "", spanish]) == [dutch, "", dutch]


def test_one_corpus_gives_held_out_sets_and_the_best_system_on_dev(tmp_path, smtflow):
    (spanish, dutch), *rows = pairs()
    (tmp_path / "all.tsv").write_text("\n".join(map("\t".join, rows)), "utf-8")
    options = ["--source-lang", "spa", "--target-lang", "nl-BE", "--train", "all.tsv", "--hold-out"]
    assert "at most 110" in smtflow("init", "a", *options, 200, cwd=tmp_path, fails=True).stderr
    smtflow("init", "a", *options, 15, cwd=tmp_path)
    project = tmp_path / "a"
    dev, test = (
        (project / f"data/{name}.spa").read_text().splitlines() for name in ("dev", "test")
    )
    assert len({*dev, *test}) == len(dev + test) == 30

    config = yaml.safe_load((project / "config.yaml").read_bytes())
    # No weights can make Dutch of a table of one-word phrases that keeps the word order.
    fixed = {"search": {"distortion_limit": 0}, "extraction": {"max_length": 1}}
    config["systems"] |= {"poor": {"phrase": fixed}, "best": {"choose": ["poor", "words"]}}
    (project / "config.yaml").write_text(yaml.safe_dump(config))
    model = "results/a/spa-nl-BE/best/model"
    snakemake(project, model, "--cores", 2, "--configfile", "config.yaml")
    assert api.load(project / model).translate([spanish]) == [dutch]
    members = json.loads((project / model / "model.json").read_text())["members"]
    assert [member["name"] for member in members] == ["words"]
    counts = [json.loads(path.read_text()) for path in project.glob("results/a/work/clean/*.json")]
    # The scored systems lack the held-out pairs, and the final model has them.
    assert {each["dropped"]["held_out"] for each in counts} == {30, 0}
    assert not any("warnings" in each for each in counts)


@pytest.mark.parametrize(
    ("languages", "has_treebank", "more"),
    [
        (("no", "sv"), False, []),
        (("fr", "pt_BR"), True, ["f2s", "preorder_tree"]),
        (("de", "en"), True, ["f2s", "preorder"]),
    ],
)
def test_systems_suit_the_pair_and_the_treebank(
    tmp_path, monkeypatch, languages, has_treebank, more
):
    treebank = touch(tmp_path, "trees: #1.mrg") if has_treebank else []
    project = create_project(tmp_path / "2024", languages, {}, treebank)
    config = read(project)
    systems = list(config["systems"])
    assert systems[: 3 + len(more)] == ["pbmt", "hiero", "preorder_itg", *more]
    assert systems[-2:] == ["combination", "best"]
    assert config["systems"]["best"]["choose"] == systems[:-1]
    assert config["experiment"] == "2024"
    assert config["corpora"]["dev"]["files"] == {code: f"data/dev.{code}" for code in languages}
    assert len(project.missing) == 6

    for path in project.missing:
        path.touch()
    monkeypatch.chdir(tmp_path / "2024")
    needed = rules(jobs(plan(config)))
    assert needed["train_parser"] == has_treebank
    assert not needed["download"]


@pytest.mark.parametrize("name", ["americasnlp2021", "mafand"])
def test_the_published_small_languages_have_the_systems_of_init(tmp_path, name):
    config, published = read(create_project(tmp_path, ("es", "gn"), {})), shipped(name)
    del config["systems"]["best"]["learning"]
    for key in ("recaser", "tuning", "phrase", "hiero", "systems"):
        assert config[key] == published[key]


def test_a_word_list_and_monolingual_text_give_new_words_and_their_order(tmp_path, smtflow):
    rows = list(pairs())
    (tmp_path / "all.tsv").write_text("\n".join(map("\t".join, rows[:150])), "utf-8")
    (tmp_path / "words.csv").write_text("es,nl\ngato,kat\nzorro,vos\n")
    text = [dutch.replace("beer", "kat") for _, dutch in rows[150:]]
    (tmp_path / "more.txt").write_text("\n".join([*text, "kat " * 500]))
    options = "--source-lang es --target-lang nl --train all.tsv --hold-out 15"
    more = "--words words.csv --monolingual more.txt"
    smtflow("init", "a", *options.split(), *more.split(), cwd=tmp_path)
    folder = tmp_path / "a"
    config = yaml.safe_load((folder / "config.yaml").read_bytes())
    assert {"no_word_list", "back_translated"} < set(config["systems"]["best"]["choose"])
    config["data"]["also_learn"], config["learning"] = [], {}
    models = [f"results/a/es-nl/{name}/model" for name in ("no_word_list", "back_translated")]
    snakemake(folder, *models, "--cores", 2, config=config)
    line = "El gato gris oye al lobo negro."
    without, both = (api.load(folder / model).translate([line])[0] for model in models)
    assert "gato" in without
    assert both == "De grijze kat hoort de zwarte wolf."
    (synthetic,) = folder.glob("results/a/work/decode/*back-translated*.zst")
    assert sum("kat" not in line for line in read_lines(synthetic)) > 100
    assert len(list(read_lines(synthetic))) == len(text)


def test_the_commented_settings_are_valid(tmp_path, monkeypatch):
    project = create_project(tmp_path, ("no", "en"), {})
    lines = project.config.read_text().splitlines()
    keys = ("pool:", "monolingual:", "selection:", "segmentation:", "treebanks:", "parsing:", "  ")
    config = yaml.safe_load(
        "\n".join(
            line.replace("# ", "", 1)
            if line.partition("# ")[2].startswith(keys) and "smtflow" not in line
            else line
            for line in lines
        )
    )
    config["corpora"] |= dict.fromkeys(["general", "news"], config["corpora"]["train"])
    config["systems"]["f2s"] = None
    monkeypatch.chdir(tmp_path)
    assert {"score_pool", "train_segmenter", "train_parser"} <= set(rules(jobs(plan(config))))


def test_nothing_is_overwritten(tmp_path, smtflow):
    (tmp_path / "config.yaml").write_text("mine")
    assert "exists already" in smtflow("init", tmp_path, fails=True).stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("languages", "train", "message"),
    [
        (("Chinese!", "en"), [], "not a language code"),
        (("en", "en"), [], "both languages"),
        (("fr", "en"), ["b"], "b.fr: does not exist"),
        (("fr", "en"), ["a.fr"], "one side"),
        (("fr", "en"), ["a.fr", "a.en", "a.en"], "3 times"),
    ],
)
def test_faults_leave_no_folder(tmp_path, monkeypatch, languages, train, message):
    touch(tmp_path, "a.fr", "a.en")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        create_project(tmp_path / "new", languages, {"train": [Path(name) for name in train]})
    assert not (tmp_path / "new").exists()


def test_importing_the_package_loads_no_library():
    code = "import sys; old = set(sys.modules); import smtflow; print(*set(sys.modules) - old)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    ours = {name for name in loaded if name.partition(".")[0] not in sys.stdlib_module_names}
    assert ours == {"smtflow", "smtflow.base", "smtflow.base.errors"}


def test_the_api_names_faults(tmp_path):
    with pytest.raises(api.InputError, match="not a model folder"):
        api.load(tmp_path)
    with pytest.raises(api.InputError, match="did you mean 'moses'"):
        api.load(tmp_path, engines={"mozes": "/somewhere"})
    with pytest.raises(TypeError, match="list of words"):
        api.load(tmp_path, parser_command="parser --quiet")
