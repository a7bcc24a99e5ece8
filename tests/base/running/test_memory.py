"""Memory limits, as the commands keep them."""

import random
import re
import resource
import subprocess
import sys

import pytest

from smtflow.base.errors import InputError
from smtflow.base.io.files import write_lines
from smtflow.base.running.memory import MEGABYTE, Memory
from support.phrase_tables import write_corpus


def capped(megabytes, *arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes * MEGABYTE,) * 2)

    command = [sys.executable, "-m", "smtflow", *map(str, arguments)]
    return subprocess.run(command, preexec_fn=cap, capture_output=True, text=True)


def test_a_refusal_names_a_figure_that_is_enough(tmp_path):
    with pytest.raises(InputError, match=r"out: needs \d+ MB.* 300 given.*or try less") as refusal:
        Memory(tmp_path / "out", 300).require(500 * MEGABYTE, "try less")
    needed = int(re.search(r"needs (\d+)", str(refusal.value))[1])
    assert Memory(tmp_path / "out", needed).require(500 * MEGABYTE) == 0


def test_a_large_vocabulary_is_refused_and_then_fits_in_what_was_asked(tmp_path):
    write_lines(tmp_path / "text", (f"w{n} x{n} y{n} z{n}" for n in range(200_000)))
    command = ["lm", "train", tmp_path / "text", "--order", 3, "-o", tmp_path / "lm"]
    refused = capped(1000, *command, "--memory-mb", 150)
    assert refused.returncode == 1 and not (tmp_path / "lm").exists()
    done = capped(int(re.search(r"needs (\d+) MB", refused.stderr)[1]), *command)
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    dice = random.Random(1)
    pairs = []
    for _ in range(6000):
        words = [int(dice.paretovariate(0.3)) % 3000 for _ in range(20)]
        links = [(at, at) for at in range(20) if at % 7]
        pairs.append(([f"s{word}" for word in words], [f"t{word}" for word in words], links))
    files = write_corpus(folder := tmp_path_factory.mktemp("corpus"), pairs)

    def tree(words):
        if len(words) == 1:
            return f"(T {words[0]})"
        return f"(P {tree(words[: len(words) // 2])} {tree(words[len(words) // 2 :])})"

    write_lines(folder / "trees", (tree(source) for source, _, _ in pairs))
    return files


@pytest.mark.parametrize("command", ["extract-phrases", "extract-hiero", "extract-tree-rules"])
def test_rules_are_the_same_under_a_hard_cap(smtflow, corpus, tmp_path, command):
    source = corpus[0].with_name("trees") if "tree" in command else corpus[0]
    smtflow(command, source, *corpus[1:], "-o", tmp_path / "ample")
    done = capped(200, command, source, *corpus[1:], "-o", tmp_path / "tight")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "tight").read_bytes() == (tmp_path / "ample").read_bytes()
