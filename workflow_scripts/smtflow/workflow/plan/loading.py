"""Plans for the commands that take configs but do not start Snakemake."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from smtflow.base.config.base import load_option
from smtflow.base.config.engines import Engines
from smtflow.base.errors import InputError
from smtflow.systems.config.experiment import merged
from smtflow.systems.config.loading import TEXT_KEYS, Config
from smtflow.workflow.location import located, workflow_folder
from smtflow.workflow.plan.experiment import Plan


def plan_of(
    files: Sequence[Path],
    data_dir: Path | None = None,
    overrides: Sequence[str] = (),
    assume_installed: bool = False,
) -> Plan:
    """Plans a config and its overlays. `overrides` are words of the form KEY=VALUE.

    With `assume_installed`, an outside engine needs no installation. Its steps then have other
    names than in a real run, so such a plan is good only for estimates.
    """
    given = dict(map(_override, overrides)) | ({"data_dir": str(data_dir)} if data_dir else {})
    config = Config([Path(located(str(path))) for path in files], given)
    values = config.values
    if assume_installed:
        values = merged({"engines": {name: name for name in Engines.model_fields}}, values)
    with config.naming_lines():
        return Plan(values, workflow_folder() / "config" / "catalogue.yaml", config.origin)


def plans_of(files: Sequence[Path], data_dir: Path | None, overrides: Sequence[str]) -> list[Plan]:
    """A file that is a whole config starts a new plan, and the files after it are its overlays."""
    configs: list[list[Path]] = []
    for file in files:
        if not configs or _is_whole(Config([Path(located(str(file)))]).values):
            configs.append([])
        configs[-1].append(file)
    return [plan_of(config, data_dir, overrides) for config in configs]


def _is_whole(values: dict[str, Any]) -> bool:
    data = values.get("data")
    has_data = isinstance(data, dict) and bool(data.keys() & {"dev", "by_direction"})
    return has_data and {"experiment", "directions"} <= values.keys()


def _override(word: str) -> tuple[str, Any]:
    key, equals, text = word.partition("=")
    if not (key and equals):
        raise InputError(f"{word!r} is not KEY=VALUE", "Write it as in seed=2.", "--config")
    return key, text if key in TEXT_KEYS else load_option(text, "--config")
