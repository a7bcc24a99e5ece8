"""The declaration of every kind of step.

A step's rule, its requests to the cluster, the estimate, the progress display and the report all
read this one declaration. Its rule in rules/ adds only which files feed it.
"""

import os
import zlib

from smtflow.base.errors import InputError
from smtflow.systems.steps.kinds import engines, neural, text, training, translating
from smtflow.systems.steps.kinds.kind import Kind as Kind

VERSIONS_VARIABLE = "SMTFLOW_STEP_VERSIONS"

KINDS: dict[str, Kind] = (
    text.KINDS | training.KINDS | engines.KINDS | neural.KINDS | translating.KINDS
)


def versions() -> str:
    return str(zlib.crc32(repr([(name, kind.version) for name, kind in KINDS.items()]).encode()))


def check_versions() -> None:
    """An image of another release would write its results under the names of the planner's."""
    if os.environ.get(VERSIONS_VARIABLE, ours := versions()) != ours:
        problem = "the container image holds another version of smtflow than the one that runs it"
        raise InputError(problem, "Build the image again, as docs/clusters.md says.")
