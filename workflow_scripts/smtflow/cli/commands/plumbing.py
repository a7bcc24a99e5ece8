from pathlib import Path
from typing import Annotated

import typer

from smtflow.cli.options import Output

app = typer.Typer()

Files = Annotated[list[Path], typer.Option()]


@app.command(hidden=True)
def shard(file: Path, output: Output, count: Annotated[int, typer.Option(min=1)]) -> None:
    """Cut a file into a folder of numbered parts."""
    from smtflow.plumbing.lines import write_shards

    write_shards(file, output, count)


@app.command(hidden=True)
def concatenate(files: list[Path], output: Output, decode: bool = False) -> None:
    """Join files; with --decode, users' files in any encoding or compression."""
    from smtflow.text.decoding import read_user_lines
    from smtflow.text.files import read_lines, write_lines

    read = read_user_lines if decode else read_lines
    write_lines(output, (line for file in files for line in read(file)))


@app.command(hidden=True)
def carry_over(notes: Path, before: Files, after: Files, output: Output) -> None:
    """Keep the links or trees of the lines that cleaning and selection kept."""
    from smtflow.plumbing import lines
    from smtflow.text.files import write_lines

    write_lines(output, lines.carry_over(notes, before, after))


@app.command(hidden=True)
def pick_selection(folders: list[Path], tuning: Files, output: Output) -> None:
    """Copy the selection whose system has the best dev BLEU."""
    import shutil

    from smtflow.text.files import atomic_output, read_json, write_counts

    scores = [read_json(path)["dev_bleu"] for path in tuning]
    best = scores.index(max(scores))
    with atomic_output(output) as partial:
        shutil.copytree(folders[best], partial, copy_function=shutil.copyfile)
    write_counts(output, {"dev_bleu": scores, "picked": best})
