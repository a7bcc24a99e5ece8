from collections.abc import Iterable, Iterator

from smtflow.files.reading.catalogues import catalogue_units, read_po
from smtflow.files.reading.variants import Variant


def po_units(lines: Iterable[str], origin: str) -> Iterator[list[Variant]]:
    return catalogue_units(read_po(lines, origin), origin)
