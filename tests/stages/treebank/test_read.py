import gzip
import zipfile
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtflow.base.config.treebanks import TreebankSpec
from smtflow.base.errors import InputError
from smtflow.base.formats.trees import format_tree, parse_tree
from smtflow.stages.treebank.conllu import read_conllu
from smtflow.stages.treebank.penn import read_penn
from smtflow.stages.treebank.read import read_treebank
from smtflow.stages.treebank.tiger import read_tiger
from support.trees import damaged

PENN = """( (S (NP-SBJ-1 (DT The) (ADJP (RB well) (HYPH -) (VBN known)) (NN café))
    (VP (VBZ does) (RB n't)
      (VP (VB want) (S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB go))))))
    ('' '') (. .)) )
(TOP (NP (-LRB- -LSB-) (NN and/or) (-RRB- -RRB-)))
"""
TIGER = """<?xml version="1.0" encoding="ISO-8859-1"?>
<corpus><body><s><graph root="v"><terminals>
<t id="1" word="Äpfel" pos="NN"/><t id="2" word="hat" pos="VAFIN"/><t id="3" word="&" pos="XY"/>
<t id="4" word="oft" pos="ADV"/><t id="5" word="," pos="$,"/><t id="6" word="gekauft" pos="VVPP"/>
<t id="7" word="." pos="$."/></terminals><nonterminals>
<nt id="p" cat="VP"><edge label="OA" idref="1"/><edge label="MO" idref="4"/>
<edge label="HD" idref="6"/></nt>
<nt id="s" cat="S"><edge label="OC" idref="p"/><edge label="HD" idref="2"/>
<edge label="SB" idref="3"/></nt>
<nt id="v" cat="VROOT"><edge label="--" idref="s"/><edge label="--" idref="7"/></nt>
</nonterminals></graph></s></body></corpus>
"""


def conllu(rows):
    """From rows of id, form, universal tag, own tag, head and relation."""
    columns = [[*row.split(), *"____"] for row in rows.split(";")]
    lines = ["\t".join([*row[:2], "_", *row[2:4], "_", *row[4:6], "_", "_"]) for row in columns]
    return "# a comment\n" + "\n".join(lines) + "\n\n"


GERMAN = conllu(
    "1 Brot NOUN NN 7 obj; 2 hat AUX VAFIN 7 aux; 3 er PRON PPER 7 nsubj; 4-5 zum;"
    "4 zu ADP APPR 6 case; 5 dem DET ART 6 det; 6 Fest NOUN NN 7 obl; 7 gekauft VERB VVPP 0 root;"
    "7.1 kaufte; 8 , PUNCT $, 13 punct; 9 weil SCONJ KOUS 13 mark; 10 es PRON PPER 13 nsubj;"
    "11 sehr ADV ADV 12 advmod; 12 gut ADJ ADJD 13 advmod; 13 schmeckt VERB VVFIN 7 advcl;"
    "14 . PUNCT $. 7 punct"
)
ENGLISH = conllu(
    "1 We PRON PRP 4 nsubj; 2-3 don't; 2 do AUX VBP 4 aux; 3 n't PART RB 4 advmod;"
    "4 know VERB VB 0 root; 5 people NOUN NNS 4 obj; 6 who PRON WP 9 nsubj; 7 are AUX VBP 9 cop;"
    "8 in ADP IN 9 case; 9 town NOUN NN 5 acl:relcl; 10 . PUNCT . 4 punct"
)
SPANISH = conllu(
    "1 Ana PROPN _ 2 nsubj; 2 va VERB _ 0 root; 3-4 al; 3 a ADP _ 5 case; 4 el DET _ 5 det;"
    "5 mar NOUN _ 2 obl"
)


@pytest.fixture
def read(tmp_path):
    def read(content, language="en", **spec):
        path = content if isinstance(content, Path) else tmp_path / "treebank"
        if path is not content:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return list(
            map(format_tree, read_treebank([path], language, TreebankSpec(**spec), Counter()))
        )

    return read


def test_penn_trees_are_simplified_and_retokenised(read):
    assert read(PENN) == [
        "(ROOT (S (NP (DT the) (JJ well-known) (NN-HD café)) (VP-HD (VBZ-HD doesn) (RB 't) "
        "(VP (VB-HD want) (S (VP (TO-HD to) (VP (VB go)))))) ('' \") (. .)))",
        "(ROOT (NP (-LRB- [) (NN and) (NN /) (NN-HD or) (-RRB- -RRB-)))",
    ]


def test_crossing_branches_are_raised(read):
    assert read(TIGER.encode("latin-1"), "de") == [
        "(ROOT (S-HD (NN äpfel) (VAFIN-HD hat) (XY &) (VP (ADV oft) ($, ,) (VVPP-HD gekauft))) "
        "($. .))"
    ]


@pytest.mark.parametrize(
    ("text", "language", "expected"),
    [
        (
            GERMAN,
            "de",
            "(ROOT (S-HD (NN brot) (VAFIN-HD hat) (PPER er) (VP (PP (APPRART-HD zum) (NN fest)) "
            "(VVPP-HD gekauft)) ($, ,) (S (KOUS weil) (PPER es) (AP (ADV sehr) (ADJD-HD gut)) "
            "(VVFIN-HD schmeckt))) ($. .))",
        ),
        (
            ENGLISH,
            "en",
            "(ROOT (S (NP (PRP we)) (VP-HD (VBP-HD don) (RB 't) (VP (VB-HD know) (NP (NP-HD "
            "(NNS people)) (SBAR (WHNP-HD (WP who)) (S (VP (VBP-HD are) (PP (IN-HD in) "
            "(NP (NN town))))))))) (. .)))",
        ),
        (
            SPANISH,
            "es",
            "(ROOT (S (NP (PROPN ana)) (VP-HD (VERB-HD va) (PP (ADP-HD al) (NP (NOUN mar))))))",
        ),
    ],
)
def test_dependencies_take_the_shapes_of_their_tag_set(read, text, language, expected):
    assert read(text, language) == [expected]


_RELATIONS = "nsubj obj obl aux cop mark case conj cc det amod advmod acl flat fixed parataxis expl"
_TAGS = [
    "NOUN NN;PROPN NE;VERB VVFIN;VERB VVINF;AUX VAFIN;ADP APPR;PART PTKZU;ADJ ADJD;PUNCT $,",
    "NOUN NNS;VERB VBZ;AUX MD;ADP IN;PART TO;PRON WP;ADJ JJ;ADP RP;PART POS;PUNCT ,",
]


@settings(max_examples=300)
@given(st.randoms(use_true_random=True))
def test_any_dependency_tree_keeps_its_words_in_order(random):
    order = random.sample(range(1, 13), 12)
    heads = {word: random.choice(order[:rank][-3:] or [0]) for rank, word in enumerate(order)}
    tags = random.choice(_TAGS).split(";")
    rows = (
        f"{word} w{word} {random.choice(tags)} {heads[word]} {random.choice(_RELATIONS.split())}"
        for word in sorted(heads)
    )
    [sentence] = read_conllu(conllu(";".join(rows)).splitlines(), Path())
    assert sentence.tree.words() == [f"w{word}" for word in sorted(heads)]
    assert all(node.head is not None for node in sentence.tree.postorder() if node.children)


def test_a_long_chain_of_dependencies_is_converted(read):
    [line] = read(conllu(";".join(f"{at + 1} w NOUN _ {at} nmod" for at in range(1100))))
    assert len(parse_tree(line).words()) == 1100


def test_encodings_and_containers_make_no_difference(read, tmp_path):
    expected = read(PENN)
    assert read(gzip.compress(PENN.replace("\n", "\r\n").encode("utf-16"))) == expected
    with zipfile.ZipFile(archive := tmp_path / "all.zip", "w") as members:
        members.writestr("x/README", "Not a tree.")
        members.writestr("x/b.conllu", ENGLISH)
        members.writestr("x/a.mrg", PENN.encode("cp1252"))
    assert read(archive) == expected + read(ENGLISH)
    assert read(archive, exclude=["b"]) == read(archive, include=["*.mrg"]) == expected
    assert read(archive, files={"path": "all.zip", "member": "a.mrg"}) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PENN + "(S (X a)\n", "line 6: is not a tree"),
        (GERMAN.replace("\t0\troot", "\t3\troot"), "line 2: begins a sentence whose heads"),
        (GERMAN.replace("\tobj", " obj"), "line 2: has 9 columns"),
        (TIGER.replace('idref="3"', 'idref="4"'), "line 2: .*two parents"),
        (TIGER.replace('idref="1"', 'idref="s"'), "cycle"),
        (TIGER[:-30], "is not XML"),
        ('<!DOCTYPE c [<!ENTITY a "aaaa">]><c>&a;</c>', "declares XML entities"),
        ("Plain text.\n", "none of the treebank formats"),
        ("", "holds no trees"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@given(damaged(PENN, "() -\n"), damaged(TIGER, '<>"/1ps'), damaged(GERMAN, "0147-._\t\n"))
def test_damaged_treebanks_give_trees_or_are_refused(penn, tiger, dependencies):
    for sentences in (
        read_penn(penn.split("\n"), Path()),
        read_tiger(tiger, Path()),
        read_conllu(dependencies.split("\n"), Path()),
    ):
        try:
            trees = [sentence.tree for sentence in sentences]
        except InputError:
            continue
        assert all(tree.label == "ROOT" and tree.words() for tree in trees)


def test_masked_trees_are_skipped_and_counted(tmp_path):
    masked = Path(__file__).with_name("masked.ptb").read_text()
    (tmp_path / "a.ptb").write_text(f"{masked}(ROOT (S (NN snake_case) (. .)))\n")
    trees = list(read_treebank([tmp_path / "a.ptb"], "en", TreebankSpec(), counts := Counter()))
    assert (len(trees), counts["masked"]) == (1, 1)
