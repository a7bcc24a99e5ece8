import bz2
import codecs
import gzip
import io
import lzma
import random
import unicodedata

import pytest
from smtflow.text.decoding import read_members

from smtflow.base.errors import InputError
from smtflow.base.io import archives
from smtflow.base.io.decoding import decode_lines, read_user_lines
from support.containers import tar_of, zip_of

LINES = ["Die Größe zählt.", "", "Schöne Grüße ||| <s> &amp;"]
TEXT = "".join(f"{line}\n" for line in LINES)
DATA = TEXT.encode()
VARIANTS = {
    "bom": codecs.BOM_UTF8 + DATA,
    "utf-16": TEXT.encode("utf-16"),
    "utf-16-be without a mark": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "latin-1": TEXT.encode("latin-1"),
    "crlf": DATA.replace(b"\n", b"\r\n"),
    "cr": DATA.replace(b"\n", b"\r"),
    "cr in utf-16": TEXT.replace("\n", "\r").encode("utf-16"),
    "no final newline": DATA[:-1],
    "decomposed": unicodedata.normalize("NFD", TEXT).encode(),
    "zero width": TEXT.replace("ß", "\u200bß\xad").encode(),
    **{f"space {ord(c):x}": TEXT.replace(" ", c).encode() for c in "\xa0\r\f\x85\u2028\u202f"},
    "gz": gzip.compress(DATA),
    "bz2": bz2.compress(DATA),
    "xz": lzma.compress(DATA),
    "zip": zip_of({"a.txt": DATA, "__MACOSX/._a.txt": b"\0"}),
    "tar": tar_of({"a.txt": DATA}, "w"),
    "gz in tgz": tar_of({"a.txt.gz": gzip.compress(DATA)}),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_read_like_the_clean_file(variant, tmp_path):
    path = tmp_path / "it's ä file"
    path.write_bytes(VARIANTS[variant])
    assert list(read_user_lines(path)) == list(decode_lines(VARIANTS[variant])) == LINES


def test_a_guess_is_announced_and_can_be_overridden(caplog):
    assert list(decode_lines("„5 €“".encode("cp1252"))) == ["„5 €“"]
    assert "Windows-1252" in caplog.text
    assert list(decode_lines("5 €".encode("iso8859-15"), encoding="iso8859-15")) == ["5 €"]
    with pytest.raises(InputError, match="no known encoding"):
        list(decode_lines(b"a", encoding="base64"))


def test_windows_text_that_is_valid_utf8_in_places():
    assert list(decode_lines("„Das ist groß“".encode("cp1252"))) == ["„Das ist groß“"]


def test_a_final_lf_does_not_make_one_line_of_a_file_with_cr_ends():
    assert list(decode_lines(b"a\r" * 20 + b"b\n")) == ["a"] * 20 + ["b"]
    assert list(decode_lines(b"a\r" * 20 + b"\n")) == ["a"] * 20
    assert list(decode_lines(b"a\rb\n")) == ["a b"]


def test_a_tgz_is_not_unpacked_again_for_each_member(tmp_path, monkeypatch):
    members = {f"{number:03}": random.Random(number).randbytes(9000).hex() for number in range(50)}
    data = tar_of({name: text.encode() for name, text in members.items()})
    unpacked = []

    class Counted(io.BytesIO):
        def read(self, size=-1):
            unpacked.append(len(block := super().read(size)))
            return block

    monkeypatch.setattr(archives, "_open", lambda *_: Counted(data))
    assert read_members(tmp_path) == [(name, f"{text}\n") for name, text in members.items()]
    assert sum(unpacked) < 4 * len(data)


def test_member_names_with_decomposed_umlauts(tmp_path):
    (tmp_path / "a").write_bytes(zip_of({unicodedata.normalize("NFD", "ü.de"): b"a", "b": b"b"}))
    assert list(read_user_lines(tmp_path / "a", "ü.de")) == ["a"]


def test_damaged_utf8_is_reported_not_guessed_at():
    with pytest.raises(InputError, match="line 4: is not valid utf-8"):
        list(decode_lines(DATA + b"sch\xf6n\n"))


def test_members_are_chosen_by_glob(tmp_path):
    path = tmp_path / "a.tgz"
    members = {"v1/x/b.ptb": b"b", "v1/x/a.ptb": b"a", "v1/old/x/a.ptb": b"c", "v1/README": b"r"}
    path.write_bytes(tar_of(members))
    assert read_members(path, "x/*.ptb") == [("v1/x/a.ptb", "a\n"), ("v1/x/b.ptb", "b\n")]
    for member, message in ((None, "holds 4 files"), ("c.ptb", "no member.*v1/README")):
        with pytest.raises(InputError, match=message):
            list(read_user_lines(path, member))


def test_an_archive_reaches_nothing_outside_itself(tmp_path, monkeypatch):
    (tmp_path / "inner").mkdir()
    (tmp_path / "other").write_text("not in the archive")
    monkeypatch.chdir(tmp_path / "inner")
    path = tmp_path / "inner" / "a.tgz"
    path.write_bytes(tar_of({"../escaped": b"a", "link": str(tmp_path / "other")}))
    assert read_members(path) == [("../escaped", "a\n")]
    assert {file.name for file in tmp_path.rglob("*")} == {"inner", "other", "a.tgz"}


@pytest.mark.parametrize("variant", ["gz", "bz2", "xz", "zip", "gz in tgz"])
def test_truncated_containers_are_refused(variant):
    with pytest.raises(InputError, match="truncated or damaged"):
        list(decode_lines(VARIANTS[variant][: len(VARIANTS[variant]) * 2 // 3]))


def test_mutated_files_give_clean_lines_or_a_message():
    dice = random.Random(1)
    for data in VARIANTS.values():
        for _ in range(60):
            mutated = bytearray(data)
            mutated[dice.randrange(min(len(data), 600))] = dice.randrange(256)
            try:
                lines = list(decode_lines(bytes(mutated)))
            except InputError:
                continue
            assert all(len(line.splitlines()) <= 1 and "\0" not in line for line in lines)
