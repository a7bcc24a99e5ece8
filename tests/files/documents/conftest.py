from functools import partial

import pytest

import smtflow
from support.documents import through


@pytest.fixture(scope="session")
def translate(toy_model):
    """Takes a document's name and its content."""
    return partial(through, smtflow.load(toy_model).translate_segments)
