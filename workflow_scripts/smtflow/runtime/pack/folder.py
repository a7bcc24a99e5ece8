"""From a model folder to a packed one."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from smtflow.base.config.model import DEV_SET, Manifest, Member
from smtflow.base.config.pack import PackSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.model_folder import MANIFEST, ModelFolder
from smtflow.base.formats.packed_arrays import pack_arrays
from smtflow.base.io.files import atomic_output, remove, write_json
from smtflow.base.io.folders import link_or_copy, require_replaceable
from smtflow.runtime.pack import sizing
from smtflow.runtime.pack.dev_set import DevSet
from smtflow.runtime.pack.effort import with_effort
from smtflow.runtime.translator import Translator
from smtflow.systems.components import features, language_models, recaser
from smtflow.systems.components.interface import Packer
from smtflow.systems.registry import find

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Figures:
    bytes: int
    dev_bleu: float | None


@dataclass(frozen=True)
class PackReport:
    before: Figures
    after: Figures
    retuned: bool

    def __str__(self) -> str:
        lines = [f"{'':8}{'Size':>12}{'Dev BLEU':>10}"]
        for name, figures in (("Before", self.before), ("After", self.after)):
            bleu = "-" if figures.dev_bleu is None else f"{figures.dev_bleu:.2f}"
            lines.append(f"{name:8}{figures.bytes / 1e6:>9,.1f} MB{bleu:>10}")
        return "\n".join(lines) + "  (retuned)" * self.retuned


def pack_model(
    model: ModelFolder,
    output: Path,
    packer: Packer,
    dev: DevSet | None,
    open_model: Callable[[Path], Translator] = Translator,
) -> PackReport:
    """Without a dev set, the model is neither scored nor tuned again."""
    _require_own_place(model.folder, output)

    def measure(folder: Path) -> Figures:
        return Figures(_size(folder), dev.bleu(open_model(folder), packer.threads) if dev else None)

    if model.manifest.memory and packer.settings.memory:
        logger.info(
            "The packed model holds its corpus, as its memory. --no-memory leaves that out."
        )
    before = measure(model.folder)
    with atomic_output(output) as folder:

        def size_with(settings: PackSettings) -> int:
            remove(folder)
            folder.mkdir()
            _pack_files(model, folder, replace(packer, settings=settings))
            return _size(folder)

        sizing.fitting(packer.settings, size_with)
        after, retuned = measure(folder), False
        if dev and packer.settings.retune:
            old = _retune(model.manifest, folder, dev, open_model(folder), packer.threads)
            tuned = measure(folder) if old else after
            if retuned := (tuned.dev_bleu or 0) > (after.dev_bleu or 0):
                after = tuned
            else:
                for path, weights in old.items():
                    write_json(path, weights)
        remove(output)
    return PackReport(before, after, retuned)


def _size(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())


def _require_own_place(folder: Path, output: Path) -> None:
    first, second = folder.resolve(), output.resolve()
    if first.is_relative_to(second) or second.is_relative_to(first):
        raise InputError("overlaps the model to pack", "Name a new folder beside it.", output)
    require_replaceable(output, MANIFEST, "model folder")


def _pack_files(model: ModelFolder, folder: Path, packer: Packer) -> None:
    """Each file keeps its name. Those that cannot be packed are taken as they are."""
    manifest = model.manifest
    for member in manifest.members:
        _pack_member(model, member, folder, packer)
    if manifest.recaser:
        recaser.pack(model / manifest.recaser, folder / manifest.recaser, packer)
    rescorings = [manifest.combination_rescoring, *(each.rescoring for each in manifest.members)]
    for scorer in (scorer for each in filter(None, rescorings) for scorer in each.all_scorers):
        if scorer.model and not (output := folder / scorer.model).exists():
            find("scorer", scorer.known_kind).pack(model / scorer.model, output, packer)
    memory = manifest.memory if packer.settings.memory else None
    left_out = {DEV_SET, manifest.memory} - {memory}
    files = [name for name in manifest.files if name not in left_out]
    for name in files:
        if not (folder / name).exists():
            link_or_copy(model / name, folder / name)
    for path in list(filter(Path.is_file, folder.rglob("*"))):
        pack_arrays(path, packer.settings.vector_bits)
    packed = with_effort(manifest, packer.settings.effort).model_copy(
        update={"files": files, "memory": memory}
    )
    write_json(folder / MANIFEST, packed.model_dump(mode="json"))


def _pack_member(model: ModelFolder, member: Member, folder: Path, packer: Packer) -> None:
    if member.engine != "builtin":
        logger.warning("%s: the files of %s stay as they are", member.name, member.engine)
        return
    for component, names in (
        (language_models, member.language_models),
        (features, member.features),
    ):
        for name in names:
            if not (folder / name).exists():
                component.pack(model / name, folder / name, packer)
    if not (folder / member.table).exists():
        find("decoder", member.decoder).pack_member(member, model, folder, packer)


def _retune(
    manifest: Manifest, folder: Path, dev: DevSet, translator: Translator, threads: int
) -> dict[Path, dict[str, float]]:
    """Replaces the decoders' weights, and returns the old ones."""
    old: dict[Path, dict[str, float]] = {}
    for index, member in enumerate(manifest.members):
        if (
            member.weights
            and member.engine == "builtin"
            and not find("decoder", member.decoder).reads_case  # Packing leaves a network whole.
            and (path := folder / member.weights) not in old
        ):
            old[path] = translator.members[index].weights
            write_json(path, dev.tuned_weights(translator, index, threads))
    return old
