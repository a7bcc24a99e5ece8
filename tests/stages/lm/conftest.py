import pytest

from smtflow.base.config.lm import LmSettings
from smtflow.base.io.files import write_lines
from smtflow.stages.lm.train import train_language_model


@pytest.fixture
def train(tmp_path):
    def run(sentences, name, threads=1, **settings):
        text, model = tmp_path / f"{name}.txt", tmp_path / name
        write_lines(text, sentences)
        train_language_model([text], model, LmSettings(**settings), threads)
        return model

    return run
