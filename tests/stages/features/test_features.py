import math
import random

import pytest

from smtflow.base.config.features import FeatureSettings
from smtflow.base.config.lm import LmSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.classes import write_classes
from smtflow.base.io.files import read_lines, write_lines
from smtflow.base.running.memory import Memory
from smtflow.stages.features import osm
from smtflow.stages.features.interface import LM_FILE, Description, TrainingText
from smtflow.stages.features.train import train_feature
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from smtflow.systems.components.engines import load_decoder
from support import toy_model

SOURCE = "el perro negro busca al oso gris ."


def write_text(folder, *rows):
    source, target, links = (folder / name for name in ("es", "nl", "links"))
    for path, lines in zip((source, target, links), zip(*rows, strict=True), strict=True):
        write_lines(path, lines)
    return TrainingText(target, source, links)


def operations(folder, *row, classes=([], [])):
    output = folder / "operations"
    osm.write_events(write_text(folder, row), Description("osm", *classes), Memory(output), output)
    return next(read_lines(output))


@pytest.fixture(scope="module")
def trained(smtflow, tmp_path_factory):
    folder = tmp_path_factory.mktemp("features")
    pairs = [[side.lower().replace(".", " .") for side in pair] for pair in toy_model.pairs()]
    text = write_text(folder, *([*pair, toy_model.LINKS] for pair in pairs))
    files = text.source, text.target, text.alignment
    smtflow("extract-phrases", *files, "-o", folder / "phrase")
    smtflow("extract-hiero", *files, "-o", folder / "hiero")
    train_language_model([text.target], folder / "lm", LmSettings(order=2))
    words = {word for _, line in pairs for word in line.split()}
    write_classes(folder / "classes", {word: len(word) for word in sorted(words)})
    settings = "{kind: class_lm, classes: 9, order: 4}"
    options = ["--target-classes", folder / "classes", "--settings", settings]
    smtflow("train-feature", text.target, *options, "-o", folder / "class_lm")
    train_feature(text, folder / "osm", FeatureSettings(kind="osm"))
    return folder


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (("a b c", "x y z", "0-0 1-1 2-2"), "a|x b|y c|z"),
        (("a b c", "x y z", "0-0 2-1 1-2"), "a|x >1 c|y <2 b|z"),
        (("a b c", "x y", "1-1"), "a| |x b|y c|"),
        (("a b c", "x y z", "0-0 2-0 1-1 1-2"), "a_c|x <2 b|y =|z"),
        (("a b c d e f", "x y", "5-0 0-1"), ">>> f|x <<< a|y b| c| d| e|"),
    ],
)
def test_operations_generate_both_sides(tmp_path, row, expected):
    assert operations(tmp_path, *row) == expected


def test_operations_can_read_classes(tmp_path):
    classes = [("a", 1)], [("x", 7), ("y", 8)]
    assert operations(tmp_path, "a b", "x y", "0-0 1-1", classes=classes) == "1|7 ?|8"


@pytest.mark.parametrize("kind", ["phrase", "hiero"])
def test_a_class_lm_scores_the_classes_of_each_translation(trained, kind):
    decoder = load_decoder(
        kind, trained / kind, [trained / "lm"], {}, features=[trained / "class_lm"]
    )
    assert decoder.feature_names[-2:] == ["lm0", "class_lm"]
    (found,) = decoder.decode([SOURCE.replace("oso", "zebra")], decoder.default_weights, 30)
    labels = [
        " ".join("?" if w == "zebra" else str(len(w)) for w in t.split()) for t in found.texts
    ]
    expected = LanguageModel(trained / "class_lm" / LM_FILE).sentence_scores(labels) * math.log(10)
    assert len(set(labels)) > 1
    assert found.features[:, -1] == pytest.approx(expected, abs=1e-3)


def test_the_osm_scores_the_whole_sentences_operations_however_it_is_cut(trained, tmp_path):
    features = [trained / "osm", trained / "class_lm", trained / "osm"]
    decoder = load_decoder("phrase", trained / "phrase", [trained / "lm"], {}, features=features)
    assert decoder.feature_names[-3:] == ["osm", "class_lm", "osm2"]
    weights, model = decoder.default_weights, LanguageModel(trained / "osm" / LM_FILE)
    rng = random.Random(0)
    for source in SOURCE, " ".join(rng.sample([*SOURCE.split(), "zebra"], 9)):
        (found,) = decoder.decode([source], weights, 60, links=True)
        rows = zip(found.texts, found.links, strict=True)
        sequences = [operations(tmp_path, source, *row) for row in rows]
        assert any("<" in each for each in sequences)
        expected = model.sentence_scores(sequences) * math.log(10)
        assert found.features[:, -1] == pytest.approx(expected, abs=1e-3)
        assert found.features @ list(weights.values()) == pytest.approx(found.scores, abs=1e-3)


def test_what_cannot_work_is_refused(trained, tmp_path):
    with pytest.raises(InputError, match="osm: needs the phrase-based decoder"):
        load_decoder("hiero", trained / "hiero", [], {}, features=[trained / "osm"])
    with pytest.raises(InputError, match="is not a feature"):
        load_decoder("phrase", trained / "phrase", [], {}, features=[trained])
    with pytest.raises(InputError, match="aligned pairs"):
        train_feature(TrainingText(trained / "nl"), tmp_path / "new", FeatureSettings(kind="osm"))
    with pytest.raises(InputError, match="exists and is not a feature"):
        train_feature(TrainingText(trained / "nl"), trained, FeatureSettings(kind="osm"))
