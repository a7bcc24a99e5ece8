"""Whether a change that a paper's table shows goes the same way in our figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from smtflow.workflow.indexes.paper import PaperTable
from smtflow.workflow.tables.figures import LEVEL, Contest, Figures
from smtflow.workflow.tables.table import GAP, Cell, Table


@dataclass(frozen=True)
class Entry:
    """A place in a paper's table."""

    published: Cell
    ours: Cell
    contest: Contest | None
    """What our figure is a score of, if it is one."""
    system: str


@dataclass(frozen=True)
class Comparison:
    table: str
    effect: str
    change: str
    published: float
    ours: float
    digits: int
    p_value: float | None

    def shown(self, difference: float) -> Cell:
        # Adding zero turns -0.0 into 0.0.
        return Cell(f"{round(difference, self.digits) + 0:+.{self.digits}f}", value=difference)

    @property
    def verdict(self) -> str:
        if round(self.ours, self.digits) == 0:
            return "no change here"
        if round(self.published, self.digits) == 0:
            return "no change in the paper"
        way = "the same way" if (self.ours > 0) == (self.published > 0) else "the other way"
        is_noise = self.p_value is not None and self.p_value >= LEVEL
        return f"{way}, not significant" if is_noise else way

    def sentence(self) -> str:
        paper, ours = self.shown(self.published).text, self.shown(self.ours).text
        return f"{self.effect}, {self.change}: paper {paper}, ours {ours}; {self.verdict}."


def find_effects(
    layout: PaperTable, grid: list[list[Entry]], figures: Figures
) -> Iterator[Comparison]:
    rows, columns = ([line.label for line in lines] for lines in (layout.rows, layout.columns))
    entries = {}
    for row, line in zip(rows, grid, strict=True):
        for column, entry in zip(columns, line, strict=True):
            entries[row, column] = entries[column, row] = entry
    for effect in layout.effects:
        start = effect.before[0] if len(effect.before) == 1 else "the best other"
        for across in effect.only or (columns if effect.after in rows else rows):
            before = [entries[label, across] for label in effect.before]
            if found := _differences(before, entries[effect.after, across], figures):
                change = f"{start} to {effect.after} ({across})"
                yield Comparison(
                    layout.name, effect.effect, change, *found[:2], layout.ours.digits, found[2]
                )


def _differences(
    before: Sequence[Entry], after: Entry, figures: Figures
) -> tuple[float, float, float | None] | None:
    """The paper's, ours and its p-value, each from the best that its own side has `before`."""
    if any(None in (entry.published.value, entry.ours.value) for entry in (*before, after)):
        return None
    sign = after.contest.sign if after.contest else 1
    theirs = max(before, key=lambda entry: sign * _number(entry.published))
    ours = max(before, key=lambda entry: sign * _number(entry.ours))
    p_value = None
    if after.contest and after.contest == ours.contest:
        p_value = figures.bootstrap(after.contest).p_value(after.system, ours.system)
    published = _number(after.published) - _number(theirs.published)
    return published, _number(after.ours) - _number(ours.ours), p_value


def _number(cell: Cell) -> float:
    return cell.value or 0.0


def effects_table(label: str, comparisons: Sequence[Comparison], notes: list[str]) -> Table:
    rows = [
        [
            *map(Cell, (found.effect, found.table, found.change)),
            found.shown(found.published),
            found.shown(found.ours),
            GAP if found.p_value is None else Cell(f"{found.p_value:.3f}", value=found.p_value),
            Cell(found.verdict),
        ]
        for found in comparisons
    ]
    header = ["Effect", "Table", "Change", "Paper", "Ours", "p", "Goes"]
    return Table("effects", "paper", f"{label}: which way each effect goes", header, rows, notes)
