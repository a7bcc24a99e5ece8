"""Snakemake's command as `smtflow run` starts it: its own parser, and then a few more defaults."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from snakemake import cli
from snakemake.exceptions import print_exception

from smtflow.workflow.location import workflow_folder

_OWN_OUTPUT = ("dryrun", "touch", "verbose", "debug_dag", "printshellcmds", "logger")


def parse_args(arguments: list[str] | None) -> tuple[Any, Namespace]:
    arguments = sys.argv[1:] if arguments is None else arguments
    parser, options = cli.parse_args([*_recovery_profile(arguments), *arguments])
    # While jobs wait for cores, the limiter of jobs a second gains one recurring timer for each
    # finished job, until it takes much of a core. Only a cluster needs it, and no flag removes it.
    is_asked_for = any(word.startswith("--max-jobs-per") for word in arguments)
    if options.executor in (None, "local") and not is_asked_for:
        options.max_jobs_per_timespan = None
    if options.quiet is None and not any(getattr(options, name) for name in _OWN_OUTPUT):
        options.logger = ["smtflow"]
    return parser, options


def _recovery_profile(arguments: list[str]) -> list[str]:
    """Snakemake reads our profiles/default only if the user has no workflow profile.

    Otherwise ours becomes the first global profile, which all others override key by key.
    """
    ours, words = workflow_folder() / "profiles" / "default", " ".join(arguments).replace("=", " ")
    found = (Path(place) for place in ("default", "profiles/default"))
    has_own = "--workflow-profile " in words or any(
        place.exists() and not place.samefile(ours) for place in found
    )
    if not has_own or "-profile none " in f"{words} ":
        return []
    # The flag would hide the profile that the environment names.
    inherited = None if "--profile " in words else os.environ.get("SNAKEMAKE_PROFILE")
    return [
        f"--profile={profile}" for profile in (ours, inherited) if profile not in (None, "none")
    ]


def main() -> None:
    try:
        parser, options = parse_args(None)
        has_succeeded = cli.args_to_api(options, parser)
    except Exception as error:
        print_exception(error)
        has_succeeded = False
    sys.exit(not has_succeeded)


if __name__ == "__main__":
    main()
