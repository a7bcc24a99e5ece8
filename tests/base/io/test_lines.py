import pytest

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_json, read_lines, write_counts, write_lines
from smtflow.base.io.gather import gather_files
from smtflow.base.io.lines import carry_over, write_shards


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


def test_gathering_renumbers_lists_across_an_empty_shard_and_adds_counts(tmp_path):
    texts = ["0 ||| a\n0 ||| b\n1 ||| c\n", "", "0 ||| 0 ||| d\n"]
    shards = [tmp_path / str(index) for index in range(3)]
    for number, (shard, text) in enumerate(zip(shards, texts, strict=True)):
        shard.write_text(text)
        write_counts(shard, {"method": "itg", "seconds": 0.1, "moves": {"all": 2, number: 1}})
    gather_files(shards, tmp_path / "all", nbest=True)
    assert (tmp_path / "all").read_text() == "0 ||| a\n0 ||| b\n1 ||| c\n2 ||| 0 ||| d\n"
    moves = {"all": 6, "0": 1, "1": 1, "2": 1}
    assert read_json(tmp_path / "all.json") == {"method": "itg", "seconds": 0.3, "moves": moves}
