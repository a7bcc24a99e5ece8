from pathlib import Path

import pytest

from smtflow.base.formats.model_file import read_model, write_model
from smtflow.base.io.files import parse_json, read_lines, write_counts, write_lines


def test_a_failed_write_keeps_the_old_file(tmp_path):
    write_lines(tmp_path / "text", ["old"])
    with pytest.raises(ZeroDivisionError):
        write_lines(tmp_path / "text", (str(1 / number) for number in (1, 0)))
    assert list(read_lines(tmp_path / "text")) == ["old"]
    assert [path.name for path in tmp_path.iterdir()] == ["text"]


def test_a_redirected_stream_is_written_to_and_not_replaced(tmp_path):
    with (tmp_path / "redirected").open("wb") as file:
        stream = Path(f"/dev/fd/{file.fileno()}")
        write_lines(stream, ["text"])
        write_counts(stream, {})
        assert list(read_lines(tmp_path / "redirected")) == ["text"]
        write_model(stream, "example", 1, "native", {})
    assert read_model(tmp_path / "redirected", "example", 1).metadata == "native"


def test_json_may_hold_whole_surrogate_pairs_only():
    assert parse_json(r'["\ud83d\ude00", "\\ud83d"]') == ["😀", "\\ud83d"]
    for text in r'"\ud83d"', r'"\ud83d\ude00\ude00"', r'"\\ud83d\ude00"':
        with pytest.raises(ValueError, match="surrogates"):
            parse_json(text)
