"""The state of a training run between two epochs, and the file from which it resumes."""

import logging
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import interpreting, read_model, require, write_model
from smtflow.stages.rnnlm.network import Arrays, Network
from smtflow.stages.rnnlm.optimiser import Moments

FILE_NAME = "rnnlm.checkpoint"
KIND = "rnnlm-checkpoint"
VERSION = 1

logger = logging.getLogger(__name__)


@dataclass
class TrainingState:
    network: Network
    moments: Moments
    best_weights: Arrays
    perplexities: list[float] = field(default_factory=list)
    """On the held-out text, after each epoch so far."""

    @property
    def best_epoch(self) -> int:
        """Counts from 1."""
        return self.perplexities.index(min(self.perplexities)) + 1

    def arrays(self) -> Arrays:
        groups = {
            "weights": self.network.weights,
            "best": self.best_weights,
            "means": self.moments.means,
            "squares": self.moments.squares,
        }
        return {
            f"{group}.{name}": array
            for group, arrays in groups.items()
            for name, array in arrays.items()
        }


def save_checkpoint(path: Path, state: TrainingState, fingerprint: str) -> None:
    metadata = {"fingerprint": fingerprint, "perplexities": state.perplexities}
    write_model(path, KIND, VERSION, metadata, state.arrays())


def discard_checkpoint(folder: Path) -> None:
    (folder / FILE_NAME).unlink(missing_ok=True)
    with suppress(OSError):  # The folder may hold files of the user's.
        folder.rmdir()


def resume_from_checkpoint(path: Path, state: TrainingState, fingerprint: str) -> None:
    """Overwrite a fresh state, if `path` was saved by a run with the same fingerprint."""
    if not path.exists():
        return
    try:
        stored = read_model(path, KIND, VERSION)
        with interpreting(path):
            if stored.metadata["fingerprint"] != fingerprint:
                logger.warning("%s is of other text or settings; starting afresh.", path)
                return
            require(_layout(stored.arrays) == _layout(state.arrays()))
            perplexities = [float(value) for value in stored.metadata["perplexities"]]
    except InputError as error:
        logger.warning("%s %s; starting afresh.", path, error.problem)
        return
    for name, array in state.arrays().items():
        array[:] = stored.arrays[name]
    state.perplexities = perplexities
    logger.info("Resuming after epoch %d.", len(state.perplexities))


def _layout(arrays: Arrays) -> dict[str, object]:
    return {name: (array.dtype, array.shape) for name, array in arrays.items()}
