"""Gathers what the steps measured into scores.tsv and the tables beside it."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from smtflow.config.results import ResultIndex, SystemResult
from smtflow.evaluate.bootstrap import Bootstrap
from smtflow.text.files import atomic_output, read_json

METRICS = ["bleu", "bleu_uncased", "chrf", "ter", "ribes", "nist"]
SYNTHETIC_NOTE = (
    "These scores come from synthetic text. They show that the workflow runs, "
    "and say nothing about translation quality."
)

Row = dict[str, Any]


def write_tables(index: ResultIndex, scores: Path, folder: Path) -> None:
    tables = {
        "significance": _significance(index),
        "tuning": _tuning(index),
        "preordering": _preordering(index),
        "applications": _applications(index),
        "combination": _combination(index),
        "corpora": ({"corpus": name, **read_json(path)} for name, path in index.corpora.items()),
        "alignment": [read_json(index.alignment)] if index.alignment else [],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        _write(pd.json_normalize(list(rows), sep="_"), folder / f"{name}.tsv", digits=4)
    _write(pd.DataFrame(_scores(result, *METRICS, "signature") for result in index.results), scores)


def format_scores(scores: Path, synthetic: bool) -> str:
    table = pd.read_csv(scores, sep="\t", dtype=str, keep_default_na=False)
    text = table.drop(columns="signature").to_string(index=False)
    return f"{text}\n\n{SYNTHETIC_NOTE}" if synthetic else text


def _write(table: pd.DataFrame, path: Path, digits: int = 2) -> None:
    if table.empty:
        path.unlink(missing_ok=True)
        return
    with atomic_output(path) as partial:
        table.to_csv(partial, sep="\t", index=False, float_format=f"%.{digits}f")


def _scores(result: SystemResult, *names: str) -> Row:
    scores = read_json(result.files["scores"])
    key = result.model_dump(include={"direction", "system", "test_set"})
    return key | {name: scores[name] for name in names}


def _once_per_system(index: ResultIndex, file: str) -> Iterator[tuple[Row, Any]]:
    paths = {
        (result.direction, result.system): result.files[file]
        for result in index.results
        if file in result.files
    }
    for (direction, system), path in paths.items():
        yield {"direction": direction, "system": system}, read_json(path)


def _significance(index: ResultIndex) -> Iterator[Row]:
    groups = defaultdict(list)
    for result in index.results:
        groups[result.direction, result.test_set].append(_scores(result, "bleu", "statistics"))
    for rows in groups.values():
        statistics = {row["system"]: np.loadtxt(row.pop("statistics"), ndmin=2) for row in rows}
        bootstrap = Bootstrap(statistics, index.seed)
        baseline, best = rows[0]["system"], max(rows, key=lambda row: row["bleu"])["system"]
        for row in rows:
            low, high = bootstrap.interval(row["system"])
            yield row | {
                "bleu_low": low,
                "bleu_high": high,
                "baseline": baseline,
                "p_baseline": bootstrap.p_value(row["system"], baseline),
                "best": best,
                "p_best": bootstrap.p_value(row["system"], best),
            }


def _tuning(index: ResultIndex) -> Iterator[Row]:
    for key, counts in _once_per_system(index, "tuning"):
        # A combination reports its best trial, in cross-validation.
        yield key | {"dev_bleu": counts["best"]["bleu"] if "best" in counts else counts["dev_bleu"]}


def _preordering(index: ResultIndex) -> Iterator[Row]:
    for result in index.results:
        if "order" in result.files:
            yield _scores(result, "bleu", "ribes") | read_json(result.files["order"])


def _applications(index: ResultIndex) -> Iterator[Row]:
    for key, counts in _once_per_system(index, "applications"):
        for category, count in counts["applications"].items():
            # A category comes from the user's treebank, and must not start a formula.
            cell = f"'{category}" if category.startswith(("=", "+", "-", "@")) else category
            yield key | {"category": cell, "applications": count}


def _combination(index: ResultIndex) -> Iterator[Row]:
    for result in index.results:
        if "choices" in result.files:
            counts = read_json(result.files["choices"])["chosen_from"]
            for member, count in zip(result.members, counts, strict=True):
                yield _scores(result) | {"member": member, "chosen": count}
