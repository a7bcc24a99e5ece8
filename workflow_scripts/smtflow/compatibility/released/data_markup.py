from collections.abc import Iterable, Iterator

from smtflow.files.reading.localisation import tmx_units
from smtflow.files.reading.markup import scan_segments
from smtflow.files.reading.variants import choose


def read_segments(lines: Iterable[str], origin: str) -> Iterator[str]:
    return (text for _, text in scan_segments(lines, origin))


def read_tmx(lines: Iterable[str], languages: list[str], origin: str) -> Iterator[list[str]]:
    """Each unit's text in `languages`; empty where a unit lacks one."""
    return choose(tmx_units((f"{line}\n" for line in lines), origin), languages, origin)
