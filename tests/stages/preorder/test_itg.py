from dataclasses import replace

import pytest

from smtflow.base.config.preorder import PreorderSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, write_lines
from smtflow.stages.preorder.order import score_files
from smtflow.stages.preorder.phrases import hash_phrases, table_phrases
from smtflow.stages.preorder.reorder import Preorderer, reorder_file
from smtflow.stages.preorder.training import train
from support.preorder import write_verb_final_corpus


@pytest.fixture
def files(tmp_path):
    return replace(write_verb_final_corpus(tmp_path), trees=None)


def trained(files, threads=1, seed=1, **itg):
    model = files.source.with_name("model")
    settings = PreorderSettings(method="itg", itg={"iterations": 4} | itg)
    train(files, model, settings, threads=threads, seed=seed)
    return model


def held_out_scores(files, model):
    orders, output = model.with_name("orders"), model.with_name("output")
    reorder_file(model, files.source, output, trees=files.trees, permutations=orders)
    return score_files(files.alignment, orders, held_out=2000)


@pytest.mark.parametrize("itg", [{}, {"tau_loss": 0}, {"chunk_loss": 0}, {"k_best": 10}])
def test_learns_the_place_of_the_verb(files, itg):
    scores = held_out_scores(files, trained(files, **itg))
    assert scores["unchanged"]["chunk"] < 0.9
    assert scores["chunk"] > 0.98


@pytest.mark.parametrize(
    "switch",
    [
        {},
        {"cube_growing": False},
        {"parallel_cells": True},
        {"parallel_features": True},
        {"cache_features": True},
    ],
)
def test_switches_and_threads_do_not_change_the_model(tmp_path, switch):
    files = write_verb_final_corpus(tmp_path, pairs=60)
    expected = trained(files, k_best=3).read_bytes()
    assert trained(files, threads=2, k_best=3, **switch).read_bytes() == expected
    assert not list(tmp_path.glob(".*"))


def test_held_out_pairs_play_no_part_but_the_seed_does(files):
    expected = trained(files).read_bytes()
    write_lines(files.alignment, [*list(read_lines(files.alignment))[:360], *["0-1 1-0"] * 40])
    assert trained(files).read_bytes() == expected
    assert trained(files, seed=2).read_bytes() != expected


@pytest.mark.parametrize("resource", ["classes", "phrases", "trees"])
def test_each_resource_tells_apart_words_that_training_never_saw(tmp_path, resource):
    """Every pair has words of its own, and every second pair swaps them."""
    pairs = [(f"{number}xyz", f"{number}uvw", number % 2) for number in range(200)]
    files = replace(write_verb_final_corpus(tmp_path, 1), trees=None)
    write_lines(files.source, (f"{first} {second}" for first, second, _ in pairs))
    write_lines(files.alignment, ("0-1 1-0" if swaps else "0-0 1-1" for *_, swaps in pairs))
    assert held_out_scores(files, trained(files))["tau"] < 0.8
    lines = {
        "classes": [f"{first}\t{swaps}" for first, _, swaps in pairs],
        "phrases": [f"{first} {second} ||| x ||| 1" for first, second, swaps in pairs if swaps],
        "trees": [f"(S (T{swaps} {first}) (X {second}))" for first, second, swaps in pairs],
    }
    write_lines(tmp_path / resource, lines[resource])
    files = replace(files, **{resource: tmp_path / resource})
    assert held_out_scores(files, trained(files, tags=resource == "trees"))["tau"] == 1


def test_a_long_sentence_is_parsed_in_pieces(files):
    clause = "that art0 nn1 art1 nn2 vvfin3"
    preorderer = Preorderer(trained(files, max_length=6))
    [order] = preorderer.permutations([" ".join([clause] * 50)])
    assert order == [start + word for start in range(0, 300, 6) for word in (0, 1, 2, 5, 3, 4)]


def test_a_corpus_without_licensed_pairs_gives_a_warning_and_changes_no_order(files, caplog):
    write_lines(files.source, ["a b c d"])
    write_lines(files.alignment, ["0-1 1-3 2-0 3-2"])
    reorder_file(trained(files), files.source, output := files.source.with_name("output"))
    assert "no pair of 2 to 30 words" in caplog.text
    assert output.read_text() == "a b c d\n"


def test_phrases_seen_once_are_left_out(tmp_path):
    table, text = tmp_path / "table", tmp_path / "text"
    write_lines(text, ["a & c", "d a &"])
    write_lines(table, ["a &amp; ||| x ||| 1", "unseen ||| y ||| 1", "c ||| x ||| 1"])
    assert set(table_phrases(table, text)) == set(hash_phrases(["a &", "unseen"]))
    write_lines(table, ["a b"])
    with pytest.raises(InputError, match="line 1"):
        table_phrases(table, text)
