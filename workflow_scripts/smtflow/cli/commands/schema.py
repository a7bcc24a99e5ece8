from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def schema(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the reference page.")] = False,
) -> None:
    """Print the config's JSON schema."""
    from smtflow.systems.config.schema import json_schema, reference_page

    print(reference_page() if markdown else json_schema())
