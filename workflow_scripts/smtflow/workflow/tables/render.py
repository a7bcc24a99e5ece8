"""Tables as TSV, Markdown and LaTeX. No text is taken for markup, a command or a formula."""

import csv
import io
import re
from collections.abc import Iterable

from smtflow.workflow.tables.table import Cell, Table

_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")
# An underscore between letters or digits is no emphasis.
_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")
_LATEX_ESCAPES = str.maketrans(
    {
        **{character: f"\\{character}" for character in "{}$&#_%"},
        # After the \\ that ends a row, these would be its arguments.
        **{character: f"{{{character}}}" for character in "[]*"},
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "±": r"$\pm$",
    }
)
# What fits an article's page, with its notes.
LATEX_ROWS = 36
# Sets box 0. A wide one shrinks where graphicx is loaded, and else reaches into both margins.
_LATEX_FIT = [
    r"\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi",
    r"\makebox[\linewidth]{\usebox0}",
]


def _one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def spreadsheet_text(text: str) -> str:
    text = _one_line(text)
    is_formula = text.startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text


def markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", _one_line(text))


def latex_text(text: str) -> str:
    return re.sub(r"-(?=-)", "-{}", _one_line(text).translate(_LATEX_ESCAPES))


def as_tsv(table: Table) -> str:
    """Where the table has bold cells, a last column names each row's."""
    rows = [list(table.header), *([cell.text for cell in row] for row in table.rows)]
    bold = [
        "; ".join(heading for heading, cell in zip(table.header, row, strict=True) if cell.bold)
        for row in table.rows
    ]
    if any(bold):
        rows = [[*row, names] for row, names in zip(rows, ["Bold", *bold], strict=True)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows(map(spreadsheet_text, row) for row in rows)
    return text.getvalue()


def as_markdown(table: Table) -> str:
    def line(texts: Iterable[str]) -> str:
        return f"| {' | '.join(texts)} |"

    def shown(cell: Cell) -> str:
        return f"**{markdown_text(cell.text)}**" if cell.bold else markdown_text(cell.text)

    lines = [
        f"### {markdown_text(table.title)}",
        "",
        line(map(markdown_text, table.header)),
        line("--:" if numeric else "---" for numeric in table.numeric_columns()),
        *(line(map(shown, row)) for row in table.rows),
    ]
    if table.notes:
        lines += ["", *(f"- {markdown_text(note)}" for note in table.notes)]
    return "\n".join(lines) + "\n"


def as_latex(table: Table) -> str:
    """Floats for \\input, which need no package. A long table is several, as none can break."""
    floats = []
    for start in range(0, max(1, len(table.rows)), LATEX_ROWS):
        end = start + LATEX_ROWS
        floats += [
            r"\begin{table}",
            r"\centering\small",
            rf"\caption{{{latex_text(table.title)}{' (continued)' if start else ''}}}\smallskip",
            r"\setlength{\tabcolsep}{4pt}",
            r"\sbox0{%",
            *_tabular(table, table.rows[start:end]),
            "}",
            *_LATEX_FIT,
            r"\par\smallskip\raggedright\footnotesize",
            *(rf"{latex_text(note)}\par" for note in table.notes if end >= len(table.rows)),
            r"\end{table}",
        ]
    return "\n".join(floats) + "\n"


def _tabular(table: Table, rows: list[list[Cell]]) -> list[str]:
    def line(texts: Iterable[str]) -> str:
        return " & ".join(texts) + r" \\"

    def shown(cell: Cell) -> str:
        return rf"\textbf{{{latex_text(cell.text)}}}" if cell.bold else latex_text(cell.text)

    def stacked(heading: str, side: str) -> str:
        words = (rf"\strut {latex_text(word)}" for word in re.split("[ _]", heading))
        lines = r"\\".join(words)
        return rf"\shortstack[{side}]{{{lines}}}"

    sides = "".join("r" if numeric else "l" for numeric in table.numeric_columns())
    return [
        rf"\begin{{tabular}}{{{sides}}}",
        r"\hline",
        line(map(stacked, table.header, sides)),
        r"\hline",
        *(line(map(shown, row)) for row in rows),
        r"\hline",
        r"\end{tabular}",
    ]
