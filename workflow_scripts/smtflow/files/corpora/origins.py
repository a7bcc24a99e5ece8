"""Which of the user's files a token file came from, so that messages can name that one."""

from contextlib import suppress
from pathlib import Path

from smtflow.base.config.corpora import CorpusSpec, FileSpec, side_name
from smtflow.base.errors import InputError
from smtflow.base.io.compression import SUFFIX
from smtflow.base.io.files import count_lines, read_json


def name_of(file: FileSpec) -> str:
    return f"{file.path or file.url}" + f" ({file.member})" * bool(file.member)


def origins(spec: CorpusSpec) -> dict[str, str]:
    """Maps the name of each token file to its source, as the config spells that."""
    files = [spec.file] * len(spec.languages) if spec.file else spec.all_files()
    sides = spec.sides()
    others = f" and {len(spec.more_files)} more" * bool(spec.more_files)
    return {
        side_name("tokens", language, sides[: index + 1].count(language)): name_of(file) + others
        for index, (language, file) in enumerate(zip(sides, files, strict=True))
    }


def origin_of_tokens(path: Path) -> str:
    """Looks in the counts that `smtflow read-corpus` wrote. Any other file stands for itself."""
    with suppress(OSError, InputError, KeyError, TypeError):
        counts = read_json(Path(f"{path.absolute().parent}.json"))
        name = path.name.removesuffix(SUFFIX).replace("cased.", "tokens.", 1)
        return str(counts["origins"][name])
    return str(path)


def require_a_line_for_each(file: Path, lines: int, tokens: Path) -> None:
    if lines != (expected := count_lines(tokens)):
        problem = f"has {lines} lines, but {origin_of_tokens(tokens)} has {expected}"
        raise InputError(problem, "Give a line for each, empty ones included.", file)
