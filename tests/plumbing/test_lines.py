import pytest

from smtflow.errors import InputError
from smtflow.plumbing.lines import carry_over, write_shards
from smtflow.text.files import read_lines, write_lines


@pytest.mark.parametrize("count", [1, 2, 7])
def test_shards_hold_every_line_once_and_in_order(tmp_path, count):
    lines = ["a", "", "b\u2028c", "d", "e"]
    write_lines(tmp_path / "text", lines)
    write_shards(tmp_path / "text", tmp_path / "shards", count)
    shards = [list(read_lines(tmp_path / "shards" / str(index))) for index in range(count)]
    assert [line for shard in shards for line in shard] == lines
    assert max(map(len, shards)) - min(map(len, shards)) <= 1


def test_notes_follow_the_kept_lines_and_must_match_the_text(tmp_path):
    notes, before, after = (tmp_path / name for name in ("notes", "before", "after"))
    write_lines(before, "abac")
    write_lines(after, "ba")
    write_lines(notes, "1234")
    assert list(carry_over(notes, [before], [after])) == ["2", "3"]
    write_lines(notes, "123")
    with pytest.raises(InputError, match=r"has 3 lines, but .* has 4"):
        list(carry_over(notes, [before], [after]))
