"""Opening a model so that nothing can change it, and opening it again when its files do change."""

import logging
import shutil
import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.runtime.remembering import require_outside
from smtflow.runtime.translator import Translator
from smtflow.serve.models import Models
from smtflow.systems.registry import builtin_names

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_LOOKS = 1
LARGEST_COPY_MB = 2000

State = list[tuple[str, int, int, int]]


@dataclass(frozen=True)
class Source:
    model: Path
    glossary: Path | None
    memory: Path | None
    opener: Callable[..., Translator]

    def state(self) -> State:
        found = []
        with suppress(OSError):  # Training removes the folder for a while.
            for path in (*sorted(self.model.rglob("*")), *filter(None, [self.glossary])):
                status = path.stat()
                found.append((str(path), status.st_size, status.st_mtime_ns, status.st_ino))
        return found

    def open(self) -> Translator:
        """A model is mapped, so writing over its files would change it under a running request.

        So the server maps a copy, which has no name once it is open.
        """
        require_outside(self.model, self.memory)
        if not self._can_be_copied():
            return self._ready(self.model)
        with tempfile.TemporaryDirectory(prefix="smtflow-copy-") as folder:
            copy = Path(folder, "model")
            shutil.copytree(self.model, copy, copy_function=shutil.copyfile)
            try:
                return self._ready(copy)
            except InputError as error:
                error.path = error.path and str(error.path).replace(str(copy), str(self.model))
                raise

    def _can_be_copied(self) -> bool:
        """Outside engines and other packages' components may open their files at any time."""
        members, size = ModelFolder(self.model).manifest.members, sum(e[1] for e in self.state())
        scorers = [
            e for member in members if member.rescoring for e in member.rescoring.all_scorers
        ]
        return (
            all(e.engine == "builtin" and e.decoder in builtin_names("decoder") for e in members)
            and all(each.known_kind in builtin_names("scorer") for each in scorers)
            and size < min(LARGEST_COPY_MB << 20, shutil.disk_usage(tempfile.gettempdir()).free / 2)
        )

    def _ready(self, folder: Path) -> Translator:
        """It also loads all that is loaded on first use."""
        translator = self.opener(folder, glossary=self.glossary, memory=self.memory)
        for each in (translator, translator.protecting()):
            each.nbest(["Ready: 1 km?"], links=False)
        _ = translator.text.latin_sides
        return translator


def watch(models: Models, sources: Sequence[Source], states: Sequence[State]) -> None:
    """`states` are those of the files before they were opened."""
    for index, pair in enumerate(zip(sources, states, strict=True)):
        threading.Thread(target=_follow, args=(models, index, *pair), daemon=True).start()


def _follow(models: Models, index: int, source: Source, opened: State) -> None:
    """It waits until the files are the same at two looks, since they may be half written."""
    last, timer = opened, threading.Event()
    while not timer.wait(SECONDS_BETWEEN_LOOKS):
        now, before = source.state(), last
        if (last := now) == opened or now != before or not now:
            continue
        opened = now
        try:
            translator = source.open()
            if source.state() == now:
                models.replace(index, translator)
                logger.info("%s: serving its new files", source.model)
            del translator
        except Exception as error:  # The watching must go on, whatever a half-made model raises.
            logger.error("error: %s The earlier files are still served.", error)
