from smtflow.cli.commands import text

prepare = text.prepare
