"""Word classes by mkcls (Och 1999), with the options of Moses's training script."""

import tempfile
from pathlib import Path

from smtflow.base.config.engines import Installation
from smtflow.base.formats.classes import read_classes, write_classes
from smtflow.base.io.files import read_lines, split_tokens, write_lines
from smtflow.stages.engines.mgiza.vocabulary import Vocabulary
from smtflow.stages.engines.programs import Programs


def learn_classes(text: Path, output: Path, installation: Installation) -> dict[str, int]:
    """Write each word of `text` with its class. Returns what was counted."""
    programs = Programs("mgiza", installation)
    programs.require(["mkcls"])
    vocabulary = Vocabulary(map(split_tokens, read_lines(text)))
    classes = _run_mkcls(programs, text, vocabulary) if vocabulary.numbers else {}
    write_classes(output, classes)
    return {"words": len(classes), "classes": len(set(classes.values()))}


def _run_mkcls(programs: Programs, text: Path, vocabulary: Vocabulary) -> dict[str, int]:
    with tempfile.TemporaryDirectory(prefix="smtflow-mkcls-") as name:
        folder = Path(name)
        sentences = filter(None, map(split_tokens, read_lines(text)))
        write_lines(folder / "text", map(vocabulary.encode, sentences))
        messages = programs.run(
            "mkcls", ["-c50", "-n2", "-ptext", "-Vclasses", "opt"], folder=folder
        )
        found = read_classes(folder / "classes") if (folder / "classes").exists() else {}
    if lost := len(set(vocabulary.numbers.values()) - found.keys()):
        raise programs.failure("mkcls", f"gave no class to {lost} words of {text}", messages)
    return {word: found[number] for word, number in vocabulary.numbers.items()}
