import os
import sys

import typer

app = typer.Typer()


@app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
    add_help_option=False,
)
def run() -> None:
    """Run the workflow in this folder, with Snakemake's arguments. Without a config: the demo."""
    from smtflow.plan.location import snakemake_command

    # As typed: the parser would swallow the "--" that ends a list of config files.
    os.execv(sys.executable, snakemake_command(sys.argv[sys.argv.index("run") + 1 :]))
