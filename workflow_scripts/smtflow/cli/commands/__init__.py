"""One module for each stage; its `app` is merged into the `smtflow` command.

Every job of the workflow imports all of them, so each imports its stage inside the command.
"""
