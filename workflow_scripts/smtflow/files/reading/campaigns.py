"""The test sets of IWSLT and WMT, which may hold several languages and several references."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from smtflow.base.errors import InputError
from smtflow.files.reading import markup
from smtflow.files.reading.safe_xml import elements, name_of, text_of
from smtflow.files.reading.variants import choose, positions

Context = Mapping[str, Mapping[str, str]]
"""The attributes of the elements round a segment, by element."""
Document = list[tuple[str | None, list[str]]]
"""The segments of its source and of each reference, with their language."""

_SIDES = {
    "src": "lang",
    "ref": "lang",
    "srcset": "srclang",
    "refset": "trglang",
    "tstset": "trglang",
}


def read_documents(
    text: Callable[[], Iterable[str]], lines: Callable[[], Iterable[str]], origin: str
) -> list[Document]:
    """WMT's XML since 2021 must be well-formed. The older files often are not, and are scanned."""
    try:
        segments = list(_parsed(text(), origin))
    except InputError:
        if "<dataset" in next(iter(text()), "")[:1000]:
            raise
        segments = list(markup.scan_segments(lines(), origin))
    documents: dict[tuple[str, int], Document] = {}
    seen: Counter[object] = Counter()
    for place, group in groupby(segments, lambda segment: _place(segment[0])):
        if place:
            seen[place] += 1
            texts = [text for _, text in group]
            documents.setdefault((place[0], seen[place]), []).append((place[1], texts))
    # As in sacrebleu, a test suite's documents have no references and do not count.
    most = min(2, max(map(len, documents.values()), default=0))
    kept = [document for document in documents.values() if len(document) >= most]
    if len({code for document in kept for code, _ in document}) == 1:
        return [[(None, texts) for _, texts in document] for document in kept]
    return kept


def _parsed(text: Iterable[str], origin: str) -> Iterator[tuple[Context, str]]:
    for segment in elements(text, ["seg"], origin):
        around = {name_of(node): dict(node.attrib) for node in segment.iterancestors()}
        yield around, text_of(segment, origin)


def _place(context: Context) -> tuple[str, str, str] | None:
    """A segment's document, its language, and whose translation it is. None for a system's."""
    document = context.get("doc", {})
    if "hyp" in context or "supplemental" in context or "testsuite" in document:
        return None
    name = next((name for name in _SIDES if name in context), "src")
    side = context.get(name, {})
    author = side.get("translator") or side.get("refid") or document.get("sysid", "")
    return (
        document.get("docid") or document.get("id", ""),
        side.get(_SIDES[name], "?"),
        f"{name} {author}",
    )


def count_references(documents: Sequence[Document], language: str) -> int:
    def count(document: Document) -> int:
        codes = tuple(code for code, _ in document)
        if None in codes:
            return len(codes)
        return sum(at is not None for at in positions(codes, (language,) * len(codes)))

    return max(map(count, documents), default=0)


def rows_of(
    documents: Sequence[Document], languages: Sequence[str], origin: str
) -> Iterator[list[str]]:
    """Where a document lacks a later reference, its first stands in."""
    for document in documents:
        if len({len(texts) for _, texts in document}) > 1:
            problem = (
                f"has more segments in one text than in another, near {document[0][1][0][:40]!r}"
            )
            raise InputError(problem, "Give each reference every segment of its document.", origin)
    if len(set(languages)) > 1 and documents and documents[0][0][0] is None:
        raise InputError(
            "holds one language only", "List a file for each language under `files`.", origin
        )
    units = (
        list(zip((code for code, _ in document), texts, strict=True))
        for document in documents
        for texts in zip(*(texts for _, texts in document), strict=True)
    )
    for row in choose(
        (unit * (len(languages) if unit[0][0] is None else 1) for unit in units), languages, origin
    ):
        yield [
            text or row[languages.index(language)]
            for text, language in zip(row, languages, strict=True)
        ]
