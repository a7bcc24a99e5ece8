"""Sentences of real treebanks in each scheme, named by id. Expected orders are model-labelled."""

import gzip
from collections import Counter

import pytest

from smtflow.base.config.treebanks import TreebankSpec
from smtflow.stages.preorder.rules.moves import Moves
from smtflow.stages.preorder.rules.rule_sets import RULE_SETS
from smtflow.stages.treebank.read import read_treebank

FILES = {
    "de-pcc": "syntax.tgz",
    "de-gsd": "de_gsd-ud-dev.reviews.conllu.gz",
    "de-lit": "de_lit-ud-test.conllu.gz",
    "en-gum": "const.tgz",
    "en-ewt": "en_ewt-ud-dev.conllu.gz",
}
MARKETVIEW = "weblog-blogspot.com_marketview_20040611132900_ENG_20040611_132900-"
JUANCOLE = "weblog-juancole.com_juancole_20041111060900_ENG_20041111_060900-"


def read_sentence(shared_data, folder, treebank, name):
    """`name` is a CoNLL-U sent_id, or a document and the sentence's index in it."""
    path, language = shared_data / "treebanks" / treebank / FILES[treebank], treebank[:2]
    if path.suffix == ".tgz":
        document, index = name.split(":")
        spec = TreebankSpec(include=[document])
        return list(read_treebank([path], language, spec, Counter()))[int(index)]
    blocks = gzip.decompress(path.read_bytes()).decode().split("\n\n")
    [block] = [block for block in blocks if f"# sent_id = {name}\n" in block]
    (folder / "one.conllu").write_text(block + "\n", encoding="utf-8")
    return next(read_treebank([folder / "one.conllu"], language, TreebankSpec(), Counter()))


@pytest.mark.parametrize(
    ("treebank", "name", "expected"),
    [
        ("de-pcc", "maz-8288:1", "0 2 3 1 4 5 6 7 8 9"),  # An inverted subject.
        ("de-pcc", "maz-8288:9", "0 1 2 3 4 9 10 5 6 7 8 11"),  # Negation.
        ("de-pcc", "maz-9891:9", "0 2 3 5 1 4 6 7 8 9 10 11"),  # A subordinate clause.
        ("de-pcc", "maz-3415:8", "0 1 2 3 4 5 6 7 8 11 9 10 12"),  # A particle.
        ("de-gsd", "dev-s25", "0 1 4 2 3 5 6 7 8 9 10 11"),  # A particle.
        ("de-gsd", "dev-s34", "0 1 2 6 9 8 3 4 5 7 10"),  # A negated modal.
        ("de-gsd", "dev-s71", "0 1 2 3 4 5 6 11 10 7 8 9 12"),  # A subordinate modal.
        ("de-lit", "lyceum-f37-s7", "0 1 4 2 3 5"),  # A subordinate clause.
        ("de-lit", "lyceum-f37-s15", "0 1 2 3 6 7 4 5 8"),  # A negated modal.
        ("en-gum", "GUM_whow_quinoa:1", "0 1 3 4 5 6 7 8 2 9"),  # A passive.
        ("en-gum", "GUM_whow_quinoa:37", "0 1 2 3 4 7 6 5 8"),  # A relative clause with a modal.
        ("en-ewt", MARKETVIEW + "0004", "0 1 2 3 4 5 7 8 6 9"),  # A subordinate modal.
        ("en-ewt", JUANCOLE + "0005", "0 1 2 3 4 6 7 8 9 10 11 5 12"),  # A passive.
    ],
)
def test_order(shared_data, tmp_path, treebank, name, expected):
    tree = read_sentence(shared_data, tmp_path, treebank, name)
    moves = Moves(len(tree.words()), Counter())
    RULE_SETS["de-en" if treebank.startswith("de") else "en-de"](tree.words(), tree, moves)
    assert " ".join(map(str, moves.order)) == expected
