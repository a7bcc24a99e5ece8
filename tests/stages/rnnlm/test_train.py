import pytest

from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_json, write_lines
from smtflow.stages.rnnlm import train
from smtflow.stages.rnnlm.model import RnnLanguageModel
from smtflow.stages.rnnlm.train import train_rnnlm
from support.rnnlm import agreeing_lines


def small(**changes):
    sizes = {"hidden": 16, "embedding": 8, "classes": 6, "streams": 4, "learning_rate": 0.02}
    return RnnlmSettings(**sizes | changes)


@pytest.fixture
def text(tmp_path):
    write_lines(tmp_path / "text", agreeing_lines(600, seed=0) + [f"once{n}" for n in range(20)])
    return tmp_path / "text"


@pytest.fixture
def model(tmp_path):
    return tmp_path / "model"


@pytest.mark.parametrize(
    "changes", [{}, {"cell": "gru"}, {"cell": "gru", "class_method": "frequency"}]
)
def test_learns_a_distant_dependency(text, model, changes):
    rates = {"input_learning_rate": 0.5, "output_learning_rate": 0.5}
    train_rnnlm(text, model, small(bptt=10, epochs=4, patience=4, **rates, **changes))
    right, wrong = RnnLanguageModel(model).score_nbest(["open1 x y close1", "open1 x y close2"])
    assert right > -2 and wrong < right - 3


def test_an_unknown_word_scores_below_a_word_seen_twice(text, model, tmp_path):
    text.write_text(text.read_text() + "twice\ntwice\n")
    write_lines(tmp_path / "dev", agreeing_lines(20, seed=1))
    train_rnnlm(text, model, small(), dev=tmp_path / "dev")
    known, unknown = RnnLanguageModel(model).score_words(["twice", "never"])
    assert unknown[0] < known[0]


def test_threads_do_not_change_the_model(text, tmp_path):
    settings = small(cell="gru", streams=70, dropout=0.1)
    for threads in (1, 3):
        train_rnnlm(text, tmp_path / str(threads), settings, threads=threads)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()


def test_resumes_to_the_same_model(text, model, tmp_path, monkeypatch):
    settings = small(dropout=0.1)
    train_rnnlm(text, tmp_path / "undisturbed", settings)
    train_epoch, epochs = train._train_epoch, []

    def interrupt_second_epoch_once(state, *arguments):
        train_epoch(state, *arguments)
        epochs.append(len(state.perplexities))
        if len(epochs) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(train, "_train_epoch", interrupt_second_epoch_once)
    with pytest.raises(KeyboardInterrupt):
        train_rnnlm(text, model, settings, checkpoints=tmp_path / "saved")
    train_rnnlm(text, model, settings, checkpoints=tmp_path / "saved")
    assert epochs == [0, 1, 1, 2]
    assert model.read_bytes() == (tmp_path / "undisturbed").read_bytes()


@pytest.mark.parametrize("fault", ["other settings", "truncated"])
def test_starts_afresh_from_an_unusable_checkpoint(text, model, tmp_path, fault):
    earlier = small(hidden=8) if fault == "other settings" else small()
    train_rnnlm(text, model, earlier, checkpoints=tmp_path)
    if fault == "truncated":
        checkpoint = tmp_path / "rnnlm.checkpoint"
        checkpoint.write_bytes(checkpoint.read_bytes()[:-100])
    train_rnnlm(text, model, small(), checkpoints=tmp_path)
    train_rnnlm(text, tmp_path / "fresh", small())
    assert model.read_bytes() == (tmp_path / "fresh").read_bytes()


def test_stops_and_keeps_the_best_epoch(text, model, tmp_path):
    dev = ["close1 y x open1"]
    write_lines(tmp_path / "dev", dev)
    report = train_rnnlm(text, model, small(epochs=20), dev=tmp_path / "dev")
    assert len(report.held_out_perplexities) == report.best_epoch + 2 < 20
    assert RnnLanguageModel(model).perplexity(dev) == min(report.held_out_perplexities)


def test_divergence_is_an_error(text, model):
    with pytest.raises(InputError, match="diverged"):
        train_rnnlm(text, model, small(optimiser="sgd", learning_rate=1e30))
    assert not model.exists()


@pytest.mark.parametrize("content", ["", "\n\n\n", "one line\n"])
def test_too_little_text_is_an_error(text, model, content):
    text.write_text(content)
    with pytest.raises(InputError, match="no words to train on"):
        train_rnnlm(text, model, small())


@pytest.mark.parametrize("method", ["exchange", "frequency"])
def test_trains_when_every_word_is_rare(text, model, method):
    text.write_text("a b\nc d\n")
    assert train_rnnlm(text, model, small(class_method=method)).vocabulary == 0
    assert RnnLanguageModel(model).score_sentences(["a"])[0] < 0


def test_command_uses_given_classes(smtflow, text, model, tmp_path):
    write_lines(tmp_path / "classes", ["x\t5", "y\t5", "open0\t9", "absent\t1"])
    options = ["--classes", tmp_path / "classes", "--settings", "{hidden: 8, epochs: 1}"]
    smtflow("train-rnnlm", text, "-o", model, *options)
    # The two reserved classes, two of the file's, and one for the words that it lacks.
    assert read_json(tmp_path / "model.json")["classes"] == 5
