"""The scores of each test set, with their intervals."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from smtflow.base.formats.rows import Row, read_rows
from smtflow.workflow.tables.choice import best_on_dev

LEVEL = 0.05


@dataclass(frozen=True)
class ScoreGroup:
    direction: str
    test_set: str
    rows: list[Row]
    """The columns of scores.tsv, and those that significance.tsv adds. The baseline is first."""
    chosen: str | None = None
    """The system that is best on the dev set."""

    @property
    def best(self) -> Row:
        return next(row for row in self.rows if row["system"] == row["best"])

    @property
    def headline(self) -> Row:
        return next((row for row in self.rows if row["system"] == self.chosen), self.rows[0])

    def is_bold(self, row: Row) -> bool:
        return float(row["p_best"]) >= LEVEL

    def gain(self, row: Row, metric: str = "bleu") -> float:
        return float(row[metric]) - float(self.rows[0][metric])

    def gain_is_significant(self, row: Row) -> bool:
        return float(row["p_baseline"]) < LEVEL

    def position(self, bleu: str) -> float:
        """Places a score, in percent of the range that the intervals cover."""
        low = min(float(row["bleu_low"]) for row in self.rows)
        high = max(float(row["bleu_high"]) for row in self.rows)
        return round(3 + 94 * (float(bleu) - low) / (high - low or 1), 1)


def read_scores(scores: Path, significance: Path) -> list[ScoreGroup]:
    def key(row: Row) -> tuple[str, str, str]:
        return row["direction"], row["test_set"], row["system"]

    intervals = {key(row): row for row in read_rows(significance)}
    groups = defaultdict(list)
    for row in read_rows(scores):
        groups[key(row)[:2]].append(intervals[key(row)] | row)
    return [
        ScoreGroup(
            *names, rows, best_on_dev(significance.parent, names[0], [r["system"] for r in rows])
        )
        for names, rows in groups.items()
    ]
