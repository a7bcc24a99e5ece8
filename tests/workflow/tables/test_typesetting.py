"""The LaTeX tables, as pdflatex sets them."""

import re
import shutil
import subprocess

import pytest

from smtflow.workflow.tables.render import LATEX_ROWS, as_latex
from smtflow.workflow.tables.table import Cell, Table

pytestmark = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="needs pdflatex and pdftotext",
)


def typeset(folder, table, preamble=""):
    """The words on the pages, each with its left and right edge."""
    (folder / "table.tex").write_text(as_latex(table))
    (folder / "main.tex").write_text(
        rf"\documentclass{{article}}{preamble}\begin{{document}}\input{{table}}\end{{document}}"
    )
    run = {"cwd": folder, "capture_output": True, "text": True, "check": True}
    log = subprocess.run(["pdflatex", "-interaction=nonstopmode", "main"], **run).stdout
    assert "Overfull" not in log and "too large" not in log
    page = subprocess.run(["pdftotext", "-bbox", "main.pdf", "-"], **run).stdout
    words = re.findall(r'xMin="(.+?)".* xMax="(.+?)".*">(.*)</word>', page)
    return [(word, float(left), float(right)) for left, right, word in words]


@pytest.mark.parametrize("text", [r"\input{absent}", "[9cm]*50%#1$x$", "a--b|c"])
def test_text_is_printed_as_it_is(tmp_path, text):
    table = Table("name", "scores", text, [text], [[Cell(text)], [Cell(text, bold=True)]], [text])
    assert "".join(word for word, *_ in typeset(tmp_path, table)).count(text) == 5


def test_a_wide_table_shrinks_to_the_text_where_graphicx_is_loaded(tmp_path):
    table = Table("name", "scores", "Wide", ["System"] * 12, [[Cell("combination")] * 12])
    words = typeset(tmp_path, table, r"\usepackage{graphicx}")
    assert [word for word, *_ in words].count("combination") == 12
    article_width = 345
    assert max(right for *_, right in words) - min(left for _, left, _ in words) < article_width


def test_a_long_table_keeps_every_row_and_gives_its_notes_once(tmp_path):
    names = [f"row{number}" for number in range(2 * LATEX_ROWS + 1)]
    table = Table("name", "detail", "Long", ["Name"], [[Cell(name)] for name in names], ["Remark"])
    words = [word for word, *_ in typeset(tmp_path, table)]
    assert [word for word in words if word.startswith("row")] == names
    assert (words.count("Name"), words.count("(continued)"), words.count("Remark")) == (3, 2, 1)
