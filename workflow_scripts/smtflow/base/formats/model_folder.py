"""A model folder: model.json and the files that it names, with no path leading outside."""

from collections.abc import Sequence
from pathlib import Path

from smtflow.base.config.model import FORMAT, VERSION, Manifest
from smtflow.base.errors import ModelError, blaming_the_model
from smtflow.base.io.files import atomic_output, read_json, write_json
from smtflow.base.io.folders import link_or_copy

MANIFEST = "model.json"


def write_folder(folder: Path, manifest: Manifest, files: Sequence[Path]) -> None:
    with atomic_output(folder) as partial:
        write_json(partial / MANIFEST, manifest.model_dump(mode="json"))
        for name, file in zip(manifest.files, files, strict=True):
            link_or_copy(file, partial / name)


class ModelFolder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        path = folder / MANIFEST
        with blaming_the_model():
            values = read_json(path) if path.is_file() else None
        if not isinstance(values, dict) or values.get("format") != FORMAT:
            remedy = "Give a folder such as results/demo/de-en/pbmt/model."
            raise ModelError(f"is not a model folder with a {MANIFEST}", remedy, folder)
        version = values.get("version")
        if isinstance(version, int) and version > VERSION:
            problem = f"has format version {version}, and this smtflow reads up to {VERSION}"
            raise ModelError(problem, "Upgrade smtflow.", path)
        with blaming_the_model():
            self.manifest = Manifest.check(values, str(path))

    def __truediv__(self, name: str) -> Path:
        if Path(name).name != name or name in ("", "..") or not (self.folder / name).exists():
            raise ModelError(
                f"lacks the file {name!r}", "Copy the whole folder again.", self.folder
            )
        return self.folder / name
