import csv
import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from smtflow.workflow.tables.render import as_latex, as_markdown, as_tsv, latex_text
from smtflow.workflow.tables.table import GAP, Cell, Table, read_tables, store_tables

PIECES = [
    *"\\`*_[]()<>|&~$#%{}^\"'=+-@!\t\n aä1",
    *("<b>", "&amp;", "**", "](x)", "\\input{x}", "^^5c", "a_b"),
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)


def table_of(text):
    rows = [[Cell(text), Cell("1.50", bold=True, value=1.5)], [Cell("b"), Cell("-2", value=-2)]]
    return Table("name", "scores", text, [text, "BLEU"], rows, [f"See {text}"])


@given(TEXTS)
def test_a_markdown_reader_shows_the_text_and_one_bold_cell(text):
    reader = MarkdownIt().enable(["table", "strikethrough"])
    parts = [token.children for token in reader.parse(as_markdown(table_of(text)))]
    parts = [children for children in parts if children is not None]
    plain = " ".join(text.split())
    shown = ["".join(child.content for child in children) for children in parts]
    assert shown == [plain, plain, "BLEU", plain, "1.50", "b", "-2", f"See {plain}".strip()]
    kinds = [child.type for children in parts for child in children if child.type != "text"]
    assert kinds == ["strong_open", "strong_close"]


@given(TEXTS)
def test_a_spreadsheet_finds_numbers_but_no_formula(text):
    header, first, second = csv.reader(io.StringIO(as_tsv(table_of(text))), delimiter="\t")
    assert (header[1:], first[1:], second) == (["BLEU", "Bold"], ["1.50", "BLEU"], ["b", "-2", ""])
    plain = " ".join(text.split())
    assert first[0] in (plain, f"'{plain}")
    assert re.fullmatch(r"[+-]1+|([^=+@-].*)?", first[0])


@given(TEXTS)
def test_latex_finds_no_special_character_of_the_text(text):
    own = r"\\[{}$&#_%]|\\text[a-z]+\{\}|\\texttt\{\\char34\}|\{[][*]?\}"
    assert not set(re.sub(own, "", latex_text(text))) & set("\\{}$&#_%^~<>|[]*\n")
    assert as_latex(table_of(text)).count("\n") == as_latex(table_of("a")).count("\n")


@pytest.mark.parametrize(
    "line", [r"\begin{tabular}{lr}", r"a\_b & \textbf{1.50} \\", r"b & -2 \\", r"See a\_b\par"]
)
def test_the_latex_table(line):
    assert line in as_latex(table_of("a_b")).splitlines()


def test_tables_come_back_from_their_json(tmp_path):
    store_tables(tmp_path / "tables.json", [table_of("ä")])
    assert read_tables(tmp_path / "tables.json") == [table_of("ä")]


def test_a_column_of_gaps_is_aligned_like_numbers():
    rows = [[Cell("a"), GAP, GAP], [GAP, Cell("1", value=1), GAP]]
    table = Table("name", "paper", "Title", ["Text", "Some", "None"], rows)
    assert "| --- | --: | --: |" in as_markdown(table)
