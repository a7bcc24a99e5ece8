import typer

from smtflow.cli.options import Output, Seed

app = typer.Typer()


@app.command()
def demo_corpus(output: Output, seed: Seed = 1) -> None:
    """Write a small synthetic German-English corpus, with treebanks and gold links."""
    from smtflow.demo.corpus import write_corpus
    from smtflow.text.files import write_counts

    write_counts(output.absolute(), {"synthetic": True, "sentences": write_corpus(output, seed)})
