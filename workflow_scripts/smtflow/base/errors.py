"""The errors of smtflow, by whose fault they are. Users see an `InputError` without a traceback."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike


class InputError(Exception):
    """A fault that the user can mend: what is wrong, where, and what to do about it.

    `problem` continues the file's name ("has 3 columns"); `remedy` is a whole sentence.
    """

    def __init__(
        self,
        problem: str,
        remedy: str,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__(problem, remedy, path, line)
        self.problem = problem
        self.remedy = remedy
        self.path = path
        self.line = line

    def __str__(self) -> str:
        place = [str(self.path)] if self.path is not None else []
        if self.line is not None:
            place.append(f"line {self.line}")
        prefix = f"{', '.join(place)}: " if place else ""
        return f"{prefix}{self.problem}. {self.remedy}"


class ModelError(InputError):
    """A model is damaged, or is not what it was given as. The text to translate is not at fault."""


class ProgramError(InputError):
    """An outside program, such as Moses or a user's scorer, failed or gave a wrong answer."""


class StorageError(InputError):
    """A translation memory cannot be read or written. The text is not at fault."""


class InternalError(Exception):
    """A fault in smtflow itself or in one of its components, which no user can mend."""


def explain_os_error(error: OSError) -> InputError:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    remedy = "Free some disk space" if full else "Check the path and its permissions"
    problem = error.strerror or str(error)
    return InputError(problem, f"{remedy}, then run the command again.", error.filename)


@contextmanager
def blaming_the_model() -> Iterator[None]:
    """Turns each plain `InputError` into a `ModelError`, for a block that reads only a model."""
    try:
        yield
    except (ModelError, ProgramError):
        raise
    except InputError as error:
        raise ModelError(error.problem, error.remedy, error.path, error.line) from error
