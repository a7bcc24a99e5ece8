from pathlib import Path
from typing import Annotated

import typer

from smtflow.cli.options import Output, SettingsText

app = typer.Typer()


@app.command(hidden=True)
def report(
    output: Output,
    settings: SettingsText,
    benchmarks: Annotated[list[Path] | None, typer.Argument()] = None,
) -> None:
    """Write an experiment's report.html."""
    from smtflow.workflow.indexes.report import ReportIndex
    from smtflow.workflow.report.page import write_report

    write_report(ReportIndex.parse(settings), benchmarks or [], output)
