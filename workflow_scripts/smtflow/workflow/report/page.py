"""Puts the report together. Jinja escapes all text, and the page's script sets only text."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from smtflow.base.formats.rows import read_rows
from smtflow.base.io.files import count_lines, read_json, read_lines, write_lines
from smtflow.workflow.indexes.report import AlignedText, ReportIndex, SelectionCurve
from smtflow.workflow.indexes.results import WARNINGS
from smtflow.workflow.report import dag, examples, plots
from smtflow.workflow.report.costs import read_costs
from smtflow.workflow.report.scores import read_scores
from smtflow.workflow.report.sentences import read_test_set
from smtflow.workflow.tables.figures import SYNTHETIC_NOTE
from smtflow.workflow.tables.table import read_tables

TEMPLATES = Path(__file__).with_name("templates")


def write_report(index: ReportIndex, benchmarks: Iterable[Path], output: Path) -> None:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    environment.globals |= {"centres": examples.centres, "row_width": examples.row_width}
    costs = read_costs(benchmarks)
    # A paper's effects come first, since they sum up its tables.
    tables = sorted(read_tables(index.tables / "tables.json"), key=lambda it: it.name != "effects")
    page = environment.get_template("report.html").render(
        experiment=index.experiment,
        warnings=[SYNTHETIC_NOTE] * index.synthetic + _warnings(index.tables / WARNINGS),
        groups=read_scores(index.scores, index.tables / "significance.tsv"),
        metric=index.metric,
        also_learnt=index.also_learnt,
        has_memory=index.has_memory,
        tables=tables,
        corpora=read_rows(index.tables / "corpora.tsv"),
        selection_chart=_selection_chart(index.selection),
        tuning_charts={
            direction: _tuning_chart(systems) for direction, systems in index.tunings.items()
        },
        costs=costs,
        cost_chart=plots.cost_chart(costs) if costs else None,
        dag=dag.draw(index.graph),
        alignments=_examples(index.alignments),
        preorderings=_examples(index.preorderings),
        test_sets=[read_test_set(test_set) for test_set in index.test_sets],
    )
    write_lines(output, [page])


def _warnings(path: Path) -> list[str]:
    return list(read_lines(path)) if path.exists() else []


def _selection_chart(curves: Sequence[SelectionCurve]) -> str | None:
    points = {
        curve.label: [
            (
                count_lines(point.selected) if point.selected else 0,
                read_json(point.scores)[curve.score],
            )
            for point in curve.points
        ]
        for curve in curves
    }
    return plots.panel_chart(points, "Selected general-domain pairs", "BLEU") if points else None


def _tuning_chart(systems: dict[str, Path]) -> str:
    rounds = {name: list(enumerate(read_json(path)["rounds"])) for name, path in systems.items()}
    return plots.line_chart(rounds, "Round", "Dev BLEU, lowercased tokens")


def _examples(texts: Iterable[AlignedText]) -> list[examples.Example]:
    return list(filter(None, map(examples.choose_example, texts)))
