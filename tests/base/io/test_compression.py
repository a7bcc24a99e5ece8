import os
import shutil
import subprocess
import threading

import numpy as np
import pytest

from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList, read_feature_names, read_nbest, write_nbest
from smtflow.base.io.compression import MAGIC, unpacked_size
from smtflow.base.io.decoding import read_user_lines
from smtflow.base.io.files import count_lines, read_lines, write_lines

LINES = [f"größe {number} ||| x" for number in range(100_000)] + ["", "a\rb"]


@pytest.fixture
def packed(tmp_path):
    write_lines(path := tmp_path / "text.zst", LINES)
    return path


def test_lines_come_back_and_their_size_is_known_without_reading(packed):
    assert list(read_lines(packed)) == LINES and count_lines(packed) == len(LINES)
    assert unpacked_size(packed) == sum(len(line.encode()) + 1 for line in LINES)
    assert packed.stat().st_size < unpacked_size(packed) / 5


def test_an_empty_file_has_no_lines(tmp_path):
    write_lines(path := tmp_path / "empty.zst", [])
    assert (list(read_lines(path)), unpacked_size(path)) == ([], 0)


def test_it_is_recognised_under_any_name_and_in_a_pipe(packed, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=lambda: pipe.write_bytes(packed.read_bytes())).start()
    assert list(read_lines(pipe)) == LINES
    assert next(read_user_lines(packed.rename(tmp_path / "corpus.txt"))) == LINES[0]


@pytest.mark.skipif(not shutil.which("zstd"), reason="needs the program zstd")
def test_the_zstd_program_reads_it(packed):
    text = subprocess.run(["zstd", "-dc", packed], capture_output=True, check=True).stdout
    assert text.decode().split("\n")[:-1] == LINES


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-100], lambda data: data[:900] + b"\xff\0" + data[902:]]
)
def test_damage_is_refused_by_name(packed, damage):
    packed.write_bytes(damage(packed.read_bytes()))
    with pytest.raises(InputError, match=r"text\.zst"):
        list(read_lines(packed))


def test_nbest_lists_are_the_same_compressed(tmp_path):
    features = np.arange(6, dtype=np.float32).reshape(3, 2)
    lists = [NBestList([f"a {n}", "b", ""], features, features[:, 0].copy()) for n in range(50_000)]
    for name in ("plain", "packed.zst"):
        write_nbest(tmp_path / name, ["lm", "words"], lists)
    assert list(read_lines(tmp_path / "packed.zst")) == list(read_lines(tmp_path / "plain"))
    assert read_feature_names(tmp_path / "packed.zst") == ["lm", "words"]
    assert [each.texts for each in read_nbest(tmp_path / "packed.zst")] == [
        each.texts for each in lists
    ]


def test_the_core_reads_and_writes_compressed_text(tmp_path, smtflow):
    pairs = [(f"der hund {n % 7} bellt", f"the dog {n % 7} barks") for n in range(50)]
    for ending in ("", ".zst"):
        sides = [tmp_path / f"{side}{ending}" for side in ("de", "en")]
        for path, lines in zip(sides, zip(*pairs, strict=True), strict=True):
            write_lines(path, lines)
        smtflow("align", *sides, "-o", tmp_path / f"links{ending}")
    links = tmp_path / "links.zst"
    assert links.read_bytes().startswith(MAGIC)
    assert list(read_lines(links)) == list(read_lines(tmp_path / "links"))
    links.write_bytes(links.read_bytes()[:-25])
    done = smtflow("extract-phrases", *sides, links, "-o", tmp_path / "table", fails=True)
    assert "links.zst: is truncated or damaged" in done.stderr
