"""Snakemake's command as `smtflow run` starts it."""

import sys
from argparse import Namespace

from snakemake import cli
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from smtflow.workflow.running import progress

_OWN_OUTPUT = ("dryrun", "touch", "verbose", "debug_dag", "printshellcmds", "logger")
_parse_args = cli.parse_args


def parse_args(arguments: list[str] | None) -> tuple[object, Namespace]:
    parser, options = _parse_args(arguments)
    # While jobs wait for cores, the limiter of jobs a second gains one recurring timer for each
    # finished job, until it takes much of a core. Only a cluster needs it, and no flag removes it.
    is_asked_for = any(word.startswith("--max-jobs-per") for word in sys.argv)
    if options.executor in (None, "local") and not is_asked_for:
        options.max_jobs_per_timespan = None
    if options.quiet is None and not any(getattr(options, name) for name in _OWN_OUTPUT):
        options.logger = ["smtflow"]
    return parser, options


if __name__ == "__main__":
    LoggerPluginRegistry().register_plugin("snakemake_logger_plugin_smtflow", progress)
    cli.parse_args = parse_args
    cli.main()
