from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import write_counts, write_lines
from smtflow.cli.options import Output, Overrides, SettingsText, Threads, TokenisersText

app = typer.Typer()

DataDir = Annotated[Path | None, typer.Option(help="A folder of local corpora, searched first.")]
Compress = Annotated[
    bool, typer.Option("--compress", help="Compress the files, and end their names in .zst.")
]
_corpus_option = partial(typer.Option, rich_help_panel="Cleaning a corpus")


@app.command()
def download(
    output: Output,
    settings: SettingsText,
    data_dir: DataDir = None,
    attempts: Annotated[int, typer.Option(min=1, help="How often to try the address.")] = 5,
) -> None:
    """Find or download the file that --settings describes: '{path, url, checksum}'."""
    from smtflow.base.config.corpora import FileSpec
    from smtflow.files.corpora.download import fetch

    write_counts(output, fetch(FileSpec.parse(settings), output, data_dir, attempts))


@app.command()
def read_corpus(
    output: Output,
    settings: SettingsText,
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            help="Where the corpus's files are, with the languages in alphabetical order. "
            "By default, at their `path`."
        ),
    ] = None,
    data_dir: DataDir = None,
    threads: Threads = 1,
    raw_only: Annotated[bool, typer.Option("--raw-only", help="Do not tokenise.")] = False,
    tokenisers: TokenisersText = "{}",
    for_training: Annotated[
        bool, typer.Option("--for-training", help="Drop a few lines that cannot be decoded.")
    ] = False,
    compress: Compress = False,
) -> None:
    """Read the corpus that --settings describes into raw.LANG, cased.LANG and tokens.LANG."""
    from smtflow.base.config.corpora import CorpusSpec
    from smtflow.base.config.text import Tokenisers
    from smtflow.files.corpora import corpus

    spec = CorpusSpec.parse(settings).located(data_dir)
    if not files:
        files = []
        for file in spec.all_files():
            if (path := file.find(data_dir)) is None:
                remedy = "Set --data-dir, or get it with `smtflow download` and give its path."
                raise InputError("is not found here", remedy, file.path or file.url)
            files.append(path)
    counts = corpus.read_corpus(
        spec, files, output, threads, raw_only, Tokenisers.parse(tokenisers), for_training, compress
    )
    write_counts(output.absolute(), counts)


@app.command()
def clean(
    files: Annotated[
        list[Path],
        typer.Argument(
            help="The configs whose work to keep, each followed by its overlays. "
            "With -o: two token files, or one of monolingual text."
        ),
    ],
    output: Annotated[Path | None, _corpus_option("--output", "-o", help="The new folder.")] = None,
    held_out: Annotated[
        list[Path] | None,
        _corpus_option(help="A dev or test token file, in either language. Repeat it for each."),
    ] = None,
    languages: Annotated[
        list[str] | None,
        _corpus_option("--lang", help="Each file's language; by default the end of its name."),
    ] = None,
    settings: Annotated[str, _corpus_option(help="`data.cleaning`, as YAML or JSON.")] = "{}",
    compress: Annotated[bool, _corpus_option("--compress", help="Write tokens.LANG.zst.")] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", "-n", help="Only say what would be removed.")
    ] = False,
    data_dir: DataDir = None,
    overrides: Overrides = None,
) -> None:
    """Free disk space: remove the work that none of the given configs needs.

    Results and models always stay. With -o, this is the step that cleans a corpus instead: it
    drops empty, long, unbalanced and held-out training lines, and writes tokens.LANG.
    """
    if output is None:
        if held_out or languages or compress or settings != "{}":
            raise InputError("cleaning a corpus needs a folder to write to", "Give -o FOLDER.")
        from smtflow.workflow.plan.cleaning import clean_work
        from smtflow.workflow.plan.loading import plans_of

        print("\n".join(clean_work(plans_of(files, data_dir, overrides or []), dry_run)))
        return
    if dry_run or data_dir or overrides:
        raise InputError("--dry-run, --data-dir and --config are for configs", "Leave out -o.")
    _clean_corpus(files, output, held_out or [], languages, settings, compress)


def _clean_corpus(
    files: list[Path],
    output: Path,
    held_out: list[Path],
    languages: list[str] | None,
    settings: str,
    compress: bool,
) -> None:
    from smtflow.base.config.corpora import CleanSettings, side_name
    from smtflow.base.io.compression import SUFFIX
    from smtflow.files.corpora import clean as stage

    languages = languages or [Path(file.name.removesuffix(SUFFIX)).suffix[1:] for file in files]
    if (
        len(files) > 2
        or not all(languages)
        or not len(files) == len(languages) == len({*languages})
    ):
        raise InputError(
            "clean takes one or two files in different languages",
            "End their names in the language, as in tokens.de, or give --lang for each.",
        )
    outputs = [output / (side_name("tokens", each) + SUFFIX * compress) for each in languages]
    counts = stage.clean(files, outputs, held_out, CleanSettings.parse(settings))
    write_counts(output.absolute(), counts)


@app.command(hidden=True)
def cut_lines(
    folder: Annotated[Path, typer.Argument(help="From `smtflow read-corpus`.")],
    output: Output,
    settings: SettingsText,
    leave_out: Annotated[bool, typer.Option(help="Drop long lines instead, for tuning.")] = False,
) -> None:
    """Write tokens.LANG with the very long lines of a dev or test set cut into pieces."""
    from smtflow.base.config.corpora import CorpusSpec
    from smtflow.files.corpora import long_lines

    write = long_lines.write_short_lines if leave_out else long_lines.write_pieces
    write_counts(output.absolute(), write(CorpusSpec.parse(settings), folder, output))


@app.command(hidden=True)
def cut_parses(file: Path, output: Output) -> None:
    """Cut trees or forests where `cut-lines` cuts their sentences."""
    from smtflow.files.corpora import long_lines

    write_lines(output, long_lines.cut_parses(file))
