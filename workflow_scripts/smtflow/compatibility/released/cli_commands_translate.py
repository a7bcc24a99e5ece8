from smtflow.cli.commands import text

finish = text.finish
