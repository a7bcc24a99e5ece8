from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, write_counts
from smtflow.cli.options import MemoryLimit, MemoryMb, Output, PackedTrie, SettingsText, Threads

if TYPE_CHECKING:
    from smtflow.stages.engines.programs import Programs

app = typer.Typer()
moses = typer.Typer(help="Train with Moses's programs, and export to them.", no_args_is_help=True)
app.add_typer(moses, name="moses")

InstallationText = Annotated[
    str,
    typer.Option("--installation", help="Moses's folder, or `engines.moses` as YAML or JSON."),
]


def _programs(installation: str) -> "Programs":
    from smtflow.base.config.base import load_option
    from smtflow.base.config.engines import Installation
    from smtflow.stages.engines.programs import Programs

    option = "--installation"
    values = load_option(installation, option) if installation[:1] in '{"' else installation
    return Programs("moses", Installation.check(values, option))


@moses.command()
def train(
    source: Annotated[Path, typer.Argument(help="Tokenised source text.")],
    target: Annotated[Path, typer.Argument(help="Tokenised target text.")],
    alignment: Annotated[Path, typer.Argument(help="Their Pharaoh alignment.")],
    output: Output,
    installation: InstallationText,
    kind: Annotated[str, typer.Option("--decoder", help="phrase or hiero.")] = "phrase",
    engine: Annotated[str, typer.Option(help="moses or moses2.")] = "moses",
    settings: SettingsText = "{}",
    threads: Threads = 1,
    memory_mb: MemoryMb = 2000,
) -> None:
    """Extract and score phrase pairs or Hiero rules, and write a folder of tables."""
    from smtflow.base.config.chart import HieroExtractSettings
    from smtflow.base.config.phrase import PhraseTableSettings
    from smtflow.stages.engines.moses.train import train_table

    if kind not in ("phrase", "hiero"):
        raise InputError(f"Moses has no decoder {kind!r}", "Use phrase or hiero.")
    if engine not in ("moses", "moses2"):
        raise InputError(f"there is no engine {engine!r}", "Use moses or moses2.")
    parsed = (HieroExtractSettings if kind == "hiero" else PhraseTableSettings).parse(settings)
    corpus, programs = (source, target, alignment), _programs(installation)
    write_counts(output, train_table(corpus, output, engine, parsed, programs, threads, memory_mb))


@moses.command()
def convert_lm(
    model: Annotated[Path, typer.Argument(help="A binary store, or an ARPA file.")],
    output: Output,
    installation: InstallationText,
    packed: PackedTrie = False,
    memory_mb: MemoryLimit = None,
) -> None:
    """Turn an n-gram model into KenLM's binary form, with its words escaped for Moses."""
    from smtflow.stages.engines.moses.language_model import convert_language_model

    programs = _programs(installation)
    write_counts(output, convert_language_model(model, output, programs, packed, memory_mb))


@moses.command()
def export(
    model_dir: Annotated[Path, typer.Argument(help="A builtin phrase-based or Hiero model.")],
    output: Output,
    text: Annotated[
        Path | None,
        typer.Option(
            "--input",
            help="Text from `smtflow prepare`. It is made ready for Moses, and the tables hold "
            "only what it needs. A Hiero model requires it.",
        ),
    ] = None,
    system: Annotated[str | None, typer.Option(help="Which system of a combination.")] = None,
    threads: Threads = 1,
) -> None:
    """Write a model as a moses.ini, with its tables, language models and tuned weights."""
    import shlex

    from smtflow.base.formats.model_folder import ModelFolder
    from smtflow.runtime.member import MemberSystem
    from smtflow.stages.engines.moses.export import INPUT, choose_member, export_member
    from smtflow.systems.components.interface import Opening

    model = ModelFolder(model_dir)
    member = choose_member(model, system)
    sentences = None
    if text:
        lines = list(read_lines(text))
        sentences = MemberSystem(member, Opening(model)).decoder_input(lines, threads)
    write_counts(output, export_member(model, member, output, sentences, threads))

    print(f"Decode with: cd {shlex.quote(str(output))} && moses -f moses.ini < {INPUT}")
    if not text:
        steps = ["tokenised and lowercased by `smtflow prepare`"]
        steps += ["segmented as in training"] if member.source_segmenter else []
        steps += ["pre-ordered"] if member.preorderer else []
        print(f"Input must be {', '.join(steps)}, with & | < > [ ] escaped; --input writes it.")
    if member.target_segmenter:
        print("The output is in subwords, which still have to be joined.")
    if member.rescoring:
        print("Moses gives the translations before rescoring with the RNNLM.")
