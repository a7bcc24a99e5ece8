from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import atomic_output, read_json, read_lines, write_counts, write_lines
from smtflow.cli.options import Output, Seed, SettingsText, Threads, TokenisersText

app = typer.Typer()

Files = Annotated[list[Path], typer.Option()]


@app.command(hidden=True)
def shard(file: Path, output: Output, count: Annotated[int, typer.Option(min=1)]) -> None:
    """Cut a file into a folder of numbered parts."""
    from smtflow.base.io.lines import write_shards

    write_shards(file, output, count)


@app.command(hidden=True)
def concatenate(
    files: list[Path],
    output: Output,
    decode: bool = False,
    matching: Annotated[
        list[Path] | None, typer.Option(help="For each file, a text with as many lines.")
    ] = None,
) -> None:
    """Join files; with --decode, users' files in any encoding or compression."""
    from smtflow.base.io.decoding import read_user_lines

    read = read_user_lines if decode else read_lines
    for file, tokens in zip(files, matching or [], strict=False):
        from smtflow.files.corpora.origins import require_a_line_for_each

        require_a_line_for_each(file, sum(1 for _ in read(file)), tokens)
    write_lines(output, (line for file in files for line in read(file)))


@app.command(hidden=True)
def sample_text(
    texts: list[Path],
    output: Output,
    words: Annotated[int, typer.Option(min=1)],
    seed: Seed = 1,
    longest: Annotated[int | None, typer.Option(help="Leave out lines of more words.")] = None,
) -> None:
    """Join texts, taking about so many words, and as far as they allow the same from each."""
    from smtflow.base.io.sampling import Sample

    lines = Sample.of(texts, words, seed)
    write_lines(output, (line for line in lines if not longest or line.count(" ") < longest))


@app.command(hidden=True)
def show_notes(output: Output, logs: Annotated[list[Path] | None, typer.Argument()] = None) -> None:
    """Print, and keep, what the jobs that read users' files wrote to their logs."""
    texts = (log.read_text("utf-8", "replace") for log in logs or [] if log.is_file())
    notes = sorted(
        {
            line if line.startswith("warning: ") else f"note: {line}"
            for text in texts
            for line in text.splitlines()
            if line
        }
    )
    write_lines(output, notes)
    for note in notes:
        print(note)


@app.command(hidden=True)
def gather(shards: list[Path], output: Output, nbest: bool = False) -> None:
    """Join the outputs of a step's shards, and add up their counts."""
    from smtflow.base.io.gather import gather_files

    gather_files(shards, output, nbest)


@app.command(hidden=True)
def tokenise_shard(
    raw: Path,
    output: Output,
    index: Annotated[int, typer.Option(min=0)],
    count: Annotated[int, typer.Option(min=1)],
    settings: SettingsText = "{}",
    threads: Threads = 1,
    tokenisers: TokenisersText = "{}",
) -> None:
    """Tokenise one part of the folder from `read-corpus --raw-only`."""
    from smtflow.base.config.corpora import TextState
    from smtflow.base.config.text import Tokenisers
    from smtflow.files.corpora import shards

    state, methods = TextState.parse(settings), Tokenisers.parse(tokenisers)
    shards.tokenise_shard(raw, output, state, index, count, threads, methods)


@app.command(hidden=True)
def gather_corpus(raw: Path, parts: list[Path], output: Output) -> None:
    """Make of a raw corpus and its tokenised parts the folder that `read-corpus` would."""
    from smtflow.files.corpora import shards

    shards.gather_corpus(raw, parts, output)


@app.command(hidden=True)
def carry_over(notes: Path, before: Files, after: Files, output: Output) -> None:
    """Keep the links or trees of the lines that cleaning and selection kept."""
    from smtflow.base.io import lines

    write_lines(output, lines.carry_over(notes, before, after))


@app.command(hidden=True)
def pick_selection(folders: list[Path], tuning: Files, output: Output) -> None:
    """Copy the selection whose system has the best dev BLEU."""
    import shutil

    scores = [read_json(path)["dev_bleu"] for path in tuning]
    best = scores.index(max(scores))
    with atomic_output(output) as partial:
        shutil.copytree(folders[best], partial, copy_function=shutil.copyfile)
    write_counts(output, {"dev_bleu": scores, "picked": best})


@app.command(hidden=True)
def pick_system(
    files: list[Path],
    tuning: Annotated[list[Path], typer.Option()],
    output: Output,
    first_entries: Annotated[
        list[int] | None, typer.Option(help="The number of a file of lists to make lines of.")
    ] = None,
) -> None:
    """Copy the file of the system with the best dev score, and the counts of its tuning."""
    from smtflow.base.formats.nbest import read_nbest
    from smtflow.base.io.folders import link_or_copy
    from smtflow.stages.tune.results import best_of

    best = best_of(tuning)
    if best in (first_entries or ()):
        write_lines(output, (each.texts[0] for each in read_nbest(files[best], 1)))
    else:
        with atomic_output(output) as partial:
            link_or_copy(files[best], partial)
    write_counts(output, read_json(tuning[best]) | {"picked": best, "warnings": []})


@app.command(hidden=True)
def train_component(
    source: Path,
    target: Path,
    component: Annotated[tuple[str, str, int], typer.Option(help="Its role, name and version.")],
    output: Output,
    settings: SettingsText = "{}",
    seed: Seed = 1,
    threads: Threads = 1,
) -> None:
    """Train a decoder or a scorer that another package provides."""
    from smtflow.systems.components.interface import TrainingJob
    from smtflow.systems.registry import find

    found = find(*component[:2])
    with atomic_output(output) as folder:
        folder.mkdir()
        found.train(
            TrainingJob(source, target, folder, found.Options.parse(settings), seed, threads)
        )
