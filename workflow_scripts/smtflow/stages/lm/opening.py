"""Opening an n-gram model. One without block checksums is read whole, but needs no GIL."""

import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.formats.model_file import binary_kind
from smtflow.stages.lm.files import read_ngrams

_ahead: ContextVar[dict[Path, Future[Any]]] = ContextVar("ahead")


def open_model(path: Path) -> Any:
    """The native model."""
    started = _ahead.get({}).get(path)
    return started.result() if started else _open(path)


@contextmanager
def opening_ahead(paths: Iterable[Path], pool: Executor) -> Iterator[None]:
    """Opens each model once, on `pool`, for all calls of `open_model` within the block."""
    token = _ahead.set({path: pool.submit(_open, path) for path in dict.fromkeys(paths)})
    try:
        yield
    finally:
        _ahead.reset(token)


def _open(path: Path) -> Any:
    if binary_kind(path) is not None:
        return _native.lm.LanguageModel(path)
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder) / "lm.bin"
        read_ngrams(path).write_store(store, 1)
        return _native.lm.LanguageModel(store)  # The mapping outlives the file's name.
