"""Documents in and out of memory, and small ones of the formats that are zip files."""

import io
import zipfile

from smtflow.files.documents.document import File
from smtflow.files.documents.formats import open_document
from smtflow.runtime.documents import fill
from support.containers import zip_of

WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
OPEN_DOCUMENT = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "text", "style", "table")
)


def through(translate, name, data, languages=("es", "nl")):
    """Translates a document's segments with the function. Text in gives text out."""
    file = File(data.encode() if isinstance(data, str) else data, name, *languages)
    document = open_document(file)
    fill(document.units, translate)
    return document.write().decode() if isinstance(data, str) else document.write()


def docx(body, **parts):
    """The other parts are named as `footnotes` or `header1`."""
    parts = {"document": f"<w:body>{body}</w:body>", **parts}
    return zip_of({f"word/{n}.xml": f"<w:{n} {WORD}>{xml}</w:{n}>" for n, xml in parts.items()})


def odt(body, styles=""):
    content = f"<office:document-content {OPEN_DOCUMENT}>{styles}{body}</office:document-content>"
    return zip_of({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": content})


def part_of(data, name):
    return zipfile.ZipFile(io.BytesIO(data)).read(name).decode()
