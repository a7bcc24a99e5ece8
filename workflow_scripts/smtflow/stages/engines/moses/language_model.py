"""Our n-gram models in the two forms that Moses loads: escaped ARPA, and KenLM's binary."""

import tempfile
from pathlib import Path

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output, remove
from smtflow.base.running.memory import Memory
from smtflow.stages.engines.kenlm import layout_options
from smtflow.stages.engines.programs import Programs
from smtflow.stages.lm.files import read_ngrams, write_ngrams

_KENLM_MAGIC = b"mmap lm "


def write_escaped_arpa(model: Path, output: Path, memory_mb: int | None = None) -> list[int]:
    """Returns the number of n-grams of each order."""
    ngrams = read_ngrams(model, memory=Memory(output, memory_mb))
    if len(ngrams.counts) < 2:
        raise InputError(
            "is a unigram model, which Moses cannot load", "Set `lm.order` to 2 or more.", model
        )
    plain = output.with_name(f".unescaped.{output.name}.arpa")
    try:
        write_ngrams(ngrams, plain)
        _native.moses.escape_arpa(plain, output)
    finally:
        remove(plain)
    return list(ngrams.counts)


def convert_language_model(
    model: Path,
    output: Path,
    programs: Programs,
    packed: bool = False,
    memory_mb: int | None = None,
) -> dict[str, list[int]]:
    programs.require(["build_binary"])
    with (
        atomic_output(output) as partial,
        tempfile.TemporaryDirectory(prefix=".work.", dir=output.parent) as name,
    ):
        folder = Path(name).absolute()
        counts = write_escaped_arpa(model, folder / "lm.arpa", memory_mb)
        arguments = [*layout_options(packed, memory_mb), "lm.arpa", "lm.bin"]
        messages = programs.run("build_binary", arguments, folder=folder)
        if not (folder / "lm.bin").is_file():
            raise programs.failure("build_binary", "wrote no model", messages)
        (folder / "lm.bin").replace(partial)
    return {"ngrams": counts}


def require_converted(model: Path) -> None:
    with model.open("rb") as file:
        if file.read(len(_KENLM_MAGIC)) != _KENLM_MAGIC:
            remedy = "Convert it with `smtflow moses convert-lm`."
            raise InputError("is not a language model for Moses", remedy, model)
