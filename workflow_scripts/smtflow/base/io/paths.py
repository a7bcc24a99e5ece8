"""File names that look the same but are stored differently."""

from pathlib import Path

from smtflow.base.io.decoding import tidy


def as_stored(path: Path) -> Path:
    """The existing path that reads like `path`, or else `path` itself.

    Names made on macOS hold decomposed umlauts, which nobody types and which Linux tells apart.
    """
    try:
        if path.exists() or path.parent == path:
            return path
        entries = sorted(as_stored(path.parent).iterdir())
    except (OSError, ValueError):
        return path
    alike = [entry for entry in entries if tidy(entry.name) == tidy(path.name)]
    return min(alike, key=lambda entry: entry.name != path.name, default=path)


def movable(path: Path) -> Path:
    """Relative if it lies in the working folder, so that it is the same when that has moved."""
    path = path.absolute()
    inner = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    return path if str(inner).startswith(("-", "~")) else inner
