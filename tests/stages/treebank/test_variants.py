from collections import Counter

import pytest

from smtflow.base.config.treebanks import TreebankSpec
from smtflow.stages.treebank.read import read_treebank
from support.variants import CONTAINERS, TEXT_VARIANTS

TREEBANKS = {
    "penn": "(ROOT (S (NN Größe)\n  (VVFIN zählt)))\n",
    "conllu": "# text = Größe zählt\n1\tGröße\t_\tNOUN\tNN\t_\t2\tnsubj\t_\t_\n"
    "2\tzählt\t_\tVERB\tVVFIN\t_\t0\troot\t_\t_\n",
    "tiger": '<?xml version="1.0" encoding="UTF-8"?>\n<corpus><s><graph root="n">\n'
    '<t id="a" word="Größe" pos="NN"/>\n<t id="b" word="zählt" pos="VVFIN"/>\n'
    '<nt id="n" cat="S"><edge idref="a"/><edge label="HD" idref="b"/></nt></graph></s></corpus>\n',
}


@pytest.mark.parametrize("kind", TREEBANKS)
def test_variants_give_the_trees_of_the_clean_file(kind, tmp_path):
    def trees(data):
        (path := tmp_path / "Jörg's trees").write_bytes(data)
        return list(read_treebank([path], "de", TreebankSpec(), Counter()))

    clean = trees(TREEBANKS[kind].encode())
    assert [tree.words() for tree in clean] == [["größe", "zählt"]]
    for name, variant in (TEXT_VARIANTS | CONTAINERS).items():
        assert trees(variant(TREEBANKS[kind])) == clean, name
