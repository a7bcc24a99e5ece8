import sys
from itertools import islice
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, write_json, write_lines
from smtflow.cli.options import (
    ArchiveMember,
    Column,
    InputFormat,
    Language,
    Output,
    Seed,
    SettingsText,
    SpellingFile,
    Threads,
    TokeniserCommand,
    TokeniserName,
    tokeniser_of,
)

app = typer.Typer()

_SPELLING_WORDS = 2_000_000


@app.command()
def prepare(
    language: Language,
    file: Annotated[
        Path, typer.Argument(help="Any supported input; - is standard input.", allow_dash=True)
    ] = Path("-"),
    kind: InputFormat = "auto",
    encoding: Annotated[str | None, typer.Option(help="Detected by default.")] = None,
    member: ArchiveMember = None,
    column: Column = None,
    tokenised: Annotated[
        bool, typer.Option("--tokenised", help="The text is tokenised already.")
    ] = False,
    keep_case: Annotated[
        bool, typer.Option("--keep-case", help="Keep case, and the reversible tokeniser's quotes.")
    ] = False,
    threads: Threads = 1,
    method: TokeniserName = "moses",
    tokeniser_command: TokeniserCommand = None,
) -> None:
    """Print a file's sentences, tokenised and lowercased, line for line."""
    from smtflow.base.config.corpora import TextState
    from smtflow.files.corpora.corpus import cased_tokens
    from smtflow.files.reading.readers import read_sentences

    tokeniser = tokeniser_of(language, method, tokeniser_command)
    is_exact = keep_case and tokeniser.is_reversible and not tokenised
    lines = read_sentences(file, language, kind, encoding, member, column, verbatim=is_exact)
    if is_exact:
        lines = tokeniser.exact(lines, threads)
    else:
        lines = cased_tokens(TextState(tokenised=tokenised), tokeniser, lines, threads)
    for line in lines:
        sys.stdout.buffer.write(f"{line if keep_case else tokeniser.casing.lower(line)}\n".encode())
    sys.stdout.buffer.flush()


@app.command(hidden=True)
def learn_spelling(
    texts: list[Path], language: Language, output: Output, seed: Seed = 1, protect: bool = False
) -> None:
    """Note a language's habits of case and typography, from raw lines."""
    from smtflow.base.io.sampling import Sample
    from smtflow.language import spelling
    from smtflow.language.protect.messages import as_models_see_it

    lines = Sample.of(texts, _SPELLING_WORDS, seed)
    learnt = spelling.learn_spelling(map(as_models_see_it, lines) if protect else lines, language)
    write_json(output, learnt.model_dump())


@app.command(hidden=True)
def protect(
    file: Path,
    languages: Annotated[tuple[str, str], typer.Option()],
    output: Output,
    settings: SettingsText = "{}",
    spelling: SpellingFile = None,
    target_spelling: SpellingFile = None,
) -> None:
    """Write the decoders' input for raw lines, and what `finish --protected` puts back."""
    from smtflow.base.config.text import TokeniserSettings
    from smtflow.language.protect.files import write_protected
    from smtflow.language.protect.prepare import Protector
    from smtflow.language.spelling import read_spelling
    from smtflow.language.tokens.tokenisers import Tokeniser

    tokeniser = Tokeniser(languages[0], TokeniserSettings.parse(settings))
    protector = Protector(tokeniser, languages[1], *map(read_spelling, (spelling, target_spelling)))
    write_protected(output, protector.prepare(list(read_lines(file))))


@app.command()
def finish(
    file: Annotated[Path, typer.Argument(help="Tokens; lowercased, if they are to be recased.")],
    language: Language,
    output: Output,
    recaser: Annotated[Path | None, typer.Option(help="From `smtflow train-recaser`.")] = None,
    source: Annotated[
        Path | None, typer.Option(help="The tokenised source with its case, for unknown names.")
    ] = None,
    from_nbest: Annotated[
        bool, typer.Option("--from-nbest", help="Take the first entries of n-best lists.")
    ] = False,
    threads: Threads = 1,
    join_pieces: Annotated[
        bool, typer.Option("--join-pieces", help="The long lines of --source were cut into pieces.")
    ] = False,
    method: TokeniserName = "moses",
    protected: Annotated[Path | None, typer.Option(hidden=True)] = None,
    spelling: SpellingFile = None,
    source_spelling: SpellingFile = None,
    forms: Annotated[Path | None, typer.Option(hidden=True)] = None,
) -> None:
    """Recase and detokenise a decoder's output."""
    from smtflow.base.formats.nbest import read_nbest
    from smtflow.language.protect.files import read_protected
    from smtflow.language.spelling import read_spelling
    from smtflow.language.tokens.pieces import cut_lines, join
    from smtflow.runtime.finish import Finisher
    from smtflow.stages.recase.forms import merged, read_forms

    lines = list(
        (each.texts[0] for each in read_nbest(file, 1)) if from_nbest else read_lines(file)
    )
    tokeniser = tokeniser_of(language, method)
    known = pieces = read_forms(forms, tokeniser.casing)
    finisher = Finisher(
        tokeniser,
        recaser,
        read_spelling(spelling) if spelling else None,
        read_spelling(source_spelling) if protected else None,
    )
    if protected:
        write_lines(output, finisher.assemble(read_protected(protected), lines, threads, known))
        return
    sources = list(read_lines(source)) if source else None
    if sources is not None and join_pieces:
        counts = [len(cut_lines([each])) for each in sources]
        known = (merged(islice(pieces, count)) for count in counts)
        lines = join(lines, sources, file)
    if sources is not None and len(sources) != len(lines):
        problem = f"has {len(lines)} translations, but {source} has {len(sources)} lines"
        raise InputError(problem, "Give the text that was translated.", file)
    write_lines(output, finisher.finish(lines, sources, threads, known))
