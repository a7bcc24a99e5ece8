"""A user's own corpus, in a pair other than German-English, with their own files for some steps."""

import gzip
import random
import re
import sys

import pytest

from support.workflow import snakemake

NOUNS = {"chat": "cat", "chien": "dog", "cheval": "horse", "lapin": "rabbit", "loup": "wolf"}
ADJECTIVES = {"noir": "black", "vert": "green", "gris": "grey", "rouge": "red"}
VERBS = {"voit": "sees", "aime": "likes", "suit": "follows"}
LINKS = "0-0 1-2 2-1 3-3 4-4 5-6 6-5 7-7"
TREE = "(ROOT (S (NP (D {}) (N {}) (A {})) (VP (V {}) (NP (D {}) (N {}) (A {}))) (P {})))"
PARSER = f"import sys\nfor line in sys.stdin: print({TREE!r}.format(*line.split()))"


def pairs(count):
    generator, seen = random.Random(0), {}
    while len(seen) < count:
        words = [NOUNS, ADJECTIVES, VERBS, NOUNS, ADJECTIVES]
        french, english = zip(*(generator.choice([*kind.items()]) for kind in words), strict=True)
        seen["Le {} {} {} le {} {}.".format(*french)] = "The {1} {0} {2} the {4} {3}.".format(
            *english
        )
    return list(seen.items())


@pytest.fixture
def config(tmp_path):
    rows = pairs(230)
    # Cleaning drops the empty pair, so the given links and trees must follow.
    sets = {"dev": rows[:15], "test": rows[15:30], "train": [("", ""), *rows[30:130]]}
    sets["pool"] = rows[130:]
    for name, lines in sets.items():
        text = "".join(f"{french}\t{english}\n" for french, english in lines)
        (tmp_path / f"{name}.tsv").write_text(text, "utf-16")
        trees = (french and TREE.format(*french[:-1].split(), ".") for french, _ in lines)
        (tmp_path / f"{name}.trees").write_text("".join(f"{tree or '(())'}\n" for tree in trees))
    (tmp_path / "links.gz").write_bytes(gzip.compress(("\n" + f"{LINKS}\n" * 100).encode()))
    return {
        "experiment": "own",
        "directions": ["fr-en"],
        "corpora": {name: {"file": f"{name}.tsv", "languages": ["fr", "en"]} for name in sets},
        "data": {"train": "train", "dev": "dev", "test": "test"},
        "shards": {"parsing": 2},
        "tuning": {"iterations": 1, "nbest": 10},
    }


def translates_perfectly(folder, system):
    expected = [english for _, english in pairs(30)[15:]]
    return (folder / f"results/own/fr-en/{system}/test.txt").read_text().splitlines() == expected


def test_own_links_trees_and_parser(tmp_path, config, smtflow):
    given = {"alignments": {"train": "links.gz"}}
    trees = {"parses": {name: f"{name}.trees" for name in ("train", "dev", "test")}}
    command = {"external": {"command": [sys.executable, "-c", PARSER]}}
    config["systems"] = {
        "t2s": {"given": given, "parsing": {"fr": trees}},
        "f2s": {"given": given, "parsing": {"fr": command}},
    }
    snakemake(tmp_path, "--cores", 2, config=config)
    assert translates_perfectly(tmp_path, "t2s")
    assert translates_perfectly(tmp_path, "f2s")
    assert not (tmp_path / "results/own/work/align_direction").exists()

    model, (french, english) = tmp_path / "results/own/fr-en/f2s/model", pairs(1)[0]
    assert "--parser-command" in smtflow("translate", model, fails=True).stderr
    (tmp_path / "parser.py").write_text(PARSER)
    option = ["--parser-command", f"'{sys.executable}' parser.py"]
    done = smtflow("translate", model, *option, stdin=french.encode(), cwd=tmp_path)
    assert done.stdout == f"{english}\n"


def test_subwords_and_selection_sizes_then_moses_tables(tmp_path, config, smtflow):
    subwords = {"method": "bpe", "vocabulary_size": 20}
    config["data"]["pool"] = "pool"
    config["systems"] = {
        "pbmt": {
            "selection": {"counts": [0, 50]},
            "segmentation": {"source": {"fr": subwords}, "target": {"en": subwords}},
            "phrase": {"search": {"distortion_limit": 12}},
        }
    }
    snakemake(tmp_path, "--cores", 2, config=config)
    text = (tmp_path / "results/own/fr-en/pbmt/test.txt").read_text()
    assert set(text.replace(".", "").lower().split()) <= {
        "the",
        *NOUNS.values(),
        *ADJECTIVES.values(),
        *VERBS.values(),
    }
    assert len(text.split()) > 90
    assert list(tmp_path.glob("results/own/work/pick_selection/*.json"))

    words = NOUNS | ADJECTIVES | VERBS | {"le": "the", ".": "."}
    table = "".join(f"{french} ||| {english} ||| 1 1 1 1\n" for french, english in words.items())
    (tmp_path / "table").write_text(table)
    english = next(tmp_path.glob("results/own/work/clean/train-en-fr-*/tokens.en.zst"))
    smtflow("lm", "train", english, "--order", 3, "-o", tmp_path / "lm.arpa")
    given = {"phrase_table": "table", "language_models": ["lm.arpa"]}
    config["systems"] = {"moses": {"given": given, "tuning": {"iterations": 4}}}
    snakemake(tmp_path, "--cores", 2, config=config)
    assert translates_perfectly(tmp_path, "moses")


def test_faults_are_named_without_a_traceback(tmp_path, config):
    printed = snakemake(tmp_path, "--cores", 2, config=config | {"tunning": {}}, fails=True)
    assert re.search(r"experiment.yaml, line \d+: unknown key 'tunning'; did you mean", printed)
    assert "Traceback" not in printed

    (tmp_path / "a.fr").write_text("un\ndeux\n")
    (tmp_path / "a.en").write_text("one\n")
    config["corpora"]["train"] = {"files": {"fr": "a.fr", "en": "a.en"}}
    printed = snakemake(tmp_path, "--cores", 2, config=config, fails=True)
    assert all(part in printed for part in ("error: ", "a.fr", "a.en", "line for line"))
    assert "Traceback" not in printed
    assert not (tmp_path / "results/own/work/align_direction").exists()
