"""Snakemake finds a logger plugin by this package's name. `--logger smtflow` selects it."""

from smtflow.workflow.running.progress import LogHandler

__all__ = ["LogHandler"]
