"""The Travatar engine, with the real programs."""

import gzip
import shutil
import subprocess
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

from smtflow.base.config.chart import TreeExtractSettings
from smtflow.base.config.engines import Installation
from smtflow.base.errors import InputError
from smtflow.base.formats.forests import format_forest, tree_to_forest
from smtflow.base.formats.trees import Tree, flat_tree, format_tree
from smtflow.base.io.files import read_json, read_lines
from smtflow.stages.engines.travatar.corpus import write_corpus
from smtflow.stages.engines.travatar.decoder import TravatarDecoder
from smtflow.stages.engines.travatar.features import list_features
from smtflow.stages.engines.travatar.language_model import convert_language_model
from smtflow.stages.engines.travatar.train import train
from smtflow.stages.lm.model import LanguageModel
from support import chart
from support.installations import installed, with_wrapped_program

ODD_WORDS = [
    *chart.AWKWARD_WORDS,
    *("|", "[word]", "a[0,1]", "=>", "|COL|", "NULL", "<UNK>", "0", "%7C", "\\<s>", "x0:T"),
    *("@@", "▁", "🙂", "„", "a\u00a0b", "a\x0cb"),
]


@pytest.fixture(scope="module")
def model(tmp_path_factory, smtflow):
    """Trained by the commands in a folder that needs quoting, and then moved."""
    installation = installed("travatar")
    folder = tmp_path_factory.mktemp("travatar") / 'Jörg\'s "model" | 1'
    folder.mkdir()
    (folder / "Travatar's build").symlink_to(installation.folder)
    random = Random(1)
    pairs = [chart.random_pair(random) for _ in range(150)]
    trees = [chart.random_tree(random, pair[0], widest=4) for pair in pairs]
    # Each odd word is the translation of a plain one, and the other way round.
    for index, word in enumerate(ODD_WORDS):
        pairs.append(([word, f"s{index}"], [f"t{index}", word], [(0, 0), (1, 1)]))
        trees.append(Tree("$(", [Tree('"', word=word) for word in pairs[-1][0]]))
    pairs += [([], [], []), (["a"], ["A"], [(0, 0)]), (["a"] * 256, ["A"], [(0, 0)])]
    lines = [*map(format_tree, trees), "", "(())", format_tree(flat_tree(["a"] * 256))]
    files = chart.write_corpus(folder, pairs, lines)
    place = ["--installation", folder / "Travatar's build"]
    smtflow("travatar", "train", *files, "-o", folder / "made", "--threads", 2, *place)
    (folder / "made").rename(folder / "rules")
    ours = chart.train_language_models(files[1])
    theirs = [path.with_suffix(".travatar") for path in ours]
    smtflow("travatar", "convert-lm", ours[0], "-o", theirs[0], *place)
    convert_language_model(ours[1], theirs[1], installation)
    decoder = TravatarDecoder(folder / "rules", theirs, {"pop_limit": 1000}, installation)
    return SimpleNamespace(**locals())


def as_forest(tree):
    return format_forest(tree_to_forest(tree))


def parsed_rules(lines):
    rows = (line.split(" ||| ") for line in lines)
    return {(row[0], row[1]): (sorted(row[2].split()), row[3]) for row in rows}


def test_the_table_is_that_of_travatars_own_script(model, tmp_path):
    write_corpus(*model.files, tmp_path)
    (tmp_path / "travatar").symlink_to(model.installation.folder)
    options = "-work_dir work -travatar_dir travatar -src_file trees -trg_file target -no_lm true "
    options += "-align_file links -binarize rightrp -compose 6 -attach exhaustive -attach_len 1 "
    options += "-smooth kn -nbest_rules 30"
    command = ["travatar/script/train/train-travatar.pl", *options.split()]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    table = gzip.decompress((tmp_path / "work/model/rule-table.gz").read_bytes()).decode()
    expected = parsed_rules(table.split("\n")[:-1])
    assert parsed_rules(read_lines(model.folder / "rules/rule-table")) == expected
    counts = read_json(model.folder / "made.json")
    assert counts["rules"] == len(expected) > 1000
    assert counts["skipped"] == 3 + sum(not pair[2] for pair in model.pairs[:-3])


def test_one_thread_trains_the_same_files_in_place_of_old_ones(model, tmp_path):
    shutil.copytree(model.folder / "rules", tmp_path / "rules")
    (tmp_path / "rules/rule-table").write_text("old")
    train(*model.files, tmp_path / "rules", model.installation, TreeExtractSettings(), memory_mb=1)
    for path in (model.folder / "rules").iterdir():
        assert path.read_bytes() == (tmp_path / "rules" / path.name).read_bytes()
    with pytest.raises(InputError, match="holds other files"):
        train(*model.files, tmp_path, model.installation, TreeExtractSettings())


def test_a_single_pair_trains_without_smoothing(tmp_path, caplog):
    installation = installed("travatar")
    files = chart.write_corpus(tmp_path, [(["a"], ["A"], [(0, 0)])], ["(T a)"])
    train(*files, tmp_path / "rules", installation, TreeExtractSettings())
    assert "too small for Kneser-Ney" in caplog.text
    decoder = TravatarDecoder(tmp_path / "rules", [], {}, installation)
    for tree, expected in (("(P (T b) (T a))", "b A"), ("(T b)", "b")):
        assert decoder.decode([tree], decoder.default_weights)[0].texts == [expected]


@pytest.mark.parametrize("spell", [format_tree, as_forest])
def test_odd_words_are_translated_generated_and_passed_through(model, spell):
    cases = [("?", word, word) for word in ODD_WORDS]
    for index, word in enumerate(ODD_WORDS):
        cases += [('"', word, f"t{index}"), ('"', f"s{index}", word)]
    lines = [spell(Tree("P", [Tree(tag, word=word)])) for tag, word, _ in cases]
    lists = model.decoder.decode(lines, model.decoder.default_weights)
    assert [found.texts for found in lists] == [[text] for _, _, text in cases]
    expected = np.log(10) * LanguageModel(model.ours[0]).sentence_scores([c[2] for c in cases])
    column = model.decoder.feature_names.index("lm0")
    np.testing.assert_allclose([found.features[0, column] for found in lists], expected, atol=1e-3)


def test_lists_are_distinct_and_scored_by_their_features(model):
    random, decoder = Random(2), model.decoder
    weights = chart.random_weights(random, decoder)
    lines = [format_tree(tree) for tree in model.trees[:20]]
    lists = decoder.decode(lines, weights, nbest=30, threads=2)
    assert chart.as_data(lists) == chart.as_data(decoder.decode(lines, weights, nbest=30))
    assert max(len(found.texts) for found in lists) == 30
    vector = np.array([weights[name] for name in decoder.feature_names])
    for found in lists:
        assert len(set(found.texts)) == len(found.texts)
        assert list(found.scores) == sorted(found.scores, reverse=True)
        np.testing.assert_allclose(found.features @ vector, found.scores, atol=1e-4)
        for index, path in enumerate(model.ours):
            expected = np.log(10) * LanguageModel(path).sentence_scores(found.texts)
            column = decoder.feature_names.index(f"lm{index}")
            np.testing.assert_allclose(found.features[:, column], expected, atol=1e-3)
    # Travatar searched by these very scores, or its first choice would not be the list's best.
    best = [found.scores[0] for found in decoder.decode(lines, weights)]
    np.testing.assert_allclose(best, [found.scores[0] for found in lists], atol=1e-3)


def test_trees_forests_and_empty_lines_keep_their_places(model):
    long = flat_tree([f"w{index}" for index in range(300)])
    two_parses = "a\t0,1,T 0,1,V 0,1,Z\t0,0,w0 1,0,w0 2,-1.60944,0 2,-0.223144,1"
    lines = ["", format_tree(long), two_parses, "(())", as_forest(long)]
    before = sorted((path, path.stat().st_mtime_ns) for path in model.folder.rglob("*"))
    weights = dict.fromkeys(model.decoder.feature_names, 0.0) | {"parse": 1.0}
    lists = model.decoder.decode(lines, weights, nbest=2)
    whole = " ".join(long.words())
    assert [found.texts[0] for found in lists] == ["", whole, "a", "", whole]
    np.testing.assert_allclose(np.exp(lists[2].scores), [0.8, 0.2], atol=1e-4)
    assert before == sorted((path, path.stat().st_mtime_ns) for path in model.folder.rglob("*"))
    with pytest.raises(InputError, match="line 2: is not a tree"):
        model.decoder.decode(["", "(T a"], weights)


def test_picking_rules_changes_no_translation(model, tmp_path):
    lines = [format_tree(tree) for tree in model.trees[:3]]
    decoder = TravatarDecoder(model.folder / "rules", [], {}, model.installation)
    weights = " ".join(f"{f.travatar_name}={f.travatar_weight}" for f in list_features(0))
    command = [f"{model.installation.folder}/src/bin/travatar", "-config_file", "travatar.ini"]
    command += ["-weight_vals", weights, "-nbest", "20", "-nbest_uniq", "true"]
    subprocess.run(
        [*command, "-nbest_out", tmp_path / "nbest"],
        input="\n".join(lines).encode(),
        cwd=model.folder / "rules",
        check=True,
        capture_output=True,
    )
    rows = [line.split(" ||| ") for line in read_lines(tmp_path / "nbest")]
    expected = {(int(row[0]), row[1]): float(row[2]) for row in reversed(rows)}
    lists = decoder.decode(lines, decoder.default_weights, nbest=20)
    found = {
        (index, text): score
        for index, entries in enumerate(lists)
        for text, score in zip(entries.texts, entries.scores.tolist(), strict=True)
    }
    assert found == pytest.approx(expected, abs=1e-4)


def test_without_build_binary_the_language_model_stays_arpa(model, tmp_path):
    (tmp_path / "bin").symlink_to(f"{model.installation.folder}/src/bin")
    bare = Installation(folder=str(tmp_path))
    assert convert_language_model(model.ours[0], tmp_path / "lm", bare)["format"] == "arpa"
    scores = []
    for path in (tmp_path / "lm", model.theirs[0]):
        decoder = TravatarDecoder(model.folder / "rules", [path], {}, bare)
        [found] = decoder.decode(["(P (? <s>) (? |))"], decoder.default_weights)
        scores.append(found.scores[0])
    assert scores[0] == pytest.approx(scores[1])


def test_our_own_language_model_is_refused(model):
    with pytest.raises(InputError, match="convert-lm"):
        TravatarDecoder(model.folder / "rules", model.ours, {}, model.installation)


@pytest.mark.parametrize(
    ("program", "script", "message"),
    [
        ("forest-extractor", 'exec "$REAL" "$@" > /dev/full', "(?s)all pairs.*Extracting rules"),
        ("forest-extractor", 'rm target; exec "$REAL" "$@"', "(?s)signal.*Could not find trg"),
        ("score-t2s.pl", '"$REAL" "$@" | head -n 9', "combine-rt.pl: failed"),
        ("combine-rt.pl", '"$REAL" "$@" | head -n 9', "accounts for"),
    ],
)
def test_a_failure_or_lost_rules_stop_training(model, tmp_path, program, script, message):
    faulty = with_wrapped_program(model.installation, tmp_path / "faulty", program, script)
    settings = TreeExtractSettings(compose=1, smoothing="none")
    with pytest.raises(InputError, match=message):
        train(*model.files, tmp_path / "out/rules", faulty, settings)
    assert not list((tmp_path / "out").iterdir())


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ('rm rule-table; exec "$REAL" "$@"', "Could not find translation model"),
        ('head -n 1 | "$REAL" "$@"', "did not translate all 2"),
        ('"$REAL" "$@"; sed -i 1d nbest', "there are 1 for 2"),
        ('"$REAL" "$@"; truncate -s -2 nbest', "cut short"),
    ],
)
def test_a_failure_or_lost_lines_stop_decoding(model, tmp_path, script, message):
    faulty = with_wrapped_program(model.installation, tmp_path / "faulty", "travatar", script)
    decoder = TravatarDecoder(model.folder / "rules", [], {}, faulty)
    with pytest.raises(InputError, match=message):
        decoder.decode(["(T a)", "(T b)"], decoder.default_weights)
