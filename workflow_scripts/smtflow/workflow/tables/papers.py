"""A paper's tables, with our figure beside each published one."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

from smtflow.base.io.files import count_lines, read_json
from smtflow.workflow.indexes.paper import Metric, Paper, PaperTable, Quantity
from smtflow.workflow.indexes.results import PaperIndex, ResultIndex, SystemResult, cell_key
from smtflow.workflow.tables.effects import Entry, effects_table, find_effects
from smtflow.workflow.tables.figures import BOLD_NOTE, Contest, Figures
from smtflow.workflow.tables.table import GAP, Cell, Table

CAVEAT = (
    "Our figures come from other data and other programs, so even a close one does not reproduce "
    "the paper's. Compare the direction and size of each effect."
)
OWN_ROWS_NOTE = (
    "A row that names a corpus is of another test set than the paper's, so its figures do not "
    "compare with the published ones. docs/reproducing.md says how to get the paper's set."
)
LabelledRow = tuple[str, list[Entry]]
_NOTHING = Entry(GAP, GAP, None, "")
_PRINTED_NUMBER = re.compile(r"(\d[\d,]*(?:\.\d+)?)([kKMG]?)$")
_FACTORS = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}


def paper_tables(index: ResultIndex, found: PaperIndex, figures: Figures) -> list[Table]:
    paper = Paper.read(found.path)
    tables, effects = [], []
    caveats = [*_size_note(paper, found), CAVEAT]
    for layout in paper.tables:
        grid = _Filler(index, found, figures, layout).grid()
        contests = [entry.contest for row in grid for entry in row if entry.contest]
        comparable, own_rows = _set_apart(layout, grid, _other_corpora(paper, found))
        its_effects = list(find_effects(layout, comparable, figures))
        notes = [
            *(effect.sentence() for effect in its_effects),
            *([OWN_ROWS_NOTE] if own_rows else []),
            *layout.notes,
            *([BOLD_NOTE] if any(entry.ours.bold for row in grid for entry in row) else []),
            *figures.notes(contests),
            *_data_notes(paper, layout, found),
            *caveats,
        ]
        title = f"{paper.label}, {layout.title}"
        rows = [*zip((row.label for row in layout.rows), comparable, strict=True), *own_rows]
        tables.append(Table(layout.name, "paper", title, *_side_by_side(layout, rows), notes))
        effects += its_effects
    notes = [*figures.notes([]), "The substitutions stand under each effect's table.", *caveats]
    return [*tables, effects_table(paper.label, effects, notes)] if effects else tables


def published_cell(text: str | None) -> Cell:
    if text is None:
        return GAP
    match = _PRINTED_NUMBER.search(text)
    return Cell(
        text, value=float(match[1].replace(",", "")) * _FACTORS[match[2]] if match else None
    )


def _other_corpora(paper: Paper, found: PaperIndex) -> dict[str | None, str]:
    """Maps each test set that is not the paper's to the corpus that we have in its place."""
    return {
        name: corpus
        for name, corpus in found.test_sets.items()
        if corpus not in paper.test_sets.get(name, [corpus])
    }


def _set_apart(
    layout: PaperTable, grid: list[list[Entry]], others: dict[str | None, str]
) -> tuple[list[list[Entry]], list[LabelledRow]]:
    """Takes our figures of the `others` out of the grid, into labelled rows of their own."""
    comparable, own_rows = [], []
    for row, entries in zip(layout.rows, grid, strict=True):
        kept = list(entries)
        moved: dict[str, list[Entry]] = {}
        for place, (column, entry) in enumerate(zip(layout.columns, entries, strict=True)):
            corpus = others.get(layout.quantity(row, column).test_set)
            if corpus and entry.ours is not GAP:
                own = moved.setdefault(corpus, [_NOTHING] * len(entries))
                own[place] = replace(entry, published=GAP)
                kept[place] = replace(_NOTHING, published=entry.published)
        comparable.append(kept)
        own_rows += [(f"{row.label}, on {corpus}", own) for corpus, own in moved.items()]
    return comparable, own_rows


def _side_by_side(
    layout: PaperTable, labelled: list[LabelledRow]
) -> tuple[list[str], list[list[Cell]]]:
    header, rows = [layout.stub], [[Cell(label)] for label, _ in labelled]
    for number, column in enumerate(layout.columns):
        is_published = any(row.published[number] for row in layout.rows)
        header += [f"{column.label} (paper)"] * is_published + [f"{column.label} (ours)"]
        for cells, (_, entries) in zip(rows, labelled, strict=True):
            cells += [entries[number].published] * is_published + [entries[number].ours]
    return header, rows


class _Filler:
    """Finds our figures. It reads none of the published ones."""

    def __init__(
        self, index: ResultIndex, found: PaperIndex, figures: Figures, layout: PaperTable
    ) -> None:
        self._index, self._found, self._figures, self._layout = index, found, figures, layout
        self._rivals = defaultdict(list)
        for number, row in enumerate(layout.rows):
            for quantity in (layout.quantity(row, column) for column in layout.columns):
                self._rivals[self._group(number, quantity)].append(str(quantity.system))

    def grid(self) -> list[list[Entry]]:
        layout = self._layout
        return [
            [
                Entry(
                    published_cell(text), *self._ours(number, place, layout.quantity(row, column))
                )
                for place, (column, text) in enumerate(
                    zip(layout.columns, row.published, strict=True)
                )
            ]
            for number, row in enumerate(layout.rows)
        ]

    def _group(self, row: int, quantity: Quantity) -> tuple[int, Contest | None]:
        return row if self._layout.rivals == "row" else 0, self._contest(quantity)

    def _contest(self, quantity: Quantity) -> Contest | None:
        if quantity.measure in get_args(Metric) and quantity.test_set and self._results(quantity):
            return Contest(str(quantity.direction), quantity.test_set, str(quantity.measure))
        return None

    def _results(self, quantity: Quantity) -> list[SystemResult]:
        return [
            result
            for result in self._index.results
            if (result.direction, result.system) == (quantity.direction, quantity.system)
            and quantity.test_set in (None, result.test_set)
        ]

    def _ours(self, row: int, column: int, quantity: Quantity) -> tuple[Cell, Contest | None, str]:
        system = str(quantity.system)
        if contest := self._contest(quantity):
            bold = system in self._figures.leaders(
                contest, self._rivals[self._group(row, quantity)]
            )
            cell = self._figures.cell(contest, system, bold, quantity.scale, quantity.digits)
            return cell, contest, system
        key = cell_key(self._layout.name, row, column)
        value = self._size(key, quantity) if key in self._found.texts else self._count(quantity)
        if value is not None and quantity.relative_to:
            other = self._count(quantity.model_copy(update={"system": quantity.relative_to}))
            value = value / other if other else None
        if value is None:
            return GAP, None, system
        digits = 0 if isinstance(value, int) else quantity.digits
        return Cell(f"{value:,.{digits}f}", value=value), None, system

    def _size(self, key: str, quantity: Quantity) -> float | None:
        found = self._found
        if key in found.words:
            return read_json(found.words[key])[quantity.measure]
        if quantity.measure == "sentences" and found.texts[key]:
            return _lines(found, *found.texts[key])
        return None

    def _count(self, quantity: Quantity) -> float | None:
        results, measure = self._results(quantity), quantity.measure
        if not results:
            return None
        first = results[0]
        if measure == "selected":
            return count_lines(first.selected) if first.selected else 0
        if measure == "applications" and "applications" in first.files:
            moves = read_json(first.files["applications"])["applications"]
            return moves.get(quantity.of, 0) if quantity.of else sum(moves.values())
        if measure == "chosen" and first.members and quantity.of in (None, *first.members):
            counts = (read_json(result.files["choices"])["chosen_from"] for result in results)
            pairs = (pair for each in counts for pair in zip(first.members, each, strict=True))
            return sum(count for member, count in pairs if quantity.of in (None, member))
        if measure in ("seconds", "cpu_seconds") and "decoding" in first.files:
            times = [read_json(result.files["decoding"]).get(measure) for result in results]
            return None if None in times else float(sum(times))
        return None


def _lines(found: PaperIndex, *corpora: str) -> int:
    return sum(read_json(found.corpora[corpus])["lines"] for corpus in corpora)


def _size_note(paper: Paper, found: PaperIndex) -> Iterator[str]:
    pairs = _lines(found, *found.parallel)
    if paper.pairs and 0 < pairs < paper.pairs / 2:
        yield (
            f"Our data is much smaller than the paper's: {pairs:,} sentence pairs against about "
            f"{paper.pairs:,}."
        )


def _data_notes(paper: Paper, layout: PaperTable, found: PaperIndex) -> Iterator[str]:
    def sized(corpus: str) -> str:
        if corpus not in found.corpora:
            return corpus
        return f"{corpus} ({_lines(found, corpus):,} lines)"

    used = {quantity.test_set for quantity in layout.quantities()}
    sets = [
        sized(corpus) if name == corpus else f"{name} is {sized(corpus)}"
        for name, corpus in found.test_sets.items()
        if name in used
    ]
    if sets:
        yield f"Our test sets: {'; '.join(sets)}."
    for corpus in dict.fromkeys(
        found.test_sets.get(name or "", "") for name in sorted(used, key=str)
    ):
        counts = read_json(found.corpora[corpus]) if corpus in found.corpora else {}
        if lines := counts.get("repaired_lines"):
            yield f"In {lines:,} lines of {corpus}, we joined split contractions such as wasn 't."
    counted = [name for quantity in layout.quantities() for name in quantity.corpora or ()]
    substitutions = [
        f"In place of {name}: {', '.join(stand_ins) or 'nothing'}."
        for name, stand_ins in found.stand_ins.items()
        if name in counted
    ]
    for substitution in found.substitutions:
        if layout.name in substitution.tables:
            item, ours = paper.setup[substitution.item], substitution.ours
            is_data = item.key.startswith("data.")
            here = ", ".join(map(sized, ours)) if is_data else " and ".join(ours)
            substitutions.append(f"{item.what}: {here} (paper: {item.paper}).")
    if substitutions:
        yield f"Substitutions. {' '.join(substitutions)}"
