"""Which columns of a table hold the sentences: by their headings, and by what they hold."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice, permutations
from statistics import fmean

from smtflow.base.codes import locale_of
from smtflow.base.errors import InputError
from smtflow.files.reading import variants
from smtflow.files.reading.languages import (
    is_language_label,
    looks_more_like,
    names_language,
    words_of,
)

logger = logging.getLogger(__name__)

SAMPLE_ROWS = 200
SENTENCE_END = re.compile(r"[.?!…。？！।؟]\W*$")
_TITLE_ROWS = 6
_TEXT = r"([ _-]?(text|sentence|segment|string|satz))?"
_ROLES = (
    re.compile(
        rf"(source|src|original|input|quelle?|ausgangs|ausgangssprache){_TEXT}"
        r"|text|sentence|satz|msgid",
        re.IGNORECASE,
    ),
    re.compile(
        rf"(target|tgt|trg|translation|translated|output|reference|ref"
        rf"|ziel|zielsprache|übersetzung|msgstr){_TEXT}[ _.]?\d*",
        re.IGNORECASE,
    ),
)
_NO_SENTENCE = re.compile(
    r"""[\W\d_]* | [\d\W]*\d\ ?[T\ ]\d[\d\W]*(Z|[AP]M)?  # numbers, times
      | (\d+\W+)?[^\W\d]{3,9}\W+(\d+\W+)?\d{4}            # dates
      | \w+://\S+ | www\.\S+ | \S+@\S+ | [/\\]\S+         # addresses
      | (?=[!-~]*(\d|\w[_./:#]\w))[!-~]+                  # ids and keys""",
    re.VERBOSE,
)
_MOST_LABELS = 10

Row = tuple[int, list[str]]
"""A row's line number and cells."""


@dataclass(frozen=True)
class Layout:
    """What the user said about a table."""

    origin: str
    languages: Sequence[str]
    columns: Sequence[int | str] = ()
    header: bool | None = None
    are_terms: bool = False
    """It is a glossary, whose terms may be shorter than the remarks after them."""


def take_columns(
    layout: Layout, rows: Iterator[Row], is_ragged: bool = False
) -> Iterator[list[str]]:
    """Each row's cells for the languages. Blank rows stay, except at the end.

    In a table that `is_ragged`, a row with more or fewer cells than others is no sign of damage.
    """
    return (cells for _, cells in numbered_columns(layout, rows, is_ragged))


def numbered_columns(layout: Layout, rows: Iterator[Row], is_ragged: bool) -> Iterator[Row]:
    sample = list(islice(rows, SAMPLE_ROWS))
    filled = [cells for _, cells in sample if "".join(cells).strip()]
    if not filled:
        return
    if is_ragged:
        width = max(len(layout.languages) * layout.are_terms, *map(len, filled))
        sample = [(number, cells + [""] * (width - len(cells))) for number, cells in sample]
        rows = ((number, (cells + [""] * width)[:width]) for number, cells in rows)
    start, positions = _find_header(layout, sample)
    width = len(sample[start - 1][1]) if start else _usual_width([cells for _, cells in sample])
    if not start:
        start = _count_titles(sample, width)
        is_open = layout.header is None and not (layout.are_terms and width == 2)
        start += _is_header(sample[start:], width) if is_open else bool(layout.header)
    body = _Body([cells for _, cells in sample[start:]], width)
    if not positions:
        positions = _by_content(layout, body, sample)
    elif not layout.columns:
        positions = _checked(layout, body, positions, sample, start)
    if not layout.are_terms or start or positions != [0, 1]:
        _announce(layout, positions, sample[start - 1][1] if start else [], start)
    blanks, of_row = 0, None if layout.columns else body.languages_by_row()
    for number, cells in chain(sample[start:], rows):
        if not "".join(cells).strip():
            blanks += 1
            continue
        if len(cells) <= max(positions) or "".join(cells[width:]).strip():
            raise InputError(
                f"has {len(cells)} columns where {max(width, max(positions) + 1)} are expected",
                "Mend the row; a cell that holds the separator needs quotes.",
                layout.origin,
                number,
            )
        yield from [(number, [""] * len(positions))] * blanks
        blanks = 0
        if of_row and len(cells) >= width:
            codes, texts = of_row(cells)
            places = variants.positions(codes, tuple(layout.languages))
            yield number, ["" if at is None else texts[at] for at in places]
        else:
            yield number, [cells[position] for position in positions]


def _announce(layout: Layout, positions: list[int], headings: list[str], start: int) -> None:
    names = {at: f" ({heading.strip()})" for at, heading in enumerate(headings) if heading}
    taken = (
        f"column {at + 1}{names.get(at, '')} as {language}"
        for at, language in zip(positions, layout.languages, strict=True)
    )
    skipped = f", after {start} title or header rows" if start else ""
    logger.info("%s: took %s%s", layout.origin, " and ".join(taken), skipped)


class _Body:
    """The filled cells of each column, in the first rows."""

    def __init__(self, rows: list[list[str]], width: int) -> None:
        self.columns = [
            [cell for cells in rows if at < len(cells) and (cell := cells[at].strip())]
            for at in range(width)
        ]

    def holds_text(self, at: int) -> bool:
        cells = self.columns[at]
        if sum(bool(_NO_SENTENCE.fullmatch(cell)) for cell in cells) >= 0.9 * len(cells):
            return False
        distinct = len(set(cells))
        is_short = all(len(cell.split()) <= 3 and not SENTENCE_END.search(cell) for cell in cells)
        is_repeated = distinct <= min(_MOST_LABELS, len(cells) / 3) or distinct == 1 < len(cells)
        is_credit = len(cells) > 2 and distinct > 1 and len({cell[:21] for cell in cells}) == 1
        return not (is_credit or (is_repeated and (is_short or len(cells) > 3 * _MOST_LABELS)))

    def languages_by_row(self) -> Callable[[list[str]], tuple[tuple[str, ...], list[str]]] | None:
        """Where columns name each row's two languages, this gives a row's codes and its texts."""
        labels = [
            at for at, cells in enumerate(self.columns) if cells and all(map(_codes_in, cells))
        ]
        texts = [
            at
            for at in range(len(self.columns))
            if at not in labels and self.columns[at] and self.holds_text(at)
        ]
        if len(texts) != 2 or sum(len(_codes_in(self.columns[at][0])) for at in labels) != 2:
            return None
        return lambda cells: (
            (*(code for at in labels for code in _codes_in(cells[at].strip())), "?", "?")[:2],
            [cells[at] for at in texts],
        )

    def length(self, at: int) -> float:
        return fmean(map(len, self.columns[at]))

    def is_more_like(self, language: str, at: int, other: int) -> bool:
        return looks_more_like(language, words_of(self.columns[at]), words_of(self.columns[other]))

    def clearest(self, language: str, positions: Sequence[int]) -> list[int]:
        """The column that is more clearly in `language` than all the others, if there is one."""
        return [
            at
            for at in positions
            if all(self.is_more_like(language, at, other) for other in positions if other != at)
        ]


@lru_cache(maxsize=1000)
def _codes_in(cell: str) -> tuple[str, ...]:
    """The language that a cell such as `de` names, or the two of `de-en` or `de>en`."""
    pair = re.fullmatch(r"([a-z]{2,3})(?:[-_2]| ?(?:-?>|→) ?)([a-z]{2,3})", cell)
    codes = pair.groups() if pair else (cell,)
    return codes if all(is_language_label(code) and locale_of(code) for code in codes) else ()


def _usual_width(rows: list[list[str]]) -> int:
    widths = Counter(len(cells) for cells in rows if len(cells) > 1 and "".join(cells).strip())
    return widths.most_common(1)[0][0] if widths else 1


def _count_titles(sample: list[Row], width: int) -> int:
    """Leading rows with text in their first cell at most, if one of them has any.

    Spreadsheets pad a title with separators. It then differs from a sentence that lacks its
    translation only in that it ends without a stop.
    """

    def is_data(cells: list[str]) -> bool:
        return len(cells) > 1 and bool("".join(cells[1:]).strip() or SENTENCE_END.search(cells[0]))

    leading = next((i for i, (_, cells) in enumerate(sample) if is_data(cells)), 0)
    has_title = any("".join(cells).strip() for _, cells in sample[:leading])
    return leading if has_title and width > 1 and leading <= _TITLE_ROWS else 0


def _is_header(rows: list[Row], width: int) -> bool:
    """Unknown headings have a few words each, and one stands above numbers, ids or labels."""
    first, body = (
        [cell.strip() for cell in rows[0][1]],
        _Body([cells for _, cells in rows[1:]], width),
    )
    if any(len(cell.split()) > 4 or re.search(r"\w{4}[.?!]$", cell) for cell in first):
        return False
    return any(
        cells
        and not body.holds_text(at)
        and cell not in cells
        and not _NO_SENTENCE.fullmatch(cell or "a")
        for at, (cell, cells) in enumerate(zip(first, body.columns, strict=False))
    )


def _find_header(layout: Layout, sample: list[Row]) -> tuple[int, list[int]]:
    """The number of rows up to and with the header, and the columns that it names."""
    numbers = [column - 1 for column in layout.columns if isinstance(column, int)]
    by_number = numbers if len(numbers) == len(layout.columns) else []
    for index, (_, cells) in enumerate(sample[: 0 if layout.header is False else _TITLE_ROWS]):
        following = [other for _, other in sample[index + 1 : index + 2]]
        cells = [cell.strip() for cell in cells]
        # A column of language codes is no heading.
        repeats = any(
            cell and [cell] == other[at : at + 1]
            for other in following
            for at, cell in enumerate(cells)
        )
        if (
            not repeats
            and not (layout.are_terms and _has_terms_before_codes(cells))
            and not any(len(cell.split()) > 2 and SENTENCE_END.search(cell) for cell in cells)
            and (positions := named_columns(layout, cells))
        ):
            return index + 1, by_number or positions
    if layout.columns and not by_number:
        raise InputError(
            f"has no header with the columns {list(layout.columns)}",
            "Correct `columns`, or give their numbers.",
            layout.origin,
        )
    return 0, by_number


def _has_terms_before_codes(cells: list[str]) -> bool:
    """DeepL writes a glossary's rows so: the two terms, and then their languages."""
    return (
        len(cells) == 4
        and all(map(_codes_in, cells[2:]))
        and not any(map(_codes_in, cells[:2]))
        and not re.match("(?i)id|#|n[or]", cells[0])
    )


def named_columns(layout: Layout, cells: list[str]) -> list[int]:
    languages = layout.languages

    def assign(*tests: Callable[[int, int], bool]) -> list[int]:
        found: dict[int, int] = {}
        for fits in tests:
            for side in range(len(languages)):
                free = (i for i in range(len(cells)) if i not in found.values() and fits(side, i))
                found |= dict.fromkeys([side] * (side not in found), next(free, -1))
                found = {key: at for key, at in found.items() if at >= 0}
        return [found[side] for side in sorted(found)] if len(found) == len(languages) else []

    def is_given(side: int, at: int) -> bool:
        return str(layout.columns[side]).lower() in (cells[at].lower(), str(at + 1))

    if any(isinstance(column, str) for column in layout.columns):
        return assign(is_given)
    return assign(
        lambda side, at: (
            cells[at].lower().replace("-", "_") == languages[side].lower().replace("-", "_")
        ),
        lambda side, at: names_language(cells[at], languages[side], languages),
        lambda side, at: bool(_ROLES[side > 0].fullmatch(cells[at])),
    )


def _checked(
    layout: Layout, body: _Body, positions: list[int], sample: list[Row], start: int
) -> list[int]:
    """A heading such as `source` may stand above addresses, and does not tell a language."""
    headings = sample[start - 1][1]
    if any(body.columns[at] and not body.holds_text(at) for at in positions) and len(
        body.columns
    ) > len(positions):
        return _by_content(layout, body, sample)
    if any(
        names_language(headings[at], each, layout.languages)
        for at, each in zip(positions, layout.languages, strict=True)
    ):
        return positions
    if len(positions) == 1:
        return body.clearest(layout.languages[0], range(len(body.columns))) or positions
    return _in_order(layout, body, positions)


def _by_content(layout: Layout, body: _Body, sample: list[Row]) -> list[int]:
    languages, everything = layout.languages, range(len(body.columns))
    if len(everything) == len(languages) == 1:
        return [0]
    texts = [at for at in everything if body.holds_text(at)]
    if layout.are_terms:
        return texts[:2] if len(texts) > 1 and len(everything) > 2 else [0, 1]
    if len(texts) > max(2, len(languages)):
        # A name or a remark is far shorter, or far rarer, than a sentence.
        longest = max(map(body.length, texts))
        fullest = max(len(body.columns[at]) for at in texts)
        texts = [
            at
            for at in texts
            if 4 * body.length(at) > longest and 2 * len(body.columns[at]) > fullest
        ]
    labels = [
        cells[0] for cells in body.columns if len(set(cells)) == 1 and is_language_label(cells[0])
    ]
    if len(labels) == len(texts) and (named := named_columns(Layout("", languages), labels)):
        return [texts[at] for at in named]
    if len(texts) > len(languages):
        texts = [
            at for language in dict.fromkeys(languages) for at in body.clearest(language, texts)
        ]
    if len(set(texts)) != len(languages):
        shown = "".join(
            f"\n    {' | '.join(cell[:30] for cell in cells[:8])}" for _, cells in sample[:3]
        )
        example = list(range(1, len(languages) + 1))
        raise InputError(
            f"has no clear column for each of {', '.join(languages)}; it begins{shown}\n",
            f"Name the `columns` by number or heading, as in `columns: {example}` (on the "
            "command line, --column), and check the separator.",
            layout.origin,
        )
    return _in_order(layout, body, texts)


def _in_order(layout: Layout, body: _Body, positions: list[int]) -> list[int]:
    """Two columns change places if their words say so."""
    if len(set(layout.languages)) == len(positions) == 2:
        for side, other in permutations(range(2)):
            if body.is_more_like(layout.languages[side], positions[other], positions[side]):
                return positions[::-1]
    return positions
