import os
import sys

import typer

app = typer.Typer()


@app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
    add_help_option=False,
)
def run(context: typer.Context) -> None:
    """Run the workflow in this folder, with Snakemake's arguments. Without a config: the demo."""
    from smtflow.plan.location import snakemake_command

    os.execv(sys.executable, snakemake_command(context.args))
