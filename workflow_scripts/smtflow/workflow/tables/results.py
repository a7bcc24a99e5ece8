"""Gathers what the steps measured into scores.tsv and the tables beside it."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

import numpy as np
import pandas as pd

from smtflow.base.io.files import atomic_output, count_lines, read_json, write_lines
from smtflow.stages.evaluate.bootstrap import Bootstrap
from smtflow.workflow.indexes.results import WARNINGS, ResultIndex, SystemResult
from smtflow.workflow.tables.figures import (
    BOLD_NOTE,
    METRIC_NAMES,
    SYNTHETIC_NOTE,
    Contest,
    Figures,
)
from smtflow.workflow.tables.papers import paper_tables
from smtflow.workflow.tables.render import as_latex, as_markdown, as_tsv, spreadsheet_text
from smtflow.workflow.tables.table import GAP, Cell, Table, store_tables

METRICS = ["bleu", "bleu_uncased", "chrf", "ter", "ribes", "nist"]
DETAIL_TITLES = {
    "significance": "Cased BLEU with its 95% interval, and p-values",
    "tuning": "Dev scores on lowercased tokens, after tuning and with each part held out of it",
    "tuning-runs": "Test scores over the tuning runs",
    "selection": "Pairs selected from the pool",
    "preordering": "Word order of held-out pairs: Kendall's tau and the chunk score",
    "applications": "Pre-ordering moves in the training text",
    "combination": "The combination's choices from each member",
    "corpora": "Lines kept and dropped",
    "alignment": "Word alignment against gold links",
}

Row = dict[str, Any]


def write_tables(index: ResultIndex, scores: Path, folder: Path) -> None:
    details = _details(index)
    tables = _tables(index, details)
    folder.mkdir(parents=True, exist_ok=True)
    for name, frame in details.items():
        _write(frame, folder / f"{name}.tsv", digits=4)
    for table in tables:
        texts = {"md": as_markdown(table), "tex": as_latex(table)}
        if table.kind != "detail":
            texts |= {"tsv": as_tsv(table), "notes.txt": "\n".join([table.title, *table.notes])}
        for ending, text in texts.items():
            write_lines(folder / f"{table.name}.{ending}", [text.removesuffix("\n")])
    write_lines(folder / "tables.md", map(as_markdown, tables))
    write_lines(folder / WARNINGS, _warnings(index))
    store_tables(folder / "tables.json", tables)
    _write(pd.DataFrame(_scores(result, *METRICS, "signature") for result in index.results), scores)


def _tables(index: ResultIndex, details: dict[str, pd.DataFrame]) -> list[Table]:
    figures = Figures(index)
    tables = paper_tables(index, index.paper, figures) if index.paper else []
    test_sets = dict.fromkeys((result.direction, result.test_set) for result in index.results)
    tables += [_score_table(figures, direction, test_set) for direction, test_set in test_sets]
    notes = [SYNTHETIC_NOTE] if index.synthetic else []
    for name, frame in details.items():
        if not frame.empty:
            rows = [list(map(_detail_cell, row)) for row in frame.itertuples(index=False)]
            header = list(map(str, frame))
            tables.append(Table(name, "detail", DETAIL_TITLES[name], header, rows, notes))
    return tables


def _score_table(figures: Figures, direction: str, test_set: str) -> Table:
    systems = figures.systems(direction, test_set)
    contests = [Contest(direction, test_set, metric) for metric in METRICS]
    leaders = {contest: figures.leaders(contest, systems) for contest in contests}
    rows = []
    for system in systems:
        bleu, *others = (figures.cell(each, system, system in leaders[each]) for each in contests)
        low, high = figures.bootstrap(contests[0]).interval(system)
        rows.append([Cell(system), bleu, Cell(f"{low:.2f} to {high:.2f}"), *others])
    first, *names = (METRIC_NAMES[metric] for metric in METRICS)
    notes = [f"{BOLD_NOTE} chrF is not tested."] * (len(systems) > 1) + figures.notes(contests)
    name, title = f"scores-{direction}-{test_set}", f"Scores of {direction} on {test_set}"
    return Table(name, "scores", title, ["System", first, "95% interval", *names], rows, notes)


def _details(index: ResultIndex) -> dict[str, pd.DataFrame]:
    tables = {
        "significance": _significance(index),
        "tuning": _tuning(index),
        "tuning-runs": _tuning_runs(index),
        "selection": _selection(index),
        "preordering": _preordering(index),
        "applications": _applications(index),
        "combination": _combination(index),
        "corpora": (
            {"corpus": name, **_without_warnings(path)} for name, path in index.corpora.items()
        ),
        "alignment": [read_json(index.alignment)] if index.alignment else [],
    }
    return {name: pd.json_normalize(list(rows), sep="_") for name, rows in tables.items()}


def _without_warnings(path: Path) -> Row:
    return {key: value for key, value in read_json(path).items() if key != "warnings"}


def _detail_cell(value: Any) -> Cell:
    if not isinstance(value, int | float):
        return GAP if value is None else Cell(str(value))
    if np.isnan(value):
        return GAP
    digits = 0 if isinstance(value, int) else 4 if abs(value) <= 1 else 2
    return Cell(f"{value:,.{digits}f}", value=value)


def format_scores(scores: Path, synthetic: bool) -> str:
    table = pd.read_csv(scores, sep="\t", dtype=str, keep_default_na=False)
    text = table.drop(columns="signature").to_string(index=False)
    return f"{text}\n\n{SYNTHETIC_NOTE}" if synthetic else text


def _write(table: pd.DataFrame, path: Path, digits: int = 2) -> None:
    if table.empty:
        path.unlink(missing_ok=True)
        return
    # Categories come from the user's treebank, and must not start a formula.
    table = table.map(lambda cell: spreadsheet_text(cell) if isinstance(cell, str) else cell)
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
        row = {"dev_bleu": counts["best"]["bleu"] if "best" in counts else counts["dev_bleu"]}
        if "dev_chrf" in counts:
            row |= {"dev_chrf": counts["dev_chrf"], "dev_objective": counts["dev_objective"]}
        if held_out := counts["best"]["bleu"] if "best" in counts else counts.get("held_out_bleu"):
            row["held_out_bleu"] = held_out
        if "held_out_chrf" in counts:
            row["held_out_objective"] = counts["held_out_objective"]
        if "picked" in counts:
            members = next(each.members for each in index.results if each.system == key["system"])
            row["chosen"] = members[counts["picked"]]
        yield key | row


def _warnings(index: ResultIndex) -> Iterator[str]:
    for path in index.readings:
        counts = read_json(path)
        yield from counts.get("warnings", [])
        if lines := counts.get("undecodable"):
            origins = " and ".join(counts["origins"].values())
            yield f"{origins}: {lines} undecodable lines were dropped."
    for path in index.corpora.values():
        yield from read_json(path).get("warnings", [])
    for key, counts in _once_per_system(index, "tuning"):
        for warning in counts.get("warnings", []):
            yield f"{key['direction']} {key['system']}: {warning}"


def _tuning_runs(index: ResultIndex) -> Iterator[Row]:
    for result in index.results:
        if result.further_runs:
            runs = [read_json(path) for path in (result.files["scores"], *result.further_runs)]
            for metric in METRICS:
                values = [run[metric] for run in runs]
                spread = {"deviation": stdev(values), "least": min(values), "most": max(values)}
                row = {"metric": metric, "runs": len(runs), "mean": fmean(values)}
                yield _scores(result) | row | spread


def _selection(index: ResultIndex) -> Iterator[Row]:
    sizes = {path: count_lines(path) for path in {each.selected for each in index.results} if path}
    for result in index.results if sizes else []:
        pairs = sizes[result.selected] if result.selected else 0
        if not result.members:
            row = _scores(result) | {"selected_pairs": pairs}
            yield row | _scores(result, "bleu", "bleu_uncased")


def _preordering(index: ResultIndex) -> Iterator[Row]:
    for result in index.results:
        if "order" in result.files:
            yield _scores(result, "bleu", "ribes") | read_json(result.files["order"])


def _applications(index: ResultIndex) -> Iterator[Row]:
    for key, counts in _once_per_system(index, "applications"):
        for category, count in counts["applications"].items():
            yield key | {"category": category, "applications": count}


def _combination(index: ResultIndex) -> Iterator[Row]:
    for result in index.results:
        if "choices" in result.files:
            counts = read_json(result.files["choices"])["chosen_from"]
            for member, count in zip(result.members, counts, strict=True):
                yield _scores(result) | {"member": member, "chosen": count}
