"""Our language models in the form that Travatar loads."""

import logging
from pathlib import Path

from smtflow.base.config.engines import Installation
from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output, scratch_folder
from smtflow.base.running.memory import Memory
from smtflow.stages.engines.kenlm import layout_options
from smtflow.stages.engines.programs import Programs
from smtflow.stages.engines.travatar.escapes import escape_arpa
from smtflow.stages.lm.files import read_blocks, read_ngrams, write_ngrams

logger = logging.getLogger(__name__)

# Where a build leaves the program of the KenLM that Travatar contains, and its installed name.
_BUILD_BINARY = ("src/kenlm/lm/build_binary", "build_binary")


def convert_language_model(
    model: Path,
    output: Path,
    installation: Installation,
    threads: int = 1,
    packed: bool = False,
    memory_mb: int | None = None,
) -> dict[str, object]:
    """Write KenLM's binary form with escaped words; ARPA where `build_binary` was not built."""
    programs = Programs("travatar", installation)
    programs.require(["travatar"])
    builder, layout = _find_builder(programs), layout_options(packed, memory_mb)
    with atomic_output(output) as partial, scratch_folder(output) as folder:
        ngrams = _write_escaped_arpa(model, folder / "escaped", threads, memory_mb)
        if builder:
            # -i: rounding can leave a log probability just above 0.
            programs.run(builder, ["-i", *layout, "escaped", "binary"], folder=folder)
        else:
            logger.warning("Travatar has no build_binary, so it will parse ARPA at each start")
        (folder / ("binary" if builder else "escaped")).rename(partial)
    return {"ngrams": ngrams, "format": layout[-1] if builder else "arpa"}


def _find_builder(programs: Programs) -> str | None:
    for name in _BUILD_BINARY:
        try:
            programs.require([name])
        except InputError:
            continue
        return name
    return None


def _write_escaped_arpa(
    model: Path, output: Path, threads: int, memory_mb: int | None
) -> list[int]:
    ngrams = read_ngrams(model, threads, Memory(output, memory_mb, threads))
    if len(ngrams.counts) < 2:
        raise InputError("has only unigrams, which Travatar cannot load", "Raise `order`.", model)
    plain = output.with_suffix(".arpa")
    write_ngrams(ngrams, plain, threads)
    with output.open("wb") as file:
        for block in read_blocks(plain):
            file.write(escape_arpa(block.decode()).encode())
    plain.unlink()
    return list(ngrams.counts)
