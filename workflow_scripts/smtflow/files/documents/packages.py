"""Documents that are a zip file of XML parts."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from fnmatch import fnmatchcase

from lxml import etree

from smtflow.base.errors import InputError
from smtflow.base.io.archives import Entry
from smtflow.base.io.decoding import EntryText
from smtflow.files.documents.document import Document, File
from smtflow.files.reading import safe_xml
from smtflow.files.reading.safe_xml import Element

_LARGEST_MB, _LARGEST_XML_MB = 1000, 100
# Real text shrinks by less, so beyond a few megabytes this marks a bomb.
_LARGEST_RATIO = 200


class Package(Document):
    main_part = ""
    """The part without which it is not of this format."""

    def __init__(self, file: File) -> None:
        super().__init__(file)
        self._parts: list[tuple[zipfile.ZipInfo, bytes]] = []
        self._roots: dict[str, Element] = {}
        try:
            with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
                self._refuse_bombs(archive.infolist())
                self._parts = [(part, archive.read(part)) for part in archive.infolist()]
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError):
            remedy = "Save it again from its program, without a password."
            raise InputError(
                "is damaged, encrypted, or of an older format", remedy, file.origin
            ) from None
        if all(part.filename != self.main_part for part, _ in self._parts):
            raise InputError(f"has no part {self.main_part}", "Check its ending.", file.origin)
        self.read()

    def _refuse_bombs(self, parts: list[zipfile.ZipInfo]) -> None:
        total = sum(part.file_size for part in parts)
        text = sum(part.file_size for part in parts if part.filename.endswith(".xml"))
        is_bomb = total > max(10 << 20, _LARGEST_RATIO * len(self.file.data))
        if is_bomb or total > _LARGEST_MB << 20 or text > _LARGEST_XML_MB << 20:
            problem = f"would unpack to {total >> 20:,} MB, which is too much"
            raise InputError(problem, "Split the document into smaller ones.", self.file.origin)

    def roots(self, *patterns: str) -> Iterator[Element]:
        """Parses the parts whose names match, in the order of the patterns."""
        for pattern in patterns:
            for part, data in self._parts:
                if fnmatchcase(name := part.filename, pattern):
                    if name not in self._roots:
                        origin = f"{self.file.origin} ({name})"
                        text = "".join(EntryText(Entry(name, origin, io.BytesIO(data))).blocks())
                        self._roots[name] = safe_xml.parse(text, origin)
                    yield self._roots[name]

    def read(self) -> None:
        raise NotImplementedError

    def write_parts(self) -> None:
        raise NotImplementedError

    def write(self) -> bytes:
        self.write_parts()
        with zipfile.ZipFile(result := io.BytesIO(), "w") as archive:
            for part, data in self._parts:
                if (root := self._roots.get(part.filename)) is not None:
                    data = etree.tostring(
                        root.getroottree(), encoding="UTF-8", xml_declaration=True
                    )
                fresh = zipfile.ZipInfo(part.filename, part.date_time)
                fresh.compress_type, fresh.external_attr = part.compress_type, part.external_attr
                archive.writestr(fresh, data)
        return result.getvalue()
