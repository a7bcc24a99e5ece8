"""Labelled precision, recall and F1 of brackets, counted as evalb does with COLLINS.prm."""

from collections import Counter
from itertools import accumulate
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.formats.trees import Tree, read_trees
from smtflow.base.io.files import require_equal_line_counts

# Those of COLLINS.prm, and their counterparts in STTS and Universal Dependencies.
_PUNCTUATION = frozenset((",", ":", ".", "``", "''", "$,", "$.", "$(", "PUNCT"))
_SAME_LABEL = {"PRT": "ADVP"}


def score_parses(parses: Path, gold: Path) -> dict[str, float]:
    """Percentages, but for the number of sentences.

    The root and the punctuation do not count. The gold tags say what is punctuation, so no
    sentence is skipped, as it is in evalb where the parser's tags disagree on that.
    """
    require_equal_line_counts(parses, gold)
    counts: Counter[str] = Counter()
    for number, (found, wanted) in enumerate(
        zip(read_trees(parses), read_trees(gold), strict=True), 1
    ):
        if (found and found.words()) != (wanted and wanted.words()):
            raise InputError(
                f"has other words than that line of {gold}",
                "Parse the words of the gold trees, which `smtflow tree-words` writes.",
                parses,
                number,
            )
        if found and wanted:
            counts.update(compare(found, wanted))

    def percent(part: int, whole: int) -> float:
        return round(100 * part / whole, 2) if whole else 0.0

    return {
        "f1": percent(2 * counts["matched"], counts["found"] + counts["wanted"]),
        "precision": percent(counts["matched"], counts["found"]),
        "recall": percent(counts["matched"], counts["wanted"]),
        "exact_match": percent(counts["exact"], counts["sentences"]),
        "tag_accuracy": percent(counts["right_tags"], counts["words"]),
        "sentences": counts["sentences"],
    }


def compare(found: Tree, wanted: Tree) -> dict[str, int]:
    scored = [tag not in _PUNCTUATION for tag in wanted.tags()]
    positions = list(accumulate(scored, initial=0))
    ours, theirs = brackets(found, positions), brackets(wanted, positions)
    tags = zip(scored, found.tags(), wanted.tags(), strict=True)
    return {
        "matched": (ours & theirs).total(),
        "found": ours.total(),
        "wanted": theirs.total(),
        "exact": ours == theirs,
        "right_tags": sum(counts and first == second for counts, first, second in tags),
        "words": positions[-1],
        "sentences": 1,
    }


def brackets(tree: Tree, positions: list[int]) -> Counter[tuple[str, int, int]]:
    """`positions` maps each gap between words to the number of scored words before it."""
    return Counter(
        (_SAME_LABEL.get(node.label, node.label), positions[start], positions[end])
        for node, start, end in tree.rooted().spans()[:-1]
        if node.children and positions[start] < positions[end]
    )
