"""The steps that train the builtin engines' models."""

from smtflow.systems.steps.kinds import loads
from smtflow.systems.steps.kinds.kind import Kind, Rate, Role, Stage, inputs
from smtflow.systems.steps.kinds.loads import settings_of
from smtflow.systems.steps.kinds.text import LIGHT
from smtflow.systems.steps.resources import MOST_THREADS, Growth

# What does not fit in so much memory waits on disk, so more would only save a little time.
STREAMED_MB = 4000
_IMPORTING_MB = 8000
_CHECKPOINTS = "--checkpoints {0}.checkpoints --discard-checkpoints"
_PREORDERING_RATES = {"rules": Rate(0, 0.05), "itg": Rate(0.8, 2.5), "tree": Rate(0.5, 1.4)}
_FORESTS_OVER_TREES = loads.FORESTS / loads.TREES

KINDS = {
    # align.smk
    "align_direction": Kind(
        1, "source target", Growth(600, 3),
        command="align-direction", stage=Stage.ALIGNING, role=Role.LONG,
        threads=lambda step: settings_of(step).samplers, keeps_to_memory=True,
        rate=Rate(0.39, 0.3, 1),
    ),
    "symmetrise": Kind(
        1, "forward backward", LIGHT, command="symmetrise", stage=Stage.ALIGNING,
        rate=Rate(0.52, 0.03),
    ),
    "score_alignment": Kind(
        1, "alignment gold", LIGHT, command="score-alignment", stage=Stage.ALIGNING
    ),
    # parser.smk
    "read_treebank": Kind(
        2, "files*", Growth(500, 30, limit=STREAMED_MB),
        command="read-treebank", stage=Stage.READING, role=Role.CHECK | Role.NOTES,
        rate=Rate(0.75, 1.5),
    ),
    "word_classes": Kind(
        1, "texts*", Growth(500, 20, limit=2000),
        command="word-classes", stage=Stage.LANGUAGE_MODELS, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        works_on=loads.sample(lambda step: settings_of(step).max_words),
        rate=Rate(0.05, 0.2),
    ),
    "train_parser": Kind(
        3, "treebanks*", Growth(1000, 40),
        command="train-parser", stage=Stage.PARSING,
        threads=MOST_THREADS,
        works_on=inputs("treebanks"),
        rate=lambda step: Rate(3, 2.2 * settings_of(step).epochs),
    ),
    "parse": Kind(
        2, "parser text", Growth(800),
        command="parse", stage=Stage.PARSING,
        threads=MOST_THREADS,
        works_on=inputs("text"),
        rate=Rate(loads.TREES, 3.5),
    ),
    "parse_forests": Kind(
        2, "parser text", Growth(800),
        command="parse --forests {1}", stage=Stage.PARSING,
        threads=MOST_THREADS,
        works_on=inputs("text"),
        rate=Rate(loads.TREES, 5), second_output=_FORESTS_OVER_TREES,
    ),
    "parse_externally": Kind(
        1, "text", Growth(4000), Growth(60, 200), "run-parser", Stage.PARSING, Role.LONG,
        rate=Rate(loads.TREES, 4),
    ),
    "parse_forests_externally": Kind(
        1, "text", Growth(4000), Growth(60, 200), "run-parser --forests {1}", Stage.PARSING,
        Role.LONG,
        rate=Rate(loads.TREES, 5), second_output=_FORESTS_OVER_TREES,
    ),
    "import_parses": Kind(
        1, "parses text", Growth(500, 10),
        command="import-parses --forests {1}", stage=Stage.PARSING, role=Role.CHECK | Role.NOTES,
        works_on=inputs("parses"),
        rate=Rate(1, 3), second_output=1,
    ),
    # preorder.smk
    "train_preorder": Kind(
        2, "source alignment", Growth(1500, 60, limit=STREAMED_MB), Growth(60),
        "train-preorder", Stage.PREORDERING,
        threads=MOST_THREADS, keeps_to_memory=True,
        works_on=loads.preordering_sample,
        rate=lambda step: _PREORDERING_RATES[settings_of(step).method],
    ),
    "preorder": Kind(
        2, "preorderer text", Growth(1000),
        command="preorder --permutations {1}", stage=Stage.PREORDERING,
        threads=MOST_THREADS,
        works_on=inputs("text"),
        rate=Rate(1, 1.5), second_output=0.5,
    ),
    "permute_links": Kind(
        1, "alignment permutations", LIGHT,
        command="permute-links", stage=Stage.PREORDERING,
        works_on=inputs("alignment"),
        rate=Rate(1, 0.1),
    ),
    "score_order": Kind(
        1, "alignment permutations", Growth(600), command="score-order", stage=Stage.PREORDERING,
        rate=Rate(0, 0.01),
    ),
    # lm.smk
    "train_lm": Kind(
        1, "text", Growth(500, 10, limit=STREAMED_MB),
        command="lm train", stage=Stage.LANGUAGE_MODELS, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        rate=loads.ngram_rate,
    ),
    "interpolate_lms": Kind(
        1, "models*", Growth(500, 1, limit=STREAMED_MB),
        command="lm interpolate", stage=Stage.LANGUAGE_MODELS,
        threads=MOST_THREADS, keeps_to_memory=True,
        works_on=inputs("models"),
        rate=loads.interpolation_rate,
    ),
    "convert_lm": Kind(
        2, "arpa", Growth(500, 4, limit=STREAMED_MB),
        command="lm convert", stage=Stage.LANGUAGE_MODELS, role=Role.CHECK | Role.NOTES,
        threads=MOST_THREADS, keeps_to_memory=True,
        rate=loads.packing(Rate(0.8, 0.04, 1)),
    ),
    "train_web1t": Kind(
        1, "counts", Growth(1000, 8, limit=_IMPORTING_MB),
        command="lm web1t", stage=Stage.LANGUAGE_MODELS, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        rate=loads.packing(Rate(1, 0.1, 2)),
    ),
    "train_rnnlm": Kind(
        3, "text", Growth(1200, 20), Growth(30),
        f"train-rnnlm {_CHECKPOINTS}", Stage.NETWORKS, Role.LONG,
        threads=2, keeps_to_memory=True,
        rate=loads.network_rate(3.4),
    ),
    "train_feature": Kind(
        1, "target", Growth(700, 10, limit=STREAMED_MB),
        command="train-feature", stage=Stage.LANGUAGE_MODELS, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        rate=Rate(4, 0.2, 4),
    ),
    # extract.smk
    "extract_phrases": Kind(
        3, "source target alignment", Growth(1000, 40, limit=STREAMED_MB),
        command="extract-phrases", stage=Stage.EXTRACTING, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        rate=Rate(5.1, 0.25, 1.5, saturation=0.12),
        models_mb=inputs("source", "target"),
    ),
    "import_phrases": Kind(
        3, "table", Growth(1000, 10, limit=_IMPORTING_MB),
        command="import-phrases", stage=Stage.EXTRACTING, role=Role.CHECK,
        keeps_to_memory=True,
        rate=Rate(0.3, 0.2, 1),
    ),
    "export_phrases": Kind(
        1, "table", Growth(500, 1), command="export-phrases", stage=Stage.EXTRACTING,
        rate=Rate(1, 0.3),
    ),
    "extract_hiero": Kind(
        2, "source target alignment", Growth(1000, 30, limit=STREAMED_MB),
        command="extract-hiero", stage=Stage.EXTRACTING, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        rate=Rate(6.6, 0.7, 2.5, saturation=0.1),
        models_mb=inputs("source", "target"),
    ),
    "extract_tree_rules": Kind(
        1, "trees target alignment", Growth(1000, 20, limit=STREAMED_MB),
        command="extract-tree-rules", stage=Stage.EXTRACTING, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        rate=Rate(8.4, 0.55, 7, saturation=0.2),
        models_mb=inputs("trees"),
    ),
    "import_tree_rules": Kind(
        1, "table", Growth(1000, 5),
        command="import-tree-rules", stage=Stage.EXTRACTING, role=Role.CHECK,
        rate=Rate(0.5, 0.2),
    ),
    # rescore.smk
    "train_joint": Kind(
        3, "source target alignment", Growth(2000, 60, limit=24000), Growth(30),
        f"train-joint {_CHECKPOINTS}", Stage.NETWORKS, Role.LONG,
        threads=2, keeps_to_memory=True,
        works_on=loads.sample(lambda step: 3 * (step.values["max_words"] or 0)),
        rate=loads.network_rate(2),
    ),
    "train_component": Kind(
        1, "source target", Growth(2000, 20), Growth(60, 2), "train-component", Stage.EXTRACTING,
        Role.LONG,
        threads=MOST_THREADS,
        rate=Rate(1, 1),
    ),
    # translate.smk
    "train_recaser": Kind(
        3, "texts*", Growth(950, 40, limit=3000),
        command="train-recaser", stage=Stage.WRITING, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        works_on=loads.sample(lambda step: settings_of(step).max_words, "texts"),
        rate=Rate(4.5, 0.4, 3, saturation=0.25),
    ),
    "learn_spelling": Kind(
        3, "texts*", Growth(600), command="learn-spelling", stage=Stage.READING, role=Role.LONG,
        works_on=loads.sample(lambda step: 2_000_000),
        rate=Rate(0, 0.8),
    ),
}  # fmt: skip
