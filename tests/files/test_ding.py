import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.base.errors import InputError
from smtflow.files.reading.ding import PARTS, read_part
from smtflow.workflow.plan.experiment import Plan
from support.workflow import ROOT, jobs, shipped

DICTIONARY = [
    "# Version :: made up",
    "Kanu {n}; Paddelboot {n} [sport] | Kanus {pl} :: canoe <canoo> (boat (small)) | canoes",
    "jdn./etw. rudern {vt} | Wir rudern (gern) heim. [ugs.] :: to row sb./sth. | We row home.; We"
    " are rowing home.",
    "Steg {m} /Stg./ | Der Steg ist nass/glatt. :: jetty | The jetty is wet/slippery.",
    "Heimweg {m} | Wir rudern zurück. :: way home | We row home!",
    "See {m} | Seen {pl} :: lake",
]


def part(name, lines=DICTIONARY, languages=("de", "en")):
    return list(read_part(lines, name, languages, "ding"))


def test_sentences_and_entries_lose_their_notes_and_synonyms():
    sentences = [pair for name in ("train", "dev", "test") for pair in part(name)]
    assert sentences == [["Wir rudern heim.", "We row home."]]
    assert part("entries", languages=["en", "de"]) == [
        ["canoe", "Kanu"],
        ["canoes", "Kanus"],
        ["to row", "rudern"],
        ["jetty", "Steg"],
        ["way home", "Heimweg"],
    ]


def test_parts_share_no_sentence_and_no_entry():
    lines = [
        f"Wort{n} | Satz {n} eins. | Satz {n} zwei. | Satz {n % 7}. :: "
        f"word{n} | Line {n} one. | Line {n} two. | Line {n} three."
        for n in range(200)
    ]
    parts = [part(name, lines) for name in ("train", "dev", "test")]
    german = [pair[0] for pairs in parts for pair in pairs]
    assert all(parts) and len(german) == len(set(german)) == 407
    assert sum(len({pair[1].split()[1] for pair in pairs}) for pairs in parts) == 200


@given(
    st.lists(st.sampled_from([" :: ", " | ", "; ", "Ab c.", "etw.", *"(){}[]<>/ ."])).map("".join)
)
def test_any_line_gives_whole_pairs_or_a_message(line):
    for name in PARTS:
        with contextlib.suppress(InputError):
            assert all(german and english for german, english in part(name, [line]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("dev", ["a :: b", "plain text"]), "ding, line 2: has no ' :: '"),
        (("words",), "Set `member` to train, dev, test, entries"),
        (("dev", [], ["fr"]), "German and English only"),
    ],
)
def test_faults_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        part(*arguments)


def test_without_the_package_the_run_says_how_to_get_it(smtflow, tmp_path):
    catalogue = (ROOT / "config/catalogue.yaml").read_text()
    (tmp_path / "catalogue.yaml").write_text(catalogue.replace("/usr/share", str(tmp_path)))
    experiment = Plan(shipped("ding"), tmp_path / "catalogue.yaml")
    (download,) = (path for path in jobs(experiment) if path.parent.name == "download")
    arguments = experiment.steps.by_output[download].arguments
    done = smtflow("download", *arguments, "-o", tmp_path / "out", fails=True)
    assert "apt install trans-de-en" in done.stderr
