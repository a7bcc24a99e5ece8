"""From a folder of catalogues to a model that remembers them, by `init` and `run` alone."""

import json

import polib
import pytest
import yaml

import smtflow as api
from smtflow.workflow.project.create import create_project
from support.toy_model import pairs

PAIRS = list(pairs())
ODD = [
    ("_Guardar\ncomo…", "Opslaan a_ls\n…"),
    ("El oso gris y su zorro duermen hoy.", "Slaap, Vos!"),
]


def catalogue(path, rows, language="nl"):
    entries = polib.POFile()
    entries.metadata = {"Language": language, "Content-Type": "text/plain; charset=UTF-8"}
    entries.extend(polib.POEntry(msgid=source, msgstr=target) for source, target in rows)
    path.parent.mkdir(exist_ok=True)
    entries.save_as_mofile(str(path)) if path.suffix == ".mo" else entries.save(str(path))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("catalogues")
    for number in range(8):
        own = [(f"tejón{'n' * number} negro", f"zwarte das{'s' * number}")]
        catalogue(folder / "po" / f"{number}.{'pm'[number % 2]}o", PAIRS[number::8] + own)
    catalogue(folder / "po" / "odd.po", ODD)
    catalogue(folder / "po" / "french.po", [("oso", "ours")], "fr")
    return folder


def config_of(project):
    return yaml.safe_load(project.config.read_text())


def test_files_folders_and_globs_are_taken_and_two_plain_files_are_two_sides(folder, tmp_path):
    def train(name, *given, **options):
        project = create_project(tmp_path / name, ("es", "nl"), {"train": given}, **options)
        return config_of(project)["corpora"]

    two = train("a", folder / "po/0.po", folder / "po/2.po")
    assert len(two["train"]["more_files"]) == 1 and "files" in two["dev"]
    assert "more_files" in train("b", folder / "po/*.mo", hold_out=5, whole_files=False)["train"]
    for name in ("a.txt", "b.txt"):
        (tmp_path / name).write_text("one, two\n")
    assert "files" in train("c", tmp_path / "a.txt", tmp_path / "b.txt")["train"]
    with pytest.raises(api.InputError, match="no file with pairs"):
        train("d", folder / "po/fr*")


@pytest.fixture(scope="module")
def results(smtflow, folder):
    files = sorted((folder / "po").iterdir())
    languages = "--source-lang", "es", "--target-lang", "nl"
    done = smtflow("init", "--train", *files, "mine", *languages, cwd=folder)
    assert "left out 1 files" in done.stderr
    path = folder / "mine" / "config.yaml"
    config = yaml.safe_load(path.read_text())
    config["systems"] = {name: config["systems"][name] for name in ("pbmt", "hiero")}
    config["systems"]["both"] = {"combine": ["pbmt", "hiero"], "pack": {"memory": False}}
    config["learning"]["tune"] = True
    path.write_text(yaml.safe_dump(config | {"tuning": {"iterations": 1}}))
    smtflow("run", "--cores", 2, "--configfile", path, cwd=path.parent)
    return folder / "mine" / "results" / "mine"


def test_scores_do_without_the_held_out_files_and_the_models_do_not(results, folder):
    config = yaml.safe_load((folder / "mine/config.yaml").read_text())
    number = int(config["corpora"]["test"]["file"][-4])
    word, wanted = f"tejón{'n' * number}", f"das{'s' * number}"
    assert word in (results / "es-nl/pbmt/test.txt").read_text()
    translator = api.load(results / "es-nl/pbmt/model").without_memory()
    assert wanted in translator.translate([f"El {word} gris"])[0].split()
    assert "trained again, with dev and test too" in (results / "report.html").read_text()


@pytest.mark.parametrize("system", ["pbmt", "hiero", "both"])
def test_the_model_remembers_and_learns(results, system, tmp_path):
    translator = api.load(results / "es-nl" / system / "model", memory=tmp_path / "memory")
    assert translator.translate(["_Guardar como…", ODD[1][0]]) == ["Opslaan a_ls …", ODD[1][1]]
    assert [each.origin for each in translator.concordance("zorro")] == ["odd.po"]
    translator.learn("El lince gris oye al oso.", "De grijze Lynx hoort de beer.")
    assert " Lynx " in translator.translate(["El lince negro busca al lobo gris."])[0]


def test_learning_is_fitted_and_packing_can_leave_out_the_memory(results):
    model = results / "es-nl/both/model"
    manifest = json.loads((model / "model.json").read_text())
    fitted = json.loads((model / manifest["learning"]).read_text())
    assert fitted["confidence"] and fitted["hints"]
    assert not list(model.with_name("packed").glob("*.sqlite"))
    assert api.load(model.with_name("packed")).translate([ODD[1][0]]) != [ODD[1][1]]


def test_packing_does_not_tune_on_a_dev_set_that_the_model_has_learnt(smtflow, results, tmp_path):
    model = results / "es-nl/pbmt/model"
    own = ["--dev", model / "dev/raw.es", "--reference", model / "dev/raw.nl"]
    for options in ([], own):
        done = smtflow("pack", model, "-o", tmp_path / "small", *options)
        assert "was trained with this dev set" in done.stderr and "round 1" not in done.stderr
    (tmp_path / "new.es").write_text("El oso gris oye al lobo otra vez.\n")
    (tmp_path / "new.nl").write_text("De grijze beer hoort de wolf weer.\n")
    other = ["--dev", tmp_path / "new.es", "--reference", tmp_path / "new.nl"]
    done = smtflow("pack", model, "-o", tmp_path / "small", *other)
    assert "neither scored" not in done.stderr and "round 0" in done.stderr
