import typer

from smtflow.base.io.files import write_counts
from smtflow.cli.options import Output, Seed

app = typer.Typer()


@app.command()
def demo_corpus(output: Output, seed: Seed = 1) -> None:
    """Write a small synthetic German-English corpus, with treebanks and gold links."""
    from smtflow.workflow.demo.corpus import write_corpus

    write_counts(output.absolute(), {"synthetic": True, "sentences": write_corpus(output, seed)})
