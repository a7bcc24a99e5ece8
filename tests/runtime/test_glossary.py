import pickle
import shutil

import pytest

import smtflow as api
from smtflow.files.reading.glossary import read_glossary
from support.stored import MEMBERS, only_member
from support.variants import TEXT_VARIANTS

TERMS = {
    "oso": "Ursus",
    "oso negro": "Baribal (VS)",
    "negro lobo gris": "de ‘Grote Boze Wolf’",
    "IT": "ICT",
    "node.js": "NodeJS",
}


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("El OSO gris oye", "Ursus"),
        ("El oso negro oye", "de Baribal (VS) hoort"),
        ("oso negro lobo gris", "Ursus de ‘Grote Boze Wolf’"),
        ("oye IT it osos", "hoort ICT it osos"),
        ("oye node.js.", "hoort NodeJS."),
    ],
)
def test_terms_keep_their_spelling_and_the_longest_wins(toy_model, source, wanted):
    (result,) = api.load(toy_model, glossary=TERMS).translate([source])
    assert wanted in result


def test_the_words_around_a_term_adapt(toy_model, tmp_path):
    path = shutil.copytree(toy_model, tmp_path / "model") / "model.json"
    path.write_text(path.read_text().replace('"distortion_limit": 0', '"distortion_limit": 4'))
    translator = api.load(path.parent, glossary={"gato montés": "Leeuw"})
    result = translator.translate(["El gato montés gris oye al oso verde."])
    assert result == ["de grijze Leeuw hoort de groene beer."]


@pytest.mark.parametrize("member", MEMBERS)
@pytest.mark.parametrize("protect", [False, True])
def test_every_kind_of_system_obeys(stored_model, tmp_path, member, protect):
    terms = {"arbeitstasche": "BriefCase", "junge Arzt": "junior doctor", "gesehen": "C# (v2)"}
    translator = api.load(
        only_member(stored_model, member, tmp_path), protect=protect, glossary=terms
    )
    line = "Der junge Arzt hat ⟪0⟫ die Arbeitstasche gesehen, weil ich die Arbeitstasche suche."
    for found in pickle.loads(pickle.dumps(translator)).nbest([line], 3)[0]:
        assert [found.text.count(term) for term in (*terms.values(), "⟪0⟫")] == [2, 1, 1, 1]
        linked = [
            (line[slice(*found.source_words[s])], found.text[slice(*found.target_words[t])])
            for s, t in found.links
        ]
        assert ("junge Arzt", "doctor") in linked


@pytest.mark.parametrize("variant", TEXT_VARIANTS)
def test_a_glossary_is_read_however_it_was_saved(tmp_path, variant):
    text = "Dutch\tSpanish\tNote\nleeuw\tleón\tbig\n\n kleine  beer \tosezno\t\n"
    (tmp_path / "terms").write_bytes(TEXT_VARIANTS[variant](text))
    terms = read_glossary(tmp_path / "terms", ("es", "nl"))
    assert terms == {"león": "leeuw", "osezno": "kleine beer"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("oso\tbeer\nlobo\n", "line 2: has no two terms"),
        ("oso\tbeer\nlobo\twolf\noso\thond\n", "line 3: translates 'oso' otherwise than line 1"),
    ],
)
def test_the_command_names_a_faulty_line(smtflow, toy_model, tmp_path, text, message):
    (tmp_path / "terms").write_text(text)
    done = smtflow("translate", toy_model, "--glossary", tmp_path / "terms", fails=True)
    assert message in done.stderr
