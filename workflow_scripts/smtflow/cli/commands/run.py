import sys
from pathlib import Path
from typing import Annotated

import typer

from smtflow.cli.options import Overrides

app = typer.Typer()

_HELP = """\
Usage: smtflow run --cores N [--configfile FILE...] [OPTIONS] [-- TARGET...]

Run the workflow in this folder. Without a config, it runs the demo. After a fault or a
kill, the same command goes on from where it stopped.

  --cores N                 Use so many cores, or `all`.
  --configfile FILE...      A config, and any overlays. `smtflow init` writes one, and the
                            shipped ones are found as config/NAME.yaml.
  --config KEY=VALUE...     Override keys, as in data_dir=DIR.
  --resources mem_mb=N      Keep the running jobs within so much memory.
  --profile profiles/slurm  Send the jobs to a SLURM cluster.
  --sdm conda|apptainer     Run each job in a conda environment or a container.
  --dry-run                 Only list the jobs.
  --keep-going              After a failure, go on with the jobs that do not need it.
  --printshellcmds          Show Snakemake's own output, with each command.
  TARGET                    Make only this, as in results/mine/fr-en/pbmt/model.

Every other option of Snakemake works too: see `snakemake --help`."""


@app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
    add_help_option=False,
)
def run() -> None:
    """Run the workflow in this folder, with Snakemake's arguments. Without a config: the demo."""
    from smtflow.workflow.running.launch import launch

    # As typed: the parser would swallow the "--" that ends a list of config files.
    arguments = sys.argv[sys.argv.index("run") + 1 :]
    if {"-h", "--help"} & set(arguments):
        print(_HELP)
    else:
        launch(arguments)


@app.command()
def estimate(
    configs: Annotated[list[Path], typer.Argument(help="A config, and any overlays.")],
    data_dir: Annotated[Path | None, typer.Option(help="A folder of local corpora.")] = None,
    overrides: Overrides = None,
    by_stage: Annotated[bool, typer.Option("--by-stage", help="Add each stage's share.")] = False,
) -> None:
    """Print the memory, disk space and CPU time that an experiment will roughly take."""
    from smtflow.workflow.plan import estimate as costs
    from smtflow.workflow.plan.loading import plan_of

    plan = plan_of(configs, data_dir, overrides or [], assume_installed=True)
    print("\n".join(costs.announcement(plan, however_short=True)))
    if by_stage:
        print("", *costs.stage_table(plan), sep="\n")
