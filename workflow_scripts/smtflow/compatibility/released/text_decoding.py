from pathlib import Path

from smtflow.base.io.archives import entries
from smtflow.base.io.decoding import entry_lines


def read_members(
    path: Path, pattern: str | None = "*", encoding: str | None = None
) -> list[tuple[str, str]]:
    """The name and text of each archive member that matches, sorted by name.

    A file that is no archive gives one pair.
    """
    return sorted(
        (entry.name, "".join(f"{line}\n" for line in entry_lines(entry, encoding)))
        for entry in entries(path, pattern, str(path))
    )
