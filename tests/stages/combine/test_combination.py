import random

import numpy as np
import pytest

from smtflow.base.config.combine import CombinationSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import write_model
from smtflow.base.formats.nbest import NBestList, read_nbest, write_nbest
from smtflow.base.io.files import read_json, read_lines, write_json, write_lines
from smtflow.stages.combine.brevity import PoolTable, fit_brevity_weight
from smtflow.stages.combine.model import Combination, combine_files
from smtflow.stages.combine.pool import Hypothesis, expected_sub_losses, gmbr_risks
from smtflow.stages.combine.ranking import Pairs, draw_pairs, fit_weights
from smtflow.stages.combine.train import train_combination
from smtflow.stages.evaluate.bleu import bleu_statistics, corpus_bleu


def settings(**changes):
    return CombinationSettings(**{"top_k": (1, 5), "regularisers": (1, 0.01)} | changes)


def write_systems(folder, garble, seed=0, sentences=60):
    """Three systems of five entries; garble(words, system, rank, rng) makes each entry."""
    rng = random.Random(seed)
    references = [[f"w{rng.randrange(99)}" for _ in range(12)] for _ in range(sentences)]
    write_lines(folder / "reference", map(" ".join, references))
    for system in range(3):
        lists = [[" ".join(garble(r, system, rank, rng)) for rank in range(5)] for r in references]
        zeros = np.zeros((5, 1), np.float32), np.zeros(5, np.float32)
        write_nbest(folder / f"nbest{system}", ["f"], (NBestList(t, *zeros) for t in lists))
    return [folder / f"nbest{system}" for system in range(3)], [folder / "reference"]


def independent_errors(words, system, rank, rng):
    kept = [word for word in words if rng.random() > 0.05]
    return [word if rng.random() > 0.15 else f"x{rng.randrange(99)}" for word in kept]


def combined_bleu(model, nbest, references):
    output = nbest[0].with_name("output")
    combine_files(model, nbest, output)
    return corpus_bleu(list(read_lines(output)), [[line] for line in read_lines(references[0])])


@pytest.mark.parametrize("method", ["gmbr", "mbr"])
def test_beats_every_member_on_new_text(tmp_path, method):
    dev = write_systems(tmp_path / "dev", independent_errors)
    model, report = train_combination(*dev, settings(method=method))
    model.save(tmp_path / "model")
    assert Combination.load(tmp_path / "model") == model
    assert model.top_k == 5
    test = write_systems(tmp_path / "test", independent_errors, seed=1)
    assert combined_bleu(model, *test) > max(report.system_bleu) + 15


def test_keeps_to_the_top_where_lower_entries_agree_on_errors(tmp_path):
    def garble(words, system, rank, rng):
        return ["wrong"] * 12 if rank else independent_errors(words, system, rank, rng)

    files = write_systems(tmp_path, garble)
    assert train_combination(*files, settings(method="mbr"))[0].top_k == 1


def test_falls_back_to_a_system_that_the_others_outvote(tmp_path):
    files = write_systems(tmp_path, lambda words, system, *_: words if system == 1 else words[::-1])
    assert train_combination(*files, settings(method="mbr", fall_back=False))[0].only_system is None
    model, _ = train_combination(*files, settings(method="mbr"))
    assert model.only_system == 1
    assert combined_bleu(model, *files) == pytest.approx(100)


def test_identical_systems_give_no_pairs_but_a_model(tmp_path):
    files = write_systems(tmp_path, lambda words, *_: words, sentences=2)
    assert train_combination(*files, settings())[0].weights == (1, 1, 1, 1, 1)


def test_threads_do_not_change_the_result(tmp_path):
    files = write_systems(tmp_path, independent_errors)
    assert train_combination(*files, settings(), threads=3) == train_combination(*files, settings())


def test_ranking_recovers_the_true_weights():
    rng = np.random.default_rng(0)
    true = np.array([3.0, 0.0, 1.0, -1.0, 20.0])
    pools = rng.normal(size=(100, 30, 5)) * [1, 1, 1, 1, 0.1]
    pairs = Pairs.join([draw_pairs(pool, pool @ true, 20, rng) for pool in pools])
    weights = fit_weights(pairs, regulariser=1e-4)
    assert 3 * weights / weights[0] == pytest.approx(true, rel=0.1, abs=0.1)


def test_brevity_weight_is_raised_where_output_would_be_short():
    pools = [["a b c d", "a b c d e f g h", "a b c d e f x y"], ["a b c d"]]
    table = PoolTable.build(
        [expected_sub_losses(pool) for pool in pools],
        [bleu_statistics(pool, pool[1:2] or pool) for pool in pools],
    )
    weights = np.array([1.0, 1.0, 1.0, 1.0, -1.0])
    lengths = [
        table.statistics_of(gmbr_risks(table.sub_losses, each))[:, 0].sum()
        for each in (weights, fit_brevity_weight(weights, table))
    ]
    assert lengths == [8, 12]


def test_credits_the_system_that_ranks_the_choice_highest():
    model = Combination("gmbr", systems=2, top_k=2, weights=(1, 1, 1, 1, 1))
    assert model.choose([["x y", "a b"], ["a b", ""]]) == Hypothesis("a b", system=1, rank=0)
    with pytest.raises(InputError, match="of 2 systems, not 1"):
        model.choose([["a b"]])


def test_unequal_files_are_named(tmp_path):
    nbest, references = write_systems(tmp_path / "long", independent_errors, sentences=4)
    short, _ = write_systems(tmp_path / "short", independent_errors, sentences=3)
    with pytest.raises(InputError, match=r"short.nbest0: has 3 sentences, but .*long.nbest0"):
        train_combination([nbest[0], short[0]], references, settings())
    with pytest.raises(InputError, match=r"reference: has 4 lines, but .* has 3 sentences"):
        train_combination(short, references, settings())


def test_refuses_an_inconsistent_model(tmp_path):
    write_model(tmp_path / "m", "combination", 1, {"method": "gmbr", "systems": 2, "top_k": 1}, {})
    with pytest.raises(InputError, match="not a consistent combination"):
        Combination.load(tmp_path / "m")


def test_commands_record_where_each_choice_came_from(smtflow, tmp_path):
    nbest, (reference,) = write_systems(tmp_path, independent_errors, sentences=10)
    options = ["--reference", reference, "--reference", reference, "--settings", "{top_k: [2]}"]
    smtflow("train-combination", *nbest, *options, "-o", tmp_path / "model")
    smtflow("combine", tmp_path / "model", *nbest, "-o", tmp_path / "output")
    counts = read_json(tmp_path / "output.json")
    assert sum(counts["chosen_from"]) == counts["sentences"] == 10
    origins = zip(read_lines(tmp_path / "output"), counts["systems"], counts["ranks"], strict=True)
    for sentence, (text, system, rank) in enumerate(origins):
        assert f"||| {text} |||" in list(read_lines(nbest[system]))[5 * sentence + rank]


def test_shares_weigh_the_references_as_repeating_them_would():
    texts = ["a b c d", "a b x", "b c d e f"]
    repeated = expected_sub_losses([*texts, texts[0], texts[0], texts[2]])[:3]
    assert expected_sub_losses(texts, [0.75, 0.25, 0.5]) == pytest.approx(repeated)


def test_two_weak_members_that_agree_do_not_outvote_a_strong_one(tmp_path):
    def garble(words, system, rank, rng):
        return words if system == 0 else [*words[:8], "x", "y", *words[10:]]

    files = write_systems(tmp_path, garble)
    model, _ = train_combination(*files, settings(fall_back=False))
    assert model.shares[0] == 1 > model.shares[1]
    assert model.choose([["a b c"], ["a x y"], ["a x y"]]).system == 0
    assert train_combination(*files, settings(member_gap=None))[0].shares == (1, 1, 1)


@pytest.mark.parametrize("preferred", [4, 5])
def test_among_trials_that_differ_by_noise_the_preferred_one_wins(tmp_path, preferred):
    files = write_systems(tmp_path, independent_errors, sentences=10)
    _, report = train_combination(*files, settings(top_k=(4, 5), preferred_k=preferred))
    assert (report.best.top_k, report.best.regulariser) == (preferred, 1)


def test_a_member_that_is_good_only_where_it_was_tuned_is_not_fallen_back_on(tmp_path):
    def garble(words, system, rank, rng):
        return (
            words if (system, rank) == (0, 0) else independent_errors(words, system, rank, rng)[1:]
        )

    nbest, references = write_systems(tmp_path, garble)
    ranks = np.arange(5, dtype=np.float32)
    for path in nbest:
        lists = [NBestList(each.texts, ranks[:, None], -ranks) for each in read_nbest(path)]
        write_nbest(path, ["f"], lists)
        # Fitted to the whole dev set, the weight is negative. Without a fold, it is positive.
        write_json(path.with_suffix(".weights.json"), {"fold_weights": [{"f": 1}, {"f": 1}]})
    weights, chosen = [path.with_suffix(".weights") for path in nbest], settings(method="mbr")
    assert train_combination(nbest, references, chosen)[1].system_bleu[0] == pytest.approx(100)
    model, report = train_combination(nbest, references, chosen, weights=weights)
    assert report.system_bleu[0] < 70 and model.only_system is None
    with pytest.raises(InputError, match="there are 3 systems"):
        train_combination(nbest, references, chosen, weights=weights[:2])


def test_a_shared_scorer_decides_where_the_members_cannot(tmp_path):
    files = write_systems(tmp_path, independent_errors)
    assert train_combination(*files, settings())[0].scorer_weight == 0
    model, _ = train_combination(*files, settings(top_k=(1,), member_gap=None), shared_scorer=True)
    lists = [["a b c"], ["d e f"], ["g h i"]]
    assert model.choose(lists).system == 0
    assert model.choose(lists, [[-9.0], [-3.0], [-8.0]]).system == 1
