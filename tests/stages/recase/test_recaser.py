import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtflow.base.config.recase import RecaserSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import write_lines
from smtflow.stages.recase import Recaser
from smtflow.stages.recase.capitals import initial_positions
from smtflow.stages.recase.train import train_recaser

STEMS = ["ord", "plan", "zahl", "werb", "send", "lad", "heiz", "bild"]
COMMON = ["Wir essen gern .", "Das Essen ist gut , sagen wir .", "Sie mag das iPhone der NASA ."]


@pytest.fixture(scope="module")
def recaser(tmp_path_factory, smtflow):
    folder = tmp_path_factory.mktemp("recaser")
    rare = [f"Wir sehen die {stem.title()}ung , sie ist {stem}lich ." for stem in STEMS]
    write_lines(folder / "text", [*COMMON * 5, "", *rare])
    smtflow("train-recaser", folder / "text", "-o", folder / "model")
    return Recaser(folder / "model")


@pytest.mark.parametrize(
    "line",
    [
        "Wir essen gern . Das Essen ist gut .",
        "Wir sehen die Landung , sie ist herrlich .",
        '" Wir sagen " , sagen wir : " Sie mag das iPhone der NASA . "',
        "iPhone",
        "",
    ],
)
def test_case_is_restored(recaser, line):
    assert recaser.recase([line.lower()]) == [line]


def test_turkish_keeps_its_two_letters_i_apart(tmp_path, smtflow):
    lines = ["Dün İzmir ve Isparta güzeldi .", "İyi günler .", "Işık yandı ."]
    write_lines(tmp_path / "text", lines * 5)
    smtflow("train-recaser", tmp_path / "text", "--lang", "tur", "-o", tmp_path / "model")
    write_lines(tmp_path / "small", ["dün izmir ve ısparta güzeldi .", "izmir iyi .", "ılık ."])
    options = ["--lang", "tur", "--recaser", tmp_path / "model", "-o", tmp_path / "out"]
    smtflow("finish", tmp_path / "small", *options)
    assert (tmp_path / "out").read_text() == "Dün İzmir ve Isparta güzeldi.\nİzmir iyi.\nIlık.\n"


def test_it_knows_frequent_and_rare_words_but_not_their_suffixes(recaser):
    words = ["nasa", "Essen", "planung", "lanung", "landung"]
    assert [recaser.knows(word) for word in words] == [True, True, True, False, False]


@settings(max_examples=60)
@given(st.lists(st.text('wirUC:ßİıǆﬁΣς-|<>."  ', max_size=20), max_size=4))
def test_nothing_but_case_changes(recaser, lines):
    recased = recaser.recase(lines, threads=2)
    assert [line.lower() for line in recased] == [line.lower() for line in lines]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('( a b ) . c " d " e', "a c"),
        ('" a ? " , b , " c ! " d', "a c d"),
        ('" a , " b ... c', "a"),
        ("12 a", "12"),
    ],
)
def test_initial_positions(line, words):
    tokens = line.split()
    assert [tokens[position] for position in initial_positions(tokens)] == words.split()


def test_training_replaces_a_recaser_but_no_other_folder(tmp_path):
    write_lines(tmp_path / "text", COMMON)
    for _ in range(2):
        counts = train_recaser([tmp_path / "text"], tmp_path / "model", RecaserSettings())
        assert counts["sentences"] == len(COMMON)
    with pytest.raises(InputError, match="not a recaser"):
        train_recaser([tmp_path / "text"], tmp_path, RecaserSettings())


def test_a_bilingual_recaser_reads_the_source(tmp_path, smtflow):
    pairs = [("Here you come .", "Da kommen Sie ."), ("Here they come .", "Da kommen sie .")] * 60
    english, german = tmp_path / "en", tmp_path / "de"
    for path, lines in zip((english, german), zip(*pairs, strict=True), strict=True):
        path.write_text("\n".join(lines) + "\n")
    smtflow("train-recaser", german, "--bitext", english, german, "-o", tmp_path / "recaser")
    smtflow("recase", "recaser", german, "--source", english, "-o", "out", cwd=tmp_path)
    assert (tmp_path / "out").read_text() == german.read_text()
    assert len(set(Recaser(tmp_path / "recaser").recase([line for _, line in pairs]))) == 1
