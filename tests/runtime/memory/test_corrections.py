"""A correction holds at once, and its words carry over to other sentences."""

import json
import pickle

import polib
import pytest

import smtflow as api
from support.stored import MEMBERS, only_member

SOURCE, CORRECTED = "El oso gris oye al zorro verde.", "De grijze bruintje hoort de groene vos!"


@pytest.fixture(params=["toy_model", "toy_hiero_model"])
def translator(request, tmp_path):
    return api.load(request.getfixturevalue(request.param), memory=tmp_path / "memory")


def test_the_sentence_comes_back_and_its_words_carry_over(translator):
    others = ["El zorro negro busca al lobo gris.", "El perro verde mira al oso negro."]
    assert "zorro" in translator.translate(others)[0]
    translator.learn(SOURCE, CORRECTED)
    assert translator.translate([SOURCE, f" {SOURCE}"]) == [CORRECTED, f" {CORRECTED}"]
    new, changed = (set(line[:-1].split()) for line in translator.translate(others))
    assert new == {"de", "zwarte", "vos", "zoekt", "grijze", "wolf"}
    assert changed == {"de", "groene", "hond", "bekijkt", "zwarte", "bruintje"}
    assert "bruintje hoort de groene vos" in translator.translate([f"El lobo oye. {SOURCE}"])[0]


def test_the_newest_correction_holds_in_its_context(translator, tmp_path):
    for target, context in (("een", ""), ("twee", ""), ("drie", "verb")):
        translator.learn("oso", target, context=context)
    entries = "".join(f'msgctxt "{each}"\nmsgid "oso"\nmsgstr ""\n\n' for each in ("verb", "noun"))
    (tmp_path / "a.po").write_text(entries)
    translator.translate_file(tmp_path / "a.po", tmp_path / "b.po")
    assert [each.msgstr for each in polib.pofile(str(tmp_path / "b.po"))] == ["drie", "twee"]
    assert translator.translate(["oso"]) == ["twee"]


def test_a_message_keeps_its_line_ends_and_a_line_gets_none(translator, tmp_path):
    translator.learn("El oso\ngris.\n", "De\nbeer.\n")
    (tmp_path / "a.json").write_text(json.dumps(["El oso\ngris.\n"]))
    translator.translate_file(tmp_path / "a.json", tmp_path / "b.json")
    assert json.loads((tmp_path / "b.json").read_text()) == ["De\nbeer.\n"]
    assert translator.translate(["El oso gris."]) == ["De beer."]


def test_markup_goes_round_the_words_of_a_correction(translator):
    translator.learn("El oso gris & el lobo", "De grijze beer & een wolf")
    (page,) = translator.translate(["El <b>oso</b> gris &amp; el lobo"], markup="html")
    assert page == "De grijze <b>beer</b> &amp; een wolf"


def test_no_correction_lends_its_numbers_or_arguments_to_another_sentence(translator):
    translator.learn("El oso oye 7 %s", "De beer hoort 7 %s")
    assert translator.translate(["El oso oye 8 %d"]) == ["de beer hoort 8 %d"]


def test_a_glossary_overrules_what_carries_over(toy_model, tmp_path):
    translator = api.load(toy_model, memory=tmp_path / "memory", glossary={"oso": "ursus"})
    translator.learn(SOURCE, CORRECTED)
    words = translator.translate([SOURCE.lower()])[0].split()
    assert "ursus" in words and "vos." in words and "bruintje" not in words


def test_another_translator_sees_it_and_its_removal(smtflow, toy_model, tmp_path):
    first = api.load(toy_model, memory=tmp_path / "memory")
    second = pickle.loads(pickle.dumps(first))
    assert second.translate(["zorro gris"]) != ["grijze vos"]
    first.learn(SOURCE, CORRECTED)
    assert "vos" in second.translate(["zorro gris"])[0]
    smtflow("memory", "remove", tmp_path / "memory", 1)
    assert "vos" not in " ".join(second.translate([SOURCE, "zorro gris"]))


@pytest.mark.parametrize("member", MEMBERS)
def test_a_stored_model_does_what_its_files_allow(stored_model, tmp_path, member, caplog):
    translator = api.load(only_member(stored_model, member, tmp_path), memory=tmp_path / "memory")
    lines = ["Der Arzt sieht den Quastenflosser.", "Der Quastenflosser sieht den Arzt."]
    before = translator.translate(lines)
    translator.learn(lines[0], "The doctor sees the coelacanth.")
    after = translator.translate(lines)
    assert after[0] == "The doctor sees the coelacanth."
    assert ("whole sentences only" in caplog.text) == (member in (None, "f2s_rnnlm"))
    if member == "f2s_rnnlm":
        assert after[1] == before[1]
    elif member:
        assert "coelacanth" in after[1]
        assert "has no aligner" in caplog.text


def test_a_packed_model_learns(smtflow, toy_model, tmp_path):
    smtflow("pack", toy_model, "-o", tmp_path / "packed")
    translator = api.load(tmp_path / "packed", memory=tmp_path / "memory")
    translator.learn(SOURCE, CORRECTED)
    assert "vos" in translator.translate(["El zorro negro."])[0]


@pytest.mark.parametrize(
    ("pair", "message"),
    [(("oso", " "), "empty side"), (("a" * 30_000, "b"), "over 20,000"), (("a\0", "b"), "NUL"),
     (("a", None), "not text")],
)  # fmt: skip
def test_a_bad_correction_is_refused(toy_model, tmp_path, pair, message):
    with pytest.raises(api.InputError, match=message):
        api.load(toy_model, memory=tmp_path / "memory").learn(*pair)


def test_corrections_need_a_file_outside_the_model(toy_model):
    with pytest.raises(api.InputError, match="no place for corrections"):
        api.load(toy_model).learn("a", "b")
    with pytest.raises(api.InputError, match="inside the model"):
        api.load(toy_model, memory=toy_model / "memory")


def test_the_commands_learn_list_and_export(smtflow, toy_model, tmp_path):
    def run(*arguments, **options):
        return smtflow(*arguments, cwd=tmp_path, **options).stdout

    done = 'msgctxt "a"\nmsgid "zorro"\nmsgstr "<vos>\\t1"\n\n#, fuzzy\nmsgid "oso"\nmsgstr "x"\n'
    (tmp_path / "a.po").write_text(done)
    assert "learnt 1 of 1" in run("learn", toy_model, "a.po", "--memory", "m")
    assert "learnt 0 of 1" in run("learn", toy_model, "a.po", "--memory", "m")
    assert run("memory", "list", "m") == "1\tes-nl\tzorro\t<vos>\\t1\ta\ta.po\n"
    run("memory", "export", "m", "-o", "a.tmx")
    run("learn", toy_model, "a.tmx", "--memory", "n")
    assert run("memory", "list", "n") == "1\tes-nl\tzorro\t<vos>\\t1\ta\ta.tmx\n"
    record = json.loads(run("translate", toy_model, "--memory", "m", "--json", stdin=b"zorro\n"))
    assert (record["confidence"], record["match"]["origin"]) == (1, "a.po")
    assert run("prepare", "m", "--lang", "es") == "zorro\n"
    run("memory", "remove", "m", 1, 2, fails=True)
    run("memory", "export", "m", "-o", "m", fails=True)
    assert run("concordance", toy_model, "Zorro", "--memory", "m") == "zorro\t<vos>\\t1\ta.po\n"
