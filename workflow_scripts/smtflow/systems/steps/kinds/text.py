"""The steps that read, move, select and split text."""

from smtflow.systems.steps.kinds import loads
from smtflow.systems.steps.kinds.kind import Kind, Rate, Role, Sizes, Stage, inputs
from smtflow.systems.steps.resources import MOST_THREADS, Growth
from smtflow.systems.steps.step import Step

LIGHT = Growth(300)
_COPY = Rate(1, 0.02)
_READ_WITH_NOTES = Role.CHECK | Role.NOTES


def _sides(step: Step) -> int:
    return len(loads.settings_of(step).sides())


def _word_types_mb(step: Step, sizes: Sizes) -> float:
    """Unigram pieces need much for each word type, and a word list has hardly a word twice."""
    is_unigram = loads.settings_of(step).method == "unigram"
    return min(500 * sizes.of(step), 2500) * is_unigram


KINDS = {
    # data.smk
    "demo_corpus": Kind(1, "", LIGHT, command="demo-corpus", stage=Stage.READING, role=Role.EARLY),
    "download": Kind(
        1, "", LIGHT, Growth(240), "download", Stage.READING, Role.EARLY,
        works_on=lambda step, sizes: step.megabytes or 0,
        rate=Rate(1, 0.005),
    ),
    "read_corpus": Kind(
        4, "files*", Growth(800, 2, limit=2000),
        command="read-corpus", stage=Stage.READING, role=_READ_WITH_NOTES,
        threads=MOST_THREADS,
        works_on=loads.corpus,
        # It keeps each side raw, cased and lowercased.
        rate=lambda step: Rate(1, 0.1) if step.values.get("raw_only") else Rate(3, 0.3),
        files=lambda step: _sides(step) * (1 if step.values.get("raw_only") else 3),
    ),
    "tokenise_shard": Kind(
        2, "corpus", Growth(800),
        command="tokenise-shard", stage=Stage.READING,
        role=Role.EARLY | Role.PLUMBING | Role.TEMPORARY,
        threads=MOST_THREADS,
        works_on=lambda step, sizes: sizes.of(step) / step.values["count"],
        rate=Rate(2, 0.2),
    ),
    "gather_corpus": Kind(
        1, "corpus parts*", LIGHT,
        command="gather-corpus", stage=Stage.READING, role=Role.CHECK | Role.PLUMBING,
        works_on=inputs("parts"),
        rate=_COPY,
    ),
    "clean": Kind(
        3, "texts*", Growth(400),
        command="clean", stage=Stage.READING, role=_READ_WITH_NOTES,
        works_on=loads.kept_lines,
        rate=Rate(1, 0.07),
        files=lambda step: len(step.values["lang"]),
    ),
    "cut_lines": Kind(
        2, "corpus", Growth(300, 5),
        command="cut-lines", stage=Stage.READING, role=_READ_WITH_NOTES | Role.PLUMBING,
        rate=Rate(2 / 3, 0.1),
        files=lambda step: 2 * _sides(step),
    ),
    "cut_parses": Kind(
        1, "parses", Growth(300, 5),
        command="cut-parses", stage=Stage.READING, role=Role.CHECK | Role.PLUMBING,
        rate=_COPY,
    ),
    # plumbing.smk
    "shard": Kind(
        1, "file", LIGHT,
        command="shard", role=Role.PLUMBING | Role.TEMPORARY,
        rate=_COPY,
        files=lambda step: step.values["count"],
    ),
    "concatenate": Kind(
        1, "parts*", LIGHT,
        command="concatenate", role=Role.EARLY | Role.PLUMBING,
        works_on=inputs("parts"),
        rate=_COPY,
    ),
    "sample_text": Kind(
        1, "texts*", LIGHT,
        command="sample-text", role=Role.PLUMBING,
        works_on=loads.sample(lambda step: step.values["words"]),
        rate=_COPY,
    ),
    "carry_over": Kind(
        1, "notes", LIGHT,
        command="carry-over", role=Role.CHECK | Role.PLUMBING,
        works_on=inputs("notes"),
        rate=Rate(1, 0.1),
    ),
    "gather": Kind(1, "parts*", LIGHT, command="gather", role=Role.PLUMBING, rate=_COPY),
    # select.smk
    "sample_pool": Kind(
        2, "in_domain*2 pool*2", Growth(500, 1),
        command="select sample", stage=Stage.SELECTING, role=Role.LONG,
        works_on=inputs("in_domain"),
        rate=Rate(1.8, 0.2),
        files=lambda step: 6,
    ),
    "score_pool": Kind(
        1, "pool*2", Growth(800),
        command="select score", stage=Stage.SELECTING,
        threads=MOST_THREADS,
        works_on=inputs("pool"),
        rate=Rate(0.03, 0.15),
        models_mb=inputs("in_domain_models", "general_models", "second_models"),
    ),
    "score_randomly": Kind(
        1, "pool", LIGHT, command="select score-randomly", stage=Stage.SELECTING,
        rate=Rate(0.12, 0.02),
    ),
    "choose_pairs": Kind(
        1, "pool*2 scores*", Growth(700, 0.5),
        command="select choose", stage=Stage.SELECTING,
        works_on=loads.chosen_pairs,
        rate=Rate(1, 0.04),
        files=lambda step: 2,
    ),
    "pick_selection": Kind(
        1, "selections*", LIGHT,
        command="pick-selection", stage=Stage.SELECTING,
        works_on=lambda step, sizes: sizes.of(step, "selections") / len(step.values["selections"]),
        rate=_COPY,
        files=lambda step: 2,
    ),
    # segment.smk
    "train_segmenter": Kind(
        1, "text", Growth(1000, 60, limit=8000),
        command="train-segmenter", stage=Stage.SPLITTING, role=Role.LONG,
        keeps_to_memory=True,
        rate=Rate(0.05, 0.1),
        models_mb=_word_types_mb,
    ),
    "segment": Kind(
        1, "segmenter text", Growth(800, 1, limit=4000),
        command="segment", stage=Stage.SPLITTING,
        works_on=inputs("text"),
        rate=Rate(1, 0.25),
    ),
    "learn_unknown_words": Kind(
        1, "source target alignment", Growth(1000, 8),
        command="learn-unknown-words", stage=Stage.SPLITTING,
        keeps_to_memory=True,
        rate=Rate(0.1, 0.5),
    ),
}  # fmt: skip
