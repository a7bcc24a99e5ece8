import pytest

from smtflow.base.config.neural import FineTuningSettings, NetworkText
from smtflow.base.errors import InputError
from smtflow.stages.neural.examples import Examples
from smtflow.stages.neural.network import tokenisers_of
from smtflow.stages.neural.pieces import Pieces
from support.tiny_networks import needs_extra, tiny
from support.toy_model import pairs

pytestmark = needs_extra

TEXT = NetworkText(languages=("es", "nl"), tokenisers=("moses", "moses"), family="marian")
PAIRS = list(pairs())


@pytest.fixture
def tune(tmp_path):
    from smtflow.stages.neural.fine_tune import FineTuner

    folder = tiny("marian", tmp_path / "model")

    def run(name, dev=PAIRS[:20], key="", **changes):
        values = {"epochs": 2, "checks": 4, "batch_pieces": 200, "learning_rate": 0.01} | changes
        examples = Examples(Pieces(folder, TEXT), tokenisers_of(TEXT))
        tuner = FineTuner(folder, examples, FineTuningSettings(**values), 1)
        progress = tuner.run(PAIRS[20:], dev, 1, tmp_path / f"{name}.checkpoint", key)
        tuner.save(tmp_path / name)
        return progress, (tmp_path / name / "model.safetensors").read_bytes()

    return run


def test_a_stopped_run_resumes_and_ends_with_the_same_weights(tune, monkeypatch):
    from smtflow.stages.neural.fine_tune import FineTuner

    whole, weights = tune("whole")
    assert len(whole.dev_losses) == 5
    assert whole.dev_losses[-1] < whole.dev_losses[0] / 1.5
    update, updates = FineTuner._update, []

    def stopping(self, *arguments):
        updates.append(update(self, *arguments))
        if len(updates) == whole.updates * 2 // 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(FineTuner, "_update", stopping)
    with pytest.raises(KeyboardInterrupt):
        tune("stopped")
    assert tune("stopped")[1] == weights
    assert len(updates) < whole.updates * 1.3


def test_it_stops_early_and_keeps_its_best_weights(tune, tmp_path):
    (tmp_path / "worse.checkpoint").write_text("damaged")
    progress, weights = tune("worse", learning_rate=50, checks=8, patience=2)
    assert len(progress.dev_losses) == 3
    assert weights == (tmp_path / "model/model.safetensors").read_bytes()


def test_the_time_budget_ends_it(tune):
    progress, _ = tune("short", minutes=1e-9, epochs=1000)
    assert progress.updates == 1


def test_a_model_that_lacks_the_targets_letters_is_refused(tune):
    with pytest.raises(InputError, match="cannot spell"):
        tune("greek", dev=[("oso", "αρκούδα")])
