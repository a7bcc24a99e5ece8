import math
import shlex
import sys

import numpy as np
import pytest

from smtflow.base.config.lm import LmSettings
from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList, read_nbest, write_nbest
from smtflow.base.io.files import read_json, read_lines, write_json, write_lines
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.rescore.command import CommandScorer
from smtflow.stages.rescore.scorers import open_scorer
from smtflow.stages.rnnlm.train import train_rnnlm
from smtflow.systems.config.rescoring import ScorerSettings
from support.rnnlm import agreeing_lines
from support.stored import KENLM_BINARY

COPIED = (
    "import sys\n"
    "for line in sys.stdin:\n"
    "    source, text = line.rstrip('\\n').split('\\t')\n"
    "    print(len(set(source.split()) & set(text.split())))"
)


def python(program):
    return [sys.executable, "-c", program]


def test_a_right_to_left_network_is_one_of_the_reversed_text(tmp_path):
    lines, texts = agreeing_lines(200, 0), ["open1 x y close1", "open1 x close2 new", ""]
    scores = []
    for reverse in True, False:

        def turned(lines, reverse=reverse):
            return [line if reverse else " ".join(line.split()[::-1]) for line in lines]

        write_lines(tmp_path / "text", turned(lines))
        settings = RnnlmSettings(hidden=8, classes=4, streams=4, reverse=reverse)
        train_rnnlm(tmp_path / "text", tmp_path / "model", settings)
        scores += open_scorer(tmp_path / "model").score_lists([("", turned(texts))])
    assert scores[0].tolist() == scores[1].tolist()


def test_a_kenlm_binary_scores_as_its_arpa_file_in_rescoring_and_selection(smtflow, tmp_path):
    pytest.importorskip("kenlm")
    arpa, texts = tmp_path / "lm.arpa", ["open1 x y close1", "x new close2"]
    write_lines(tmp_path / "text", agreeing_lines(20, 0))
    train_language_model([tmp_path / "text"], arpa, LmSettings(order=3))
    expected = LanguageModel(arpa).sentence_scores(texts) * math.log(10)
    for model in KENLM_BINARY, arpa:
        assert next(open_scorer(model).score_lists([("", texts)])) == pytest.approx(expected, 1e-5)
    write_lines(pool := tmp_path / "pool", texts)
    models = ["--in-domain-models", KENLM_BINARY, KENLM_BINARY]
    smtflow("select", "score", pool, pool, "--languages", "de", "en", *models, "-o", tmp_path / "s")
    bits = -2 * expected / math.log(2) / [5, 4]
    assert list(map(float, read_lines(tmp_path / "s"))) == pytest.approx(bits, 1e-4)
    (tmp_path / "cut").write_bytes(KENLM_BINARY.read_bytes()[:200])
    with pytest.raises(InputError, match="cut: is refused by kenlm"):
        open_scorer(tmp_path / "cut")


def test_several_scorers_are_tuned_together(smtflow, tmp_path):
    entries = NBestList(["a b x d", "a b c d"], np.float32([[-1], [-2]]), np.float32([-1, -2]))
    lists, scores = tmp_path / "lists", [tmp_path / "flat", tmp_path / "copied"]
    write_nbest(lists, ["lm"], [entries] * 2)
    write_lines(tmp_path / "source", ["c⟦c⟧ $(x)", "b\tc"])
    write_lines(tmp_path / "reference", ["a b c d"] * 2)
    write_lines(scores[0], "1111")
    write_json(tmp_path / "first", {"lm": 1})
    command = ["--command", shlex.join(python(COPIED))]
    smtflow("score-by-command", "source", lists, *command, "-o", scores[1], cwd=tmp_path)
    assert list(map(float, read_lines(scores[1]))) == [0, 1, 1, 2]
    named = [lists, *scores, "--name", "flat", "--name", "mine"]
    options = ["--weights", "first", "--reference", "reference"]
    smtflow("tune-rescoring", *named, *options, "-o", "tuned", cwd=tmp_path)
    assert list(read_json(tmp_path / "tuned")) == ["lm", "flat", "mine"]
    smtflow("rescore", *named, "--weights", "tuned", "-o", "best", cwd=tmp_path)
    assert [each.texts for each in read_nbest(tmp_path / "best")] == [["a b c d"]] * 2
    done = smtflow("rescore", *named[:-1], "lm", *options[:2], "-o", "x", cwd=tmp_path, fails=True)
    assert "cannot name the scorers" in done.stderr


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (python("print(1)"), "printed 1 lines for 2"),
        (python("print(1); print('nan')"), "line 2: is 'nan', not a number"),
        (python("exit('no model')"), "failed with status 1: no model"),
        (["no-such-program"], "cannot be started"),
    ],
)
def test_a_faulty_command_is_named(command, message):
    with pytest.raises(InputError, match=message):
        list(CommandScorer(command).score_lists([("a", ["b", "c"])]))


@pytest.mark.parametrize(
    ("text", "message"),
    [("{kind: lm}", "needs its `file`"), ("{kind: rnnlm, inverse: true}", "takes no `inverse`")],
)
def test_a_scorer_has_the_keys_of_its_kind(text, message):
    with pytest.raises(InputError, match=message):
        ScorerSettings.parse(text)
