"""Getting a pretrained model's files. Weights come only as safetensors, and no code comes."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output, read_json
from smtflow.base.io.folders import link_or_copy

CONFIG = "config.json"
TRANSLATORS = ("marian", "m2m_100", "t5")
"""NLLB has the architecture of M2M-100."""
LANGUAGE_MODELS = ("gpt2",)
_ENDINGS = (".json", ".txt", ".spm", ".model", ".safetensors")


def _wanted(names: Iterable[str], origin: str) -> list[str]:
    wanted = sorted(name for name in names if name.endswith(_ENDINGS) and "/" not in name)
    if CONFIG not in wanted:
        remedy = "Name a model that transformers has saved."
        raise InputError(f"has no {CONFIG}", remedy, origin)
    if not any(name.endswith(".safetensors") for name in wanted):
        problem = "has no weights as safetensors, and other kinds of weights can run code"
        remedy = "Name a revision that has them, or convert the model yourself and name its folder."
        raise InputError(problem, remedy, origin)
    return wanted


def family_of(folder: Path, origin: str | None = None) -> str:
    """Refuses a model that would bring code of its own."""
    paths = [folder / CONFIG, *folder.glob("tokenizer_config.json")]
    config, *others = (values if isinstance(values := read_json(e), dict) else {} for e in paths)
    if any(each.get("auto_map") or each.get("quantization_config") for each in (config, *others)):
        problem = "needs code of its own, which smtflow never runs"
        raise InputError(problem, "Choose another model.", origin or folder)
    if (family := config.get("model_type")) not in (known := TRANSLATORS + LANGUAGE_MODELS):
        remedy = f"Choose one of the types {', '.join(known)}."
        raise InputError(f"is a model of the type {family!r}", remedy, origin or folder)
    return str(family)


def reason_of(error: BaseException) -> str:
    """A library's message, shortened to a part of one of our sentences."""
    return " ".join(str(error).split())[:300].rstrip(".")


@contextmanager
def _explained(name: str) -> Iterator[None]:
    """The hub's client raises the errors of several libraries, with the reason at their root."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        reason = reason_of(error.__cause__ or error)
        remedy = "Check its name, its revision and the network, or name a folder that holds it."
        raise InputError(f"could not be downloaded: {reason}", remedy, name) from None


def newest_revision(name: str, branch: str | None = None) -> str:
    from huggingface_hub import get_hf_file_metadata, hf_hub_url

    with _explained(name):
        return str(get_hf_file_metadata(hf_hub_url(name, CONFIG, revision=branch)).commit_hash)


def download(name: str, revision: str, output: Path) -> None:
    """The hub's own cache keeps the files too, so another project need not fetch them again."""
    from huggingface_hub import hf_hub_download, list_repo_files

    with _explained(name):
        files = _wanted(list_repo_files(name, revision=revision), name)
        family_of(Path(hf_hub_download(name, CONFIG, revision=revision)).parent, name)
        paths = [Path(hf_hub_download(name, file, revision=revision)) for file in files]
    _write(paths, output, name)


def copy(folder: Path, output: Path) -> None:
    names = _wanted((path.name for path in folder.iterdir() if path.is_file()), str(folder))
    _write([folder / name for name in names], output, str(folder))


def _write(paths: Iterable[Path], output: Path, origin: str) -> None:
    with atomic_output(output) as partial:
        partial.mkdir()
        for path in paths:
            link_or_copy(path, partial / path.name)
        family_of(partial, origin)
