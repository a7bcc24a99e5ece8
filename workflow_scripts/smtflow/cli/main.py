"""The entry point: gathers the commands and turns users' faults into short messages."""

import errno
import importlib
import logging
import os
import pkgutil
import sys

import typer

from smtflow.cli import commands
from smtflow.errors import InputError


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Statistical machine translation, from raw parallel text to tuned systems.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    for module in pkgutil.iter_modules(commands.__path__):
        app.add_typer(importlib.import_module(f"{commands.__name__}.{module.name}").app)
    return app


def _explain(error: OSError) -> InputError:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    remedy = "Free some disk space" if full else "Check the path and its permissions"
    problem = error.strerror or str(error)
    return InputError(problem, f"{remedy}, then run the command again.", error.filename)


def main() -> None:
    # Commands keep to --threads; BLAS would otherwise start one thread for each core on import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("smtflow").setLevel(logging.INFO)
    try:
        build_app()(prog_name="smtflow")
    except InputError as error:
        sys.exit(f"error: {error}")
    except OSError as error:
        sys.exit(f"error: {_explain(error)}")
