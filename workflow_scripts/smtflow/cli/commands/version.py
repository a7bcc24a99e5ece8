import typer

app = typer.Typer()


@app.command()
def version() -> None:
    """Print the installed version."""
    from importlib.metadata import version

    print(version("smtflow"))
