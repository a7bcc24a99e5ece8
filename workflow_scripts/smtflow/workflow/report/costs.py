"""Time and memory by step, from Snakemake's benchmark files."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from smtflow.workflow.running.stages import stage_of


@dataclass(frozen=True)
class StepCost:
    rule: str
    jobs: int
    seconds: float
    """Wall time, summed over jobs that may have run side by side."""
    megabytes: float

    @property
    def stage(self) -> str:
        return stage_of(self.rule) or "Moving lines"


def read_costs(benchmarks: Iterable[Path]) -> list[StepCost]:
    """Longest first. A job whose record is gone is left out, since no result depends on it."""
    records = defaultdict(list)
    for path in benchmarks:
        if path.is_file():
            with path.open(encoding="utf-8", errors="replace", newline="") as file:
                if row := next(csv.DictReader(file, delimiter="\t"), None):
                    records[path.parent.name].append(row)
    costs = [
        StepCost(
            rule,
            len(rows),
            sum(_number(row.get("s")) for row in rows),
            max(_number(row.get("max_rss")) for row in rows),
        )
        for rule, rows in records.items()
    ]
    return sorted(costs, key=lambda cost: -cost.seconds)


def _number(cell: str | None) -> float:
    """Snakemake writes NA for a job that ended before it was sampled."""
    try:
        return float(cell or 0)
    except ValueError:
        return 0
