from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import write_counts, write_lines
from smtflow.cli.options import Output, Seed, SettingsText, Threads

app = typer.Typer()

Pretrained = Annotated[Path, typer.Argument(help="From `smtflow fetch-pretrained`.")]
Text = Annotated[str, typer.Option(help="Its `languages`, `tokenisers` and prompt, as YAML.")]


@app.command(hidden=True)
def fetch_pretrained(
    output: Output,
    folder: Path | None = None,
    name: str = "",
    revision: str = "",
) -> None:
    """Get a pretrained model's files, from the Hugging Face hub or from a folder."""
    from smtflow.stages.neural import extra, hub

    extra.require_extra(folder or name)
    if folder:
        hub.copy(folder, output)
    else:
        hub.download(name, revision, output)


@app.command(hidden=True)
def fine_tune(
    pretrained: Pretrained,
    source: Path,
    target: Path,
    dev: Annotated[tuple[Path, Path], typer.Option()],
    text: Text,
    output: Output,
    recaser: Annotated[list[Path] | None, typer.Option(help="For lowercased pairs.")] = None,
    settings: SettingsText = "{}",
    seed: Seed = 1,
    threads: Threads = 1,
) -> None:
    """Train a pretrained translator further on cased tokens. A stopped run resumes."""
    from smtflow.stages.neural import extra, hub

    extra.require_extra(pretrained)
    from smtflow.base.config.neural import FineTuningSettings, NetworkText
    from smtflow.stages.neural.examples import Examples, read_pairs
    from smtflow.stages.neural.fine_tune import FineTuner
    from smtflow.stages.neural.network import tokenisers_of
    from smtflow.stages.neural.pieces import Pieces
    from smtflow.stages.recase.recaser import Recaser
    from smtflow.stages.tune.rounds import Checkpoints

    if (family := hub.family_of(pretrained)) not in hub.TRANSLATORS:
        raise InputError("is a language model", "Only a translator is fine-tuned.", pretrained)
    described = NetworkText.parse(text).model_copy(update={"family": family})
    recasers = list(map(Recaser, recaser or []))
    examples = Examples(Pieces(pretrained, described), tokenisers_of(described), recasers)
    tuner = FineTuner(pretrained, examples, FineTuningSettings.parse(settings), threads)
    place = Checkpoints.beside(output, [pretrained, source, target, *dev], [text, settings, seed])
    pairs, checkpoint = read_pairs(source, target), place.folder / "round-last.bin"
    progress = tuner.run(pairs, read_pairs(*dev), seed, checkpoint, place.fingerprint)
    counts = {key: getattr(progress, key) for key in ("seconds", "updates", "pairs", "dev_losses")}
    write_counts(output, counts | {"dropped": examples.dropped, "bf16": tuner.uses_bf16})
    tuner.save(output)
    place.clear()


@app.command(hidden=True)
def convert_pretrained(pretrained: Pretrained, text: Text, output: Output) -> None:
    """Write a pretrained model in CTranslate2's format, in int8."""
    from smtflow.stages.neural.extra import require_extra

    require_extra(pretrained)
    from smtflow.base.config.neural import NetworkText
    from smtflow.stages.neural.convert import convert

    convert(pretrained, NetworkText.parse(text), output)


@app.command(hidden=True)
def lowercase_lists(
    lists: Path, language: Annotated[str, typer.Option("--lang")], output: Output
) -> None:
    """Write n-best lists in lowercase."""
    from dataclasses import replace

    from smtflow.base.formats.nbest import read_feature_names, read_nbest, write_nbest
    from smtflow.base.io.files import read_json
    from smtflow.base.io.gather import counts_path
    from smtflow.language.tokens.casing import casing_of

    lower = casing_of(language).lower
    lowered = (replace(each, texts=list(map(lower, each.texts))) for each in read_nbest(lists))
    write_nbest(output, read_feature_names(lists), lowered)
    write_counts(output, read_json(counts_path(lists)))


@app.command(hidden=True)
def note_case(output: Output, lists: Annotated[list[Path] | None, typer.Argument()] = None) -> None:
    """Write all of each sentence's cased hypotheses on one line, with tabs between them."""
    from smtflow.stages.combine.pool import read_entries

    rows = read_entries(lists or [], None)
    write_lines(output, ("\t".join(text for each in row for text in each.texts) for row in rows))
