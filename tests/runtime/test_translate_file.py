"""`smtflow translate-file` and `Translator.translate_file`, with good files and bad ones."""

import pytest

import smtflow
from support.containers import zip_of

LAUGHS = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
BAD = {
    "a.pdf": (b"%PDF-1.4", "has no format"),
    "a.docx": (b"PK\3\4 cut", "is damaged"),
    "b.docx": (zip_of({"word/document.xml": " " * 30_000_000}), "too much"),
    "a.odt": (zip_of({"a": ""}), "has no part content.xml"),
    "a.xlf": (f'<!DOCTYPE a [<!ENTITY e0 "a">{LAUGHS}]><xliff>&e11;</xliff>'.encode(), "entit"),
    "b.xlf": (b"<xliff>\n<file></xliff>", "line 2"),
    "a.po": (b'msgid "a"\nmsgstr ""\nnonsense\n', "line 3"),
    "a.json": (b'{"a":\n}', "line 2"),
    "b.json": (b"[" * 100_000, "too deep"),
    "a.srt": (b"oso", "has no subtitles"),
    "a.txt": (b"oso lobo gris\0 y mucho texto", "NUL"),
}


@pytest.fixture(scope="module")
def translator(toy_model):
    return smtflow.load(toy_model)


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_is_named_and_the_old_output_stays(translator, tmp_path, name):
    data, message = BAD[name]
    (path := tmp_path / name).write_bytes(data)
    (output := tmp_path / "out").write_text("old")
    with pytest.raises(smtflow.InputError, match=f"{name}.*{message}"):
        translator.translate_file(path, output)
    assert (output.read_text(), len(list(tmp_path.iterdir()))) == ("old", 2)


def test_the_input_is_never_overwritten(translator, tmp_path):
    (path := tmp_path / "a.txt").write_text("oso")
    (link := tmp_path / "b.txt").symlink_to(path)
    for output in (path, link):
        with pytest.raises(smtflow.InputError, match="must stay"):
            translator.translate_file(path, output)
    assert path.read_text() == "oso"


def test_progress_is_told(translator, tmp_path):
    (path := tmp_path / "a.txt").write_text("oso\n\n" * 201)
    told = []
    assert (
        translator.translate_file(path, tmp_path / "b", progress=lambda *a: told.append(a)) == 201
    )
    assert told == [(0, 201), (200, 201), (201, 201)]


def test_a_folder_keeps_its_layout_and_one_bad_file_stops_no_other(smtflow, toy_model, tmp_path):
    (tmp_path / "in" / "sub").mkdir(parents=True)
    files = {"a.json": "{", "sub/b.md": "# oso", "c.pot": 'msgid "oso"\nmsgstr ""\n', "d.png": ""}
    for name, text in files.items():
        (tmp_path / "in" / name).write_text(text)
    done = smtflow("translate-file", toy_model, "in", "-o", "out", cwd=tmp_path, fails=True)
    assert "1 of 3 files" in done.stderr
    assert sorted(each.name for each in (tmp_path / "out").rglob("*.*")) == ["b.md", "c.po"]
    assert (tmp_path / "out/sub/b.md").read_text() == "# beer"
    same = smtflow("translate-file", toy_model, "in", "-o", "in", cwd=tmp_path, fails=True)
    assert "Name another output folder" in same.stderr


def test_translate_points_to_the_command(smtflow, toy_model, tmp_path):
    (path := tmp_path / "a.md").write_text("oso\n")
    done = smtflow("translate", toy_model, path)
    assert (done.stdout, "translate-file" in done.stderr) == ("beer\n", True)
