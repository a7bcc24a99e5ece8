"""One round of tuning, and the checkpoints that let an interrupted run go on."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import interpreting, read_model, write_model
from smtflow.stages.tune.pool import Pool

KIND = "tuning-round"
VERSION = 1


@dataclass(frozen=True)
class Round:
    weights: dict[str, float]
    lists: Pool
    """What decoding the dev set with these weights gave."""

    @property
    def bleu(self) -> float:
        return self.lists.first_best_bleu()

    @cached_property
    def score(self) -> float:
        """The round's score by the metric that is optimised."""
        return self.lists.scores()["objective"]


@dataclass(frozen=True)
class Checkpoints:
    """Stores each decoded round. Optimising is repeatable, so only decoding needs to be saved."""

    folder: Path
    fingerprint: str
    """A digest of the models, dev set and settings. Rounds of any other run are ignored."""

    @classmethod
    def beside(cls, output: Path, inputs: Iterable[Path], settings: object) -> Self:
        # An outside engine's model is a folder, whose own time says nothing about its files.
        files = [
            file for path in inputs for file in (path, *sorted(path.rglob("*"))) if file.is_file()
        ]
        stamps = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
        return cls(output.with_name(f"{output.name}.checkpoints"), repr([stamps, settings]))

    def load(self, number: int, weights: dict[str, float]) -> Round | None:
        with suppress(InputError):  # A missing or damaged round is decoded again.
            stored = read_model(self._path(number), KIND, VERSION)
            if stored.metadata == {"fingerprint": self.fingerprint, "weights": weights}:
                with interpreting(self._path(number)):
                    return Round(weights, Pool(**stored.arrays))
        return None

    def save(self, number: int, decoded: Round) -> None:
        metadata = {"fingerprint": self.fingerprint, "weights": decoded.weights}
        write_model(self._path(number), KIND, VERSION, metadata, vars(decoded.lists))

    def clear(self) -> None:
        for path in self.folder.glob("round-*.bin*"):
            path.unlink()
        with suppress(OSError):  # The folder may hold files of the user's.
            self.folder.rmdir()

    def _path(self, number: int) -> Path:
        return self.folder / f"round-{number}.bin"
