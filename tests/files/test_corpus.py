import json
from pathlib import Path

import pytest
import yaml

from smtflow.base.config.corpora import CleanSettings, CorpusSpec
from smtflow.base.errors import InputError
from smtflow.base.io.files import write_counts
from smtflow.files.corpora.clean import clean
from smtflow.files.corpora.corpus import read_corpus

GERMAN = "Das ist nicht „der“ Hund.\n\nIch sehe ein\tHaus und eine Katze.\n"
ENGLISH = "That isn't the dog.\n\nI see the house and the cat.\n"
CATALOGUE = Path(__file__).parents[2] / "config" / "catalogue.yaml"


def write(folder, **texts):
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    return [folder / name for name in texts]


def read_pair(folder, german, english, **options):
    spec = CorpusSpec(files={"de": "a", "en": "b"}, **options)
    return read_corpus(spec, write(folder, a=german, b=english), folder / "out")


def test_commands_from_raw_files_to_clean_tokens(smtflow, tmp_path):
    write(tmp_path, a=GERMAN, b=ENGLISH, c="No.\n\nYes.\n", dev="that isn 't the dog .\n")
    spec = "{files: {en: [b, c], de: a}}"
    smtflow("read-corpus", "--settings", spec, "--data-dir", tmp_path, "-o", tmp_path / "out")
    first = {path.name: path.read_text().split("\n")[0] for path in (tmp_path / "out").iterdir()}
    assert len(first) == 9
    assert first["raw.de"] == "Das ist nicht „der“ Hund."
    assert first["cased.de"] == 'Das ist nicht " der " Hund .'
    assert first["tokens.en.2"] == "no ."
    smtflow("clean", "out/tokens.de", "out/tokens.en", "--held-out", "dev", "-o", "x", cwd=tmp_path)
    assert (tmp_path / "x/tokens.de").read_text() == "ich sehe ein haus und eine katze .\n"
    assert json.loads((tmp_path / "x.json").read_text())["dropped"]["held_out"] == 1


def test_prepare_reads_standard_input(smtflow):
    done = smtflow("prepare", "--lang", "de", stdin="Schöne Grüße\r\n\r\nJa".encode("utf-16"))
    assert done.stdout == "schöne grüße\n\nja\n"


@pytest.mark.parametrize(
    ("german", "english", "message"),
    [
        (GERMAN, ENGLISH + "More.\n", "a: has 3 lines, but .*b has 4"),
        (ENGLISH, GERMAN, "look swapped"),
        (GERMAN, "\n \n\n", "b: has no text in en"),
        ("", "", "a: has no text in de"),
    ],
)
def test_faults_stop_before_anything_is_written(german, english, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_pair(tmp_path, german, english)
    assert not list((tmp_path / "out").iterdir())


def test_later_steps_name_the_users_own_file(smtflow, tmp_path):
    write_counts(tmp_path / "out", read_pair(tmp_path, GERMAN, ENGLISH))
    tokens = tmp_path / "out" / "tokens.de"
    with pytest.raises(InputError, match=r"^a: is empty after filtering"):
        clean([tokens], [tmp_path / "clean"], [tokens], CleanSettings())
    write(tmp_path, links="0-0\n")
    command = ["concatenate", "links", "--decode", "--matching", tokens, "-o", "all"]
    assert "links: has 1 lines, but a has 3" in smtflow(*command, fails=True, cwd=tmp_path).stderr


def test_the_language_check_can_be_turned_off(tmp_path):
    assert read_pair(tmp_path, ENGLISH, GERMAN, check_languages=False)["lines"] == 3


def test_every_drop_is_counted_in_either_order(tmp_path):
    german, english, dev = write(
        tmp_path,
        de="\na\na b c d e f\na b\nd e\nx y\nx z\n",
        en="a\na b\na b c\na b c d e\na b\nu v\nu w\n",
        dev="d e\n",
    )
    settings = CleanSettings(min_length=2, max_length=5, max_ratio=2, max_pairs=1)
    outputs = [tmp_path / "1", tmp_path / "2"]
    for inputs, kept in (([german, english], "x y\n"), ([english, german], "u v\n")):
        counts = clean(inputs, outputs, [dev], settings)
        assert counts["dropped"].pop("merged_verse") == 0
        assert set(counts["dropped"].values()) == {1}
        assert (counts["read"], outputs[0].read_text()) == (7, kept)
    assert clean([german], outputs[:1], [dev], CleanSettings(max_length=1))["kept"] == 5
    with pytest.raises(InputError, match=r"empty after filtering.*1 empty, 6 held_out"):
        clean([german, english], outputs, [german], CleanSettings())


def test_differing_copies_are_used_all_or_none(tmp_path):
    files = {
        language: {"path": f"x.{language}", "url": "https://example.org/x", "copy_differs": True}
        for language in ("de", "en")
    }
    spec = CorpusSpec(files=files, local_copy={"cased": False})
    (tmp_path / "x.de").touch()
    remote = spec.located(tmp_path)
    assert remote.cased and not any(file.path for file in remote.all_files())
    (tmp_path / "x.en").touch()
    local = spec.located(tmp_path)
    assert not local.cased and not any(file.url for file in local.all_files())
    assert CorpusSpec.parse(local.model_dump_json()).located(tmp_path) == local


def catalogue():
    entries = yaml.safe_load(CATALOGUE.read_text(encoding="utf-8"))["corpora"]
    return {name: CorpusSpec.check(entry, name) for name, entry in entries.items()}


def test_the_catalogue_checks_what_it_downloads_for_tuning_and_testing():
    for name, spec in catalogue().items():
        is_monolingual = name.endswith(("-de", "-en")) and name.startswith("news-")
        pair = ["en", "fr"] if name.endswith("-fr-en") else ["de", "en"]
        if name.startswith(("americasnlp-", "mafand-")):
            assert len(spec.sides()) == 2 and name.split("-")[1] in spec.sides()
        else:
            assert spec.sides() == ([name[-2:]] if is_monolingual else pair), name
        if name.startswith(("ted-", "newstest", "multi30k")):
            assert all(file.url and file.checksum for file in spec.all_files())


def test_the_catalogue_finds_the_real_corpora(shared_data):
    for name, spec in catalogue().items():
        if not name.startswith(("demo-", "ding-", "europarl-fr-en")):
            assert all(file.find(shared_data) for file in spec.all_files() if file.path), name
