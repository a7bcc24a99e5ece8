import sys
from collections import Counter
from pathlib import Path

import pytest

from smtflow.base.config.parser import ParserCommandSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.forests import parse_forest
from smtflow.stages.parser.external import CommandParser, import_parses

TEXT = ['it " (', "", "no parse"]
TREE = "(ROOT (NP (PRP-HD it) ('' \") (-LRB- -LRB-)))"
FLAT = "(ROOT (X-HD no) (X parse))"
EGRET = """sentence 1 :
it '' -LRB-
PRP[0,0] => it ||| 0
''[1,1] => '' ||| 0
-LRB-[2,2] => -LRB- ||| 0
NP[0,2] => PRP[0,0] ''[1,1] -LRB-[2,2] ||| 0
ROOT[0,2] => NP[0,2] ||| 0

sentence 2 :
no parse
"""
BRACKETER = """
import sys
for line in open(sys.argv[1]) if sys.argv[1:] else sys.stdin:
    print("(S", *(f"(W {word})" for word in line.split()), ")")
"""


def load(parses, counts=None):
    counts = Counter() if counts is None else counts
    return list(import_parses(parses.splitlines(), Path("mine"), TEXT, counts))


@pytest.mark.parametrize(
    "parses",
    [
        "( (NP-SBJ (PRP It) ('' '') (-LRB- -LRB-)))\n\n\n",
        "(TOP (NP (PRP it)\n ('' '')\n (-LRB- -LRB-)))\n\n(())\n",
        EGRET,
    ],
)
def test_trees_and_forests_are_brought_into_line_with_the_text(parses):
    counts = Counter()
    found = load(parses, counts)
    assert [parse.tree for parse in found] == [TREE, "", FLAT]
    assert parse_forest(found[0].forest).words == TEXT[0].split()
    assert counts == {"sentences": 3, "empty": 1, "fallbacks": 1}
    assert load("\n".join(parse.forest for parse in found)) == found


@pytest.mark.parametrize(
    ("parses", "message"),
    [
        (TREE, "has 1 parses for 3 sentences"),
        (f"{TREE}\n\n(S (X no))", "sentence 3 has 1 words, but the text has 2"),
        (f"{TREE}\n\n(S (X no) (X way))", "sentence 3 has 'way' where the text has 'parse'"),
        (f"{TREE}\n{FLAT}\n\n", "sentence 2 has 2 words, but the text has 0"),
    ],
)
def test_shifted_parses_are_refused(parses, message):
    with pytest.raises(InputError, match=message):
        load(parses)


def python_parser(script, *arguments):
    command = [sys.executable, "-c", script, *arguments]
    return CommandParser(ParserCommandSettings(command=command, max_length=2))


@pytest.mark.parametrize("arguments", [[], ["{input}"]])
def test_a_command_parses_all_but_empty_and_overlong_sentences(arguments):
    parser = python_parser(BRACKETER, *arguments)
    assert parser.parse(["a (", "", "a b c", "$HOME"]) == [
        "(ROOT (S (W-HD a) (W -LRB-)))",
        "",
        "(ROOT (X-HD a) (X b) (X c))",
        "(ROOT (S (W $HOME)))",
    ]
    assert parser.counts == {"sentences": 4, "empty": 1, "fallbacks": 1}


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("raise SystemExit('no grammar')", "exit status 1.*no grammar"),
        (
            "import sys; print('(X a)'); print('gave up', file=sys.stderr)",
            "1 parses for 2.*gave up",
        ),
    ],
)
def test_a_failing_command_is_reported_with_its_last_messages(script, message):
    with pytest.raises(InputError, match=f"(?s){message}"):
        python_parser(script).parse(["a", "b"])


def test_a_missing_program_is_reported(tmp_path):
    parser = CommandParser(ParserCommandSettings(command=[str(tmp_path / "absent")]))
    with pytest.raises(InputError, match="absent: cannot be started"):
        parser.parse(["a"])
