"""Every kind of step: its version, the names of its command's arguments, and what it may use."""

import os
import zlib
from dataclasses import dataclass

from smtflow.errors import InputError
from smtflow.plan.resources import Growth

VERSIONS_VARIABLE = "SMTFLOW_STEP_VERSIONS"


@dataclass(frozen=True)
class Kind:
    version: int
    """Part of each step's name. Raise it whenever the same inputs would give another output, so
    that no project mixes old and new results. tests/end_to_end/test_demo.py watches over that."""
    arguments: str
    """Of those without a flag, in order. `name*2` takes two values, and `name*` all the rest."""
    memory_mb: Growth
    minutes: Growth


_LIGHT = Growth(200), Growth(5, 0.01)
# What does not fit in these waits on disk, so more memory would only save a little time.
_STREAMED_MB = 4000
_EXTRACTION_MB = 8000
# A cluster counts the pages of the mapped models too.
_DECODING = Growth(3000, 1.2)

KINDS = {
    # data.smk
    "demo_corpus": Kind(1, "", Growth(300), Growth(5)),
    "download": Kind(1, "", Growth(300), Growth(240)),
    "read_corpus": Kind(2, "files*", Growth(800, 2, limit=2000), Growth(10, 0.3)),
    "tokenise_shard": Kind(2, "corpus", Growth(800), Growth(10, 0.3)),
    "gather_corpus": Kind(1, "corpus parts*", *_LIGHT),
    "clean": Kind(2, "texts*", Growth(400), Growth(5, 0.02)),
    "cut_lines": Kind(1, "corpus", Growth(300, 5), Growth(5)),
    "cut_parses": Kind(1, "parses", Growth(300, 5), Growth(5)),
    # plumbing.smk
    "shard": Kind(1, "file", *_LIGHT),
    "concatenate": Kind(1, "parts*", *_LIGHT),
    "sample_text": Kind(1, "texts*", *_LIGHT),
    "carry_over": Kind(1, "notes", *_LIGHT),
    "gather": Kind(1, "parts*", *_LIGHT),
    # select.smk
    "sample_pool": Kind(2, "in_domain*2 pool*2", Growth(500, 1), Growth(5, 0.05)),
    "score_pool": Kind(1, "pool*2", Growth(1000, 0.5), Growth(10, 0.2)),
    "score_randomly": Kind(1, "pool", *_LIGHT),
    "choose_pairs": Kind(1, "pool*2 scores*", Growth(500, 0.5), Growth(5, 0.02)),
    "pick_selection": Kind(1, "selections*", *_LIGHT),
    # segment.smk
    "train_segmenter": Kind(1, "text", Growth(1000, 60, limit=16000), Growth(10, 0.2)),
    "segment": Kind(1, "segmenter text", Growth(800, 1, limit=4000), Growth(5, 0.1)),
    "learn_unknown_words": Kind(1, "source target alignment", Growth(1000, 8), Growth(10, 0.1)),
    # align.smk
    "align_direction": Kind(1, "source target", Growth(600, 3), Growth(10, 0.2)),
    "symmetrise": Kind(1, "forward backward", *_LIGHT),
    "score_alignment": Kind(1, "alignment gold", *_LIGHT),
    # parser.smk
    "read_treebank": Kind(2, "files*", Growth(500, 30), Growth(10, 1)),
    "word_classes": Kind(1, "texts*", Growth(500, 20, limit=2000), Growth(10, 0.1)),
    "train_parser": Kind(1, "treebanks*", Growth(1000, 40), Growth(30, 3)),
    "parse": Kind(1, "parser text", Growth(800), Growth(10, 1)),
    "parse_forests": Kind(1, "parser text", Growth(800), Growth(10, 1)),
    "parse_externally": Kind(1, "text", Growth(4000), Growth(60, 200)),
    "parse_forests_externally": Kind(1, "text", Growth(4000), Growth(60, 200)),
    "import_parses": Kind(1, "parses text", Growth(500, 10), Growth(5, 0.2)),
    # preorder.smk
    "train_preorder": Kind(
        2, "source alignment", Growth(1500, 25, limit=_STREAMED_MB), Growth(60, 0.5)
    ),
    "preorder": Kind(2, "preorderer text", Growth(1000), Growth(10, 0.3)),
    "permute_links": Kind(1, "alignment permutations", Growth(200), Growth(5, 0.05)),
    "score_order": Kind(1, "alignment permutations", Growth(600), Growth(5, 0.02)),
    # lm.smk
    "train_lm": Kind(1, "text", Growth(500, 10, limit=_STREAMED_MB), Growth(5, 0.03)),
    "interpolate_lms": Kind(1, "models*", Growth(500, 1, limit=_STREAMED_MB), Growth(5, 0.01)),
    "convert_lm": Kind(2, "arpa", Growth(500, 4, limit=_STREAMED_MB), Growth(5, 0.05)),
    "train_web1t": Kind(1, "counts", Growth(1000, 8, limit=_EXTRACTION_MB), Growth(10, 0.1)),
    "train_rnnlm": Kind(1, "text", Growth(1200, 20), Growth(30, 4)),
    "train_feature": Kind(1, "target", Growth(700, 10, limit=_STREAMED_MB), Growth(5, 0.05)),
    # extract.smk
    "extract_phrases": Kind(
        1, "source target alignment", Growth(1000, 40, limit=_EXTRACTION_MB), Growth(10, 0.05)
    ),
    "import_phrases": Kind(2, "table", Growth(1000, 10, limit=_EXTRACTION_MB), Growth(10, 0.2)),
    "export_phrases": Kind(1, "table", Growth(500, 1), Growth(10, 0.05)),
    "extract_hiero": Kind(
        1, "source target alignment", Growth(1000, 30, limit=_EXTRACTION_MB), Growth(10, 0.2)
    ),
    "extract_tree_rules": Kind(
        1, "trees target alignment", Growth(1000, 20, limit=_EXTRACTION_MB), Growth(10, 0.1)
    ),
    "import_tree_rules": Kind(1, "table", Growth(1000, 5), Growth(10, 0.1)),
    # engines.smk
    "mkcls": Kind(1, "text", Growth(500, 20), Growth(30, 3)),
    "align_with_mgiza": Kind(1, "source target", Growth(1000, 30), Growth(30, 5)),
    "train_moses": Kind(
        1, "source target alignment", Growth(2000, 100, limit=16000), Growth(30, 20)
    ),
    "convert_lm_for_moses": Kind(1, "lm", Growth(500, 8), Growth(5, 0.05)),
    "train_travatar": Kind(
        1, "trees target alignment", Growth(2000, 50, limit=16000), Growth(30, 5)
    ),
    "convert_lm_for_travatar": Kind(1, "lm", Growth(500, 8), Growth(5, 0.05)),
    # decode.smk
    "import_moses_weights": Kind(1, "ini", *_LIGHT),
    "tune": Kind(2, "table sentences", _DECODING, Growth(120)),
    "decode": Kind(1, "table sentences", _DECODING, Growth(60)),
    # rescore.smk
    "train_joint": Kind(1, "source target alignment", Growth(2000, 60, limit=24000), Growth(30, 4)),
    "score_nbest": Kind(1, "model lists", Growth(1000), Growth(10, 0.05)),
    "score_by_command": Kind(1, "source lists", Growth(4000), Growth(60, 1)),
    "tune_rescoring": Kind(2, "lists scores*", Growth(500, 1.5), Growth(10, 0.02)),
    "rescore": Kind(1, "lists scores*", Growth(400), Growth(5, 0.01)),
    # combine.smk
    "train_combination": Kind(1, "lists*", Growth(800, 3), Growth(10, 0.1)),
    "combine": Kind(1, "combination lists*", Growth(400), Growth(5, 0.05)),
    "train_confusion": Kind(1, "lists*", Growth(800, 5), Growth(10, 0.1)),
    "decode_confusion": Kind(1, "combination lists*", Growth(400), Growth(5, 0.1)),
    # translate.smk
    "train_recaser": Kind(1, "texts*", Growth(600, 40, limit=3000), Growth(10, 0.1)),
    "learn_spelling": Kind(1, "texts*", Growth(600), Growth(10)),
    "protect": Kind(1, "text", Growth(400, 20), Growth(10, 0.5)),
    "pick_system": Kind(1, "lists*", *_LIGHT),
    "finish": Kind(2, "tokens", Growth(800, 1.2), Growth(10)),
    "package_model": Kind(1, "files*", Growth(200), Growth(10)),
    "pack_model": Kind(1, "model", Growth(1500, 1, limit=_STREAMED_MB), Growth(60, 0.02)),
    # evaluate.smk and report.smk
    "score": Kind(2, "translation", Growth(600), Growth(10)),
    "count_words": Kind(1, "texts*", Growth(600, 0.5), Growth(5, 0.01)),
    "tabulate": Kind(3, "", Growth(800), Growth(10)),
    "write_report": Kind(2, "benchmarks*", Growth(1000), Growth(10)),
}


def versions() -> str:
    return str(zlib.crc32(repr([(name, kind.version) for name, kind in KINDS.items()]).encode()))


def check_versions() -> None:
    """An image of another release would write its results under the names of the planner's."""
    if os.environ.get(VERSIONS_VARIABLE, ours := versions()) != ours:
        problem = "the container image holds another version of smtflow than the one that runs it"
        raise InputError(problem, "Build the image again, as docs/clusters.md says.")
