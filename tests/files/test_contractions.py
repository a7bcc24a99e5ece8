import pytest

from smtflow.base.config.corpora import CorpusSpec
from smtflow.files.corpora.contractions import join_contractions
from smtflow.files.corpora.corpus import read_corpus


@pytest.mark.parametrize(
    ("split", "joined"),
    [
        ("It wasn 't , I 'm sure .", "It wasn't , I'm sure ."),
        ("We ’ ll see that it ’ s THEY 'RE", "We'll see that it's THEY'RE"),
    ],
)
def test_split_contractions_are_joined(split, joined):
    assert join_contractions(split, "en") == joined


@pytest.mark.parametrize("line", ["He said ' screw it '", "the letter 's' and 'tea'", "It wasn't"])
def test_quotations_stay(line):
    assert join_contractions(line, "en") == line


def test_only_the_english_side_is_repaired_and_the_lines_are_counted(tmp_path):
    (tmp_path / "de").write_text("So ist 's .\nJa .\n")
    (tmp_path / "en").write_text("That 's it .\nYes .\n")
    spec = CorpusSpec(files={"de": "de", "en": "en"}, join_contractions=True)
    counts = read_corpus(spec, [tmp_path / "de", tmp_path / "en"], tmp_path / "read")
    assert counts["repaired_lines"] == 1
    assert (tmp_path / "read/raw.en").read_text() == "That's it .\nYes .\n"
    assert (tmp_path / "read/raw.de").read_text() == "So ist 's .\nJa .\n"
