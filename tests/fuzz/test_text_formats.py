"""Every text format, damaged, read and then used."""

import json
from collections import Counter

import numpy as np
import pytest

from smtflow.base.config.chart import HieroExtractSettings, TreeExtractSettings
from smtflow.base.config.phrase import PhraseTableSettings
from smtflow.base.config.treebanks import TreebankSpec
from smtflow.base.formats.classes import read_classes
from smtflow.base.formats.egret import format_egret, read_egret
from smtflow.base.formats.forests import format_forest, parse_forest, read_forests
from smtflow.base.formats.nbest import read_feature_names, read_nbest
from smtflow.base.formats.scores import read_numbers
from smtflow.base.formats.trees import format_tree, read_trees
from smtflow.base.formats.weights import read_weights
from smtflow.base.io.files import read_lines
from smtflow.stages.align.aligner import symmetrise
from smtflow.stages.align.error_rate import alignment_error_rate
from smtflow.stages.grammars.hiero import extract_hiero
from smtflow.stages.grammars.tree_rules import extract_tree_rules, import_tree_rules
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.phrases.extract import extract_phrases
from smtflow.stages.phrases.moses import import_tables, read_moses_weights
from smtflow.stages.preorder.order import permute_links, read_ranks
from smtflow.stages.preorder.reorder import Preorderer
from smtflow.stages.treebank.read import read_treebank
from smtflow.systems.components.engines import load_decoder
from support.fuzzing import fuzz
from support.mutations import damage_text

TREE = "(ROOT (S (NP (PPER er)) (VP-HD (VVFIN-HD sieht) (NP (NN brot)))))"
FOREST = (
    "er sieht brot\t0,1,PPER 1,2,VVFIN 2,3,NN 1,3,VP 0,3,S\t"
    "0,0,w0 1,0,w1 2,0,w2 3,0,1,2 4,-0.5,0,3 4,-1.5,0,1,2"
)
SOUND = {
    "source": "er sieht brot\n" * 2,
    "target": "he sees the bread\n" * 2,
    "links": "0-0 1-1 2-3\n0-0 1-1 2-2 2-3\n",
    "gold": "0-0 1?1 2-3\n0-0 1-1 2?2\n",
    "permutations": "0 2 1\n2 1 0\n",
    "trees": f"{TREE}\n" * 2,
    "forests": f"{FOREST}\n" * 2,
    "egret": "\n".join(format_egret(parse_forest(FOREST), 1) + format_egret(None, 2)),
    "arpa": (
        "\\data\\\nngram 1=5\nngram 2=3\nngram 3=1\n\n\\1-grams:\n-2\t<unk>\n-99\t<s>\t-0.5\n"
        "-1\t</s>\n-0.7\the\t-0.2\n-0.8\tsees\t-0.1\n\n\\2-grams:\n-0.2\t<s> he\t-0.3\n"
        "-0.3\the sees\n-0.4\tsees </s>\n\n\\3-grams:\n-0.1\t<s> he sees\n\n\\end\\\n"
    ),
    "phrases": (
        "brot ||| the &quot;bread ||| 0.5 0.1 1 0.2 ||| 0-1 ||| 2 1 1\n"
        "er ||| he ||| 1 1 0.5 0.9 ||| 0-0\ner sieht ||| he sees ||| 1 0.5 1 0.4 ||| 0-0 1-1\n"
    ),
    "reorderings": (
        "brot ||| the &quot;bread ||| 0.6 0.2 0.2 0.6 0.2 0.2\n"
        "er ||| he ||| 0.2 0.2 0.6 0.1 0.1 0.8\n"
    ),
    "moses.ini": "[weight]\nLM0= 0.5\nTranslationModel0= 0.2 0.2 0.2 0.2\nDistortion0= 0.3\n",
    "travatar": (
        'PPER ( "er" ) ||| "he" ||| egfp=-0.5 fgep=-1 lfreq=1 ||| 2 2 2\n'
        'VP ( VVFIN ( "sieht" ) x0:NN ) ||| "sees" "the" x0 ||| egfp=-0.1 egfl=-2\n'
        "S ( x0:PPER x1:VP ) ||| x1 x0 @ S ||| egfp=-1.5\n"
    ),
    "nbest": (
        "0 ||| he sees ||| lm= -3.5 tm= -1 -2 ||| -4.5\n0 ||| he ||| lm= -2 tm= -3 -4 ||| -7\n"
        "1 |||  ||| lm= 0 tm= 0 0 ||| 0\n"
    ),
    "weights": json.dumps({"lm0": 0.5, "distortion": 3, "word_penalty": -1.25}, indent=1),
    "classes": "er\t1\nsieht\t20\nbrot\t3\n",
    "scores": "-1.5\n2\n3e-4\n",
    "penn": (
        "( (S (NP-SBJ-1 (DT The) (NN café))\n (VP (VBZ does) (RB n't) (VP (VB go)\n"
        " (S (NP (-NONE- *-1))))) (. .)) )\n(TOP (NP (-LRB- -LSB-) (NN and/or)))\n"
    ),
    "tiger": (
        '<?xml version="1.0" encoding="UTF-8"?>\n<corpus><body><s><graph root="6"><terminals>\n'
        '<t id="1" word="Brot" pos="NN"/>\n<t id="2" word="hat" pos="VAFIN"/>\n'
        '<t id="3" word="er" pos="PPER"/>\n<t id="4" word="gekauft" pos="VVPP"/>\n'
        '</terminals><nonterminals>\n<nt id="5" cat="VP">\n<edge label="OA" idref="1"/>\n'
        '<edge label="HD" idref="4"/>\n</nt>\n<nt id="6" cat="S">\n<edge label="OC" idref="5"/>\n'
        '<edge label="HD" idref="2"/>\n<edge label="SB" idref="3"/>\n</nt>\n'
        "</nonterminals></graph></s></body></corpus>\n"
    ),
    "conllu": (
        "# text\n1 Brot _ NOUN NN _ 7 obj _ _\n2 hat _ AUX VAFIN _ 7 aux _ _\n"
        "3 er _ PRON PPER _ 7 nsubj _ _\n4-5 zum _ _ _ _ _ _ _ _\n4 zu _ ADP APPR _ 6 case _ _\n"
        "5 dem _ DET ART _ 6 det _ _\n6 Fest _ NOUN NN _ 7 obl _ _\n"
        "7 gekauft _ VERB VVPP _ 0 root _ _\n7.1 kaufte _ _ _ _ _ _ _ _\n\n"
    ).replace(" ", "\t"),
}


class Uses:
    """Each method reads the folder's files of some formats, and goes on as a later step would."""

    def __init__(self, folder, stored):
        self.folder, self.stored, self.output = folder, stored, folder / "output"
        self.text = folder / "source", folder / "target"

    def decode(self, kind, table, lines=("er sieht brot",), weights=None):
        decoder = load_decoder(kind, table, [self.folder / "arpa"], {"pop_limit": 5})
        lines = [line for line in lines if len(line) < 2000]
        for entries in decoder.decode(lines, decoder.default_weights | (weights or {}), nbest=3):
            assert np.isfinite(entries.features).all()

    def links_for_phrases(self):
        extract_phrases(*self.text, self.folder / "links", self.output, PhraseTableSettings())
        self.decode("phrase", self.output)

    def links_for_hiero(self):
        extract_hiero(*self.text, self.folder / "links", self.output, HieroExtractSettings())
        self.decode("hiero", self.output)

    def links_alone(self):
        links = self.folder / "links"
        symmetrise(links, links, self.output, "grow-diag-final-and")
        read_ranks(links, [3, 3], self.text[0])

    def gold(self):
        alignment_error_rate(self.folder / "links", self.folder / "gold")

    def permutations(self):
        permute_links(self.folder / "links", self.folder / "permutations", self.output)

    def tree_rules(self):
        files = self.folder / "trees", self.text[1], self.folder / "links"
        extract_tree_rules(*files, self.output, TreeExtractSettings())
        self.decode("t2s", self.output, [TREE])

    def trees(self):
        for tree in read_trees(self.folder / "trees"):
            if tree and len(tree.words()) < 300:
                for member in ("preorder", "preorder_tree"):
                    preorderer = Preorderer(self.stored.file(member, "preorderer"))
                    preorderer.permutations([" ".join(tree.words())], [format_tree(tree)])

    def decoded(self, name):
        lines = read_lines(self.folder / name)
        self.decode("f2s", self.stored.file("f2s_rnnlm", "table"), lines)

    def decoded_trees(self):
        self.decoded("trees")

    def decoded_forests(self):
        self.decoded("forests")

    def forests(self):
        for forest in filter(None, read_forests(self.folder / "forests")):
            format_egret(forest, 1)
            forest.best_tree()

    def egret(self):
        for forest in filter(None, read_egret(read_lines(self.folder / "egret"))):
            parse_forest(format_forest(forest))

    def arpa(self):
        scores = LanguageModel(self.folder / "arpa").sentence_scores(["he sees", "sees he x he"])
        assert np.isfinite(scores).all()

    def moses_tables(self):
        import_tables(self.folder / "phrases", self.folder / "reorderings", self.output)
        self.decode("phrase", self.output)

    def moses_weights(self):
        read_moses_weights(self.folder / "moses.ini")

    def travatar(self):
        import_tree_rules(self.folder / "travatar", self.output, TreeExtractSettings())
        self.decode("f2s", self.output, [FOREST])

    def nbest(self):
        names = read_feature_names(self.folder / "nbest")
        for entries in read_nbest(self.folder / "nbest"):
            assert entries.features.shape == (len(entries.texts), len(names))
            assert np.isfinite(entries.features).all() and np.isfinite(entries.scores).all()

    def weights(self):
        weights = read_weights(self.folder / "weights", ["lm0", "distortion", "word_penalty"])
        self.decode("phrase", self.stored.file("preorder", "table"), weights=weights)

    def classes(self):
        np.fromiter(read_classes(self.folder / "classes").values(), np.uint32)

    def scores(self):
        assert np.isfinite(list(read_numbers(self.folder / "scores", "score-pool"))).all()

    def treebank(self, name, language):
        for tree in read_treebank([self.folder / name], language, TreebankSpec(), Counter()):
            format_tree(tree)

    def penn(self):
        self.treebank("penn", "en")

    def tiger(self):
        self.treebank("tiger", "de")

    def conllu(self):
        self.treebank("conllu", "de")


CASES = [
    *[("links", use) for use in ("links_for_phrases", "links_for_hiero", "links_alone")],
    *[(name, "links_for_phrases") for name in ("source", "target")],
    *[(name, "tree_rules") for name in ("trees", "links")],
    *[(name, f"decoded_{name}") for name in ("trees", "forests")],
    *[(name, "moses_tables") for name in ("phrases", "reorderings")],
    ("moses.ini", "moses_weights"),
    *[(name, name) for name in SOUND if hasattr(Uses, name)],
]


@pytest.mark.parametrize(("name", "method"), CASES)
def test_a_damaged_file_works_or_is_refused(stored, tmp_path, name, method):
    for each, text in SOUND.items():
        (tmp_path / each).write_text(text, "utf-8")
    use = getattr(Uses(tmp_path, stored), method)
    use()

    def case(dice):
        (tmp_path / name).write_bytes(damage_text(SOUND[name].encode(), dice))
        use()

    fuzz(case)
