"""The sizes of the files that steps read, as they are or as they will be."""

from pathlib import Path

from smtflow.base.io.compression import SUFFIX, unpacked_size
from smtflow.systems.steps.kinds import KINDS
from smtflow.systems.steps.kinds.kind import Needs
from smtflow.systems.steps.step import File, Step
from smtflow.systems.steps.steps import Steps

_USUAL_COMPRESSION = {".gz": 2.7, ".tgz": 2.7, ".zip": 2.7, ".bz2": 3.7, ".xz": 3.7}


class Sizes:
    """Sizes are in megabytes, before compression. A file that is not made yet counts as empty,
    unless `foresee` has seen the step that makes it."""

    def __init__(self, steps: Steps) -> None:
        self._steps = steps
        self._foreseen: dict[Path, float] = {}

    def of(self, step: Step, *names: str) -> float:
        """Adds up the step's files of these names, or else all of them."""
        files = [file for name in names for file in step.files_named(name)]
        return sum(map(self._of_file, files if names else step.all_files))

    def foresee(self, job: Path) -> Needs:
        """What a job will need. From now on, its output counts with its expected size."""
        step = self._steps.by_output[job]
        is_compressed = job.suffix == SUFFIX or self._writes_compressed_files(step)
        needs = KINDS[step.kind].needs(step, self, is_compressed)
        self._foreseen[job] = needs.output_mb
        return needs

    def _writes_compressed_files(self, step: Step) -> bool:
        """The parts of a corpus are compressed if the corpus is."""
        corpora = (self._steps.by_output.get(path) for path in step.inputs_named("corpus"))
        return any(each and each.values.get("compress") for each in (step, *corpora))

    def _of_file(self, file: File) -> float:
        owner = self._steps.first_outputs.get(file.owner, file.owner)
        if owner not in self._foreseen:
            return _on_disk(file.path)
        if file.path == file.counts.path:
            return 0
        step = self._steps.by_output[owner]
        if owner != file.owner:
            return self._foreseen[owner] * KINDS[step.kind].second_output
        if step.kind == "download":  # Its output is still packed, or a link to a local copy.
            return self.of(step) or self._foreseen[owner] * _USUAL_COMPRESSION.get(owner.suffix, 1)
        return self._foreseen[owner] / (1 if file.path == file.owner else self._files(step))

    def _files(self, step: Step) -> int:
        if step.kind == "gather_corpus":  # It adds cased and lowercased files to the raw ones.
            return 2 * self._files(self._steps.by_output[step.inputs_named("corpus")[0]])
        return KINDS[step.kind].files(step)


def _on_disk(path: Path) -> float:
    files = (file for file in (path.rglob("*") if path.is_dir() else [path]) if file.is_file())
    return sum(unpacked_size(each) * _USUAL_COMPRESSION.get(each.suffix, 1) for each in files) / 1e6
