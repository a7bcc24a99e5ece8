"""The entry point: gathers the commands and turns users' faults into short messages."""

import atexit
import gc
import importlib
import logging
import os
import pkgutil
import sys
from collections.abc import Iterator
from typing import Any

import typer
from typer.core import TyperGroup

from smtflow.base.errors import InputError, explain_os_error
from smtflow.base.running.locks import join_run
from smtflow.cli import commands
from smtflow.systems.steps.kinds import check_versions

EVERYDAY = (
    "init",
    "estimate",
    "run",
    "translate",
    "translate-file",
    "learn",
    "memory",
    "concordance",
    "serve",
    "score",
    "pack",
    "clean",
    "version",
)


class _Grouped(TyperGroup):
    """Its help lists the everyday commands in their order, and then the single steps."""

    def list_commands(self, context: Any) -> list[str]:
        for name, command in self.commands.items():
            panel = "Everyday commands" if name in EVERYDAY else "Single steps"
            vars(command)["rich_help_panel"] = panel
        everyday = [name for name in EVERYDAY if name in self.commands]
        return everyday + sorted(self.commands.keys() - set(everyday))


def build_app(only: str | None = None) -> typer.Typer:
    """Typer prepares every command that it is given, so a known `only` leaves out the others."""
    app = typer.Typer(
        help="Statistical machine translation, from raw parallel text to tuned systems.",
        cls=_Grouped,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    parts = [
        importlib.import_module(f"{commands.__name__}.{module.name}").app
        for module in pkgutil.iter_modules(commands.__path__)
    ]
    for part in [part for part in parts if only in _names(part)] or parts:
        app.add_typer(part)
    return app


def _names(app: typer.Typer) -> Iterator[object]:
    for command in app.registered_commands:
        yield command.name or getattr(command.callback, "__name__", "").replace("_", "-")
    for group in app.registered_groups:
        yield group.name


def main() -> None:
    # Commands keep to --threads; BLAS would otherwise start one thread for each core on import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pydantic would read every installed package's metadata in search of plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Imports make many objects and little garbage, so searching for it often, or at exit, is
    # wasted time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    logging.basicConfig(format="%(message)s")
    logging.getLogger("smtflow").setLevel(logging.INFO)
    join_run()
    try:
        check_versions()
        build_app(next(iter(sys.argv[1:]), None))(prog_name="smtflow")
    except InputError as error:
        sys.exit(f"error: {error}")
    except MemoryError:
        sys.exit("error: the memory ran out. Raise the limit, or use fewer threads.")
    except OSError as error:
        sys.exit(f"error: {explain_os_error(error)}")
