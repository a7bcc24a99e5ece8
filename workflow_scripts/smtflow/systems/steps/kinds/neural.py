"""The steps of pretrained networks. Before its download, a model counts as t5-small does."""

from smtflow.systems.steps.kinds.decoding import LIST_COMPRESSION
from smtflow.systems.steps.kinds.kind import Kind, Rate, Role, Stage, inputs
from smtflow.systems.steps.kinds.text import LIGHT
from smtflow.systems.steps.resources import MOST_THREADS, Growth

_USUAL_MB = 245

KINDS = {
    "fetch_pretrained": Kind(
        1, "", Growth(600), Growth(240), "fetch-pretrained", Stage.READING, Role.CHECK,
        works_on=lambda step, sizes: sizes.of(step) or _USUAL_MB,
        rate=Rate(1, 0.01),
    ),
    # It works on the minutes of its budget, and needs memory for the optimiser's copies.
    "fine_tune": Kind(
        1, "pretrained source target", Growth(4000), Growth(20), "fine-tune", Stage.NETWORKS,
        Role.LONG,
        threads=MOST_THREADS,
        works_on=lambda step, sizes: step.values["settings"].minutes,
        rate=lambda step: Rate(_USUAL_MB / step.values["settings"].minutes, 60),
        models_mb=lambda step, sizes: 4 * sizes.of(step, "pretrained") + 3 * sizes.of(step),
    ),
    "convert_pretrained": Kind(
        1, "pretrained", Growth(1000, 3), command="convert-pretrained", stage=Stage.NETWORKS,
        works_on=inputs("pretrained"),
        rate=Rate(0.27, 0.04),
    ),
    "lowercase_lists": Kind(
        1, "lists", LIGHT, command="lowercase-lists", role=Role.PLUMBING,
        rate=Rate(1, 0.05, compression=LIST_COMPRESSION),
    ),
    "note_case": Kind(
        1, "lists*", LIGHT, command="note-case", role=Role.PLUMBING, rate=Rate(0.7, 0.05)
    ),
}  # fmt: skip
