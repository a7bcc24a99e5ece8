"""The steps that tune, translate, combine and score."""

from smtflow.systems.steps.kinds import decoding
from smtflow.systems.steps.kinds.decoding import LIST_COMPRESSION
from smtflow.systems.steps.kinds.kind import Kind, Rate, Role, Stage, inputs
from smtflow.systems.steps.kinds.text import LIGHT
from smtflow.systems.steps.kinds.training import STREAMED_MB
from smtflow.systems.steps.resources import MOST_THREADS, Growth

_SEARCH_MB = Growth(1500)
_LEXICON_MB = 90  # It is learnt from at most 300,000 pairs.

KINDS = {
    # decode.smk
    "import_moses_weights": Kind(
        1, "ini", LIGHT, command="import-moses-weights", stage=Stage.DECODING, role=Role.CHECK
    ),
    "tune": Kind(
        3, "table sentences", _SEARCH_MB, Growth(60), "tune", Stage.DECODING, Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        works_on=decoding.source_text,
        rate=decoding.tuning_rate,
        models_mb=decoding.models,
    ),
    "decode": Kind(
        1, "table sentences", _SEARCH_MB, Growth(30), "decode", Stage.DECODING,
        threads=MOST_THREADS, keeps_to_memory=True,
        works_on=decoding.source_text,
        rate=decoding.decoding_rate,
        models_mb=decoding.models,
    ),
    # rescore.smk
    "score_nbest": Kind(
        2, "model lists", Growth(1000),
        command="score-nbest", stage=Stage.RESCORING,
        threads=MOST_THREADS,
        works_on=inputs("lists"),
        # A pretrained network is the only scorer that is told the language.
        rate=lambda step: Rate(0.04, 30 if step.values.get("lang") else 0.06, compression=2.6),
        models_mb=lambda step, sizes: sizes.of(step, "model", "recaser")
        + 600 * bool(step.values.get("lang")),
    ),
    "score_by_command": Kind(
        1, "source lists", Growth(4000), Growth(60, 1), "score-by-command", Stage.RESCORING,
        rate=Rate(0.04, 0.04, compression=2.5),
    ),
    "tune_rescoring": Kind(
        3, "lists scores*", Growth(500, 1.3),
        command="tune-rescoring", stage=Stage.RESCORING,
        threads=MOST_THREADS,
        rate=lambda step: Rate(0, 0.05 if step.values["settings"].method == "mert" else 0.02),
    ),
    "rescore": Kind(
        1, "lists scores*", Growth(400), command="rescore", stage=Stage.RESCORING,
        rate=Rate(0.03, 0.009, compression=LIST_COMPRESSION),
    ),
    # combine.smk
    "train_combination": Kind(
        2, "lists*", Growth(800, 3),
        command="train-combination", stage=Stage.COMBINING,
        threads=MOST_THREADS,
        rate=Rate(0, 0.1),
    ),
    "combine": Kind(
        1, "combination lists*", Growth(400), command="combine", stage=Stage.COMBINING,
        rate=Rate(0, 0.006),
    ),
    "train_confusion": Kind(
        2, "lists*", Growth(800, 5),
        command="train-confusion", stage=Stage.COMBINING,
        threads=MOST_THREADS,
        rate=Rate(0, 1.5),
    ),
    "decode_confusion": Kind(
        1, "combination lists*", Growth(400), command="decode-confusion", stage=Stage.COMBINING,
        rate=Rate(1, 0.5, compression=LIST_COMPRESSION),
    ),
    # memory.smk
    "learn_lexicon": Kind(
        1, "source target alignment", Growth(400, 15, limit=1800),
        command="learn-lexicon", stage=Stage.ALIGNING,
        works_on=lambda step, sizes: min(sizes.of(step, "source", "target"), _LEXICON_MB),
        rate=Rate(0.05, 0.25),
    ),
    "build_memory": Kind(
        1, "lexicon files*", Growth(800, 2, limit=2000),
        command="build-memory", stage=Stage.WRITING,
        works_on=inputs("files"),
        rate=Rate(3, 1.5),
    ),
    "draft_model": Kind(1, "files*", LIGHT, command="package-model", role=Role.PLUMBING),
    "tune_learning": Kind(
        1, "model", Growth(2500, 1), Growth(120), "tune-learning", Stage.DECODING,
        threads=MOST_THREADS,
    ),
    # translate.smk
    "protect": Kind(
        4, "text", Growth(400, 20), command="protect", stage=Stage.READING,
        works_on=inputs("text"),
        rate=Rate(7, 3), files=lambda step: 7,
    ),
    "pick_system": Kind(1, "lists*", LIGHT, command="pick-system", stage=Stage.DECODING),
    "finish": Kind(
        3, "tokens", Growth(800), command="finish", stage=Stage.WRITING,
        works_on=inputs("source", "protected"),
        rate=Rate(0.2, 0.5),
        models_mb=inputs("recaser"),
    ),
    "package_model": Kind(1, "files*", LIGHT, command="package-model", stage=Stage.WRITING),
    "pack_model": Kind(
        2, "model", Growth(1500, 1, limit=STREAMED_MB), Growth(60, 0.02), "pack", Stage.WRITING,
        threads=MOST_THREADS, keeps_to_memory=True,
    ),
    # evaluate.smk and report.smk
    "score": Kind(
        2, "translation", Growth(600), command="score", stage=Stage.SCORING, rate=Rate(1, 7)
    ),
    "count_words": Kind(
        1, "texts*", Growth(600, 0.5), command="count-words", stage=Stage.SCORING,
        rate=Rate(0, 0.05),
    ),
    "tabulate": Kind(4, "", Growth(800), command="tabulate --tables {1}", stage=Stage.SCORING),
    "write_report": Kind(4, "benchmarks*", Growth(1000), command="report", stage=Stage.SCORING),
}  # fmt: skip
