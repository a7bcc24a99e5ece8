import pytest

from smtflow.base.config.corpora import CorpusSpec
from smtflow.base.errors import InputError
from smtflow.base.formats.forests import format_forest, parse_forest, tree_to_forest
from smtflow.base.formats.trees import parse_tree
from smtflow.base.io.files import read_lines, write_lines
from smtflow.files.corpora import long_lines
from smtflow.files.corpora.corpus import read_corpus
from smtflow.language.tokens import pieces

LONG = " ".join(f"w{number} ." for number in range(150))
SPEC = CorpusSpec(files={"de": "a", "en": ["b", "c"]}, tokenised=True)


def read(folder, **texts):
    for name, lines in texts.items():
        write_lines(folder / name, lines)
    read_corpus(SPEC, [folder / name for name in texts], folder / "read")
    return folder / "read"


def test_pieces_join_to_the_lines_that_they_came_from(tmp_path):
    lines = ["a", "", LONG, "b"]
    long_lines.write_pieces(SPEC, read(tmp_path, a=lines, b="wxyz", c="wxyz"), tmp_path / "out")
    cut = list(read_lines(tmp_path / "out" / "tokens.de"))
    assert len(cut) == 7
    assert pieces.join(cut, lines) == lines
    with pytest.raises(InputError, match="has 6 translations, but the source has 7 pieces"):
        pieces.join(cut[1:], lines)


def test_tuning_drops_a_long_line_with_all_its_references(tmp_path, caplog):
    folder = read(tmp_path, a=["a", "", LONG, "b"], b="stuv", c="wxyz")
    counts = long_lines.write_short_lines(SPEC, folder, tmp_path / "out")
    for kind in ("tokens", "cased"):
        kept = [list(read_lines(path)) for path in sorted((tmp_path / "out").glob(f"{kind}.*"))]
        assert kept == [["a", "", "b"], list("stv"), list("wxz")]
    assert counts == {"kept": 3, "too_long": 1}
    assert "a: tuning leaves out 1 lines of over 200 tokens, the first at line 3" in caplog.text


@pytest.mark.parametrize(
    ("write", "lines", "message"),
    [
        (long_lines.write_pieces, ["a", "b " * 100_001], "^c, line 2: .*the limit is 200,000"),
        (long_lines.write_short_lines, [LONG, LONG], "no line of at most 200 tokens"),
    ],
)
def test_what_cannot_be_used_is_refused(tmp_path, write, lines, message):
    with pytest.raises(InputError, match=message):
        write(SPEC, read(tmp_path, a="ab", b="ab", c=lines), tmp_path / "out")


def test_given_trees_and_forests_are_cut_where_their_words_are(tmp_path):
    clauses = " ".join(f"(S (N w{number}) (P .))" for number in range(150))
    trees = ["(ROOT (N a))", "", f"(ROOT (TEXT {clauses}))"]
    write_lines(tmp_path / "trees", trees)
    cut = list(long_lines.cut_parses(tmp_path / "trees"))
    assert cut[:2] == trees[:2]
    parts = [parse_tree(line) for line in cut[2:]]
    assert [" ".join(tree.words()) for tree in parts] == pieces.cut_lines([LONG])
    assert [child.label for child in parts[0].children[0].children] == ["S"] * 40

    write_lines(tmp_path / "forests", [format_forest(tree_to_forest(parse_tree(trees[2])))])
    forests = map(parse_forest, long_lines.cut_parses(tmp_path / "forests"))
    assert [forest.words for forest in forests] == [tree.words() for tree in parts]
